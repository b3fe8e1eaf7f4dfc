"""Taking one day from a Porto-layout file of the real size, beside merely splitting its rows."""

import csv
import gzip
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import RIDEMARKET, heading, measure, reference, row

_SPLIT_ROWS = "import csv, sys; print(sum(1 for _ in csv.reader(open(sys.argv[1], newline=''))))"


def write_days(path: Path, day_count: int) -> None:
    """The real day, again and again."""
    with gzip.open(reference("traces/porto/porto-2013-07-01.csv.gz"), "rt", newline="") as file:
        header, *trips = csv.reader(file)
    time_column = header.index("TIMESTAMP")
    with path.open("w", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        writer.writerow(header)
        for _ in range(day_count):
            writer.writerows(trips)
            for trip in trips:
                trip[time_column] = str(int(trip[time_column]) + 86_400)


def main() -> None:
    heading("Rows", "File", "Import one day", "Peak memory", "Python's `csv` alone", "Ratio")
    for day_count in (91, 182, 364):
        with tempfile.TemporaryDirectory() as scratch:
            trace, out = Path(scratch, "porto.csv"), Path(scratch, "market")
            write_days(trace, day_count)
            ours = measure(RIDEMARKET, "import", trace, "--day=2013-08-15", "--out", out, "--json")
            plain = measure(sys.executable, "-c", _SPLIT_ROWS, trace)
            row(
                f"{ours.output['rows']:,}",
                f"{trace.stat().st_size / 1e9:.2f} GB",
                f"{ours.seconds:.1f} s",
                f"{ours.peak_mb:.0f} MB",
                f"{plain.seconds:.1f} s",
                f"{ours.seconds / plain.seconds:.1f}",
            )


if __name__ == "__main__":
    main()
