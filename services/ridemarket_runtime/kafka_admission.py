"""Finds out why Kafka turns a client away.

kafka-python takes a wrong password or certificate for a broker that is not up yet: it retries until
its time is out, and then drops the cause. And a broker that is spoken to in the wrong protocol
just hangs up. So one connection is tried first, and if it fails, others that carry no password.
"""

import asyncio
import ssl
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from aiokafka.conn import create_conn
from aiokafka.errors import KafkaError, SaslAuthenticationFailed
from aiokafka.protocol.admin import SaslHandShakeRequest
from aiokafka.protocol.metadata import MetadataRequest

from ridemarket.errors import UnavailableError
from ridemarket_runtime.address import Address
from ridemarket_runtime.kafka_security import KafkaSecurity, Login

_TIMEOUT_S = 3


def check_admission(brokers: Sequence[Address], security: KafkaSecurity) -> None:
    """Raises `UnavailableError` if waiting would not help. Brokers that are away are no fault."""
    # In a thread, as the caller's may have an event loop already.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, _check(brokers, security)).result()


async def _check(brokers: Sequence[Address], security: KafkaSecurity) -> None:
    refusal = None
    for attempt in asyncio.as_completed([_admits(broker, security) for broker in brokers]):
        try:
            if await attempt:
                return
        except UnavailableError as error:
            refusal = error
    if refusal:
        raise refusal


async def _admits(broker: Address, security: KafkaSecurity) -> bool:
    try:
        await _ask(broker, security, MetadataRequest(topics=[]))
    except (ConnectionRefusedError, TimeoutError):
        return False
    except ssl.SSLCertVerificationError as error:
        fault = (
            f"has a certificate that is not accepted ({error.verify_message.rstrip('.')}). Set "
            "RIDEMARKET_KAFKA_CA to its authority, and RIDEMARKET_KAFKA to a name that it is for."
        )
    except SaslAuthenticationFailed:
        fault = "refused the login. Check RIDEMARKET_KAFKA_USER and RIDEMARKET_KAFKA_PASSWORD."
    except (OSError, KafkaError):
        if not (fault := await _mismatch(broker, security)):
            return False
    else:
        return True
    raise UnavailableError(f"Kafka at {broker} {fault}")


async def _mismatch(broker: Address, security: KafkaSecurity) -> str:
    """Only what the broker itself shows, since one that is stopping hangs up too."""
    if (offered := await _mechanisms(broker, security.tls)) is not None:
        return _login_mismatch(offered, security.login)
    if await _speaks_tls(broker):
        if security.tls is None:
            return "speaks TLS. Set RIDEMARKET_KAFKA_CA, or RIDEMARKET_KAFKA_TLS=true."
        return (
            "wants a client certificate that it trusts. "
            "Check RIDEMARKET_KAFKA_CERT and RIDEMARKET_KAFKA_KEY."
        )
    if security.tls and await _mechanisms(broker, None) is not None:
        return "does not speak TLS. Name a port that does, or set RIDEMARKET_KAFKA_TLS=false."
    return ""


def _login_mismatch(offered: Sequence[str], login: Login | None) -> str:
    if login and not offered:
        return "takes no login. Name a port that does, or unset the user, password and mechanism."
    if offered and (login is None or login.mechanism not in offered):
        return (
            f"wants a login by {' or '.join(sorted(offered))}. Set RIDEMARKET_KAFKA_MECHANISM, "
            "RIDEMARKET_KAFKA_USER and RIDEMARKET_KAFKA_PASSWORD."
        )
    return ""


async def _mechanisms(broker: Address, tls: ssl.SSLContext | None) -> list[str] | None:
    """The ways to log in, or None if the broker does not answer over such a connection."""
    try:
        answer = await _ask(broker, KafkaSecurity(tls), SaslHandShakeRequest("PLAIN"))
    except (OSError, KafkaError):
        return None
    return list(answer.enabled_mechanisms)


async def _speaks_tls(broker: Address) -> bool:
    """Trusting nobody, a client gets as far as the certificate, and no further."""
    connecting = asyncio.open_connection(*broker, ssl=ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
    try:
        await asyncio.wait_for(connecting, _TIMEOUT_S)
    except OSError as error:
        return isinstance(error, ssl.SSLCertVerificationError)
    return True


async def _ask(broker: Address, security: KafkaSecurity, request: object) -> Any:
    connection = await create_conn(
        *broker, request_timeout_ms=_TIMEOUT_S * 1000, **security.options
    )
    try:
        return await connection.send(request)
    finally:
        connection.close()
