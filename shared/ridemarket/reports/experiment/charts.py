"""Paints the experiment's three kinds of chart."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, PercentFormatter

from ridemarket.compiled import Floats
from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.experiment.tails import Tail
from ridemarket.reports.experiment.trial import MEASURES
from ridemarket.reports.pages.chart import add_legend, line_style, plain_numbers
from ridemarket.reports.pages.looks import INK, MUTED, looks_of

SHARE_IN_HISTOGRAM = 0.99
_MOST_FLEET_TICKS = 8


def histogram(values: Floats, unit: str, axes: Axes) -> None:
    end = float(np.quantile(values, SHARE_IN_HISTOGRAM)) or 1
    # Whole steps, or times that were recorded to the minute would fall unevenly into the bins.
    edges = MaxNLocator(45, steps=[1, 2, 5, 10]).tick_values(0, end)
    axes.stairs(*np.histogram(values, np.asarray(edges)), fill=True, color=MUTED)
    axes.set(xlabel=f"Length of the trip, {unit}", ylabel="Trips", xlim=(0, edges[-1]))
    axes.yaxis.set(major_locator=MaxNLocator(5, integer=True), major_formatter=plain_numbers())
    axes.grid(axis="y")


def tail(trips: Tail, unit: str, axes: Axes) -> None:
    lengths = np.geomspace(trips.start, trips.values[-1], 30, endpoint=False)
    longer = 1 - np.searchsorted(trips.values, lengths, side="right") / len(trips.values)
    power_law = f"power law, exponent {trips.exponent:.1f}"
    axes.loglog(lengths, longer, "o", color=INK, markersize=3.5, label="the trips", zorder=3)
    axes.loglog(lengths, trips.power_law(lengths), color="#D55E00", label=power_law)
    axes.loglog(lengths, trips.lognormal(lengths), "--", color="#0072B2", label="lognormal")
    axes.set(xlabel=f"Length of the trip, {unit}", ylabel="Share that are longer")
    axes.set_ylim(0.3 / len(trips.values), 1.5)
    axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=plain_numbers())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    axes.minorticks_off()
    axes.grid(axis="y")
    axes.legend(loc="lower left")


def by_fleet(results: Results, measure: str, study: Study, unit: str, axes: Axes) -> None:
    fleets = results.design.fleets_of(study)
    # On a small market exact is the yardstick, and so the floor of the chart.
    looks = looks_of(name for name in results.algorithms(study) if name != "exact")
    for name, look in looks.items():
        spreads = [results.spread(measure, study, name, drivers) for drivers in fleets]
        mean, low, high = np.array([(s.mean, s.min, s.max) for s in spreads], dtype=float).T
        axes.fill_between(fleets, low, high, color=look.colour, alpha=0.15, linewidth=0)
        axes.plot(fleets, mean, **line_style(look))
    axes.set(xlabel="Drivers", ylabel=unit)
    if len(fleets) <= _MOST_FLEET_TICKS:
        axes.set_xticks(fleets)
    if measure == "performance_ratio":
        _scale_for_ratios(results, study, axes)
    else:
        axes.set_ylim(bottom=0)
        is_share = measure == "served_share"
        axes.yaxis.set_major_formatter(PercentFormatter(1) if is_share else plain_numbers())
    axes.grid(axis="y")
    add_legend(axes, looks)


def _scale_for_ratios(results: Results, study: Study, axes: Axes) -> None:
    """Stretched near 1, where the good algorithms would otherwise be a single line."""
    # The two driver models are there to be compared, so they share their scale.
    highest = max(
        MEASURES["performance_ratio"](trial, score) or 1
        for cell, trial in results.trials.items()
        if (cell.study is Study.SMALL) == (study is Study.SMALL)
        for score in trial.scores.values()
    )
    axes.set_yscale("function", functions=(_stretch, lambda height: 1 + 0.05 * np.sinh(height)))
    ticks = [1, 1.05, 1.1, 1.2, 1.5, *(n * 10**power for power in range(4) for n in (2, 3, 5, 10))]
    axes.set_yticks(ticks if highest < 20 else [1, *ticks[2::2]])
    axes.yaxis.set(major_formatter=plain_numbers(), minor_locator=NullLocator())
    axes.set_ylim(0.99, 1.1 * highest)


def _stretch(ratio: Floats) -> Floats:
    return np.arcsinh((ratio - 1) / 0.05)
