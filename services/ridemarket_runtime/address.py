"""Where a server listens."""

import ipaddress
import re
import socket
from typing import NamedTuple, Self

from ridemarket.errors import InputError

LOOPBACK = "127.0.0.1"


class Address(NamedTuple):
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """A bare port means loopback."""
        match = re.fullmatch(r"(?:(?:\[([0-9a-fA-F:]+)\]|([\w.-]+))?:)?([0-9]{1,5})", text)
        if not match or int(match[3]) > 65535:
            raise InputError(f"{text!r} is not an address. Write it as host:port, or as a port.")
        return cls(match[1] or match[2] or LOOPBACK, int(match[3]))

    @property
    def is_loopback(self) -> bool:
        """Any name but `localhost` counts as beyond it, since what a name stands for can change."""
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    @property
    def family(self) -> socket.AddressFamily:
        return socket.AF_INET6 if ":" in self.host else socket.AF_INET

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"
