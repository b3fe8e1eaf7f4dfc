"""The work in progress: how much of it there may be, and how it is stopped."""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import grpc
from google.protobuf.duration_pb2 import Duration
from google.rpc import error_details_pb2

from ridemarket_optimizer.refusals import RefusalError

_RETRY_DELAY_S = 5


@dataclass(frozen=True)
class Job:
    call: grpc.ServicerContext
    started_at: float = field(default_factory=time.monotonic)
    job_id: str = field(default_factory=lambda: secrets.token_hex(16))
    """Unguessable, as whoever has it can stop the job."""
    stop: threading.Event = field(default_factory=threading.Event)

    def check_is_wanted(self) -> None:
        """For use between steps that are long on a large market, and cannot be stopped."""
        if not self.call.is_active():
            raise RefusalError(grpc.StatusCode.CANCELLED, "The caller has gone.")


class Jobs:
    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._running: dict[str, Job] = {}
        self._lock = threading.Lock()

    @contextmanager
    def admit(self, context: grpc.ServicerContext) -> Iterator[Job]:
        """A place is held until the block ends, not the call, so that it counts real work."""
        job = Job(context)
        with self._lock:
            if len(self._running) >= self._limit:
                raise RefusalError(
                    grpc.StatusCode.RESOURCE_EXHAUSTED,
                    f"The optimizer is at its limit of jobs ({self._limit}). "
                    "Try again later, or start it with a higher --max-jobs.",
                    error_details_pb2.RetryInfo(retry_delay=Duration(seconds=_RETRY_DELAY_S)),
                )
            self._running[job.job_id] = job
        try:
            # gRPC calls back however the call ends: cancelled, past its deadline or cut off.
            if not context.add_callback(job.stop.set):
                job.stop.set()
            yield job
        finally:
            with self._lock:
                del self._running[job.job_id]

    def stop(self, job_id: str) -> None:
        if (job := self._running.get(job_id)) is None:
            message = f"No job {job_id!r} is running. It may have ended already."
            raise RefusalError(grpc.StatusCode.NOT_FOUND, message)
        job.stop.set()
