"""What users may rely on, as lines of text. An addition makes new lines, and alters none."""

import dataclasses
import enum
import importlib
import inspect
import re
import types
import typing

import numpy as np
from google.protobuf.descriptor_pb2 import FieldDescriptorProto
from numpy.typing import ArrayLike

from ridemarket import Decision
from tests.docs.commands import CLI
from tests.docs.pages import ROOT, Page

# Their constructors are no promise, so that they can gain fields.
_NOT_MADE_BY_USERS = {
    *("Bound", "Candidates", "Evaluation", "Imported", "Itinerary", "LiveDispatch"),
    *("Policy", "Progress", "Simulation", "Solution", "Visit"),
}
_VIEW_COLUMNS = """
    SELECT table_name, ordinal_position, column_name, data_type
    FROM information_schema.columns WHERE table_schema = 'ledger'
"""


def documented(package):
    """Each name in the package's tables, with the words in code type on its line."""
    text = Page(ROOT / "docs/python.md").prose
    section = text.partition(f"\n## `{package}`\n")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \|(.*)", section, re.MULTILINE)
    return {name: set(re.findall(r"`(\w+)`", rest)) for name, rest in rows}


def fields_of(kind):
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind)]
    else:
        names = getattr(kind, "__struct_fields__", getattr(kind, "_fields", ()))
    return [name for name in names if not name.startswith("_")]


def python_lines():
    for package in ("ridemarket", "ridemarket_optimizer"):
        module = importlib.import_module(package)
        for name, words in documented(package).items():
            thing, path = getattr(module, name), f"{package}.{name}"
            yield path
            if inspect.isclass(thing):
                yield from _class_lines(path, thing, words)
            else:
                yield from signature_lines(path, thing)
    stack = importlib.import_module("ridemarket_stack")
    for name in ("java_command", "kafka_class_path"):
        yield from signature_lines(f"ridemarket_stack.{name}", getattr(stack, name))


def _class_lines(path, kind, documented_words):
    if issubclass(kind, enum.Enum):
        yield from (f"{path}.{member.name} = {member.value}" for member in kind)
        return
    if issubclass(kind, Exception):
        yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:-3])
        return
    for name in fields_of(kind):
        yield f"{path}.{name}: {_spelled(typing.get_type_hints(kind)[name])}"
    if kind.__name__ not in _NOT_MADE_BY_USERS and not issubclass(kind, Decision):
        yield from signature_lines(path, kind)
    for name in documented_words:
        member = getattr(kind, name, None)
        if isinstance(member, property):
            yield f"{path}.{name}: {_spelled(typing.get_type_hints(member.fget)['return'])}"
        elif inspect.isfunction(member):
            yield from signature_lines(f"{path}.{name}", member)


def signature_lines(path, function):
    signature = inspect.signature(function)
    parameters = signature.parameters.values()
    required = [each.name for each in parameters if each.default is each.empty]
    yield f"{path}() requires {', '.join(required) or 'nothing'}"
    for position, each in enumerate(parameters):
        place = "keyword" if each.kind is each.KEYWORD_ONLY else position
        default = "" if each.default is each.empty else f" = {_shown(each.default)}"
        yield f"{path}({each.name}) at {place}: {_spelled(each.annotation)}{default}"
    if not inspect.isclass(function):
        yield f"{path}() returns {_spelled(signature.return_annotation)}"


def _shown(default):
    if isinstance(default, enum.Enum):
        return repr(default.value)
    return "a function" if callable(default) else repr(default)


def _spelled(annotation):
    """Without module paths, and alike in every version of Python and numpy."""
    if annotation is inspect.Parameter.empty:
        return "Any"
    if annotation is ArrayLike:
        return "ArrayLike"
    if isinstance(annotation, list):
        return f"[{', '.join(map(_spelled, annotation))}]"
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, types.UnionType):
        return " | ".join(sorted(map(_spelled, arguments)))
    if origin is np.ndarray or origin is np.typing.NDArray:
        return "ndarray"
    if origin:
        return _spelled(origin) + _spelled(list(arguments))
    return getattr(annotation, "__name__", repr(annotation)).replace("NoneType", "None")


def command_lines(command=CLI, path="ridemarket"):
    required = sum(each.required for each in command.params)
    yield f"{path} requires {required}"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        names = each.opts + each.secondary_opts
        if each in arguments:
            names = [f"argument {arguments.index(each) + 1}"]
        takes = "nothing" if getattr(each, "is_flag", False) else "a value"
        if each.multiple or each.nargs == -1:
            takes = "values"
        annotation = each.type_descriptor.annotation
        choices = (
            typing.get_args(annotation) if typing.get_origin(annotation) is typing.Literal else ()
        )
        for name in names:
            yield f"{path} {name} takes {takes}, default {each.default}"
            yield from (f"{path} {name} may be {choice}" for choice in choices)
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_lines(inner, f"{path} {name}")


def proto_lines():
    for source in ROOT.glob("protos/ridemarket/v1/*.proto"):
        file = importlib.import_module(f"ridemarket.wire.v1.{source.stem}_pb2").DESCRIPTOR
        yield from _scope_lines(file.message_types_by_name, file.enum_types_by_name)
        for service in file.services_by_name.values():
            for call in service.methods:
                answer = "stream " * call.server_streaming + call.output_type.name
                yield f"{call.full_name}({call.input_type.name}) returns {answer}"


def _scope_lines(messages, enums):
    for kind in enums.values():
        yield from (f"{kind.full_name}.{value.name} = {value.number}" for value in kind.values)
    for message in messages.values():
        yield message.full_name
        for field in message.fields:
            named = field.message_type or field.enum_type
            kind = named.name if named else FieldDescriptorProto.Type.Name(field.type)[5:].lower()
            label = "repeated " if field.is_repeated else "optional " * field.has_presence
            yield f"{field.full_name} = {field.number}: {label}{kind}"
        yield from _scope_lines(message.nested_types_by_name, message.enum_types_by_name)


def view_lines(system):
    for view, position, column, kind in system.sql(_VIEW_COLUMNS):
        yield f"ledger.{view}.{column} at {position}: {kind}"
