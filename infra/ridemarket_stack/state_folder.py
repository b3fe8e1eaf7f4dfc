"""The folder where a stack keeps its data, logs and process ids."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path

import filelock
import platformdirs
import psutil

from ridemarket.errors import InputError, UnavailableError
from ridemarket_stack import killing
from ridemarket_stack.atomic import write_private
from ridemarket_stack.log_file import LogFile
from ridemarket_stack.pid_file import PidFile
from ridemarket_stack.ports import Ports

FORMAT_VERSION = 1

# What an otherwise empty folder may hold: the start of our own claim, the system's droppings, and
# the output of the very command that is starting us.
_HARMLESS = ("ridemarket-stack.*", "lost+found", ".DS_Store", "*.log", "nohup.out")


def default_state_dir() -> Path:
    """`RIDEMARKET_STATE_DIR`, or else the platform's place for an application's state."""
    if chosen := os.environ.get("RIDEMARKET_STATE_DIR"):
        return Path(chosen).expanduser()
    if os.geteuid() == 0 and sys.platform != "linux":
        # Postgres cannot run as root, and only on Linux can it be let into root's home.
        return platformdirs.site_data_path("ridemarket")
    return platformdirs.user_state_path("ridemarket")


def published_settings(state_dir: str | Path) -> dict[str, str] | None:
    """What the stack in that folder has published, or None unless one is running and ready."""
    return StateFolder(state_dir).published_settings()


class StateFolder:
    """Belongs to one running stack at a time."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(os.path.realpath(Path(path).expanduser()))
        self._format = self.path / "ridemarket-stack.format"
        self._env = self.path / "env"
        self._logs = self.path / "logs"
        self._pids = self.path / "pids"
        self._owner = PidFile(self.path / "owner.pid")

    def log(self, name: str) -> LogFile:
        return LogFile(self._logs / f"{name}.log")

    def pid_file(self, name: str) -> PidFile:
        return PidFile(self._pids / f"{name}.pid")

    def ports(self) -> Ports:
        return Ports(self.path / "ports.json")

    def owner(self) -> psutil.Process | None:
        """The stack that runs here now."""
        return self._owner.living_process()

    def leftovers(self) -> dict[str, psutil.Process]:
        """The programs that still run, by name. Without an owner, nothing looks after them."""
        files = sorted(self._pids.glob("*.pid"))
        return {path.stem: found for path in files if (found := PidFile(path).living_process())}

    @contextmanager
    def claim(self, report: Callable[[str], object], *, wait: bool) -> Iterator[None]:
        """Creates the folder if need be, locks it, and clears up after a stack that was killed."""
        self.check_is_ours()
        # Passable, for the user that runs Postgres under root. Everything inside is private.
        self.path.mkdir(mode=0o711, parents=True, exist_ok=True)
        with self._lock(report, wait=wait):
            if not self._format.exists():
                write_private(self._format, f"{FORMAT_VERSION}\n")
            self._logs.mkdir(mode=0o700, exist_ok=True)
            self._pids.mkdir(mode=0o700, exist_ok=True)
            self.unpublish()
            self._kill_leftovers(report)
            self._owner.write(os.getpid())
            try:
                yield
            finally:
                self._owner.remove()

    def publish(self, settings: Mapping[str, str]) -> None:
        lines = (f"{name}={_for_a_shell(value)}\n" for name, value in settings.items())
        write_private(self._env, "".join(lines))

    def unpublish(self) -> None:
        self._env.unlink(missing_ok=True)

    def published_settings(self) -> dict[str, str] | None:
        # Trying the lock instead would turn away a stack that starts at the same moment.
        if self.owner() is None:
            return None
        try:
            assignments = shlex.split(self._env.read_text(encoding="utf-8"))
        except FileNotFoundError:
            return None
        return dict(each.split("=", 1) for each in assignments)

    def check_is_ours(self) -> None:
        """Passes for a folder that is new, empty, or this user's stack in this format."""
        if self.path.is_file():
            raise InputError(f"{self.path} is a file. Choose a new or empty folder.")
        names = sorted(entry.name for entry in self.path.iterdir()) if self.path.exists() else []
        if self._format.name not in names:
            for name in names:
                if not any(fnmatch(name, pattern) for pattern in _HARMLESS):
                    raise InputError(
                        f"{self.path} is not a ridemarket state folder: it holds other files, "
                        f"such as {name!r}. Choose a new or empty folder."
                    )
        elif self._format.stat().st_uid != os.geteuid():
            raise InputError(
                f"{self.path} holds another user's stack. "
                "Run as that user, or choose another folder."
            )
        elif (found := self._format.read_text(errors="replace").strip()) != str(FORMAT_VERSION):
            raise InputError(
                f"{self.path} has state format {found[:20]!r}, and this ridemarket reads format "
                f"{FORMAT_VERSION}. Upgrade ridemarket, or choose another folder."
            )

    @contextmanager
    def _lock(self, report: Callable[[str], object], *, wait: bool) -> Iterator[None]:
        lock = filelock.FileLock(
            self.path / "ridemarket-stack.lock", mode=0o600, thread_local=False
        )
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            owner = self.owner()
            other = f"another stack (process {owner.pid})" if owner else "another stack"
            if not wait:
                raise UnavailableError(
                    f"{self.path} is in use by {other}. Stop it, or choose another folder."
                ) from None
            report(f"Waiting for {other} to finish with {self.path}")
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def _kill_leftovers(self, report: Callable[[str], object]) -> None:
        for name, process in self.leftovers().items():
            report(f"{name}: stopping process {process.pid}, left by an earlier run")
            killing.kill([process])
        for path in self._pids.iterdir():
            path.unlink()


def _for_a_shell(value: str) -> str:
    """Quoted only if an assignment needs it, because scripts also split the lines at the `=`."""
    return value if re.fullmatch(r"[\w@%+=:,./?\[\]-]*", value) else shlex.quote(value)
