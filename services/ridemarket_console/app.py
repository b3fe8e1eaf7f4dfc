"""Wires the console together."""

import mimetypes
from collections.abc import Iterable
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from ridemarket.errors import InputError, RidemarketError
from ridemarket_console.api import market_routes, session_routes
from ridemarket_console.comparisons import Comparisons
from ridemarket_console.gate import Gate
from ridemarket_console.lag import LagGauge
from ridemarket_console.ledger import Ledger
from ridemarket_console.metrics import Measured
from ridemarket_console.refusal import RefusalError, refusal
from ridemarket_console.sessions import Sessions
from ridemarket_console.tiles import Tiles
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.exposure import Exposure


def build_app(
    environment: Environment, exposure: Exposure, hosts: Iterable[str], tiles: Tiles | None
) -> FastAPI:
    """No server is connected to before a request needs it, so the page can tell of any outage."""
    ledger, sessions = Ledger(Database(environment)), Sessions(exposure)
    gauge, comparisons = LagGauge(environment, ledger), Comparisons(environment)
    # FastAPI's own pages of documentation load their scripts from a CDN.
    app = FastAPI(openapi_url=None)
    app.include_router(session_routes(sessions, tiles))
    app.include_router(market_routes(sessions, ledger, gauge, comparisons))
    # A browser refuses a module of any other type, and the system's table may name one.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/", StaticFiles(packages=[("ridemarket_console", "web")], html=True))
    for kind in (RidemarketError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explain)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Gate, hosts, tiles)
    app.add_middleware(Measured)
    return app


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case RefusalError():
            return refusal(error.status, str(error))
        case InputError():
            return refusal(HTTPStatus.BAD_REQUEST, str(error))
        case RequestValidationError():
            faults = (f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
            return refusal(HTTPStatus.BAD_REQUEST, " ".join(faults))
        case HTTPException():
            asked = f"{request.method} {request.url.path[:100]}"
            return refusal(HTTPStatus(error.status_code), f"The console has no {asked}. Open /.")
        case _:
            return refusal(HTTPStatus.SERVICE_UNAVAILABLE, str(error))
