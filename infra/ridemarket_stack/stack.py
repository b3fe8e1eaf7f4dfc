"""Kafka, Postgres and the services, as children of this process."""

import math
import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self

from ridemarket.compiled import COMPILING
from ridemarket.errors import UnavailableError
from ridemarket_stack.kafka import Kafka
from ridemarket_stack.postgres import Postgres
from ridemarket_stack.program import Command, Program
from ridemarket_stack.state_folder import StateFolder
from ridemarket_stack.supervisor import POLL_INTERVAL_S, Supervisor
from ridemarket_stack.watchdog import Watchdog

SERVICE_GRACE_S = 5.0
SERVER_GRACE_S = 10.0
HURRIED_SERVER_GRACE_S = 1.0  # Enough for Postgres to give its shared memory back.


class LocalStack:
    """Whatever is started inside the `with` block is kept running, and stopped at its end.

    The `start_*` methods return at once, so that everything boots side by side. `report` is given
    each line of progress, from any thread.
    """

    def __init__(
        self,
        state_dir: str | Path,
        *,
        report: Callable[[str], object] = lambda line: None,
        wait_for_lock: bool = False,
    ) -> None:
        self._folder = StateFolder(state_dir)
        self._report_line = report
        self._wait_for_lock = wait_for_lock
        self._supervisors: dict[str, Supervisor] = {}
        self._servers: list[Supervisor] = []
        self._services: list[Supervisor] = []

    @property
    def state_dir(self) -> Path:
        return self._folder.path

    def __enter__(self) -> Self:
        with self._explaining_disk_errors(), ExitStack() as cleanup:
            cleanup.enter_context(self._folder.claim(self._report, wait=self._wait_for_lock))
            self._ports = self._folder.ports()
            self._watchdog = Watchdog()
            # These run last to first, and each further Ctrl-C only skips to the next.
            cleanup.callback(self._watchdog.dismiss)
            cleanup.callback(self._kill_everything)
            cleanup.callback(self._stop_in_order, 0, HURRIED_SERVER_GRACE_S)
            cleanup.callback(self._stop_in_order, SERVICE_GRACE_S, SERVER_GRACE_S)
            cleanup.callback(self._folder.unpublish)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def port(self, name: str) -> int:
        """A free loopback port: the one that `name` had last time, unless that is taken."""
        with self._explaining_disk_errors():
            return self._ports.reserve(name)

    def start_postgres(self) -> str:
        """Returns the URL of an empty or earlier database, with its superuser's password."""
        with self._explaining_disk_errors():
            postgres = Postgres(self.state_dir / "postgres", self.port("postgres"))
        self._supervise(postgres.program(), self._servers, depends_on=())
        return postgres.url

    def start_kafka(self) -> str:
        """Returns the broker's `host:port`. It creates no topic by itself."""
        kafka = Kafka(self.state_dir / "kafka", self.port("kafka"), self.port("kafka-controller"))
        self._supervise(kafka.program(), self._servers, depends_on=())
        return kafka.address

    def start_service(
        self,
        name: str,
        argv: Sequence[str | Path],
        extra_env: Mapping[str, str] | None = None,
        *,
        ready: Callable[[], bool] = lambda: True,
    ) -> None:
        """`ready` is polled from another thread after every start. It should not block for long."""
        command = Command(argv, env={**os.environ, "PYTHONUNBUFFERED": "1", **(extra_env or {})})
        program = Program(name=name, prepare=lambda run: command, is_ready=ready, notice=COMPILING)
        self._supervise(program, self._services, depends_on=self._servers)

    def wait_until_ready(self) -> None:
        """Returns when everything started so far is ready, or raises as `check` does."""
        self.check()
        while any(each.ready_since == math.inf for each in self._supervisors.values()):
            time.sleep(POLL_INTERVAL_S)
            self.check()

    def publish(self, settings: Mapping[str, str]) -> None:
        """Writes `env` in the state folder, where it stays until the stack stops."""
        with self._explaining_disk_errors():
            self._folder.publish(settings)

    def check(self) -> None:
        """Raises `UnavailableError` once a program has been given up."""
        for supervisor in self._supervisors.values():
            if supervisor.failure is not None:
                raise supervisor.failure

    def pid(self, name: str) -> int:
        """The id of a program's process. Between two of its processes, waits for the next."""
        while (pid := self._supervisors[name].pid) is None:
            self.check()
            time.sleep(POLL_INTERVAL_S)
        return pid

    def _supervise(
        self, program: Program, group: list[Supervisor], depends_on: Sequence[Supervisor]
    ) -> None:
        if program.name in self._supervisors:
            raise ValueError(f"{program.name} has already been started.")
        supervisor = Supervisor(
            program,
            servers=depends_on,
            folder=self._folder,
            watchdog=self._watchdog,
            report=self._report,
        )
        self._supervisors[program.name] = supervisor
        group.append(supervisor)
        supervisor.start()

    def _stop_in_order(self, service_grace_s: float, server_grace_s: float) -> None:
        """Services go first, because they need the servers to finish their work."""
        for group, grace_s in ((self._services, service_grace_s), (self._servers, server_grace_s)):
            deadline = time.monotonic() + grace_s
            for supervisor in group:
                supervisor.ask_to_stop()
            for supervisor in group:
                supervisor.wait_for_exit(max(0, deadline - time.monotonic()))
                supervisor.kill()

    def _kill_everything(self) -> None:
        with ExitStack() as kills:
            for supervisor in (*self._servers, *self._services):
                kills.callback(supervisor.kill)

    def _report(self, line: str) -> None:
        with suppress(OSError):  # Nobody reads the progress any more, but the work goes on.
            self._report_line(line)

    @contextmanager
    def _explaining_disk_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise UnavailableError(
                f"Cannot keep the stack's state in {self.state_dir}: {error.strerror}. "
                "Choose a folder that you can write to, on a disk with free space."
            ) from error
