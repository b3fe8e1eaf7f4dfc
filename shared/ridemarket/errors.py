"""The failures that a user can act on. Anything else that is raised is a bug."""

import errno
from pathlib import Path
from typing import NamedTuple

OUT_OF_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class RidemarketError(Exception):
    """Something went wrong, and the message says what to do about it."""


class Problem(NamedTuple):
    """One thing wrong with an input."""

    message: str
    """Names the value and the way out."""
    place: str = ""
    """Where it is, such as `tasks.csv, line 14`."""
    field: str = ""
    """The column or setting at fault, for callers that report by field."""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(RidemarketError, ValueError):
    """The input breaks a rule. `problems` holds every fault that was found, not only the first."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class UnavailableError(RidemarketError):
    """A server or a prerequisite is missing or does not answer, or a disk is full."""


def write_failure(path: Path, error: OSError, way_out: str) -> RidemarketError:
    """A full disk is no fault of the input. `way_out` is for the other causes, which are."""
    failure = f"{path} cannot be written ({error.strerror or error})."
    if error.errno in OUT_OF_ROOM:
        return UnavailableError(f"{failure} Free some space, or write elsewhere.")
    return InputError(f"{failure} {way_out}")
