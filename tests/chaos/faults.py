"""What is done to the system."""

import os
import random
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from ridemarket_runtime.environment import Environment
from ridemarket_stack import LocalStack
from tests.chaos.traffic import Replayer
from tests.support.cli import PROGRAM

WORKERS = ("dispatcher-1", "dispatcher-2")
_PAST_THE_SESSION_TIMEOUT_S = 9


class Faults:
    """The stack starts again whatever of its own has ended."""

    def __init__(
        self, stack: LocalStack, environment: Environment, replayers: Sequence[Replayer], seed: int
    ) -> None:
        self._stack, self._environment, self._replayers = stack, environment, replayers
        self._draw = random.Random(seed)
        self._guest: subprocess.Popen[bytes] | None = None

    def __iter__(self) -> Iterator[Callable[[], None]]:
        """Dealt like cards, so that the first nine hold one of each kind."""
        deck = [
            self.kill_a_dispatcher,
            self.stop_a_dispatcher,
            self.freeze_a_dispatcher,
            self.add_or_remove_a_dispatcher,
            self.kill_the_ledger,
            self.kill_a_replayer,
            self.kill_kafka,
            self.restart_postgres,
            self.kill_every_dispatcher,
        ]
        later = [self.kill_a_dispatcher, self.add_or_remove_a_dispatcher, self.kill_a_replayer]
        yield from self._draw.sample(deck, len(deck))
        deck += [*later, self.restart_kafka, self.kill_postgres]
        while True:
            yield from self._draw.sample(deck, len(deck))

    def kill_a_dispatcher(self) -> None:
        self._signal(self._draw.choice(WORKERS), signal.SIGKILL)

    def kill_every_dispatcher(self) -> None:
        for name in WORKERS:
            self._signal(name, signal.SIGKILL)
        if self._guest:
            self._guest.kill()

    def stop_a_dispatcher(self) -> None:
        self._signal(self._draw.choice(WORKERS), signal.SIGTERM)

    def freeze_a_dispatcher(self) -> None:
        """It wakes believing that it holds partitions which another has taken over."""
        name = self._draw.choice(WORKERS)
        self._signal(name, signal.SIGSTOP)
        try:
            time.sleep(_PAST_THE_SESSION_TIMEOUT_S)
        finally:
            self._signal(name, signal.SIGCONT)

    def add_or_remove_a_dispatcher(self) -> None:
        if self._guest and self._guest.poll() is None:
            self.dismiss_guest()
            return
        with (self._stack.state_dir / "logs/dispatcher-3.log").open("a") as log:
            env = os.environ | self._environment.variables()
            self._guest = subprocess.Popen([PROGRAM, "serve", "dispatcher"], env=env, stderr=log)

    def kill_the_ledger(self) -> None:
        self._signal("ledger", signal.SIGKILL)

    def kill_a_replayer(self) -> None:
        self._draw.choice(self._replayers).kill()

    def kill_kafka(self) -> None:
        self._signal("kafka", signal.SIGKILL)

    def restart_kafka(self) -> None:
        self._signal("kafka", signal.SIGTERM)

    def kill_postgres(self) -> None:
        self._signal("postgres", signal.SIGKILL)

    def restart_postgres(self) -> None:
        self._signal("postgres", signal.SIGINT)

    def dismiss_guest(self) -> None:
        if self._guest:
            self._guest.terminate()
            try:
                self._guest.wait(30)
            finally:
                self._guest.kill()

    def _signal(self, name: str, number: signal.Signals) -> None:
        with suppress(ProcessLookupError):  # It has just ended by itself.
            os.kill(self._stack.pid(name), number)
