"""Fills in a template, and writes it as a page that needs no other file."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ridemarket.reports import wording
from ridemarket.reports.whole_file import whole_file

_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "counted": wording.counted,
    "money": wording.money,
    "percent": wording.percent,
}


def write_page(path: Path, template: str, **context: Any) -> None:
    html = _TEMPLATES.get_template(template).render(context)
    with whole_file(path) as file:
        # A file's name need not be valid Unicode.
        file.write(html.encode(errors="replace").decode())
