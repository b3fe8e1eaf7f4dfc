"""Counts tasks by the square of the map that their pickup is in."""

import math
from collections.abc import Container, Sequence

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.market.point import KM_PER_DEGREE, Point
from ridemarket.market.task import Task

_FAR_OFF_PERCENT = 0.5
_SMALLEST_SIDE_KM = 2.0
_FEWEST_SQUARES, _MOST_SQUARES = 12, 40


class Grid:
    """A square around the pickups, in km from its south-west corner. There must be a task."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self._task_ids = [task.task_id for task in tasks]
        lat, lon = np.array([task.pickup for task in tasks]).T
        # Measured from one of the pickups, so that a market may lie across the 180th meridian.
        degrees = np.column_stack([lat, lon[0] + (lon - lon[0] + 180) % 360 - 180])
        km_per_degree = KM_PER_DEGREE * np.array([1, math.cos(math.radians(np.median(lat)))])
        places = km_per_degree * degrees
        # One pickup in another city would shrink this one to a dot.
        low = np.percentile(places, _FAR_OFF_PERCENT, axis=0, method="nearest")
        high = np.percentile(places, 100 - _FAR_OFF_PERCENT, axis=0, method="nearest")
        self.side_km = max(1.1 * float((high - low).max()), _SMALLEST_SIDE_KM)
        self._places = places - (low + high) / 2 + self.side_km / 2
        centre_lat, centre_lon = ((low + high) / 2 / km_per_degree).tolist()
        self.centre = Point(centre_lat, (centre_lon + 180) % 360 - 180)
        self._squares = int(np.clip(math.sqrt(len(tasks)), _FEWEST_SQUARES, _MOST_SQUARES))
        self.requests = self.count(set(self._task_ids))
        self.outside = len(tasks) - int(self.requests.sum())

    def count(self, task_ids: Container[str]) -> Floats:
        """Rows run from south to north, and columns from west to east."""
        north, east = self._places[[task_id in task_ids for task_id in self._task_ids]].T
        edges = np.linspace(0, self.side_km, self._squares + 1)
        return np.asarray(np.histogram2d(north, east, [edges, edges])[0])
