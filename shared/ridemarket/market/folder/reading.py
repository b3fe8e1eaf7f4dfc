"""Read a market folder, or say all that is wrong with it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ridemarket.errors import InputError, Problem
from ridemarket.market.folder.layout import DRIVERS, TASKS, Layout, Record
from ridemarket.market.folder.records import RecordFile
from ridemarket.market.folder.settings_file import (
    FILE_NAME,
    Conventions,
    NewerFormatError,
    read_settings,
)
from ridemarket.market.folder.swapped import find_swapped_columns
from ridemarket.market.market import Market
from ridemarket.market.settings import Settings


def read_market(folder: str | os.PathLike[str]) -> Market:
    """Raises one InputError with every fault of the folder's three files."""
    files = _list_files(Path(folder))
    problems: list[Problem] = []
    settings, conventions = _read_settings(files, problems)
    tasks = _read_records(files, TASKS, conventions, problems)
    drivers = _read_records(files, DRIVERS, conventions, problems)
    problems += find_swapped_columns(tasks, drivers, settings.timezone)
    if problems:
        raise InputError(*problems)
    return Market(tasks, drivers, settings)


def _list_files(folder: Path) -> list[Path]:
    way_out = f"Name the folder that holds {TASKS.file_name} and {DRIVERS.file_name}."
    try:
        return sorted(folder.iterdir())
    except FileNotFoundError:
        raise InputError(f"{folder} does not exist. {way_out}") from None
    except NotADirectoryError:
        raise InputError(f"{folder} is not a folder. {way_out}") from None
    except OSError as error:
        raise InputError(f"{folder} cannot be read ({error.strerror}). {way_out}") from error


def _read_settings(files: list[Path], problems: list[Problem]) -> tuple[Settings, Conventions]:
    with _reporting(FILE_NAME, problems):
        path = _find(files, FILE_NAME)
        if path is None:
            return Settings(), Conventions()
        settings, conventions, found = read_settings(path)
        problems += found
        return settings, conventions
    # The unreadable file may well name a time zone, so the tables are not blamed for lacking one.
    return Settings(), Conventions(timezone="UTC")


def _read_records(
    files: list[Path], layout: Layout[Record], conventions: Conventions, problems: list[Problem]
) -> list[Record]:
    with _reporting(layout.file_name, problems):
        path = _find(files, layout.file_name)
        if path is None:
            required = ",".join(column.name for column in layout.columns if column.required)
            message = f"The file is missing. Add it, with the columns {required}."
            raise InputError(Problem(message, layout.file_name))
        file = RecordFile(path, layout, conventions)
        problems += file.problems
        return file.records
    return []


def _find(files: list[Path], name: str) -> Path | None:
    """In any letter case, so that a folder made on Windows reads the same everywhere."""
    found = [path for path in files if path.name.lower() == name]
    if len(found) > 1:
        names = " and ".join(path.name for path in found)
        raise InputError(Problem(f"The folder has {names}. Keep only one of them.", name))
    if found:
        if not found[0].is_file():
            raise InputError(Problem("This is not a plain file. Put one in its place.", name))
        return found[0]
    for path in files:
        if path.name.lower() == f"{name}.txt":
            raise InputError(Problem(f"An editor has added .txt. Rename it to {name}.", path.name))
    return None


@contextmanager
def _reporting(file_name: str, problems: list[Problem]) -> Iterator[None]:
    """Notes why a file cannot be read, and lets the caller go on to the next."""
    try:
        yield
    except NewerFormatError:
        raise
    except InputError as error:
        problems += error.problems
    except OSError as error:
        message = f"The file cannot be read ({error.strerror}). Check its permissions."
        problems.append(Problem(message, file_name))
