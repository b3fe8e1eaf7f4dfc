"""What planning is asked and what it answers, to and from protobuf."""

from dataclasses import asdict

from ridemarket.planning.limits import Limits
from ridemarket.planning.results import Bound, Method, Progress, Solution
from ridemarket.wire.choices import Choices
from ridemarket.wire.fields import stated_fields
from ridemarket.wire.market import OBJECTIVES, decode_reason, encode_reason
from ridemarket.wire.plans import decode_evaluation, encode_earnings, encode_itinerary, encode_plan
from ridemarket.wire.v1 import optimizer_pb2

METHODS: "Choices[Method, optimizer_pb2.Method.ValueType]" = Choices(
    optimizer_pb2.Method.DESCRIPTOR, default=Method.BEST
)


def encode_limits(limits: Limits) -> optimizer_pb2.Limits:
    return optimizer_pb2.Limits(**asdict(limits))


def decode_limits(message: optimizer_pb2.Limits) -> Limits:
    return Limits(**stated_fields(message))


def encode_progress(progress: Progress) -> optimizer_pb2.Progress:
    return optimizer_pb2.Progress(
        elapsed_s=progress.elapsed_s,
        iterations=progress.iterations,
        value=progress.value,
        bound=progress.bound,
        gap=progress.gap,
    )


def decode_progress(message: optimizer_pb2.Progress) -> Progress:
    return Progress(
        elapsed_s=message.elapsed_s,
        iterations=message.iterations,
        value=message.value,
        bound=message.bound,
    )


def encode_bound(bound: Bound) -> optimizer_pb2.Bound:
    return optimizer_pb2.Bound(
        value=bound.value,
        shadow_prices=bound.shadow_prices,
        from_integer_program=bound.shadow_prices is None,
    )


def decode_bound(message: optimizer_pb2.Bound) -> Bound:
    if message.from_integer_program:
        return Bound(message.value, None)
    return Bound(message.value, dict(sorted(message.shadow_prices.items())))


def encode_solution(solution: Solution) -> optimizer_pb2.SolveResponse:
    return optimizer_pb2.SolveResponse(
        plan=encode_plan(solution.routes),
        earnings=encode_earnings(solution),
        itineraries=map(encode_itinerary, solution.itineraries.values()),
        unserved=(
            optimizer_pb2.UnservedTask(task_id=task_id, reason=encode_reason(reason))
            for task_id, reason in solution.unserved.items()
        ),
        method=METHODS.encode(solution.method),
        objective=OBJECTIVES.encode(solution.objective),
        bound=encode_bound(solution.bound),
        gap=solution.gap,
        optimal=solution.optimal,
        cut_short=solution.cut_short,
    )


def decode_solution(message: optimizer_pb2.SolveResponse) -> Solution:
    return Solution(
        **vars(decode_evaluation(message.earnings, message.itineraries)),
        method=METHODS.decode(message.method),
        objective=OBJECTIVES.decode(message.objective),
        bound=decode_bound(message.bound),
        unserved={task.task_id: decode_reason(task.reason) for task in message.unserved},
        optimal=message.optimal,
        cut_short=message.cut_short,
    )
