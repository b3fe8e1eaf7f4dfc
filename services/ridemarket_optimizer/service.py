"""The optimizer as a process."""

import logging
from concurrent.futures import ThreadPoolExecutor

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from ridemarket.errors import UnavailableError
from ridemarket_optimizer.answers import Answers
from ridemarket_optimizer.capacity import MAX_REQUEST_BYTES
from ridemarket_optimizer.gate import Gate
from ridemarket_optimizer.jobs import Jobs
from ridemarket_optimizer.servicer import SERVICE, Servicer
from ridemarket_runtime.address import Address
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.exposure import Exposure
from ridemarket_runtime.monitoring import start_monitoring
from ridemarket_runtime.optimizer_channel import KEEPALIVE
from ridemarket_runtime.stopping import stop_on_signals

log = logging.getLogger(__name__)

SERVICE_NAME = SERVICE.full_name
# No job can take these, so health checks, refusals and Stop are answered under any load of jobs.
_SPARE_THREADS = 32
_OPTIONS = [
    *KEEPALIVE,
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
    ("grpc.max_receive_message_length", MAX_REQUEST_BYTES),
    # Or a second optimizer would silently share the port of the first.
    ("grpc.so_reuseport", 0),
]


def serve(
    environment: Environment,
    listen: Address,
    monitor: Address | None,
    *,
    max_jobs: int,
    allow_open: bool,
) -> None:
    """The ledger is only connected to for a call that needs it, so all else works without it."""
    exposure = Exposure.check(environment, listen, "optimizer", allow_open)
    database = Database(environment) if environment.database_url else None
    server = grpc.server(
        ThreadPoolExecutor(max_jobs + _SPARE_THREADS),
        handlers=[Servicer(Answers(database), Jobs(max_jobs)).handler()],
        interceptors=[Gate(exposure)],
        options=_OPTIONS,
    )
    health_servicer = health.HealthServicer()
    health_servicer.set(SERVICE_NAME, health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(health_servicer, server)
    names = (SERVICE_NAME, health.SERVICE_NAME, reflection.SERVICE_NAME)
    reflection.enable_server_reflection(names, server)
    port = _bind(server, listen, exposure)

    stop = stop_on_signals()
    server.start()
    if monitor:
        start_monitoring(monitor, lambda: None)
    log.info("listening", extra={"address": str(listen._replace(port=port))})
    stop.wait()
    health_servicer.enter_graceful_shutdown()
    server.stop(grace=0).wait()


def _bind(server: grpc.Server, listen: Address, exposure: Exposure) -> int:
    try:
        if exposure.certificate and exposure.key:
            identity = exposure.key.read_bytes(), exposure.certificate.read_bytes()
            return server.add_secure_port(str(listen), grpc.ssl_server_credentials([identity]))
        return server.add_insecure_port(str(listen))
    except RuntimeError:
        raise UnavailableError(f"Cannot listen on {listen}. Give --listen another.") from None
