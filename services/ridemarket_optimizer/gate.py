"""Turns away callers without the token, before any of their request is read."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import grpc
from grpc_health.v1 import health_pb2

from ridemarket_optimizer.metrics import measured
from ridemarket_optimizer.refusals import RefusalError, refusing
from ridemarket_runtime.exposure import Exposure

# Load balancers and orchestrators probe with this, and have no way to send a token.
_HEALTH_CHECK = "/grpc.health.v1.Health/Check"


class Gate(grpc.ServerInterceptor):
    def __init__(self, exposure: Exposure) -> None:
        self._exposure = exposure

    def intercept_service(
        self, continuation: Callable[..., Any], handler_call_details: grpc.HandlerCallDetails
    ) -> Any:
        handler, method = continuation(handler_call_details), handler_call_details.method
        header = dict(handler_call_details.invocation_metadata).get("authorization", "")
        scheme, _, token = str(header).partition(" ")
        if handler is None or self._exposure.accepts(token if scheme.lower() == "bearer" else None):
            return handler
        if method == _HEALTH_CHECK:
            return grpc.stream_unary_rpc_method_handler(_serving)
        return grpc.stream_unary_rpc_method_handler(partial(_refuse, method.rpartition("/")[2]))


def _serving(_: Iterator[bytes], __: grpc.ServicerContext) -> bytes:
    """Any answer is that one: the optimizer stops listening as soon as it stops serving."""
    return health_pb2.HealthCheckResponse(status="SERVING").SerializeToString()


def _refuse(method: str, _: Iterator[bytes], context: grpc.ServicerContext) -> None:
    with measured(method, context), refusing(context):
        raise RefusalError(
            grpc.StatusCode.UNAUTHENTICATED,
            "The optimizer's token is missing or wrong. Set RIDEMARKET_TOKEN to it, or from "
            "another client send the header `authorization: Bearer TOKEN`.",
        )
