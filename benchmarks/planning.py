"""How near `best` comes to its own bound, and how soon. Name markets to run only those."""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import RIDEMARKET, heading, measure, reference, row
from ridemarket import Limits

TIME_LIMITS_S = {
    "porto-1000x20": 10,
    "porto-1000x100": 10,
    "porto-1000x100-home": 10,
    "porto-1000x300": 10,
    "porto-day-scarce": 45,
    "porto-day": 45,
    "chicago-day": 60,
    "generated": 1200,
}
GAPS = {"generated": 0.01}
"""It stops at its first good plan."""


def compare(name: str, scratch: Path) -> None:
    if name == "generated":
        folder = scratch / name
        measure(
            RIDEMARKET, "generate", "--out", folder, "--tasks=140000", "--drivers=25000", "--json"
        )
    else:
        folder = reference(f"markets/{name}")
    limits = "--time-limit", TIME_LIMITS_S[name], "--gap", GAPS.get(name, Limits().gap)
    best = measure(RIDEMARKET, "solve", folder, *limits, "--json")
    online = measure(RIDEMARKET, "simulate", folder, "--json")
    greedy_cell = "-"
    if name != "generated":
        (scratch / "plan.json").write_text(json.dumps(best.output))
        measure(sys.executable, reference("tools/referee.py"), folder, scratch / "plan.json")
        greedy = measure(RIDEMARKET, "solve", folder, "--method=greedy", "--json")
        greedy_cell = (
            f"{best.output['profit'] / greedy.output['profit']:.3f} ({greedy.seconds:.1f} s)"
        )
    row(
        f"`{name}`",
        f"{best.output['profit']:,.2f}",
        f"{best.output['bound']:,.2f}",
        f"{best.output['gap']:.3%}",
        f"{best.seconds:.1f} s",
        f"{best.peak_mb:,.0f} MB",
        greedy_cell,
        f"{best.output['profit'] / online.output['profit']:.3f}",
    )


def main() -> None:
    measure(RIDEMARKET, "solve", reference("markets/porto-100x20"), "--json")  # Compiles.
    heading(
        "Market",
        "`best`",
        "Bound",
        "Gap",
        "Time",
        "Memory",
        "Times the greedy",
        "Times `max-margin`",
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or TIME_LIMITS_S:
            compare(name, Path(scratch))


if __name__ == "__main__":
    main()
