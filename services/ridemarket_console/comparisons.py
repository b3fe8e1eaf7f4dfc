"""Asks the optimizer for the best plan of a market in the ledger, and relays its progress."""

from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import grpc
from anyio import to_thread

from ridemarket.market.objective import Objective
from ridemarket.wire.market import OBJECTIVES
from ridemarket.wire.plans import decode_earnings
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket.wire.v1.optimizer_pb2_grpc import OptimizerServiceStub
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.optimizer_channel import open_channel

TIME_LIMIT_S = 30
MAX_COMPARISONS = 2
"""Fewer than the optimizer's own limit, so that onlookers cannot shut out its other callers."""
_GRACE_S = 120
"""For an optimizer that has yet to compile its kernels."""
_STOP_TIMEOUT_S = 5

Update = dict[str, Any]


class Comparisons:
    def __init__(self, environment: Environment) -> None:
        self._environment = environment
        self._running = 0
        self._jobs: dict[str, OptimizerServiceStub] = {}

    async def run(self, market_id: str, objective: Objective) -> AsyncIterator[Update]:
        """A `job`, then `progress`, and last a `result` or an `error`. Leaving ends the work."""
        if not (address := self._environment.optimizer):
            yield {"error": "The console has no optimizer. Start it with RIDEMARKET_OPTIMIZER."}
            return
        if self._running >= MAX_COMPARISONS:
            yield {"error": f"{MAX_COMPARISONS} comparisons are running. Try again when one ends."}
            return
        request = pb.StreamSolveRequest(
            market_id=market_id,
            objective=OBJECTIVES.encode(objective),
            limits=pb.Limits(time_limit_s=TIME_LIMIT_S),
        )
        self._running += 1
        job_id = ""
        try:
            # Closing the channel cancels the call, which frees the thread that waits on it.
            with open_channel(self._environment, address) as channel:
                stub = OptimizerServiceStub(channel)
                call = stub.StreamSolve(request, timeout=TIME_LIMIT_S + _GRACE_S)
                while message := await to_thread.run_sync(next, call, None, abandon_on_cancel=True):
                    if message.job_id:
                        job_id, self._jobs[message.job_id] = message.job_id, stub
                    yield _update(message)
        except grpc.RpcError as error:
            yield {"error": _explained(error, address)}
        finally:
            self._running -= 1
            self._jobs.pop(job_id, None)

    def stop(self, job_id: str) -> None:
        """End it with its best so far. The job may just have ended, and its stream will say so."""
        if stub := self._jobs.get(job_id):
            with suppress(grpc.RpcError, ValueError):
                stub.Stop(pb.StopRequest(job_id=job_id), timeout=_STOP_TIMEOUT_S)


def _update(message: pb.StreamSolveResponse) -> Update:
    if message.job_id:
        return {"job": {"job_id": message.job_id, "time_limit_s": TIME_LIMIT_S}}
    if message.HasField("progress"):
        progress = message.progress
        figures = ("elapsed_s", "value", "bound", "gap")
        return {"progress": {name: getattr(progress, name) for name in figures}}
    result = message.result
    return {
        "result": {
            "live": asdict(decode_earnings(result.live.earnings)),
            "plan": asdict(decode_earnings(result.earnings)),
            "bound": result.bound.value,
            "gap": result.gap,
            "optimal": result.optimal,
            "cut_short": result.cut_short,
            "tasks": result.live.task_count,
            "closed": result.live.closed,
        }
    }


def _explained(error: grpc.RpcError, address: str) -> str:
    told = f"The optimizer at {address} gave no plan ({error.code().name}: {error.details()})."
    if error.code() is grpc.StatusCode.UNAVAILABLE:
        return f"{told} Check that `ridemarket serve optimizer` is running there."
    return told
