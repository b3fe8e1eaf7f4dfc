"""A comparison's charts."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.ticker import MaxNLocator

from ridemarket.compiled import Floats
from ridemarket.reports.comparison.earnings import EarningsSpread
from ridemarket.reports.comparison.grid import Grid
from ridemarket.reports.comparison.hours import Hours
from ridemarket.reports.comparison.running import Comparison
from ridemarket.reports.outcome import Outcome
from ridemarket.reports.pages.chart import Chart, add_legend, draw, line_style, plain_numbers, short
from ridemarket.reports.pages.looks import FAINT, INK, MUTED, Look
from ridemarket.reports.wording import money, percent

Looks = Mapping[str, Look]
# From light to dark, without the palest, which would pass for no loss.
_LOSS_COLOURS = ListedColormap(colormaps["inferno_r"](np.linspace(0.2, 0.95, 64)))


def totals(comparison: Comparison, looks: Looks) -> list[Chart]:
    currency = comparison.market.settings.currency

    def bars(
        title: str, measure: Callable[[Outcome], float | None], spell: Callable[[float], str]
    ) -> Chart:
        values = [measure(outcome) for outcome in comparison.outcomes]
        return draw(title, partial(_bars, values, spell, looks), height_in=_height_for(looks))

    return [
        bars(
            "Profit, as a share of the bound",
            comparison.share_of_bound,
            partial(percent, decimals=2),
        ),
        bars("Share of the tasks served", comparison.served_share, percent),
        bars(f"Revenue, {currency}", lambda o: o.result.revenue, partial(money, currency=currency)),
        bars("Km driven without a rider", lambda o: o.result.empty_km, "{:,.0f}".format),
    ]


def earnings(spreads: Mapping[str, EarningsSpread], looks: Looks, currency: str) -> Chart:
    def paint(axes: Axes) -> None:
        for row, (name, spread) in enumerate(spreads.items()):
            axes.hlines([row, row], [spread.p5, spread.p75], [spread.p25, spread.p95], color=MUTED)
            width, fill = spread.p75 - spread.p25, (looks[name].colour, 0.45)
            axes.barh(row, width, 0.56, spread.p25, color=fill, edgecolor=INK, linewidth=0.6)
            axes.vlines(spread.median, row - 0.34, row + 0.34, color=INK, linewidth=2.5)
        _name_rows(axes, looks)
        axes.set_xlim(0, 1.05 * max(spread.p95 for spread in spreads.values()) or 1)
        axes.xaxis.set(
            major_locator=MaxNLocator(3, steps=[1, 2, 5, 10]), major_formatter=plain_numbers()
        )
        axes.grid(axis="x")

    return draw(f"Profit of one driver, {currency}", paint, height_in=_height_for(looks) + 0.3)


def by_hour(comparison: Comparison, hours: Hours, looks: Looks) -> list[Chart]:
    """Online and offline apart, since more than four lines tangle."""

    def paint(outcomes: Sequence[Outcome], axes: Axes) -> None:
        requests, slots = hours.count(), np.arange(len(hours.labels) + 1)
        axes.stairs(requests, slots, fill=True, color=FAINT)
        for outcome in outcomes:
            served = hours.count(without=outcome.lost)
            axes.plot(slots[:-1] + 0.5, served, **line_style(looks[outcome.name]))
        step = next(step for step in (1, 2, 3, 6, 12) if 5 * step >= len(hours.labels))
        axes.set_xticks(slots[:-1:step], hours.labels[::step])
        axes.set(xlim=(0, slots[-1]), ylim=(0, 1.05 * max(requests)))
        axes.set(xlabel="Hour of the pickup, local time", ylabel="Tasks")
        axes.yaxis.set(major_locator=MaxNLocator(5, integer=True), major_formatter=plain_numbers())
        add_legend(axes, {outcome.name: looks[outcome.name] for outcome in outcomes})

    return [
        draw(
            f"Requested (grey) and served {kind}",
            partial(paint, [o for o in comparison.outcomes if o.is_online == is_online]),
            height_in=3.9,
        )
        for kind, is_online in (("online", True), ("offline", False))
    ]


def loss_maps(comparison: Comparison, grid: Grid) -> list[Chart]:
    losses = [grid.count(outcome.lost) for outcome in comparison.outcomes]
    most = max(2, *(lost.max() for lost in losses))
    return [
        draw(
            f"{short(outcome.name)}: {len(outcome.lost):,} lost",
            partial(_loss_map, grid, lost, most),
            width_in=3.5,
            height_in=3.9,
        )
        for outcome, lost in zip(comparison.outcomes, losses, strict=True)
    ]


def _bars(
    values: Sequence[float | None], spell: Callable[[float], str], looks: Looks, axes: Axes
) -> None:
    lengths = [value or 0 for value in values]
    bars = axes.barh(
        range(len(values)),
        lengths,
        height=0.66,
        color=[look.colour for look in looks.values()],
        hatch=["" if look.is_online else "//" for look in looks.values()],
        hatchcolor="white",
    )
    axes.bar_label(bars, ["" if value is None else spell(value) for value in values], padding=4)
    axes.set(xlim=(min(0, *lengths), 1.35 * max(0, *lengths) or 1), xticks=[])
    axes.spines["bottom"].set_visible(False)
    _name_rows(axes, looks)


def _name_rows(axes: Axes, looks: Looks) -> None:
    names = [short(name).replace(" with ", "\nwith ") for name in looks]
    axes.set_yticks(range(len(looks)), names, color=INK, linespacing=0.9)
    axes.set_ylim(len(looks) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def _height_for(looks: Looks) -> float:
    return 0.5 + 0.3 * len(looks)


def _loss_map(grid: Grid, lost: Floats, most: float, axes: Axes) -> None:
    # As images, since a shape for each square would make the page heavy.
    show = partial(
        axes.imshow, origin="lower", extent=(0, grid.side_km, 0, grid.side_km), interpolation="none"
    )
    show(np.ma.masked_equal(grid.requests, 0), cmap=ListedColormap([FAINT]))
    image = show(np.ma.masked_equal(lost, 0), cmap=_LOSS_COLOURS, norm=PowerNorm(0.5, 1, most))
    ticks = np.unique(np.round(np.linspace(1, math.sqrt(most), 4) ** 2))
    axes.figure.colorbar(
        image,
        ticks=ticks,
        format=plain_numbers(),
        location="bottom",
        pad=0.02,
        aspect=30,
        label="Requests lost in a square",
    )
    scale_km = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, grid.side_km)[1]
    corner = 0.04 * grid.side_km
    axes.hlines(corner, corner, corner + scale_km, color=INK)
    axes.text(corner, 1.5 * corner, f"{scale_km:,g} km", size=9)
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color=FAINT)
