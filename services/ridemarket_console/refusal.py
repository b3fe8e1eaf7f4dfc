"""How the console says no."""

from http import HTTPStatus

from fastapi.responses import JSONResponse

from ridemarket.errors import RidemarketError


class RefusalError(RidemarketError):
    """A failure with an HTTP status of its own."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


def refusal(status: HTTPStatus, message: str) -> JSONResponse:
    challenge = {"WWW-Authenticate": "Bearer"} if status is HTTPStatus.UNAUTHORIZED else None
    return JSONResponse({"error": message}, status, challenge)
