"""Whatever events come, in whatever order, the answers stay sound and a restart changes none."""

import msgspec
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from ridemarket import InputError
from ridemarket.dispatch import decisions, events
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.wire.decisions import decode_decision, encode_decision
from tests.support.builders import driver, minute, task
from tests.support.live import located, open_market

driver_ids = st.sampled_from("abc")
kms = st.integers(-6, 6)
# Mostly close to the present, now and then far from it.
offsets = st.integers(-5, 12) | st.sampled_from([0, 0, 1, 1, -700, 500, 10**6])
RIDE_EVENTS = [events.RiderPickedUp, events.RideFinished, events.TaskCancelled, events.RiderMissed]


def encoded(engine):
    return msgspec.msgpack.encode(engine.state)


class AnyOrder(RuleBasedStateMachine):
    @initialize(policy=st.sampled_from(["nearest", "max-margin", "lookahead", "lookahead"]))
    def open(self, policy):
        fleet = driver("a"), driver("b", origin=3, destination=-2, max_tasks=4, end=200)
        self.steady, self.restarted = (open_market(*fleet, policy=policy) for _ in range(2))
        self.now, self.sent, self.sequence = 0, [], self.steady.state.sequence
        self.published, self.standing, self.ended = [], {}, set()

    def send(self, event):
        before = encoded(self.steady)
        outcomes = []
        for engine in (self.steady, self.restarted):
            try:
                outcomes.append(engine.handle(event))
            except InputError as error:
                outcomes.append(str(error))
        assert outcomes[0] == outcomes[1]
        if isinstance(outcomes[0], str):
            assert encoded(self.steady) == before
            return []
        self.sent.append(event)
        for decision in outcomes[0]:
            self.follow(decision)
        return outcomes[0]

    def follow(self, decision):
        self.sequence += 1
        assert decision.sequence == self.sequence
        assert decode_decision(encode_decision(decision)) == decision
        if isinstance(decision, decisions.Answer):
            earlier = self.standing.get(decision.task_number)
            assert decision.task_number not in self.ended
            assert not isinstance(earlier, decisions.TaskRejected)
            assert (earlier is None) == (decision.cause == "PUBLISHED")
            self.standing[decision.task_number] = decision
        if isinstance(decision, decisions.TaskAssigned):
            assert decision.departs_at <= decision.arrives_at <= decision.task.pickup_by + 1e-5
        if isinstance(decision, decisions.RideStarted | decisions.RideEnded):
            assert decision.task_number not in self.ended
            assert self.standing[decision.task_number].driver_id == decision.driver_id
        if isinstance(decision, decisions.RideEnded):
            self.ended.add(decision.task_number)

    @rule(minutes=st.integers(0, 15) | st.just(200))
    def wait(self, minutes):
        self.now += minutes

    @rule(
        offset=offsets, notice=st.integers(0, 40), ends=st.tuples(kms, kms), price=st.integers(0, 9)
    )
    def publish(self, offset, notice, ends, price):
        at, task_id = self.now + offset, f"t{len(self.published)}"
        when = {"published": at, "start": at + notice, "end": at + notice + 6}
        asked = task(
            task_id, pickup=ends[0], dropoff=ends[1], price=float(price), ride_km=3.0, **when
        )
        self.published.append(task_id)
        answers = self.send(events.TaskPublished(asked, needs_quote=price == 0))
        firsts = [a.task.task_id for a in answers if getattr(a, "cause", "") == "PUBLISHED"]
        assert firsts == ([task_id] if answers else [])

    @precondition(lambda self: self.published)
    @rule(kind=st.sampled_from(RIDE_EVENTS), back=st.integers(1, 4), offset=offsets)
    def report(self, kind, back, offset):
        self.send(kind(self.published[-back:][0], minute(self.now + offset)))

    @precondition(lambda self: self.published)
    @rule(driver_id=driver_ids, back=st.integers(1, 4), offset=offsets)
    def decline(self, driver_id, back, offset):
        self.send(
            events.DriverDeclined(self.published[-back:][0], minute(self.now + offset), driver_id)
        )

    @rule(driver_id=driver_ids, km=kms, offset=offsets)
    def locate(self, driver_id, km, offset):
        self.send(located(driver_id, km, self.now + offset))

    @rule(
        driver_id=driver_ids,
        km=kms,
        offset=offsets,
        length=st.integers(5, 300),
        how=st.integers(0, 2),
    )
    def roster(self, driver_id, km, offset, length, how):
        at = self.now + offset
        shift = driver(driver_id, start=at, end=at + length, origin=km)
        announced, changed = events.ShiftAnnounced(shift), events.ShiftChanged(shift, minute(at))
        self.send([announced, changed, events.ShiftEnded(driver_id, minute(at))][how])

    @precondition(lambda self: self.sent)
    @rule(back=st.integers(1, 6))
    def repeat(self, back):
        event = self.sent[-back:][0]
        # A location or a decline that came too soon to mean anything may mean something by now.
        is_once_only = isinstance(event, events.TaskPublished | events.RiderPickedUp)
        answers = self.send(event)
        assert answers == [] or (back > 1 and not is_once_only)

    @rule()
    def restart(self):
        self.restarted = Engine(msgspec.msgpack.decode(encoded(self.restarted), type=MarketState))

    @invariant()
    def each_open_ride_has_one_driver_who_has_one_ride_at_a_time(self):
        held = []
        for shift in self.steady.state.shifts:
            rides = [ride.assignment for ride in shift.rides]
            held += rides
            assert not any(ride.picked_up for ride in shift.rides[1:])
            for first, second in zip(rides, rides[1:], strict=False):  # noqa: RUF007
                assert first.task.dropoff_by <= second.departs_at
            assert shift.finished + len(rides) <= max(shift.driver.task_cap, shift.finished + 1)
        open_rides = [
            answer
            for number, answer in self.standing.items()
            if isinstance(answer, decisions.TaskAssigned) and number not in self.ended
        ]
        assert sorted(held, key=lambda ride: ride.task_number) == open_rides

    def teardown(self):
        if hasattr(self, "steady"):
            self.send(events.MarketClosed())
            self.each_open_ride_has_one_driver_who_has_one_ride_at_a_time()


TestAnyOrder = AnyOrder.TestCase
TestAnyOrder.settings = settings(max_examples=150, stateful_step_count=80)
