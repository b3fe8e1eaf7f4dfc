"""Lets commands share a group of options, which Typer has no means for."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

_Command = Callable[..., None]


def with_options(**groups: Callable[..., object]) -> Callable[[_Command], _Command]:
    """For the command's parameter of each name, the user gives the parameters of that function.

    The command then gets what the function makes of them.
    """
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    def decorate(command: _Command) -> _Command:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            for name, group in groups.items():
                given[name] = group(**{option: given.pop(option) for option in members[name]})
            command(**given)

        parameters = [
            parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for parameter in members.get(name, {name: own}).values()
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate
