"""Small markets along the equator, where one km takes one minute and costs 0.10."""

import math
import random

from ridemarket import Driver, Market, Point, Settings, Task

NOON = 1_700_049_600.0
SETTINGS = Settings(speed_kmh=60, detour_factor=1, cost_per_km=0.1)


def at_km(east, north=0):
    return Point(math.degrees(north / 6371.0088), math.degrees(east / 6371.0088))


def minute(count):
    return NOON + 60 * count


def task(task_id="t", *, published=0, start=10, end=20, pickup=0, dropoff=5, price=10.0, **more):
    return Task(
        task_id=task_id,
        published_at=minute(published),
        pickup_by=minute(start),
        dropoff_by=minute(end),
        pickup=at_km(pickup),
        dropoff=at_km(dropoff),
        price=price,
        **more,
    )


def driver(driver_id="d", *, start=0, end=600, origin=0, destination=None, **more):
    return Driver(
        driver_id=driver_id,
        shift_start=minute(start),
        shift_end=minute(end),
        origin=at_km(origin),
        destination=at_km(origin if destination is None else destination),
        **more,
    )


def market(tasks, drivers):
    return Market(tasks, drivers, SETTINGS)


def random_market(seed, tasks=7, drivers=3, *, hindsight=False):
    """Tight enough that every rule binds now and then. `hindsight` adds how rides really ended."""
    draw = random.Random(seed)

    def place():
        return at_km(draw.uniform(0, 8), draw.uniform(0, 8))

    def sometimes(value, chance=0.35):
        return value if draw.random() < chance else None

    def random_task(number):
        start, length = draw.randint(0, 8 * tasks), draw.randint(3, 12)
        published, price = start - draw.randint(0, 20), round(draw.uniform(0, 5), 2)
        finished = sometimes(minute(start + draw.randint(1, length + 5))) if hindsight else None
        cancelled = sometimes(minute(draw.randint(published, start)), 0.15) if hindsight else None
        return Task(
            task_id=f"t{number}",
            published_at=minute(published),
            pickup_by=minute(start),
            dropoff_by=minute(start + length),
            pickup=place(),
            dropoff=place(),
            price=price,
            ride_km=sometimes(round(draw.uniform(0, 9), 2), 0.6),
            willingness_to_pay=sometimes(round(price * draw.uniform(0.7, 4), 2), 0.8),
            finished_at=finished,
            cancelled_at=cancelled,
        )

    def random_driver(number):
        start, origin = draw.randint(-20, 3 * tasks), place()
        return Driver(
            driver_id=f"d{number}",
            shift_start=minute(start),
            shift_end=minute(start + draw.randint(15, 12 * tasks + 15)),
            origin=origin,
            destination=draw.choice([origin, place()]),
            speed_kmh=sometimes(draw.uniform(20, 120)),
            cost_per_km=sometimes(draw.choice([0, 0.05, 0.3, 0.6])),
            max_tasks=sometimes(draw.randint(0, 3)),
        )

    settings = Settings(speed_kmh=50, detour_factor=1.2, cost_per_km=0.2)
    return Market(map(random_task, range(tasks)), map(random_driver, range(drivers)), settings)
