"""Plans and bounds, to and from protobuf."""

from ridemarket.market.evaluation import Earnings
from ridemarket.market.plan import Routes
from ridemarket.planning.api import Bound
from ridemarket.wire.v1 import optimizer_pb2


def encode_plan(routes: Routes) -> optimizer_pb2.Plan:
    return optimizer_pb2.Plan(
        routes=(
            optimizer_pb2.Route(driver_id=driver_id, task_ids=map(str, stops))
            for driver_id, stops in routes.items()
        )
    )


def decode_plan(message: optimizer_pb2.Plan) -> Routes:
    return {route.driver_id: tuple(route.task_ids) for route in message.routes}


def encode_earnings(earnings: Earnings) -> optimizer_pb2.Earnings:
    return optimizer_pb2.Earnings(
        profit=earnings.profit,
        welfare=earnings.welfare,
        revenue=earnings.revenue,
        served=earnings.served,
        empty_km=earnings.empty_km,
    )


def encode_bound(bound: Bound) -> optimizer_pb2.Bound:
    return optimizer_pb2.Bound(value=bound.value, shadow_prices=bound.shadow_prices)


def decode_bound(message: optimizer_pb2.Bound) -> Bound:
    return Bound(message.value, dict(sorted(message.shadow_prices.items())))
