"""Plans and their itineraries, to and from protobuf. Decoding a plan raises `InputError`."""

from collections.abc import Iterable

from ridemarket.errors import InputError, Problem
from ridemarket.market.evaluation import Earnings, Evaluation
from ridemarket.market.itinerary import Itinerary, Visit
from ridemarket.market.plan import Move, Routes, Stop
from ridemarket.wire.fields import collecting, encode_point, encode_time, point_in, time_in
from ridemarket.wire.market import decode_driver, decode_task, encode_driver, encode_task
from ridemarket.wire.v1 import plan_pb2


def encode_plan(routes: Routes) -> plan_pb2.Plan:
    return plan_pb2.Plan(
        routes=(
            plan_pb2.Route(driver_id=driver_id, stops=map(_encode_stop, stops))
            for driver_id, stops in routes.items()
        )
    )


def decode_plan(message: plan_pb2.Plan) -> Routes:
    """Each fault is reported under its path, such as `plan.routes[3].stops[0]`."""
    problems: list[Problem] = []
    routes: dict[str, list[Stop]] = {}
    for index, route in enumerate(message.routes):
        path = f"plan.routes[{index}]"
        if route.driver_id in routes:
            fault = f"driver {route.driver_id!r} has a route already. Join the two."
            problems.append(Problem(fault, path, f"{path}.driver_id"))
        stops = routes[route.driver_id] = []
        for position, stop in enumerate(route.stops):
            if stop.HasField("task_id"):
                stops.append(stop.task_id)
            elif stop.HasField("move"):
                with collecting(problems, f"{path}.stops[{position}].move"):
                    stops.append(_decode_move(stop.move))
            else:
                place = f"{path}.stops[{position}]"
                problems.append(Problem("the stop is empty. Give task_id or move.", place, place))
    if problems:
        raise InputError(*problems)
    return routes


def _encode_stop(stop: Stop) -> plan_pb2.Stop:
    if isinstance(stop, Move):
        return plan_pb2.Stop(move=_encode_move(stop))
    return plan_pb2.Stop(task_id=stop)


def _encode_move(move: Move) -> plan_pb2.Move:
    return plan_pb2.Move(target=encode_point(move.target), depart_at=encode_time(move.depart_at))


def _decode_move(message: plan_pb2.Move) -> Move:
    return Move(point_in(message, "target"), time_in(message, "depart_at"))


def encode_earnings(earnings: Earnings) -> plan_pb2.Earnings:
    return plan_pb2.Earnings(
        profit=earnings.profit,
        welfare=earnings.welfare,
        revenue=earnings.revenue,
        served=earnings.served,
        empty_km=earnings.empty_km,
    )


def decode_earnings(message: plan_pb2.Earnings) -> Earnings:
    return Earnings(
        profit=message.profit,
        welfare=message.welfare,
        revenue=message.revenue,
        served=message.served,
        empty_km=message.empty_km,
    )


def encode_itinerary(itinerary: Itinerary) -> plan_pb2.Itinerary:
    return plan_pb2.Itinerary(
        driver=encode_driver(itinerary.driver),
        visits=map(_encode_visit, itinerary.visits),
        homeward_km=itinerary.homeward_km,
        home_at=encode_time(itinerary.home_at),
        profit=itinerary.profit,
        repaid=itinerary.repaid,
    )


def _decode_itinerary(message: plan_pb2.Itinerary) -> Itinerary:
    return Itinerary(
        driver=decode_driver(message.driver),
        visits=tuple(map(_decode_visit, message.visits)),
        homeward_km=message.homeward_km,
        home_at=time_in(message, "home_at"),
    )


def _encode_visit(visit: Visit) -> plan_pb2.Visit:
    stop = visit.stop
    return plan_pb2.Visit(
        task=None if isinstance(stop, Move) else encode_task(stop),
        move=_encode_move(stop) if isinstance(stop, Move) else None,
        depart_at=encode_time(visit.depart_at),
        arrive_at=encode_time(visit.arrive_at),
        empty_km=visit.empty_km,
        ride_km=visit.ride_km,
        margin=visit.margin,
    )


def _decode_visit(message: plan_pb2.Visit) -> Visit:
    return Visit(
        stop=_decode_move(message.move) if message.HasField("move") else decode_task(message.task),
        depart_at=time_in(message, "depart_at"),
        arrive_at=time_in(message, "arrive_at"),
        empty_km=message.empty_km,
        ride_km=message.ride_km,
        margin=message.margin,
    )


def decode_evaluation(
    earnings: plan_pb2.Earnings, itineraries: Iterable[plan_pb2.Itinerary]
) -> Evaluation:
    days = {message.driver.driver_id: _decode_itinerary(message) for message in itineraries}
    routes = {
        driver_id: tuple(v.stop if isinstance(v.stop, Move) else v.stop.task_id for v in day.visits)
        for driver_id, day in days.items()
    }
    return Evaluation(**vars(decode_earnings(earnings)), routes=routes, itineraries=days)
