"""Keeps one program running."""

import math
import subprocess
import threading
import time
from collections.abc import Callable, Collection

from ridemarket.errors import UnavailableError
from ridemarket_stack import disk
from ridemarket_stack.process_slot import ProcessSlot, SlotClosedError
from ridemarket_stack.program import Command, Program
from ridemarket_stack.restart_policy import Death, RestartPolicy
from ridemarket_stack.state_folder import StateFolder
from ridemarket_stack.watchdog import Watchdog

POLL_INTERVAL_S = 0.05
READY_TIMEOUT_S = 180.0
_THREAD_EXIT_TIMEOUT_S = 0.5


class Supervisor:
    """A thread that prepares a program, starts it, and starts it again whenever it dies."""

    def __init__(
        self,
        program: Program,
        *,
        servers: Collection["Supervisor"],
        folder: StateFolder,
        watchdog: Watchdog,
        report: Callable[[str], object],
    ) -> None:
        """`servers` are those whose absence excuses a death."""
        self.failure: BaseException | None = None
        self._program = program
        self._servers = servers
        self._state_dir = folder.path
        self._log = folder.log(program.name)
        self._report = report
        self._slot = ProcessSlot(self._log, folder.pid_file(program.name), watchdog)
        self._policy = RestartPolicy()
        self._process: subprocess.Popen[bytes] | None = None
        self._ready_at = math.inf
        self._thread = threading.Thread(target=self._run, name=program.name, daemon=True)

    @property
    def pid(self) -> int | None:
        process = self._process
        return process.pid if process is not None and process.poll() is None else None

    @property
    def ready_since(self) -> float:
        """On the monotonic clock. Infinite while the program is not ready."""
        return math.inf if self.pid is None else self._ready_at

    def start(self) -> None:
        self._thread.start()

    def ask_to_stop(self) -> None:
        self._slot.close()

    def wait_for_exit(self, timeout_s: float) -> None:
        self._slot.wait(timeout_s)

    def kill(self) -> None:
        self._slot.close()
        self._slot.clear()
        if self._thread.is_alive():
            # A readiness check may be blocked. The thread can start nothing more in any case.
            self._thread.join(_THREAD_EXIT_TIMEOUT_S)
        self._program.sweep()

    def _run(self) -> None:
        try:
            self._keep_running(self._program.prepare(self._run_step))
        except SlotClosedError:
            pass
        except OSError as error:
            self.failure = self._full_disk() or UnavailableError(
                f"Cannot run {self._program.name}: {error}."
            )
        except BaseException as error:  # noqa: BLE001 (the stack raises it in the caller's thread)
            self.failure = error

    def _run_step(self, doing: str, command: Command) -> None:
        self._report(f"{self._program.name}: {doing}")
        process = self._slot.start(command)
        process.wait()
        self._slot.clear()
        self._leave_if_stopping()
        if process.returncode != 0:
            raise self._full_disk() or self._unavailable(f"failed while {doing}")

    def _keep_running(self, command: Command) -> None:
        self._report(f"{self._program.name}: starting")
        while True:
            self._program.sweep()
            death = self._run_once(command)
            if full_disk := self._full_disk():
                raise full_disk
            delay_s = self._policy.delay_s_after(death)
            if delay_s is None:
                verdict = "keeps dying" if self._policy.was_ever_ready else "does not start"
                raise self._unavailable(f"{verdict}: it {death}, {self._policy.failures} times")
            self._report(f"{self._program.name}: {self._news_of(death)}")
            self._pause(delay_s)

    def _news_of(self, death: Death) -> str:
        """A service gives up on an absent server, as during the first download: no fault."""
        if away := [each for each in tuple(self._servers) if each.ready_since == math.inf]:
            return f"waiting for {' and '.join(each._program.name for each in away)}"
        return f"{death}, restarting (see {self._log.path})"

    def _run_once(self, command: Command) -> Death:
        started_at = waiting_since = time.monotonic()
        self._ready_at = math.inf
        process = self._process = self._slot.start(command)
        while process.poll() is None:
            if self._ready_at == math.inf:
                if self._a_server_was_away(since=waiting_since):
                    waiting_since = time.monotonic()
                self._check_readiness(waited_s=time.monotonic() - waiting_since)
            if (notice := self._program.notice) and self._log.has_new(notice):
                self._report(f"{self._program.name}: {notice}")
            self._log.rotate_if_full()
            self._pause(POLL_INTERVAL_S)
        self._slot.clear()
        self._leave_if_stopping()
        lifetime_s = time.monotonic() - started_at
        return Death(process.returncode, lifetime_s, self._a_server_was_away(since=started_at))

    def _check_readiness(self, waited_s: float) -> None:
        if self._program.is_ready():
            self._report(f"{self._program.name}: ready")
            self._policy.was_ever_ready = True
            self._ready_at = time.monotonic()
        elif waited_s > READY_TIMEOUT_S:
            raise self._unavailable(f"is not ready after {READY_TIMEOUT_S:g} s")

    def _a_server_was_away(self, since: float) -> bool:
        return any(server.ready_since > since for server in tuple(self._servers))

    def _pause(self, seconds: float) -> None:
        self._slot.closed.wait(seconds)
        self._leave_if_stopping()

    def _leave_if_stopping(self) -> None:
        if self._slot.closed.is_set():
            raise SlotClosedError

    def _full_disk(self) -> UnavailableError | None:
        """No restart would help then, and the log could not even say why."""
        if shortage := disk.shortage(self._state_dir):
            return UnavailableError(
                f"{self._program.name} failed, and {shortage}. "
                "Free some space and start again. The data is kept."
            )
        return None

    def _unavailable(self, what_happened: str) -> UnavailableError:
        return UnavailableError(f"{self._program.name} {what_happened}.\n{self._log.last_words()}")
