"""What gets installed, as far as that can be told without installing it."""

import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PINS = (ROOT / "constraints.txt").read_text().splitlines()


@pytest.fixture(scope="module")
def names_in_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        return set(wheel.namelist())


@pytest.mark.parametrize(
    ("source", "pattern", "destination"),
    [
        ("protos", "**/*.proto", "ridemarket/protos"),
        ("services", "ridemarket_ledger/migrations/**/*.*", ""),
        ("services", "ridemarket_console/queries/*.sql", ""),
        ("services", "ridemarket_console/web/**/*", ""),
        ("shared", "ridemarket/reports/pages/templates/*", ""),
        ("infra", "ridemarket_stack/*.properties", ""),
    ],
)
def test_the_wheel_holds_the_files_that_are_not_code(names_in_wheel, source, pattern, destination):
    files = [path for path in (ROOT / source).glob(pattern) if path.is_file()]
    wanted = {Path(destination, path.relative_to(ROOT / source)) for path in files}
    assert wanted
    assert {str(path) for path in wanted if "__pycache__" not in path.parts} <= names_in_wheel


def test_the_wheel_holds_its_licence_and_nothing_but_ridemarket(names_in_wheel):
    assert {"LICENSE", "CREDITS.md"} <= {name.partition("licenses/")[2] for name in names_in_wheel}
    assert all(name.startswith("ridemarket") for name in names_in_wheel)
    assert not [name for name in names_in_wheel if "__pycache__" in name]


def test_a_pin_is_a_name_and_a_version_and_never_a_location():
    assert [pin for pin in PINS if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []


def test_each_lower_bound_is_the_version_that_is_tested():
    tested = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in PINS)}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for needed in map(Requirement, project["dependencies"]):
        lowest = [each.version for each in needed.specifier if each.operator in (">=", "==")]
        assert lowest == [tested[canonicalize_name(needed.name)]], needed
