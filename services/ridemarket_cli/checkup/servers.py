"""Checks of the settings, and of the servers that they name. No secret is in what they say."""

import os
import socket
from contextlib import suppress

import grpc

from ridemarket.errors import UnavailableError
from ridemarket.wire.v1.optimizer_pb2 import StopRequest
from ridemarket.wire.v1.optimizer_pb2_grpc import OptimizerServiceStub
from ridemarket_ledger.writer_lock import has_writer
from ridemarket_optimizer.refusals import error_from
from ridemarket_runtime.address import Address
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import PREFIX, Environment
from ridemarket_runtime.optimizer_channel import open_channel

_TIMEOUT_S = 10


def settings() -> str:
    Environment.read()
    names = sorted(name for name, value in os.environ.items() if value and name.startswith(PREFIX))
    return ", ".join(names) or "None is set, so commands use the local stack"


def kafka(environment: Environment) -> str:
    broker = Broker(environment)
    # The client would wait for a broker that may be starting, and then not say what it had met.
    if not any(map(_accepts_connections, broker.address.split(","))):
        raise UnavailableError(
            f"Nothing can be reached at {broker.address}. "
            "Check that Kafka is running, and that RIDEMARKET_KAFKA is right."
        )
    return (
        f"{broker.address} answers, and has {'a' if broker.has_dispatcher() else 'no'} dispatcher"
    )


def postgres(environment: Environment) -> str:
    database = Database(environment)
    with database.connect() as connection:
        ledger = "a" if has_writer(connection) else "no"
    return f"{database.address} answers, and has {ledger} ledger service"


def optimizer(environment: Environment) -> str:
    address = environment.require("optimizer")
    with open_channel(environment, address) as channel:
        try:
            # No job has an empty id. Unlike a health check, this call needs the token.
            OptimizerServiceStub(channel).Stop(StopRequest(job_id=""), timeout=_TIMEOUT_S)
        except grpc.RpcError as error:
            if error.code() is not grpc.StatusCode.NOT_FOUND:
                raise error_from(error, address) from None
    return f"{address} answers"


def _accepts_connections(address: str) -> bool:
    with suppress(OSError), socket.create_connection(Address.parse(address), _TIMEOUT_S):
        return True
    return False
