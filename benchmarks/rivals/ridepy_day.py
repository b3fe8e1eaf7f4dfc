"""Times RidePy on the day in a JSON file. Runs in RidePy's own environment."""

import json
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

from ridepy.data_structures_cython import TransportationRequest
from ridepy.fleet_state import SlowSimpleFleetState
from ridepy.util.dispatchers_cython import BruteForceTotalTravelTimeMinimizingDispatcher
from ridepy.util.spaces_cython import Euclidean2D
from ridepy.vehicle_state_cython import VehicleState


def simulate(day: dict[str, Any]) -> dict[str, float]:
    space = Euclidean2D(velocity=day["km_per_s"])
    fleet = SlowSimpleFleetState(
        initial_locations=dict(enumerate(map(tuple, day["vehicles"]))),
        vehicle_state_class=VehicleState,
        space=space,
        dispatcher=BruteForceTotalTravelTimeMinimizingDispatcher(space.loc_type),
        seat_capacities=1,
    )
    requests = [
        TransportationRequest(number, published_at, tuple(pickup), tuple(dropoff), 0, pickup_by)
        for number, (published_at, pickup_by, pickup, dropoff) in enumerate(day["requests"])
    ]
    started_at = time.perf_counter()
    kinds = Counter(event["event_type"] for event in fleet.simulate(iter(requests)))
    return {"seconds": time.perf_counter() - started_at, "served": kinds["DeliveryEvent"]}


if __name__ == "__main__":
    print(json.dumps(simulate(json.loads(Path(sys.argv[1]).read_text()))))
