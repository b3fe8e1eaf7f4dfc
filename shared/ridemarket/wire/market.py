"""Tasks, drivers and markets, to and from protobuf. Decoding raises `InputError`."""

from dataclasses import asdict

from ridemarket.errors import InputError, Problem
from ridemarket.market.driver import Driver
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.market.reasons import Reason
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.wire.choices import Choices
from ridemarket.wire.fields import (
    collecting,
    encode_optional_time,
    encode_point,
    encode_time,
    optional,
    optional_time_in,
    point_in,
    require,
    stated_fields,
    time_in,
)
from ridemarket.wire.v1 import market_pb2


def encode_settings(settings: Settings) -> market_pb2.Settings:
    return market_pb2.Settings(**asdict(settings))


def decode_settings(message: market_pb2.Settings) -> Settings:
    return Settings(**stated_fields(message))


def encode_task(task: Task) -> market_pb2.Task:
    return market_pb2.Task(
        task_id=task.task_id,
        published_at=encode_time(task.published_at),
        pickup_by=encode_time(task.pickup_by),
        dropoff_by=encode_time(task.dropoff_by),
        pickup=encode_point(task.pickup),
        dropoff=encode_point(task.dropoff),
        price=task.price,
        ride_km=task.ride_km,
        willingness_to_pay=task.willingness_to_pay,
        finished_at=encode_optional_time(task.finished_at),
        cancelled_at=encode_optional_time(task.cancelled_at),
    )


def decode_task(message: market_pb2.Task, *, may_lack_price: bool = False) -> Task:
    return Task(
        task_id=message.task_id,
        published_at=time_in(message, "published_at"),
        pickup_by=time_in(message, "pickup_by"),
        dropoff_by=time_in(message, "dropoff_by"),
        pickup=point_in(message, "pickup"),
        dropoff=point_in(message, "dropoff"),
        price=message.price if may_lack_price else require(message, "price"),
        ride_km=optional(message, "ride_km"),
        willingness_to_pay=optional(message, "willingness_to_pay"),
        finished_at=optional_time_in(message, "finished_at"),
        cancelled_at=optional_time_in(message, "cancelled_at"),
    )


def encode_driver(driver: Driver) -> market_pb2.Driver:
    return market_pb2.Driver(
        driver_id=driver.driver_id,
        shift_start=encode_time(driver.shift_start),
        shift_end=encode_time(driver.shift_end),
        origin=encode_point(driver.origin),
        destination=encode_point(driver.destination),
        speed_kmh=driver.speed_kmh,
        cost_per_km=driver.cost_per_km,
        max_tasks=driver.max_tasks,
    )


def decode_driver(message: market_pb2.Driver) -> Driver:
    return Driver(
        driver_id=message.driver_id,
        shift_start=time_in(message, "shift_start"),
        shift_end=time_in(message, "shift_end"),
        origin=point_in(message, "origin"),
        destination=point_in(message, "destination"),
        speed_kmh=optional(message, "speed_kmh"),
        cost_per_km=optional(message, "cost_per_km"),
        max_tasks=optional(message, "max_tasks"),
    )


def encode_market(market: Market) -> market_pb2.Market:
    return market_pb2.Market(
        settings=encode_settings(market.settings),
        tasks=map(encode_task, market.tasks),
        drivers=map(encode_driver, market.drivers),
    )


def decode_market(message: market_pb2.Market) -> Market:
    """Each fault is reported under its path, such as `market.tasks[3].price`."""
    problems: list[Problem] = []
    settings, tasks, drivers = Settings(), [], []
    with collecting(problems, "market.settings"):
        settings = decode_settings(message.settings)
    for index, task in enumerate(message.tasks):
        with collecting(problems, f"market.tasks[{index}]"):
            tasks.append(decode_task(task))
    for index, driver in enumerate(message.drivers):
        with collecting(problems, f"market.drivers[{index}]"):
            drivers.append(decode_driver(driver))
    with collecting(problems, "market"):
        market = Market(tasks, drivers, settings)
    if problems:
        raise InputError(*problems)
    return market


OBJECTIVES: Choices[Objective, "market_pb2.Objective.ValueType"] = Choices(
    market_pb2.Objective.DESCRIPTOR, default=Objective.PROFIT
)
_REASONS: Choices[Reason, "market_pb2.Reason.ValueType"] = Choices(
    market_pb2.Reason.DESCRIPTOR, default=Reason.NO_DRIVER_IN_REACH
)
encode_reason, decode_reason = _REASONS.encode, _REASONS.decode
