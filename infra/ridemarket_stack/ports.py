"""Free loopback ports that stay the same from run to run."""

import json
import random
import socket
from pathlib import Path

from ridemarket.errors import UnavailableError
from ridemarket_runtime.address import LOOPBACK
from ridemarket_stack.atomic import write_private

# Below the ports that Linux and macOS give to outgoing connections. One of those could take the
# port of a server that is restarting, as can a client that retries and connects to itself.
_CANDIDATES = range(15_000, 30_000)


class Ports:
    """Remembers each name's port in a file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._in_use: set[str] = set()
        self._ports: dict[str, int]
        try:
            self._ports = json.loads(path.read_text())
        except (FileNotFoundError, ValueError):
            self._ports = {}

    def reserve(self, name: str) -> int:
        if name not in self._in_use:
            if name not in self._ports or not _is_free(self._ports[name]):
                self._ports[name] = self.find_free()
                write_private(self._path, json.dumps(self._ports, indent=2) + "\n")
            self._in_use.add(name)
        return self._ports[name]

    def taken(self) -> list[int]:
        """The remembered ports that something listens on."""
        return [port for port in self._ports.values() if not _is_free(port)]

    def find_free(self) -> int:
        # The system's randomness, so that two programs with one seed do not pick the same ports.
        for port in random.SystemRandom().sample(_CANDIDATES, 200):
            if port not in self._ports.values() and _is_free(port):
                return port
        raise UnavailableError(
            f"Cannot listen on {LOOPBACK} at any port from {_CANDIDATES[0]} to {_CANDIDATES[-1]}. "
            "Check that the loopback interface is up."
        )


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(1)
        return probe.connect_ex((LOOPBACK, port)) == 0


def _is_free(port: int) -> bool:
    try:
        # Like the servers, this sets SO_REUSEADDR: the last run's closing connections do not count.
        socket.create_server((LOOPBACK, port)).close()
    except OSError:
        return False
    return True
