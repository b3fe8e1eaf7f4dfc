"""The market with its drivers made anonymous, solved as one assignment problem.

If any driver may end at any destination, a plan only has to match each *departure* (a drop-off
or an origin) with an *arrival* (a pickup or a destination). That bounds every real plan, and its
duals are close to the LP's. It is solved by Bertsekas's auction, over all arcs: a departure
bids from a shortlist, and looks further only when prices have risen past what it left out.
"""

from typing import Any, NamedTuple

import numpy as np

from ridemarket.compiled import Floats, Indices, Records, inlined, tight_kernel
from ridemarket.market.travel import SITE, neighbourly_order, on_time, road_km, site_in, store_site
from ridemarket.planning.sieve import (
    CHUNK,
    PLACE,
    TIME,
    WORTH,
    blank_stops,
    reach_of,
    sieve,
    take_last,
)
from ridemarket.planning.task_map import Graph

SHORTLIST = 24
NOBODY = -1
_STALENESS = 16
"""By how many steps a shortlist may be out of date. All prices drift up together, so an arrival
that was left out has seldom become the best. This saves three searches in four."""

_DEPARTURE = np.dtype(
    [
        ("time", np.float64),
        ("place", SITE),
        ("credit", np.float64),  # The cost of a driver's direct trip.
        ("own", np.int64),  # The arrival that stands for going unserved, or idle.
        ("first_chunk", np.int64),
        ("horizon", np.float64),
        ("is_origin", np.bool_),
        ("cutoff", np.float64),  # No arrival outside the shortlist is worth more.
        ("shortlist", np.int32, SHORTLIST),
        ("costs", np.float64, SHORTLIST),
    ],
    align=True,
)


class Auction(NamedTuple):
    roads: float
    seconds_per_km: float
    cost_per_km: float
    """These two are the best of any driver's."""
    departures: Records
    """The tasks, and then the drivers."""
    arrivals: Floats
    """A table of stops, by slab of time and then by place, each worth its gain less its price."""
    gains: Floats
    tasks: Indices
    holders: Indices
    chunks: Floats
    """A table with one stop for each chunk of arrivals, that is at least as good as any of them."""
    chunk_radii: Floats


