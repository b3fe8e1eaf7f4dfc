"""The paper's Figs. 3 to 9, and one for the exact optimum."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.reports.experiment import charts, tables
from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.experiment.tails import Tail
from ridemarket.reports.pages.chart import Chart, draw
from ridemarket.reports.wording import Table, counted, money, percent


@dataclass(frozen=True)
class Figure:
    name: str
    """That of its file, without `.svg`."""
    chart: Chart
    caption: str = ""
    table: Table | None = None


class Figures(NamedTuple):
    """By the sections of the page."""

    trips: list[Figure]
    ratios: list[Figure]
    density: list[Figure]
    small: list[Figure]


class _Axis(NamedTuple):
    measure: str
    label: str
    spell: Callable[[float], str]


def figures_of(results: Results) -> Figures:
    pool, currency = results.pool, results.pool.settings.currency
    ratio = _Axis("performance_ratio", "Bound / profit (1 is ideal)", "{:.3f}".format)
    optimum = ratio._replace(label="Optimum / profit (1 is ideal)")
    revenue = _Axis("revenue", f"Fares, {currency}", partial(money, currency=currency))
    takings = revenue._replace(measure="revenue_per_driver")
    served = _Axis("served_share", "Served", percent)
    load = _Axis("tasks_per_driver", "Tasks served", "{:.2f}".format)
    curves = partial(_curves, results)
    return Figures(
        trips=[
            *_distribution("fig3-travel-time", "Fig. 3. Travel time", pool.minutes, "minutes"),
            *_distribution("fig4-travel-distance", "Fig. 4. Travel distance", pool.km, "km"),
        ],
        ratios=[
            curves(f"fig5-{study}", f"Fig. 5. Performance ratio, {study}", ratio, study)
            for study in (Study.HITCHHIKING, Study.HOME_WORK_HOME)
        ],
        density=[
            curves("fig6-revenue", "Fig. 6. Total revenue", revenue),
            curves("fig7-served", "Fig. 7. Share of the tasks served", served),
            curves("fig8-revenue-per-driver", "Fig. 8. Revenue per driver", takings),
            curves("fig9-tasks-per-driver", "Fig. 9. Tasks per driver", load),
        ],
        small=[curves("small-markets", "Small markets, against the optimum", optimum, Study.SMALL)],
    )


def _curves(
    results: Results, name: str, title: str, axis: _Axis, study: Study = Study.HITCHHIKING
) -> Figure:
    seeds = results.design.seeds
    spread = f"Mean and range of {seeds} seeds" if seeds > 1 else "One seed"
    chart = draw(
        title,
        partial(charts.by_fleet, results, axis.measure, study, axis.label),
        subtitle=f"{counted(results.task_count(study), 'task')}, {study.driver_model}. {spread}.",
        height_in=4.4,
    )
    table = tables.by_fleet(results, axis.measure, study, axis.spell, with_sd=True)
    return Figure(name, chart, table=table)


def _distribution(name: str, title: str, values: Floats, unit: str) -> Iterator[Figure]:
    median, most = np.quantile(values, [0.5, charts.SHARE_IN_HISTOGRAM])
    yield Figure(
        name,
        draw(title, partial(charts.histogram, values, unit)),
        f"Of {counted(len(values), 'trip')}, half are within {median:,.1f} {unit}, and "
        f"{charts.SHARE_IN_HISTOGRAM:.0%} within {most:,.1f}. Longer ones are off the chart.",
    )
    if tail := Tail.of(values, 0.5):
        yield Figure(
            f"{name}-tail",
            draw(f"{title} of the longest half", partial(charts.tail, tail, unit)),
            "On these logarithmic axes, trips that follow a power law lie on a straight line.",
        )
