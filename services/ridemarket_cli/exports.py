"""The files that a plan is written to."""

from dataclasses import dataclass
from pathlib import Path

from ridemarket import (
    Evaluation,
    InputError,
    Settings,
    write_itineraries_csv,
    write_itineraries_geojson,
)
from ridemarket.market.folder.layout import DRIVERS, TASKS
from ridemarket.market.folder.settings_file import FILE_NAME
from ridemarket.reports.whole_file import check_is_writable


@dataclass(frozen=True)
class Exports:
    csv: Path | None
    geojson: Path | None

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.csv, self.geojson) if path]

    def check(self, market: str, *other_inputs: Path) -> None:
        """Before the work, so that a slip in a name costs neither the plan nor an input."""
        inputs = [Path(market, name) for name in (TASKS.file_name, DRIVERS.file_name, FILE_NAME)]
        taken = {path.resolve() for path in (*inputs, *other_inputs)}
        for path in self.paths:
            check_is_writable(path)
            if path.resolve() in taken:
                raise InputError(f"This command already reads or writes {path}. Name another file.")
            taken.add(path.resolve())

    def write(self, plan: Evaluation, settings: Settings) -> None:
        if self.csv:
            write_itineraries_csv(plan, self.csv, settings)
        if self.geojson:
            write_itineraries_geojson(plan, self.geojson, settings)
