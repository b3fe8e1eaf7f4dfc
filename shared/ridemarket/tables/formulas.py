"""Writes any text as a CSV cell that reads back the same, and that no spreadsheet will run."""

import re

# An apostrophe in front makes a cell plain text, and one behind keeps spaces from being trimmed.
# Text that looks guarded already gets one more, so that reading can always take exactly one off.
_RISKY_START = re.compile(r"'*[\s=+\-@\uff1d\uff0b\uff0d\uff20]")
_RISKY_END = re.compile(r"\s'*\Z")
# Where the semicolon is the delimiter, `a;=1` would otherwise open as two cells.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def text_cell(text: str) -> str:
    """The cell as it stands in the file, with its quotes."""
    cell = "'" * bool(_RISKY_START.match(text)) + text + "'" * bool(_RISKY_END.search(text))
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


def unguarded(cell: str) -> str:
    """The text that `text_cell` was given, from the cell as a table holds it."""
    if "'" not in cell:
        return cell
    if _RISKY_END.search(cell):
        cell = cell.removesuffix("'")
    return cell.removeprefix("'") if _RISKY_START.match(cell) else cell
