import os
import re
import shlex
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from ridemarket_cli.main import app
from tests.support.cli import PROGRAM, ridemarket


def commands_under(command, *path):
    yield path, command
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands_under(inner, *path, name)


COMMANDS = dict(commands_under(typer.main.get_command(app)))
every_level = pytest.mark.parametrize("path", COMMANDS, ids=" ".join)


def help_of(path):
    result = CliRunner().invoke(app, [*path, "--help"], prog_name="ridemarket", terminal_width=78)
    assert result.exit_code == 0
    return result.stdout


def examples_in(page):
    return re.search(r"^Examples?:\n((?:  .*\n)+)", page, re.MULTILINE)[1].splitlines()


@every_level
def test_help_fits_80_columns_and_loses_no_word(path):
    page = help_of(path)
    assert max(len(line) for line in page.splitlines() if line not in examples_in(page)) <= 80
    assert not re.search("<(bool|str|int|float)|…", page)
    for parameter in COMMANDS[path].params:
        assert " ".join(parameter.help.split()) in " ".join(page.split())


@every_level
def test_help_gives_examples_whose_options_exist(path):
    for example in examples_in(help_of(path)):
        words = shlex.split(example)
        words = words[words.index("ridemarket") + 1 :]
        named = max((each for each in COMMANDS if tuple(words[: len(each)]) == each), key=len)
        assert named[: len(path)] == path
        known = {"--help"}.union(*(parameter.opts for parameter in COMMANDS[named].params))
        assert {word for word in words if word.startswith("--")} <= known


@pytest.mark.parametrize("arguments", [["--help"], ["serve", "console", "-h"], ["--version"]])
def test_help_is_quick_because_it_loads_nothing_heavy(arguments):
    imports = ridemarket(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    packages = set(re.findall(r"\| +(\w+)", imports)) - sys.stdlib_module_names
    assert "typer" in packages
    assert not packages & {"ridemarket", "ridemarket_runtime", "numpy", "rich", "pydantic", "grpc"}


def test_a_usage_error_brackets_an_optional_argument_once():
    assert "run [OPTIONS] [MARKET]\n" in ridemarket("run", "--no-such-option", status=2).stderr


def test_the_version_is_the_installed_one():
    assert ridemarket("--version").stdout == f"ridemarket {version('ridemarket')}\n"


def test_bash_completes_commands_options_and_choices_once_that_is_installed(tmp_path):
    script = """
        ridemarket --install-completion >&2; . ~/.bashrc
        tab() {
            COMP_WORDS=(ridemarket "$@") COMP_CWORD=$#
            $(complete -p ridemarket | awk '{print $(NF-1)}') ridemarket; echo "${COMPREPLY[@]}"
        }
        tab s; tab serve d; tab run --pol; tab solve --method b
    """
    env = {"HOME": str(tmp_path), "PATH": f"{Path(PROGRAM).parent}{os.pathsep}{os.defpath}"}
    bash = subprocess.run(["bash", "-c", script], env=env, capture_output=True, text=True)
    expected = ["simulate solve sql serve", "dispatcher", "--policy", "best by-value"]
    assert bash.stdout.splitlines() == expected, bash.stderr
