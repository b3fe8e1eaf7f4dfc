"""The calls of `optimizer.proto`, each run as a job."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

from google.protobuf.message import Message
from grpc import ServicerContext

from ridemarket.planning.results import Progress
from ridemarket.wire.planning import encode_progress
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket.wire.v1.optimizer_pb2_grpc import OptimizerServiceServicer
from ridemarket_optimizer.answers import Answers, Report
from ridemarket_optimizer.jobs import Job, Jobs
from ridemarket_optimizer.metrics import measured
from ridemarket_optimizer.refusals import refusing

# ruff: noqa: N802

_Request = TypeVar("_Request", bound=Message)
_Update = TypeVar("_Update", bound=Message)


class Servicer(OptimizerServiceServicer):
    def __init__(self, answers: Answers, jobs: Jobs) -> None:
        self._answers, self._jobs = answers, jobs

    def Solve(self, request: pb.SolveRequest, context: ServicerContext) -> pb.SolveResponse:
        with measured("Solve", context), refusing(context), self._jobs.admit(context) as job:
            return self._answers.solve(request, job)

    def StreamSolve(
        self, request: pb.StreamSolveRequest, context: ServicerContext
    ) -> Iterator[pb.StreamSolveResponse]:
        with measured("StreamSolve", context):
            yield from self._stream(self._answers.solve, request, context, pb.StreamSolveResponse)

    def Bound(self, request: pb.BoundRequest, context: ServicerContext) -> pb.BoundResponse:
        with measured("Bound", context), refusing(context), self._jobs.admit(context) as job:
            return self._answers.bound(request, job)

    def StreamBound(
        self, request: pb.StreamBoundRequest, context: ServicerContext
    ) -> Iterator[pb.StreamBoundResponse]:
        with measured("StreamBound", context):
            yield from self._stream(self._answers.bound, request, context, pb.StreamBoundResponse)

    def Stop(self, request: pb.StopRequest, context: ServicerContext) -> pb.StopResponse:
        with measured("Stop", context), refusing(context):
            self._jobs.stop(request.job_id)
        return pb.StopResponse()

    def Evaluate(
        self, request: pb.EvaluateRequest, context: ServicerContext
    ) -> pb.EvaluateResponse:
        with measured("Evaluate", context), refusing(context), self._jobs.admit(context) as job:
            return self._answers.evaluate(request, job)

    def _stream(
        self,
        answer: Callable[[_Request, Job, Report], Message],
        request: _Request,
        context: ServicerContext,
        update: Callable[..., _Update],
    ) -> Iterator[_Update]:
        """The work has a thread of its own, so that a slow reader does not slow it."""
        reports: SimpleQueue[Progress | None] = SimpleQueue()
        with refusing(context), self._jobs.admit(context) as job, ThreadPoolExecutor(1) as worker:
            work = worker.submit(answer, request, job, reports.put)
            work.add_done_callback(lambda _: reports.put(None))
            yield update(job_id=job.job_id)
            while report := reports.get():
                yield update(progress=encode_progress(report))
            result = work.result()
        # Only once the job's place is free, or the caller's next request could be refused.
        yield update(result=result)
