"""Write a market folder, whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path
from typing import Any

from ridemarket.errors import InputError, write_failure
from ridemarket.market.folder.layout import DRIVERS, TASKS, Column, Kind, Layout, Record
from ridemarket.market.folder.settings_file import FILE_NAME, settings_text
from ridemarket.market.market import Market
from ridemarket.market.time import iso_time
from ridemarket.tables.formulas import text_cell


def write_market(
    market: Market,
    folder: str | os.PathLike[str],
    *,
    provenance: Mapping[str, Any] | None = None,
) -> None:
    """Save a market in a folder that is new or empty. The same market gives the same bytes.

    `provenance` says how the market was made, such as a command's arguments.
    """
    with new_folder(Path(folder)) as draft:
        write_files(market, draft, provenance or {})


def write_files(market: Market, folder: Path, provenance: Mapping[str, Any]) -> None:
    settings = settings_text(market.settings, provenance)
    (folder / FILE_NAME).write_text(settings, "utf-8", "replace", newline="\n")
    _write_table(folder, TASKS, market.tasks)
    _write_table(folder, DRIVERS, market.drivers)


def check_is_free(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} already exists. Name a new folder, or remove this one.")


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Yields where to write. The files appear in `folder` together, or not at all."""
    try:
        check_is_free(folder)
        with _draft_of(folder) as draft:
            yield draft
    except OSError as error:
        raise write_failure(folder, error, "Name another folder.") from error


@contextmanager
def _draft_of(folder: Path) -> Iterator[Path]:
    # An empty folder is filled, not replaced: it may be a mount point or a shell's directory.
    existed = folder.exists()
    # Not mkdtemp, whose folder only its owner may read.
    draft = (folder if existed else folder.parent) / f".draft-{uuid.uuid4().hex}"
    draft.mkdir(parents=True)
    try:
        yield draft
        if not existed:
            draft.rename(folder)
        elif list(folder.iterdir()) == [draft]:
            # By name, tasks.csv comes last, and without it the folder is no market.
            for path in sorted(draft.iterdir()):
                path.rename(folder / path.name)
        else:
            raise InputError(f"Another program is writing to {folder}. Name another folder.")
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _write_table(folder: Path, layout: Layout[Record], records: Sequence[Record]) -> None:
    cells = {column: _cells(column, records) for column in layout.columns}
    used = {column.name: texts for column, texts in cells.items() if column.required or any(texts)}
    with (folder / layout.file_name).open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(used) + "\n")
        file.writelines(",".join(row) + "\n" for row in zip(*used.values(), strict=True))


def _cells(column: Column, records: Sequence[Record]) -> list[str]:
    field = column.name.replace("_", ".") if column.kind is Kind.DEGREES else column.name
    spell = _SPELLINGS.get(column.kind, _number_text)
    return ["" if value is None else spell(value) for value in map(attrgetter(field), records)]


def _number_text(number: float) -> str:
    """The shortest digits that read back exactly. Adding zero turns -0.0 into its equal, 0.0."""
    return repr(float(number) + 0.0)


_SPELLINGS: dict[Kind, Callable[[Any], str]] = {
    Kind.ID: text_cell,
    Kind.TIME: iso_time,
    Kind.COUNT: str,
}
