"""Cities that are replayed day after day, for as long as the faults last."""

import itertools
import os
import random
import signal
import subprocess
from dataclasses import replace
from pathlib import Path

from ridemarket import Market, Mishaps, Task, generate_city, write_market
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.topics import partition_of
from tests.support.cli import PROGRAM

MISHAPS = Mishaps(decline_rate=0.1, delay_rate=0.15)
_MOST_FAILURES = 10


def untidy_city(tasks: int, seed: int) -> Market:
    """Some riders cancel, and most rides end earlier or later than planned."""
    city, draw = generate_city(tasks, tasks // 8, seed), random.Random(seed)

    def with_hindsight(task: Task) -> Task:
        if draw.random() < 0.1:
            return replace(task, cancelled_at=task.published_at + draw.randint(1, 590))
        length_s = (task.dropoff_by - task.pickup_by) * draw.uniform(0.6, 1.4)
        return replace(task, finished_at=task.pickup_by + round(length_s))

    return Market(map(with_hindsight, city.tasks), city.drivers, city.settings)


class Replayer:
    """Plays one city on one partition, each day under a new market id."""

    def __init__(
        self, city: Market, partition: int, folder: Path, environment: Environment, *flags: str
    ) -> None:
        self.folder = folder
        self.market_ids: list[str] = []
        write_market(city, folder)
        names = (f"{folder.name}-{number}" for number in itertools.count())
        self._names = (n for n in names if partition_of(n, environment.partitions) == partition)
        self._flags = [*flags, f"--decline-rate={MISHAPS.decline_rate}"]
        self._flags += [f"--delay-rate={MISHAPS.delay_rate}", "--location-interval=600", "--wait"]
        self._env = os.environ | environment.variables()
        self._log = folder.with_suffix(".log")
        self._begin_day()

    def tend(self, *, another_day: bool) -> bool:
        """Start again what has died, as a supervisor would. False once there is no more to do."""
        status = self._process.poll()
        if status == 0 and another_day:
            self._begin_day()
        elif status:
            # It may give up while a server is away, but only with a message and status 1.
            self._failures += status != -signal.SIGKILL
            log = self._log.read_text()
            assert status in (1, -signal.SIGKILL), log[-3000:]
            assert self._failures < _MOST_FAILURES, log[-3000:]
            assert "Traceback" not in log, log[-3000:]
            self._start()
        return status != 0 or another_day

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _begin_day(self) -> None:
        self.market_ids.append(next(self._names))
        self._failures = 0
        self._start()

    def _start(self) -> None:
        command = [PROGRAM, "replay", self.folder, "--market-id", self.market_ids[-1], *self._flags]
        with self._log.open("a") as log:
            self._process = subprocess.Popen(command, env=self._env, stdout=log, stderr=log)
