"""Keeps the kernels' scene in step with the market's state."""

import numpy as np

from ridemarket.dispatch.events import MarketOpened
from ridemarket.dispatch.fleet import Fleet
from ridemarket.dispatch.lookahead.board import Board
from ridemarket.dispatch.lookahead.demand import DEMAND
from ridemarket.dispatch.lookahead.earlier_days import start_from
from ridemarket.dispatch.lookahead.outlook import DESK, OUTLOOK, POST, Scene, prepare_desk, repost
from ridemarket.dispatch.state import Foresight, Shift
from ridemarket.market.travel import TravelModel


def first_foresight(opening: MarketOpened) -> Foresight:
    foresight = Foresight(bytearray(DEMAND.itemsize), bytearray(OUTLOOK.itemsize))
    travel = TravelModel(opening.settings.detour_factor)
    start_from(opening.history, np.frombuffer(foresight.demand, DEMAND), travel)
    return foresight


class View:
    def __init__(self, foresight: Foresight, fleet: Fleet) -> None:
        self.board = Board(fleet)
        self.outlook = np.frombuffer(foresight.outlook, OUTLOOK)
        self._foresight, self._fleet, self._desk = foresight, fleet, np.zeros(1, DESK)
        self._scene = self._new_scene()
        prepare_desk(self._scene)

    @property
    def mean_gain(self) -> float:
        return self.outlook["mean_gain"].item()

    def scene(self) -> Scene:
        """Good until the fleet next changes."""
        self.board.catch_up()
        if self._scene.days is not self.board.days:
            self._scene = self._new_scene()
        return self._scene

    def repost(self, shift: Shift, now: float) -> None:
        repost(self.scene(), self._fleet.column_of(shift), now)

    def _new_scene(self) -> Scene:
        board, foresight, settings = self.board, self._foresight, self._fleet.settings
        if len(foresight.posts) < len(board.days) * POST.itemsize:
            foresight.posts = foresight.posts.ljust(len(board.rides) * POST.itemsize, b"\0")
        tables = board.days, board.rides, np.frombuffer(foresight.posts, POST), self.outlook
        return Scene(self._fleet.travel.roads, 3600 / settings.speed_kmh, *tables, self._desk)
