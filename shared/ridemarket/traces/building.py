"""Makes a market of a trace's trips."""

import numpy as np
import polars as pl

from ridemarket.errors import InputError
from ridemarket.market.checks import MAX_ID_LENGTH
from ridemarket.market.market import Market
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.market.travel import TravelModel
from ridemarket.traces import calibration
from ridemarket.traces.draws import draw_worths, scatter
from ridemarket.traces.recipe import Recipe
from ridemarket.traces.records import made_unique, numbered, tasks_of
from ridemarket.traces.shifts import draw_drivers
from ridemarket.traces.surge import surges
from ridemarket.traces.trips.cleaning import DROPOFF, PICKUP, drop_impossible_fares
from ridemarket.traces.trips.drops import STILL_IN, Drop, dropping
from ridemarket.traces.trips.reading import Trips
from ridemarket.traces.trips.roles import Role

DEFAULT_NOTICE_MINUTES = 10
_LONGEST_NOTICE_S = 86_400
_CENTROID_SCATTER_KM = 0.3
_USABLE_ID = rf"^[^\p{{Cc}}]{{1,{MAX_ID_LENGTH - 10}}}$"


def uses_recorded_fares(trips: Trips, recipe: Recipe) -> bool:
    has_fares = trips.rows["fare"].count() > 0
    if recipe.prices == "formula" or (recipe.prices is None and Role.FARE not in trips.columns):
        return False
    if not has_fares and trips.rows["reason"].null_count():
        raise InputError(
            "The trace has no fare that can be read. Name its column with --column fare=NAME, "
            "give its --currency, or use --prices formula."
        )
    return True


def build_market(trips: Trips, recipe: Recipe) -> tuple[Market, pl.DataFrame]:
    """The market, and the rows of `trips` that are not in it."""
    recorded_fares = uses_recorded_fares(trips, recipe)
    rows = drop_impossible_fares(trips.rows) if recorded_fares else trips.rows
    for_blur, for_worths, for_sample, for_drivers = np.random.default_rng(recipe.seed).spawn(4)

    sound = rows.filter(STILL_IN)
    detour_factor = calibration.detour_factor(sound, has_centroids=trips.has_centroids)
    sound = _with_lengths(_unrounded(sound, trips, for_blur), TravelModel(detour_factor))
    settings = Settings(
        currency=trips.currency or Settings().currency,
        timezone=trips.timezone,
        speed_kmh=calibration.speed_kmh(sound),
        detour_factor=detour_factor,
        cost_per_km=recipe.cost_per_km,
    )
    # Surge and willingness to pay come before sampling, so a trip has the same in every sample.
    sound = _with_prices(_with_notice(sound, recipe), recipe, recorded_fares, for_worths)
    in_sample = for_sample.permutation(len(sound)) < (
        len(sound) if recipe.tasks is None else recipe.tasks
    )
    tasks = _tasks(sound.filter(in_sample))
    drivers = draw_drivers(sound, len(tasks), settings, recipe, for_drivers)
    left_out = pl.col("line").is_in(sound["line"].filter(~in_sample).implode())
    return Market(tasks, drivers, settings), dropping(rows, Drop.NOT_SAMPLED, left_out).filter(
        ~STILL_IN
    )


def _unrounded(rows: pl.DataFrame, trips: Trips, rng: np.random.Generator) -> pl.DataFrame:
    """Left as published, hundreds of tasks would share one second and one spot."""
    if rounding_s := trips.columns.layout.time_rounding_s:
        shift_s = pl.Series((rounding_s * (rng.random(len(rows)) - 0.5)).round())
        rows = rows.with_columns(pl.col("start", "end") + shift_s)
    for end in (PICKUP, DROPOFF) if trips.has_centroids else ():
        places = scatter(rows[end].to_numpy(), _CENTROID_SCATTER_KM, rng)
        rows = rows.with_columns(map(pl.Series, end, places.T))
    # Six decimals are 10 cm. The rest is noise that differs between a file and its re-saved copy.
    return rows.with_columns(pl.col(*PICKUP, *DROPOFF).round(6))


def _with_lengths(rows: pl.DataFrame, travel: TravelModel) -> pl.DataFrame:
    estimates = pl.Series(travel.km(rows[PICKUP].to_numpy(), rows[DROPOFF].to_numpy()))
    return rows.with_columns(pl.coalesce("km", estimates).round(3))


def _with_notice(rows: pl.DataFrame, recipe: Recipe) -> pl.DataFrame:
    start, requested_at = pl.col("start"), pl.col("requested_at")
    if recipe.notice_minutes is not None:
        return rows.with_columns(published_at=start - round(60 * recipe.notice_minutes))
    recorded = pl.when((start - requested_at).is_between(0, _LONGEST_NOTICE_S)).then(requested_at)
    return rows.with_columns(published_at=recorded.fill_null(start - 60 * DEFAULT_NOTICE_MINUTES))


def _with_prices(
    rows: pl.DataFrame, recipe: Recipe, recorded: bool, rng: np.random.Generator
) -> pl.DataFrame:
    if recorded:
        prices = rows["fare"].to_numpy().round(6)
    else:
        published, start, end, km = rows["published_at", "start", "end", "km"].to_numpy().T
        pickups, dropoffs = rows[PICKUP].to_numpy(), rows[DROPOFF].to_numpy()
        surge = surges(recipe.tariff, published, pickups, end, dropoffs)
        prices = recipe.tariff.price(km, end - start, surge)
    return rows.with_columns(price=prices, worth=draw_worths(prices, rng))


def _tasks(rows: pl.DataFrame) -> list[Task]:
    """They keep the trace's ids, unless those are mostly missing or alike."""
    ids = numbered("t", len(rows))
    own = rows["trip_id"].set(~rows["trip_id"].str.contains(_USABLE_ID).fill_null(False), None)
    if own.drop_nulls().n_unique() > len(rows) / 2:
        ids = made_unique(own.fill_null(pl.Series(ids, dtype=pl.String)).to_list())
    return tasks_of(
        ids,
        rows["published_at", "start", "end"].to_numpy(),
        rows[PICKUP].to_numpy(),
        rows[DROPOFF].to_numpy(),
        *rows["km", "price", "worth"].to_numpy().T,
    )
