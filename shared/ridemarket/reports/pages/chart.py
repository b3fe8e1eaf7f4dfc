"""A chart as SVG, of a size that can be read on a phone."""

import base64
import io
import textwrap
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from ridemarket.reports.pages.looks import FAINT, INK, MUTED, Look

_TITLE_CHARACTERS_PER_IN = 9.5
_SUBTITLE_PT = 9.5
_NAME_CHARACTERS = 22
_STYLE: dict[str, Any] = {
    # A policy's name is a user's text, in which $ is a dollar.
    "text.parse_math": False,
    "svg.fonttype": "none",
    # The ids in the file are random otherwise.
    "svg.hashsalt": "ridemarket",
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "font.size": 11,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "lines.linewidth": 1.5,
    "lines.markersize": 5,
}


@dataclass(frozen=True)
class Chart:
    title: str
    svg: str

    @property
    def data_url(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode()).decode()


def draw(
    title: str,
    paint: Callable[[Axes], object],
    *,
    subtitle: str = "",
    width_in: float = 4.6,
    height_in: float = 3.4,
) -> Chart:
    """The same data gives the same bytes, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # Text stays text, and the reader's own fonts will have the letters.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure = Figure((width_in, height_in), layout="constrained")
        lines = textwrap.wrap(title, int(_TITLE_CHARACTERS_PER_IN * width_in))
        # An empty line of the title keeps room for the subtitle, which the layout knows nothing of.
        text = "\n".join([*lines, " "] if subtitle else lines)
        heading = figure.suptitle(text, x=0.012, ha="left", size=11.5, weight="bold")
        axes = figure.add_subplot()
        note = axes.annotate(subtitle, (0, 0.1), xycoords=heading, size=_SUBTITLE_PT, color=MUTED)
        note.set_in_layout(False)
        paint(axes)
        svg = io.StringIO()
        figure.savefig(svg, format="svg", metadata={"Title": title, "Date": None, "Creator": None})
    return Chart(title, svg.getvalue())


def line_style(look: Look) -> dict[str, Any]:
    """Offline lines are dashed and their markers hollow, so that one under another still shows."""
    offline = {"linestyle": "dashed", "markerfacecolor": "none", "markersize": 6.5}
    return {"color": look.colour, "marker": look.marker} | ({} if look.is_online else offline)


def add_legend(axes: Axes, looks: Mapping[str, Look]) -> None:
    """Below the chart, where it hides nothing."""
    axes.figure.legend(
        [Line2D([], [], **line_style(look)) for look in looks.values()],
        [short(name) for name in looks],
        loc="outside lower center",
        ncols=2,
        handlelength=2.8,
        columnspacing=1.2,
    )


def short(name: str) -> str:
    """A longer name would squeeze its chart away."""
    return name if len(name) <= _NAME_CHARACTERS else name[: _NAME_CHARACTERS - 1] + "…"


def plain_numbers() -> FuncFormatter:
    return FuncFormatter(lambda value, _: f"{value:z,.12g}")
