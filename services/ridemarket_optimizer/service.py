"""The optimizer as a process."""

import logging
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from ridemarket.errors import UnavailableError
from ridemarket.wire.v1 import optimizer_pb2, optimizer_pb2_grpc
from ridemarket_optimizer.answers import Answers
from ridemarket_optimizer.jobs import Jobs
from ridemarket_optimizer.servicer import Servicer
from ridemarket_optimizer.transport import SERVER_OPTIONS
from ridemarket_runtime.address import Address
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.monitoring import start_monitoring

log = logging.getLogger(__name__)

SERVICE_NAME = optimizer_pb2.DESCRIPTOR.services_by_name["OptimizerService"].full_name
# No job can take these, so health checks, refusals and Stop are answered under any load of jobs.
_SPARE_THREADS = 32


def serve(
    environment: Environment, listen: Address, monitor: Address | None, max_jobs: int
) -> None:
    """The ledger is only connected to for a call that needs it, so all else works without it."""
    database = Database(environment) if environment.database_url else None
    server = grpc.server(ThreadPoolExecutor(max_jobs + _SPARE_THREADS), options=SERVER_OPTIONS)
    servicer = Servicer(Answers(database), Jobs(max_jobs))
    optimizer_pb2_grpc.add_OptimizerServiceServicer_to_server(servicer, server)
    health_servicer = health.HealthServicer()
    health_servicer.set(SERVICE_NAME, health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(health_servicer, server)
    names = (SERVICE_NAME, health.SERVICE_NAME, reflection.SERVICE_NAME)
    reflection.enable_server_reflection(names, server)
    try:
        port = server.add_insecure_port(str(listen))
    except RuntimeError:
        raise UnavailableError(f"Cannot listen on {listen}. Give --listen another.") from None

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    server.start()
    if monitor:
        start_monitoring(monitor, lambda: None)
    log.info("listening", extra={"address": str(listen._replace(port=port))})
    stop.wait()
    health_servicer.enter_graceful_shutdown()
    server.stop(grace=0).wait()
