"""Certificate files, loaded so that a fault names the variable behind it."""

import ssl
from pathlib import Path
from typing import NoReturn

from ridemarket.errors import InputError
from ridemarket_runtime.environment import Environment, variable


def trusting(environment: Environment, authority: str) -> ssl.SSLContext:
    """A client's context, which checks host names. With that field unset, it trusts the system."""
    path: Path | None = getattr(environment, authority)
    try:
        return ssl.create_default_context(cafile=path)
    except ssl.SSLError:
        raise InputError(
            f"{variable(authority)} is {path}, which holds no certificate. Give a PEM file, which "
            "has the line -----BEGIN CERTIFICATE-----."
        ) from None


def load_identity(context: ssl.SSLContext, environment: Environment, cert: str, key: str) -> None:
    """Have the context present the certificate in those two fields, if they are set."""
    environment.require_together(cert, key)
    cert_path, key_path = getattr(environment, cert), getattr(environment, key)

    def refuse_to_prompt() -> NoReturn:
        raise InputError(
            f"{variable(key)} is {key_path}, which has a passphrase. Write a copy without one, "
            "with `openssl pkey`, and let only this user read it."
        )

    if cert_path:
        try:
            context.load_cert_chain(cert_path, key_path, refuse_to_prompt)
        except ssl.SSLError:
            raise InputError(
                f"{variable(cert)} ({cert_path}) and {variable(key)} ({key_path}) are not a "
                "certificate and its private key. Give both as PEM files."
            ) from None
