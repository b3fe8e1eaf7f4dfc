"""The real command line, in this process, which saves a second or two a command."""

import io
import re
import shlex
from contextlib import redirect_stdout

import typer

from ridemarket_cli.main import app

CLI = typer.main.get_command(app)
# Commands run as they are written, but with a smaller city where they name no size.
_DEFAULTS = {"generate": {"tasks": 60, "drivers": 12}}


def shell_lines(code):
    """The words of each line, without comments and here-documents."""
    code = re.sub(r"<<'(\w+)'\n.*?^\1$", "", code, flags=re.MULTILINE | re.DOTALL)
    lines = code.replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def invocations(code):
    """The arguments of each `ridemarket` command in some lines of shell."""
    command = r"(?:^|[;&|] )(?:\$ )?(?:\w+=\S+ )*ridemarket (.*)"
    for rest in re.findall(command, code.replace("\\\n", " "), re.MULTILINE):
        words = shlex.split(re.sub(r"\[(--[^]]*)\]", r"\1", rest), comments=True)
        ends = [n for n, word in enumerate(words) if word in {">", "<", "|", "&", "&&"}]
        yield words[: min(ends, default=None)]


def command_named(words):
    """The command that the first words name, and the other words."""
    command, words = CLI, list(words)
    while words and hasattr(command, "commands") and not words[0].startswith("-"):
        assert words[0] in command.commands, f"there is no command {words[0]!r}"
        command = command.commands[words.pop(0)]
    return command, words


def check_flags(words):
    command, rest = command_named(words)
    known = {"--help"}.union(*(each.opts + each.secondary_opts for each in command.params))
    unknown = {word.partition("=")[0] for word in rest if word.startswith("--")} - known
    assert not unknown, f"ridemarket {shlex.join(words)}: there is no {unknown}"


def parse(words):
    """Raises if the command, an option or a value is wrong, and runs nothing."""
    check_flags(words)
    command, rest = command_named(words)
    # Parsing is all it takes to carry out --help, or a flag such as --install-completion.
    if command is not CLI and "--help" not in rest:
        command.make_context(command.name, rest)


def run(*words):
    """What it printed."""
    with redirect_stdout(io.StringIO()) as printed:
        status = CLI.main(
            [*map(str, words)], "ridemarket", standalone_mode=False, default_map=_DEFAULTS
        )
    assert not status, printed.getvalue()
    return printed.getvalue()
