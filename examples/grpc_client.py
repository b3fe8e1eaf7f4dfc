"""Asks a running optimizer for a plan, with nothing but gRPC and the generated messages.

    ridemarket serve optimizer &
    python examples/grpc_client.py [HOST:PORT]

It sends RIDEMARKET_TOKEN if that is set, and uses TLS if RIDEMARKET_TLS_CA is. The same steps work
in any language. In Python, `ridemarket_optimizer.OptimizerClient` takes them for you.
"""

import os
import sys
from datetime import UTC, datetime
from pathlib import Path

import grpc

from ridemarket.wire.v1.market_pb2 import Driver, Market, Point, Task
from ridemarket.wire.v1.optimizer_pb2 import Limits, SolveRequest
from ridemarket.wire.v1.optimizer_pb2_grpc import OptimizerServiceStub


def at(hour: int, minute: int = 0) -> datetime:
    return datetime(2026, 5, 4, hour, minute, tzinfo=UTC)


def morning() -> Market:
    home = Point(lat=41.15, lon=-8.61)
    ana = Driver(
        driver_id="ana", shift_start=at(8), shift_end=at(12), origin=home, destination=home
    )
    ride = Task(
        task_id="to-airport",
        price=22.5,
        published_at=at(8, 20),
        pickup_by=at(8, 30),
        dropoff_by=at(9, 10),
        pickup=Point(lat=41.16, lon=-8.63),
        dropoff=Point(lat=41.24, lon=-8.67),
    )
    return Market(drivers=[ana], tasks=[ride])


def open_channel(address: str) -> grpc.Channel:
    if authority := os.environ.get("RIDEMARKET_TLS_CA"):
        credentials = grpc.ssl_channel_credentials(Path(authority).read_bytes())
        return grpc.secure_channel(address, credentials)
    return grpc.insecure_channel(address)


def main(address: str = "127.0.0.1:50051") -> None:
    token = os.environ.get("RIDEMARKET_TOKEN")
    headers = (("authorization", f"Bearer {token}"),) if token else ()
    # The time limit ends the search with a plan. The deadline would end it with none.
    request = SolveRequest(market=morning(), limits=Limits(time_limit_s=5))
    with open_channel(address) as channel:
        try:
            answer = OptimizerServiceStub(channel).Solve(request, metadata=headers, timeout=300)
        except grpc.RpcError as error:
            sys.exit(f"{error.code().name}: {error.details()}")
    for route in answer.plan.routes:
        print(f"{route.driver_id}: {', '.join(stop.task_id for stop in route.stops)}")
    print(f"profit {answer.earnings.profit:.2f}, and no plan earns over {answer.bound.value:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
