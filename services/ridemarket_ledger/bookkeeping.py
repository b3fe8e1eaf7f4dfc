"""What a run of one market's decisions means for the books. No I/O."""

from collections.abc import Iterable, Iterator

from msgspec import Struct

from ridemarket.dispatch import decisions
from ridemarket.dispatch.decisions import Decision, Ending
from ridemarket.market.driver import Driver
from ridemarket.market.time import iso_time
from ridemarket_ledger.money import Lines, Terms, as_written
from ridemarket_ledger.rows import MoveOrderRow, MoveRow, PostingRow, Progress, ShiftRow, TaskRow


class Changes:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self.shifts: dict[int, ShiftRow] = {}
        self.tasks: dict[int, TaskRow] = {}
        self.progress: dict[int, Progress] = {}
        self.moves: list[MoveRow] = []
        self.move_orders: list[MoveOrderRow] = []
        self.postings: list[PostingRow] = []
        self.closes = False

    def tables(self) -> Iterator[tuple[str, type[Struct], Iterable[Struct]]]:
        yield "shifts", ShiftRow, self.shifts.values()
        yield "tasks", TaskRow, self.tasks.values()
        yield "moves", MoveRow, self.moves
        yield "move_orders", MoveOrderRow, self.move_orders
        yield "postings", PostingRow, self.postings

    def apply(self, decision: Decision) -> None:
        at = iso_time(decision.at)
        match decision:
            case decisions.Answer():
                self.progress.pop(decision.task_number, None)
                self.tasks[decision.task_number] = _task_row(decision, at)
            case decisions.RideStarted():
                row = self._row_of(decision.task_number)
                row.status, row.picked_up_at = "picked_up", at
            case decisions.RideEnded():
                row = self._row_of(decision.task_number)
                row.status, row.ended_at = decision.ending.lower(), at
                row.presumed = decision.presumed
                self._post(decision, *self._charge_for(decision), decision.task_id, at)
            case decisions.DriverMoved():
                when = decision.sequence, decision.driver_id, iso_time(decision.departs_at), at
                self.moves.append(
                    MoveRow(*when, *decision.start, *decision.end, decision.km, decision.cost)
                )
                self._post(
                    decision, "move", self._terms.repayment(as_written(decision.cost)), None, at
                )
            case decisions.MoveOrdered():
                when = decision.sequence, decision.driver_id, at, iso_time(decision.arrives_at)
                way = *decision.start, *decision.target, decision.km
                self.move_orders.append(MoveOrderRow(*when, *way, decision.expected_gain))
            case decisions.ShiftAccepted():
                self._keep_shift(decision.sequence, decision.driver, None)
            case decisions.ShiftUpdated():
                self._keep_shift(decision.shift_number, decision.driver, decision.ended_at)
            case decisions.MarketEnded():
                self.closes = True

    def _row_of(self, number: int) -> TaskRow | Progress:
        return self.tasks.get(number) or self.progress.setdefault(number, Progress(number))

    def _charge_for(self, ended: decisions.RideEnded) -> tuple[str, Lines]:
        terms = self._terms
        if ended.ending is Ending.FINISHED:
            return "fare", terms.charge(as_written(ended.price))
        if ended.ending is Ending.CANCELLED:
            kind, fee = "cancellation_fee", terms.cancellation_fee
        else:
            kind, fee = "no_show_fee", terms.no_show_fee
        return kind, terms.charge(fee) if fee else ()

    def _post(
        self,
        source: decisions.RideEnded | decisions.DriverMoved,
        kind: str,
        lines: Lines,
        task_id: str | None,
        at: str,
    ) -> None:
        for account, amount in lines:
            entry = source.driver_id, kind, source.sequence
            self.postings.append(PostingRow(*entry, account, amount, task_id, at))

    def _keep_shift(self, number: int, driver: Driver, ended_at: float | None) -> None:
        self.shifts[number] = ShiftRow(
            number,
            driver.driver_id,
            iso_time(driver.shift_start),
            iso_time(driver.shift_end),
            *driver.origin,
            *driver.destination,
            driver.speed_kmh,
            driver.cost_per_km,
            driver.max_tasks,
            None if ended_at is None else iso_time(ended_at),
        )


def _task_row(answer: decisions.Answer, at: str) -> TaskRow:
    task = answer.task
    row = TaskRow(
        answer.task_number,
        task.task_id,
        iso_time(task.published_at),
        iso_time(task.pickup_by),
        iso_time(task.dropoff_by),
        *task.pickup,
        *task.dropoff,
        task.ride_km,
        task.price,
        task.willingness_to_pay,
        answer.sequence,
        at,
        answer.cause,
    )
    if isinstance(answer, decisions.TaskRejected):
        row.reason = answer.reason
    elif isinstance(answer, decisions.TaskAssigned):
        row.status, row.driver_id = "assigned", answer.driver_id
        row.departs_at, row.arrives_at = iso_time(answer.departs_at), iso_time(answer.arrives_at)
        row.approach_km, row.margin = answer.approach_km, answer.margin
        row.departs_lat, row.departs_lon = answer.departs_from
        row.candidates, row.score = answer.candidates, answer.score
        row.runner_up_id, row.runner_up_score = answer.runner_up_id, answer.runner_up_score
        row.runner_up_margin = answer.runner_up_margin
    return row
