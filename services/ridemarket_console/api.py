"""The routes under `/api`. Ids go in the query string, where a slash or a dot is just text."""

from collections.abc import Callable
from functools import partial
from http import HTTPStatus
from typing import Annotated

import msgspec
from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import StreamingResponse

from ridemarket.errors import InputError
from ridemarket.market.checks import MAX_ID_LENGTH
from ridemarket.market.objective import Objective
from ridemarket.market.time import LATEST_TIME
from ridemarket_console import readings
from ridemarket_console.comparisons import Comparisons
from ridemarket_console.lag import LagGauge
from ridemarket_console.ledger import Ledger
from ridemarket_console.sessions import Sessions
from ridemarket_console.sharing import SharedAnswers
from ridemarket_console.tiles import Tiles

MAX_SCENE_S = 3600

Id = Annotated[str, Query(min_length=1, max_length=MAX_ID_LENGTH, pattern=r"^[^\x00]*$")]
Time = Annotated[float, Query(ge=0, le=LATEST_TIME + MAX_SCENE_S)]


def session_routes(sessions: Sessions, tiles: Tiles | None) -> APIRouter:
    router = APIRouter(prefix="/api/session")

    @router.get("")
    async def describe(request: Request) -> Response:
        admitted = sessions.admits(request)
        # A tile source's URL often holds a key.
        shown = {"url": tiles.url, "credit": tiles.credit} if tiles and admitted else None
        return _json({"needs_token": sessions.need_token, "admitted": admitted, "tiles": shown})

    @router.post("", status_code=HTTPStatus.NO_CONTENT)
    async def sign_in(request: Request, response: Response) -> None:
        sessions.begin(request, response)

    @router.delete("", status_code=HTTPStatus.NO_CONTENT)
    async def sign_out(request: Request, response: Response) -> None:
        sessions.end(request, response)

    return router


def market_routes(
    sessions: Sessions, ledger: Ledger, gauge: LagGauge, comparisons: Comparisons
) -> APIRouter:
    router = APIRouter(prefix="/api", dependencies=[Depends(sessions.require)])
    shared = SharedAnswers[object]()

    def read(reading: Callable[..., object], market_id: str | None, *arguments: object) -> object:
        with ledger.snapshot(market_id) as snapshot:
            return reading(snapshot, *arguments)

    @router.get("/markets")
    def markets() -> Response:
        return _json(read(readings.markets, None))

    @router.get("/market")
    def market(market_id: Id) -> Response:
        return _json(shared.get(("market", market_id), partial(read, readings.market, market_id)))

    @router.get("/footprint")
    def footprint(market_id: Id) -> Response:
        return _json(read(readings.footprint, market_id))

    @router.get("/scene")
    def scene(market_id: Id, start: Time, end: Time, sequence: int = 0) -> Response:
        """`sequence` is the latest decision that the caller knows of, which the scene must hold."""
        if not 0 <= end - start <= MAX_SCENE_S:
            raise InputError(
                f"end ({end:.0f}) must be from 0 to {MAX_SCENE_S:,} s after start ({start:.0f})."
            )
        reading = partial(read, readings.scene, market_id, start, end)
        return _json(shared.get(("scene", market_id, start, end, sequence), reading))

    @router.get("/task")
    def task(market_id: Id, task_id: Id, at: Time = LATEST_TIME) -> Response:
        return _json(read(readings.task, market_id, task_id, at))

    @router.get("/driver")
    def driver(market_id: Id, driver_id: Id, at: Time = LATEST_TIME) -> Response:
        return _json(read(readings.driver, market_id, driver_id, at))

    @router.get("/search")
    def search(market_id: Id, text: Id) -> Response:
        return _json(read(readings.search, market_id, text))

    @router.get("/lag")
    def lag(market_id: Id) -> Response:
        return _json(shared.get(("lag", market_id), partial(gauge.measure, market_id)))

    @router.post("/comparison")
    def compare(market_id: Id) -> Response:
        with ledger.snapshot(market_id) as snapshot:
            objective = Objective(readings.settings(snapshot)["objective"])
        updates = comparisons.run(market_id, objective)
        lines = (msgspec.json.encode(update) + b"\n" async for update in updates)
        # Naming an encoding keeps the compressor from holding lines back.
        headers = {"Content-Encoding": "identity"}
        return StreamingResponse(lines, media_type="application/x-ndjson", headers=headers)

    @router.delete("/comparison", status_code=HTTPStatus.NO_CONTENT)
    def stop_comparing(job_id: Id) -> None:
        comparisons.stop(job_id)

    return router


def _json(value: object) -> Response:
    """FastAPI's own encoder takes longer over a scene than Postgres does."""
    return Response(msgspec.json.encode(value), media_type="application/json")
