"""Keeps each finished market on disk, so that an interrupted experiment can go on."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import msgspec

from ridemarket.errors import InputError, write_failure
from ridemarket.reports.experiment.design import Cell, Design
from ridemarket.reports.experiment.trial import Trial
from ridemarket.reports.outcome import policies_to_compare
from ridemarket.reports.whole_file import whole_file
from ridemarket.traces.trips.options import TraceOptions

FORMAT = 1
MANIFEST = "experiment.json"
_WAY_OUT = "Name a new folder, or remove this one."
_DAMAGE = (UnicodeDecodeError, msgspec.DecodeError)


@dataclass(frozen=True)
class _Manifest:
    format: int
    settings: dict[str, Any] = field(default_factory=dict)


def settings_of(trace: Path, options: TraceOptions, design: Design) -> dict[str, Any]:
    """All that a cell's result depends on, besides the cell. So seeds and fleets may be added."""
    recipe = asdict(design.recipe)
    tariff = recipe.pop("tariff")
    for set_by_cell in ("seed", "tasks", "drivers", "driver_model"):
        del recipe[set_by_cell]
    return {
        "ridemarket": version("ridemarket"),
        "trace": _digest(trace),
        **asdict(options),
        "zones": options.zones and _digest(options.zones),
        "tasks": design.tasks,
        **recipe,
        **tariff,
        "policies": sorted(policies_to_compare()),
    }


def _digest(path: Path) -> str:
    """A file goes by its content, since it may be moved, or changed under the same name."""
    if not path.is_file():
        raise InputError(f"{path} is not a file. Check the path.")
    try:
        with path.open("rb") as file:
            return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from error


class Store:
    """A folder that is new, empty, or holds cells that were made with the same settings."""

    def __init__(self, folder: Path, settings: dict[str, Any]) -> None:
        self._folder, self._settings = folder, settings
        if (folder / MANIFEST).is_file():
            self._check_is_same()
        elif folder.exists() and (not folder.is_dir() or any(folder.glob("[!.]*"))):
            raise InputError(f"{folder} already exists, and holds no experiment. {_WAY_OUT}")

    def claim(self) -> None:
        """From now on the folder is for these settings alone."""
        self._make(self._folder)
        with whole_file(self._folder / MANIFEST) as file:
            json.dump(asdict(_Manifest(FORMAT, self._settings)), file, indent=2)
        self._make(self._folder / "cells")

    def load(self, cell: Cell) -> Trial | None:
        """A damaged cell counts as missing, since it can be made again."""
        try:
            return msgspec.json.decode(self._path_of(cell).read_bytes(), type=Trial)
        except (FileNotFoundError, *_DAMAGE):
            return None

    def save(self, cell: Cell, trial: Trial) -> None:
        with whole_file(self._path_of(cell)) as file:
            json.dump(asdict(trial), file)

    def _path_of(self, cell: Cell) -> Path:
        return self._folder / "cells" / f"{cell.study}-{cell.drivers}-drivers-seed-{cell.seed}.json"

    def _check_is_same(self) -> None:
        path = self._folder / MANIFEST
        try:
            manifest = msgspec.json.decode(path.read_bytes(), type=_Manifest)
        except _DAMAGE:
            raise InputError(f"{path} is damaged. {_WAY_OUT}") from None
        if manifest.format != FORMAT:
            message = f"{path} has format {manifest.format}, and this version reads only {FORMAT}."
            raise InputError(f"{message} {_WAY_OUT}")
        stored = manifest.settings
        if changes := [
            f"  {name} was {json.dumps(stored.get(name))}, and is now {json.dumps(value)}"
            for name, value in self._settings.items()
            if stored.get(name) != value
        ]:
            raise InputError(
                f"{self._folder} holds an experiment with another trace or other settings:",
                *changes,
                "Give the same as before to resume it, or name a new folder.",
            )

    @staticmethod
    def _make(folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise write_failure(folder, error, "Name another folder.") from error
