"""A client's gRPC channel to the optimizer."""

from typing import Any

import grpc

from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.tls import trusting

MAX_ANSWER_BYTES = 256 << 20
"""An answer repeats the tasks that it serves, with their times and earnings."""

# A long solve is silent, so only pings tell it from a peer that has vanished.
KEEPALIVE = [("grpc.keepalive_time_ms", 30_000), ("grpc.http2.max_pings_without_data", 0)]

_OPTIONS = [
    *KEEPALIVE,
    ("grpc.max_receive_message_length", MAX_ANSWER_BYTES),
    ("grpc.enable_http_proxy", 0),
]


def open_channel(environment: Environment, address: Address | str) -> grpc.Channel:
    """Over TLS if `RIDEMARKET_TLS_CA` is set. Every call carries `RIDEMARKET_TOKEN`, if that is."""
    if environment.tls_ca:
        trusting(environment, "tls_ca")  # gRPC would tell of a bad file only in its log.
        credentials = grpc.ssl_channel_credentials(environment.tls_ca.read_bytes())
        channel = grpc.secure_channel(str(address), credentials, _OPTIONS)
    else:
        channel = grpc.insecure_channel(str(address), _OPTIONS)
    if environment.token:
        return grpc.intercept_channel(channel, _Bearer(environment.token.get_secret_value()))
    return channel


class _Bearer(grpc.UnaryUnaryClientInterceptor, grpc.UnaryStreamClientInterceptor):
    """gRPC's own call credentials need TLS, which loopback and a private network may go without."""

    def __init__(self, token: str) -> None:
        self._header = ("authorization", f"Bearer {token}")

    def intercept_unary_unary(
        self, continuation: Any, client_call_details: Any, request: Any
    ) -> Any:
        metadata = [*(client_call_details.metadata or ()), self._header]
        return continuation(client_call_details._replace(metadata=metadata), request)

    intercept_unary_stream = intercept_unary_unary
