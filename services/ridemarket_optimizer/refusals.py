"""The library's errors as gRPC statuses, and back."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import grpc
from google.protobuf import any_pb2
from google.protobuf.message import Message
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

from ridemarket.errors import InputError, Problem, RidemarketError, UnavailableError

# Clients drop a status past 8 KiB, and on the wire its message can triple and its details grow
# by a third.
_MAX_TEXT_BYTES = 500
_MAX_VIOLATIONS_BYTES = 3000

_Detail = TypeVar("_Detail", bound=Message)


class RefusalError(RidemarketError):
    """A failure with a status code of its own."""

    def __init__(self, code: grpc.StatusCode, message: str, *details: Message) -> None:
        super().__init__(message)
        self.code, self.details = code, details


@contextmanager
def refusing(context: grpc.ServicerContext) -> Iterator[None]:
    """Ends the call with the status that fits an error in the block."""
    try:
        yield
    except RefusalError as refusal:
        _abort(context, refusal)
    except InputError as error:
        _abort(context, _bad_request(error.problems))
    except UnavailableError as error:
        _abort(context, RefusalError(grpc.StatusCode.UNAVAILABLE, str(error)))


def _abort(context: grpc.ServicerContext, refusal: RefusalError) -> None:
    status = status_pb2.Status(code=refusal.code.value[0], message=_shortened(str(refusal)))
    for detail in refusal.details:
        status.details.add().Pack(detail)
    context.abort_with_status(rpc_status.to_status(status))


def _bad_request(problems: Sequence[Problem]) -> RefusalError:
    listed = error_details_pb2.BadRequest()
    for problem in problems:
        if listed.ByteSize() > _MAX_VIOLATIONS_BYTES:
            break
        listed.field_violations.add(field=problem.field, description=_shortened(str(problem)))
    count = error_details_pb2.ErrorInfo(
        reason="BAD_INPUT", domain="ridemarket", metadata={"problems": str(len(problems))}
    )
    lead = f"{len(problems):,} problems. The first: " if len(problems) > 1 else ""
    return RefusalError(grpc.StatusCode.INVALID_ARGUMENT, f"{lead}{problems[0]}", listed, count)


def _shortened(text: str) -> str:
    """Cut in the middle, where a long value is, to keep the place and the way out."""
    data, half = text.encode(), _MAX_TEXT_BYTES // 2
    if len(data) <= _MAX_TEXT_BYTES:
        return text
    return (data[:half] + b"..." + data[-half:]).decode(errors="ignore")


def error_from(call: grpc.RpcError, address: str) -> RidemarketError:
    """An `InputError` if the same request would fail again, and else an `UnavailableError`."""
    code, message = call.code(), call.details() or ""
    status = rpc_status.from_call(call)  # type: ignore[arg-type]
    if status is None:
        if code is grpc.StatusCode.RESOURCE_EXHAUSTED:
            return InputError(
                f"The market is too large for the optimizer ({message}). "
                "Split it by day, or plan it without the server."
            )
        return UnavailableError(
            f"The optimizer at {address} cannot be used ({code.name}: {message}). "
            f"{_way_to_reach(message)}"
        )
    if code is grpc.StatusCode.INVALID_ARGUMENT:
        return InputError(*(_problems(status.details) or [Problem(message)]))
    if code is grpc.StatusCode.NOT_FOUND:
        return InputError(Problem(message, field="market_id"))
    busy = _find(status.details, error_details_pb2.RetryInfo).HasField("retry_delay")
    if code is grpc.StatusCode.RESOURCE_EXHAUSTED and not busy:
        return InputError(message)
    return UnavailableError(f"{address}: {message}")


def _way_to_reach(failure: str) -> str:
    """gRPC gives all of these one status code, and tells them apart only in words."""
    if "WRONG_VERSION_NUMBER" in failure:
        return "It does not speak TLS: unset RIDEMARKET_TLS_CA, or give it a certificate."
    if re.search("CERTIFICATE_VERIFY_FAILED|Hostname Verification", failure):
        return "Set RIDEMARKET_TLS_CA to its authority, and use a name that its certificate is for."
    if re.search("Socket closed|reset by peer", failure):
        return "Check that it is running. If it speaks TLS, set RIDEMARKET_TLS_CA."
    return "Check the address, or start one with `ridemarket serve optimizer`."


def _problems(details: Sequence[any_pb2.Any]) -> list[Problem]:
    violations = _find(details, error_details_pb2.BadRequest).field_violations
    problems = [Problem(each.description, field=each.field) for each in violations]
    count = int(_find(details, error_details_pb2.ErrorInfo).metadata.get("problems", 0))
    if count > len(problems):
        problems.append(Problem(f"... and {count - len(problems):,} more problems."))
    return problems


def _find(details: Sequence[any_pb2.Any], kind: type[_Detail]) -> _Detail:
    """An empty one, if there is none."""
    found = kind()
    for detail in details:
        detail.Unpack(found)
    return found
