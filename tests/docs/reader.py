"""Follows a page from top to bottom, in one folder, one shell and one Python session."""

import os
import re
import subprocess
import sys
from pathlib import Path

from ridemarket import generate_city, write_market
from ridemarket.market.time import iso_time
from tests.docs import commands
from tests.docs.pages import ROOT

CITY = generate_city(60, 12)
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday")
_USUAL_OPTIMIZER = "127.0.0.1:50051"


def lay_out_inputs(page):
    """What a page takes its reader to have, unless it makes that itself."""

    def needs(name):
        made = re.search(rf'--out {name}\b|write_market\(.*"{name}"', page.text)
        return name in page.text and not made

    Path("examples").symlink_to(ROOT / "examples")
    if needs("city"):
        write_market(CITY, "city")
    for seed, day in enumerate(_DAYS):
        if needs(day):
            write_market(generate_city(60, 12, seed), day)
    if needs("trips.csv"):
        Path("trips.csv").write_text(_trips())


def _trips():
    header = "pickup_time,dropoff_time,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n"
    return header + "".join(
        f"{iso_time(task.pickup_by)},{iso_time(task.dropoff_by)},"
        f"{task.pickup.lat},{task.pickup.lon},{task.dropoff.lat},{task.dropoff.lon}\n"
        for task in CITY.tasks
    )


class Reader:
    def __init__(self, system, monkeypatch):
        self._system, self._monkeypatch = system, monkeypatch
        self._names = {"__name__": "__main__"}

    def follow(self, block):
        ways = {"python": self._python, "sh": self._shell, "sql": self._sql}
        assert block.language in ways, f"{block.place}: give it a language that is run or exempt"
        try:
            ways[block.language](block.code.replace(_USUAL_OPTIMIZER, self._optimizer))
        except Exception as error:
            error.add_note(f"In {block.place}:\n{block.code}")
            raise

    @property
    def _optimizer(self):
        return self._system.environment.optimizer

    def _python(self, code):
        exec(code, self._names)

    def _sql(self, code):
        """As the database's owner, and never committed."""
        with self._system.connect() as connection:
            connection.exec_driver_sql("SET LOCAL search_path = ledger")
            found = connection.exec_driver_sql(code.replace("%", "%%")).all()
            connection.rollback()
        assert found, "the query finds nothing"

    def _shell(self, code):
        lines = commands.shell_lines(code)
        if "$" in code or not all(map(_is_plain, lines)):
            path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
            bash = ["bash", "-e", "-o", "pipefail", "-c", code]
            subprocess.run(bash, env=os.environ | {"PATH": path}, check=True)
            return
        for words in lines:
            match words:
                case ["export", *assignments]:
                    for assignment in assignments:
                        self._monkeypatch.setenv(*assignment.split("=", 1))
                case ["ridemarket", *arguments, ">", file]:
                    Path(file).write_text(commands.run(*arguments))
                case ["ridemarket", *arguments]:
                    commands.run(*arguments)


def _is_plain(words):
    return words[0] in {"ridemarket", "export"} and not {"|", "<", "&", "&&"} & set(words)
