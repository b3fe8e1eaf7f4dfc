"""Lays out `--help` as plain text. Typer's boxes are slow to load, and cut words at 80 columns."""

import inspect
import textwrap
from collections import defaultdict
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

_EXAMPLE = "Example: "
_TERM_WIDTH = 26
_PLACEHOLDERS = {"<int>": "N", "<float>": "NUMBER", "<path>": "PATH", "<str>": "TEXT"}


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write(_page(ctx, formatter.width))


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write(_page(ctx, formatter.width))


def _page(context: Any, width: int) -> str:
    command = context.command
    paragraphs = [_wrapped(text, width) for text in _description(command)]
    sections = {
        title: [_row(term, text, width) for term, text in rows]
        for title, rows in _sections(context).items()
    }
    # Never wrapped, so that they can be copied.
    if examples := [f"  {example}" for example in _examples(context)]:
        sections = {"Examples" if examples[1:] else "Example": examples} | sections
    blocks = ("\n".join([f"{title}:", *lines]) for title, lines in sections.items())
    return "\n\n".join([_usage(context), *paragraphs, *blocks])


def _usage(context: Any) -> str:
    words = [f"Usage: {context.command_path} [OPTIONS]"]
    for each in context.command.params:
        if isinstance(each, TyperArgument):
            words.append(_term(each, context) if each.required else f"[{_term(each, context)}]")
    return " ".join(words + ["COMMAND"] * isinstance(context.command, TyperGroup))


def _description(command: Any) -> list[str]:
    return inspect.cleandoc(command.help).partition(_EXAMPLE)[0].strip().split("\n\n")


def _examples(context: Any) -> list[str]:
    """Those that end the command's docstring, or else its group's examples of it."""
    for command in (context.command, (context.parent or context).command):
        examples = [" ".join(text.split()) for text in command.help.split(_EXAMPLE)[1:]]
        if own := [example for example in examples if context.command_path in example]:
            return own
    return []


def _sections(context: Any) -> dict[str, list[tuple[str, str]]]:
    sections = defaultdict(list)
    for name, command in getattr(context.command, "commands", {}).items():
        sections[command.rich_help_panel or "Commands"].append((name, _description(command)[0]))
    for each in context.command.get_params(context):
        if not each.hidden:
            title = "Arguments" if isinstance(each, TyperArgument) else "Options"
            sections[each.rich_help_panel or title].append((_term(each, context), _meaning(each)))
    return sections


def _term(parameter: TyperArgument | TyperOption, context: Any) -> str:
    if isinstance(parameter, TyperArgument):
        return parameter.display_name_raw.upper()
    names = ", ".join(sorted([*parameter.opts, *parameter.secondary_opts], key=len))
    if parameter.is_flag:
        return names
    kind = parameter.display_type(context).replace(" range", "")
    return f"{names} {parameter.metavar or _PLACEHOLDERS.get(kind, kind.strip('<>'))}"


def _meaning(parameter: TyperArgument | TyperOption) -> str:
    text, shown, default = parameter.help or "", parameter.show_default, parameter.default
    if parameter.required and isinstance(parameter, TyperOption):
        return f"{text} Required."
    if isinstance(shown, str):
        return f"{text} Default: {shown}."
    if shown and default is not None and default is not False:
        return f"{text} Default: {default}."
    return text


def _row(term: str, text: str, width: int) -> str:
    margin = " " * _TERM_WIDTH
    lead, body = f"  {term}  ".ljust(_TERM_WIDTH), _wrapped(text, width, margin)
    return f"  {term}\n{body}" if len(lead) > _TERM_WIDTH else lead + body.removeprefix(margin)


def _wrapped(text: str, width: int, margin: str = "") -> str:
    return textwrap.fill(
        " ".join(text.split()),
        width,
        initial_indent=margin,
        subsequent_indent=margin,
        break_long_words=False,
        break_on_hyphens=False,
    )