def open_auction(graph: Graph) -> Auction:
    tasks, drivers = graph.tasks, graph.drivers
    task_count, cost_per_km = len(tasks), float(drivers["cost_per_km"].min())
    times = np.concatenate([tasks["start"], drivers["shift_end"]])
    places = np.concatenate([tasks["pickup"], drivers["destination"]])
    slab_size = CHUNK * round(np.sqrt(len(times) / CHUNK + 1))
    slabs = np.split(np.argsort(times, kind="stable"), range(slab_size, len(times), slab_size))
    order = np.concatenate([slab[neighbourly_order(places[slab], CHUNK)] for slab in slabs])
    gains = np.concatenate(
        [tasks["value"] - cost_per_km * tasks["ride_km"], np.zeros(len(drivers))]
    )

    departures = np.zeros(len(times), _DEPARTURE)
    departures["time"] = np.concatenate([tasks["end"], drivers["shift_start"]])
    departures["place"] = np.concatenate([tasks["dropoff"], drivers["origin"]])
    departures["credit"][task_count:] = drivers["cost_per_km"] * drivers["direct_km"]
    departures["is_origin"][task_count:] = True
    departures["own"][order] = np.arange(len(times))
    # Nobody who is at work by then stays beyond this.
    by_start = np.argsort(drivers["shift_start"])
    latest = np.concatenate([[0], np.maximum.accumulate(drivers["shift_end"][by_start])])
    horizon = latest[np.searchsorted(drivers["shift_start"][by_start], tasks["end"])]
    departures["horizon"] = np.concatenate([horizon, drivers["shift_end"]])
    first_slabs = np.searchsorted(np.sort(times), departures["time"]) // slab_size
    departures["first_chunk"] = first_slabs * slab_size // CHUNK
    departures["cutoff"], departures["shortlist"] = np.inf, NOBODY

    arrivals, chunks = blank_stops(len(times)), blank_stops(len(times) // CHUNK + 1)
    arrivals[:, : len(times)] = np.column_stack([gains, times, places])[order].T
    seconds_per_km, radii = (
        float(drivers["seconds_per_km"].min()),
        np.zeros(arrivals.shape[1] // CHUNK),
    )
    _enclose(graph.roads, seconds_per_km, arrivals, len(times), chunks, radii)
    return Auction(
        graph.roads,
        seconds_per_km,
        cost_per_km,
        departures,
        arrivals,
        gains=gains[order],
        tasks=np.where(order < task_count, order, NOBODY).astype(np.int32),
        holders=np.full(len(times), NOBODY, np.int32),
        chunks=chunks,
        chunk_radii=radii,
    )


@tight_kernel
def _enclose(
    roads: float, seconds_per_km: float, arrivals: Floats, count: int, chunks: Floats, radii: Floats
) -> None:
    """Place each chunk at its most central arrival, late enough to make up for the way there."""
    for first in range(0, count, CHUNK):
        chunk, members = first // CHUNK, range(first, min(first + CHUNK, count))
        radii[chunk] = np.inf
        for centre in members:
            place, radius = site_in(arrivals[PLACE:], centre), 0.0
            for other in members:
                radius = max(radius, road_km(roads, site_in(arrivals[PLACE:], other), place))
            if radius < radii[chunk]:
                radii[chunk] = radius
                store_site(chunks[PLACE:, chunk], place)
        for member in members:
            latest = arrivals[TIME, member] + seconds_per_km * radii[chunk]
            chunks[TIME, chunk] = max(chunks[TIME, chunk], latest)


@tight_kernel
def bid(auction: Auction, queue: Indices, waiting: int, step: float, work: int) -> int:
    """Let the first `waiting` of `queue` bid, for about `work`. Returns how many still wait."""
    arrivals, holders = auction.arrivals, auction.holders
    while waiting > 0 and work > 0:
        bidder = queue[waiting - 1]
        departure = auction.departures[bidder]
        choice, best, second = _two_best(auction, departure)
        work -= SHORTLIST
        unlisted = departure.cutoff - _STALENESS * step
        if best < unlisted:
            work -= _renew_shortlist(auction, departure)
            continue
        second = max(second, unlisted)
        # With no second choice, any rise will do that sends a rival elsewhere.
        arrivals[WORTH, choice] -= step + (best - second if second > -np.inf else 1000 * step)
        outbid, holders[choice] = holders[choice], bidder
        if outbid == NOBODY:
            waiting -= 1
        else:
            queue[waiting - 1] = outbid
    return waiting


@inlined
def _two_best(auction: Auction, departure: Any) -> tuple[int, float, float]:
    choice, second = departure.own, -np.inf
    best = auction.arrivals[WORTH, choice] - auction.gains[choice]
    for slot in range(SHORTLIST):
        worth = _worth(departure, auction.arrivals, slot)
        second = max(second, min(worth, best))
        if worth > best:
            choice, best = departure.shortlist[slot], worth
    return choice, best, second


@tight_kernel
def _renew_shortlist(auction: Auction, departure: Any) -> int:
    """Find the arrivals that are worth most at today's prices. Returns the work that it took."""
    roads, arrivals, time = auction.roads, auction.arrivals, departure.time
    reach = reach_of(auction.seconds_per_km, auction.cost_per_km)
    here = departure.place[0], departure.place[1], departure.place[2]
    # The new list can be no worse than the old one, which spares most of the search.
    cutoff, work = np.inf, 4 * SHORTLIST
    for slot in range(SHORTLIST):
        cutoff = min(cutoff, _worth(departure, arrivals, slot))
        departure.shortlist[slot] = NOBODY
    cutoff -= 1e-9 * (1 + abs(cutoff))
    for group in range(departure.first_chunk // CHUNK, auction.chunks.shape[1] // CHUNK):
        chunks = sieve(roads, auction.chunks, group, here, time, cutoff - departure.credit, reach)
        while chunks:
            chunk, chunks = take_last(chunks, group)
            if chunk < departure.first_chunk:
                continue
            work += CHUNK // 4
            passed = sieve(roads, arrivals, chunk, here, time, cutoff - departure.credit, reach)
            while passed:
                arrival, passed = take_last(passed, chunk)
                cost = _cost(auction, departure, arrival)
                if arrivals[WORTH, arrival] - cost > cutoff:
                    cutoff = max(cutoff, _rank(departure, arrivals, arrival, cost))
    departure.cutoff = cutoff
    return work


@inlined
def _cost(auction: Auction, departure: Any, arrival: int) -> float:
    time = auction.arrivals[TIME, arrival]
    km = road_km(auction.roads, departure.place, site_in(auction.arrivals[PLACE:], arrival))
    # A driver who serves nobody has their own destination, and no other.
    serves_nobody = departure.is_origin and auction.tasks[arrival] == NOBODY
    in_time = on_time(km, auction.seconds_per_km, time - departure.time)
    is_arc = in_time and time <= departure.horizon and not serves_nobody
    return auction.cost_per_km * km - departure.credit if is_arc else np.inf


@inlined
def _rank(departure: Any, arrivals: Floats, arrival: int, cost: float) -> float:
    """Put an arrival in its place on the shortlist. Returns what the last one there is worth."""
    slot, worth = SHORTLIST - 1, arrivals[WORTH, arrival] - cost
    while slot > 0 and _worth(departure, arrivals, slot - 1) < worth:
        departure.shortlist[slot] = departure.shortlist[slot - 1]
        departure.costs[slot] = departure.costs[slot - 1]
        slot -= 1
    departure.shortlist[slot], departure.costs[slot] = arrival, cost
    return _worth(departure, arrivals, SHORTLIST - 1)


@inlined
def _worth(departure: Any, arrivals: Floats, slot: int) -> float:
    arrival = departure.shortlist[slot]
    return -np.inf if arrival == NOBODY else arrivals[WORTH, arrival] - departure.costs[slot]


@tight_kernel
def renew_shortlists(auction: Auction, bidders: Indices) -> None:
    for bidder in bidders:
        _renew_shortlist(auction, auction.departures[bidder])


def update_tops(auction: Auction) -> None:
    """Prices only rise, so stale tops are merely slower."""
    tops = auction.arrivals[WORTH].reshape(-1, CHUNK).max(axis=1)
    auction.chunks[WORTH, : len(tops)] = tops + auction.cost_per_km * auction.chunk_radii + 1e-9


def _listed_worths(auction: Auction) -> Floats:
    departures = auction.departures
    worths = auction.arrivals[WORTH][departures["shortlist"]] - departures["costs"]
    return np.where(departures["shortlist"] == NOBODY, -np.inf, worths)


def duals(auction: Auction, task_count: int) -> tuple[float, Floats]:
    """A bound, and shadow prices whose L(u) is no higher. They hold at any point of the auction."""
    departures = auction.departures
    best = np.maximum(_listed_worths(auction).max(axis=1), departures["cutoff"])
    own = departures["own"]
    shares = np.maximum(0, best + auction.gains[own] - auction.arrivals[WORTH][own])
    return float(shares.sum()), shares[:task_count]


def best_arcs(auction: Auction, task_count: int, per_task: int) -> tuple[Indices, Indices]:
    """The tails and heads of the arcs at the top of each task's shortlist."""
    arrivals = auction.departures["shortlist"][:task_count]
    heads = np.where(arrivals == NOBODY, NOBODY, auction.tasks[arrivals])
    tails, slots = np.nonzero((heads != NOBODY) & ((heads != NOBODY).cumsum(axis=1) <= per_task))
    return tails.astype(np.int32), heads[tails, slots]
