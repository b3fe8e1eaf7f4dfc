"""The paper's findings, each put to the experiment's own numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from ridemarket.compiled import Floats
from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.experiment.tails import Tail
from ridemarket.reports.outcome import NOTHING
from ridemarket.reports.wording import counted, listed

_PAPERS_ALGORITHMS = ("greedy", "max-margin", "nearest")
_MODELS = (Study.HITCHHIKING, Study.HOME_WORK_HOME)
_TRENDS = [
    ("6", "More drivers bring more revenue.", "revenue", True),
    ("7", "More drivers serve more of the tasks.", "served_share", True),
    ("8", "With more drivers, each takes less revenue.", "revenue_per_driver", False),
    ("9", "With more drivers, each serves fewer tasks.", "tasks_per_driver", False),
]


class Verdict(StrEnum):
    HOLDS = "holds"
    NOT_ALWAYS = "not always"
    """In at least half of the comparisons, but not in all."""
    FAILS = "does not hold"
    UNTESTED = "not tested"


class Finding(NamedTuple):
    figure: str
    claim: str
    verdict: Verdict
    evidence: str


class Case(NamedTuple):
    """One comparison, which reads as `place`, such as "for greedy with {} drivers", and `size`."""

    place: str
    size: str
    leads: Sequence[float]
    """For each seed, by how much the claim is right."""


def findings(results: Results) -> list[Finding]:
    pool = results.pool
    claims = [
        ("3", "Travel times follow a power law.", _power_law(pool.minutes)),
        ("4", "Travel distances follow a power law.", _power_law(pool.km)),
        (
            "5",
            "The offline greedy earns more than max-margin and nearest.",
            _earns_most(results, *_PAPERS_ALGORITHMS),
        ),
        ("5", "max-margin earns more than nearest.", _earns_most(results, "max-margin", "nearest")),
        (
            "5",
            "Hitchhiking comes nearer the bound than home-work-home.",
            _hitchhiking_leads(results),
        ),
        *(
            (figure, claim, _trend(results, measure, rises))
            for figure, claim, measure, rises in _TRENDS
        ),
    ]
    return [Finding(figure, claim, *judge(cases)) for figure, claim, cases in claims]


def judge(cases: Iterable[Case]) -> tuple[Verdict, str]:
    """Each case goes by its mean over the seeds. A tie counts for neither side."""
    decided = [case for case in cases if case.leads and abs(fmean(case.leads)) > NOTHING]
    against = [case for case in decided if fmean(case.leads) < 0]
    if not decided:
        return Verdict.UNTESTED, "There is too little data to tell."
    tally = f"True in {len(decided) - len(against):,} of {counted(len(decided), 'comparison')}."
    if not against:
        return Verdict.HOLDS, tally
    verdict = Verdict.NOT_ALWAYS if 2 * len(against) <= len(decided) else Verdict.FAILS
    return verdict, f"{tally} {_exceptions(against)}"


def _exceptions(against: Sequence[Case]) -> str:
    sizes = defaultdict(list)
    for case in against:
        sizes[case.place].append(case.size)
    places = "; ".join(place.format(listed(each)) for place, each in sizes.items())
    if all(len(case.leads) == 1 for case in against):
        return f"False {places}."
    firm = sum(max(case.leads) < 0 for case in against)
    if firm == 0:
        return f"False {places}. The seeds disagree there, so this may be chance."
    share = "" if firm == len(against) else f" on {firm} of these {len(against)}"
    return f"False {places}. Every seed agrees{share}."


def _power_law(values: Floats) -> Iterator[Case]:
    for size, share in (("half", 0.5), ("tenth", 0.1)):
        if tail := Tail.of(values, share):
            place = "for the longest {} of the trips, where a lognormal fits better"
            yield Case(place, size, [tail.power_law_advantage])


def _earns_most(results: Results, winner: str, *rivals: str) -> Iterator[Case]:
    for study in _MODELS:
        for drivers in results.design.fleets:
            own, *others = (
                results.by_seed("profit", study, name, drivers) for name in (winner, *rivals)
            )
            closest = min((_leads(own, other) for other in others), key=sum)
            yield Case(f"for {study} with {{}} drivers", str(drivers), closest)


def _hitchhiking_leads(results: Results) -> Iterator[Case]:
    for name in _PAPERS_ALGORITHMS:
        for drivers in results.design.fleets:
            shares = (results.by_seed("share_of_bound", study, name, drivers) for study in _MODELS)
            yield Case(f"for {name} with {{}} drivers", str(drivers), _leads(*shares))


def _trend(results: Results, measure: str, rises: bool) -> Iterator[Case]:
    for name in _PAPERS_ALGORITHMS:
        for fewer, more in pairwise(results.design.fleets):
            before, after = (
                results.by_seed(measure, Study.HITCHHIKING, name, drivers)
                for drivers in (fewer, more)
            )
            leads = _leads(after, before) if rises else _leads(before, after)
            yield Case(f"for {name} from {{}} drivers", f"{fewer} to {more}", leads)


def _leads(higher: Sequence[float | None], lower: Sequence[float | None]) -> list[float]:
    """Seed against the same seed, whose markets share their tasks and shifts."""
    pairs = zip(higher, lower, strict=True)
    return [high - low for high, low in pairs if high is not None and low is not None]
