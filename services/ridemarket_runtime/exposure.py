"""Who may call a service that listens: its token and its certificate."""

import hmac
import logging
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from ridemarket.errors import InputError
from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.tls import load_identity

log = logging.getLogger(__name__)

MIN_TOKEN_LENGTH = 16
"""Beyond loopback. Nothing slows a caller who guesses, so the token must."""


@dataclass(frozen=True)
class Exposure:
    token: str | None = field(repr=False)
    certificate: Path | None
    key: Path | None

    @classmethod
    def check(
        cls, environment: Environment, address: Address, service: str, allow_open: bool
    ) -> Self:
        """Raises `InputError` if listening there would let strangers in unasked."""
        load_identity(ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), environment, "tls_cert", "tls_key")
        token = environment.token.get_secret_value() if environment.token else None
        if not address.is_loopback:
            if not allow_open and len(token or "") < MIN_TOKEN_LENGTH:
                fault = f"has under {MIN_TOKEN_LENGTH} characters" if token else "is not set"
                raise InputError(
                    f"The {service} will not listen on {address}, which other machines can reach, "
                    f"while RIDEMARKET_TOKEN {fault}. Set it to what `openssl rand -hex 24` "
                    "prints, or give --allow-open if something else keeps strangers out."
                )
            if not token:
                log.warning("Anyone who can reach %s may use the %s.", address, service)
            elif not environment.tls_cert:
                log.warning("With no RIDEMARKET_TLS_CERT, the token reaches %s in clear.", address)
        return cls(token, environment.tls_cert, environment.tls_key)

    def accepts(self, presented_token: str | None) -> bool:
        """In a time that says nothing of the token. With no token set, anyone is accepted."""
        presented = (presented_token or "").encode(errors="backslashreplace")
        return self.token is None or hmac.compare_digest(presented, self.token.encode())
