"""The calls of `optimizer.proto`, each run as a job.

Each is served as if its request were a stream, which is the same on the wire. gRPC then leaves the
request unread until its job is admitted, so the limit on jobs is one on requests in memory too.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from typing import Any

import grpc
from google.protobuf.message import Message
from grpc import ServicerContext

from ridemarket.planning.results import Progress
from ridemarket.wire.planning import encode_progress
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket_optimizer.answers import Answers
from ridemarket_optimizer.jobs import Jobs
from ridemarket_optimizer.metrics import measured
from ridemarket_optimizer.receiving import receive
from ridemarket_optimizer.refusals import refusing

SERVICE = pb.DESCRIPTOR.services_by_name["OptimizerService"]

_Answer = Callable[..., Message]


class Servicer:
    def __init__(self, answers: Answers, jobs: Jobs) -> None:
        self._answers, self._jobs = answers, jobs

    def handler(self) -> grpc.GenericRpcHandler:
        answers = self._answers
        once, stream = grpc.stream_unary_rpc_method_handler, grpc.stream_stream_rpc_method_handler
        handlers: dict[str, Any] = {
            "Solve": once(partial(self._answer, "Solve", answers.solve)),
            "Bound": once(partial(self._answer, "Bound", answers.bound)),
            "Evaluate": once(partial(self._answer, "Evaluate", answers.evaluate)),
            "StreamSolve": stream(partial(self._stream, "StreamSolve", answers.solve)),
            "StreamBound": stream(partial(self._stream, "StreamBound", answers.bound)),
            "Stop": once(self._stop),
        }
        return grpc.method_handlers_generic_handler(SERVICE.full_name, handlers)

    def _answer(
        self, method: str, answer: _Answer, messages: Iterator[bytes], context: ServicerContext
    ) -> bytes:
        with measured(method, context), refusing(context), self._jobs.admit(context) as job:
            request = receive(messages, getattr(pb, f"{method}Request"))
            return answer(request, job).SerializeToString()

    def _stream(
        self, method: str, answer: _Answer, messages: Iterator[bytes], context: ServicerContext
    ) -> Iterator[bytes]:
        """The work has a thread of its own, so that a slow reader does not slow it."""
        update = getattr(pb, f"{method}Response")
        reports: SimpleQueue[Progress | None] = SimpleQueue()
        with measured(method, context), refusing(context):
            with self._jobs.admit(context) as job, ThreadPoolExecutor(1) as worker:
                request = receive(messages, getattr(pb, f"{method}Request"))
                work = worker.submit(answer, request, job, reports.put)
                work.add_done_callback(lambda _: reports.put(None))
                yield update(job_id=job.job_id).SerializeToString()
                while report := reports.get():
                    yield update(progress=encode_progress(report)).SerializeToString()
                result = work.result()
            # Only once the job's place is free, or the caller's next request could be refused.
            yield update(result=result).SerializeToString()

    def _stop(self, messages: Iterator[bytes], context: ServicerContext) -> bytes:
        with measured("Stop", context), refusing(context):
            self._jobs.stop(receive(messages, pb.StopRequest).job_id)
        return pb.StopResponse().SerializeToString()
