"""The rules of the market, written slowly and sharing no code with the product."""

import itertools
import math

import highspy


def km(market, start, end):
    lat1, lon1, lat2, lon2 = map(math.radians, (*start, *end))
    north, east = math.sin((lat2 - lat1) / 2), math.sin((lon2 - lon1) / 2)
    haversine = min(1, north**2 + math.cos(lat1) * math.cos(lat2) * east**2)
    return 2 * 6371.0088 * math.asin(math.sqrt(haversine)) * market.settings.detour_factor


def seconds_per_km(market, driver):
    return 3600 / (driver.speed_kmh or market.settings.speed_kmh)


def route_profit(market, driver, route):
    """None if the driver cannot drive the route. A loss is not ruled out."""
    pace = seconds_per_km(market, driver)
    cost = market.settings.cost_per_km if driver.cost_per_km is None else driver.cost_per_km
    if driver.max_tasks is not None and len(route) > driver.max_tasks:
        return None
    place, free_at, driven = driver.origin, driver.shift_start, 0
    for task in route:
        approach, ride = km(market, place, task.pickup), task.ride_km
        if ride is None:
            ride = km(market, task.pickup, task.dropoff)
            if ride * pace > task.dropoff_by - task.pickup_by + 1e-6:
                return None
        if task.cancelled_at is not None or approach * pace > task.pickup_by - free_at + 1e-6:
            return None
        place, free_at = task.dropoff, task.finished_at or task.dropoff_by
        if km(market, place, driver.destination) * pace > driver.shift_end - free_at + 1e-6:
            return None
        driven += approach + ride
    driven += km(market, place, driver.destination) - km(market, driver.origin, driver.destination)
    return sum(task.price for task in route) - cost * driven


def all_routes(market, driver, objective="profit", *, allow_losses=False):
    """Every route that the rules allow, as {task ids: value}."""
    tasks = sorted(market.tasks, key=lambda task: task.pickup_by)
    if objective == "welfare":
        tasks = [task for task in tasks if task.worth >= task.price]
    found = {}
    for length in range(len(tasks) + 1):
        for route in itertools.combinations(tasks, length):
            profit = route_profit(market, driver, route)
            if profit is not None and (allow_losses or profit >= -1e-9):
                surplus = sum(task.worth - task.price for task in route)
                value = profit + surplus * (objective == "welfare")
                found[tuple(task.task_id for task in route)] = value
    return found


def optimum(market, objective="profit"):
    best = {frozenset(): 0.0}
    for driver in market.drivers:
        routes = all_routes(market, driver, objective)
        for (taken, total), (route, value) in itertools.product([*best.items()], routes.items()):
            if taken.isdisjoint(route):
                both = taken.union(route)
                best[both] = max(best.get(both, -math.inf), total + value)
    return max(best.values())


def greedy_value(market, objective="profit"):
    options = {driver: all_routes(market, driver, objective) for driver in market.drivers}
    taken, total = set(), 0.0
    while options:
        value, driver, route = max(
            (
                (value, driver, route)
                for driver, routes in options.items()
                for route, value in routes.items()
                if taken.isdisjoint(route)
            ),
            key=lambda option: option[0],
        )
        taken.update(route)
        total += value
        del options[driver]
    return total


def route_lp(market, objective="profit"):
    """Z_f*, from HiGHS, with a column for every route."""
    lp = highspy.Highs()
    lp.silent()
    rows, total = {}, 0
    for driver in market.drivers:
        for route, value in all_routes(market, driver, objective, allow_losses=True).items():
            share = lp.addVariable(0, 1)
            total += value * share
            for row in (driver, *route):
                rows.setdefault(row, []).append(share)
    for shares in rows.values():
        lp.addConstr(sum(shares) <= 1)
    lp.maximize(total)
    return lp.getObjectiveValue()


def certified(market, shadow_prices, objective="profit"):
    """L(u)."""
    return sum(shadow_prices.values()) + sum(
        max(
            value - sum(shadow_prices.get(task_id, 0) for task_id in route)
            for route, value in all_routes(market, driver, objective, allow_losses=True).items()
        )
        for driver in market.drivers
    )


def dispatch(market, policy):
    """Algorithms 3 and 4, as {driver id: task ids}."""
    routes = {driver: [] for driver in market.drivers}
    for task in market.tasks:
        offers = []
        for driver, route in routes.items():
            place = route[-1].dropoff if route else driver.origin
            sets_out = max(task.published_at, route[-1].dropoff_by if route else driver.shift_start)
            drive_s = km(market, place, task.pickup) * seconds_per_km(market, driver)
            profit = route_profit(market, driver, [*route, task])
            if drive_s <= task.pickup_by - sets_out + 1e-6 and profit is not None and profit >= 0:
                margin = profit - route_profit(market, driver, route)
                rank = sets_out + drive_s if policy == "nearest" else -round(margin, 9)
                offers.append((rank, driver.driver_id, route))
        if offers:
            min(offers)[-1].append(task)
    return {d.driver_id: tuple(t.task_id for t in route) for d, route in routes.items() if route}
