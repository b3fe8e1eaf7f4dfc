"""Keeps text in a CSV file from running as a formula when a spreadsheet opens it."""

import re

# An apostrophe in front makes a cell plain text. Text that looks escaped already gets one more,
# so that reading can always take exactly one off.
_NEEDS_ESCAPE = re.compile(r"'*[\s=+\-@]")


def escape_formula(text: str) -> str:
    return f"'{text}" if _NEEDS_ESCAPE.match(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _NEEDS_ESCAPE.match(text) else text
