import inspect
import os
from pathlib import Path

import pytest

import ridemarket
import ridemarket_optimizer
from tests.docs import surface

every_package = pytest.mark.parametrize(
    "package", [ridemarket, ridemarket_optimizer], ids=lambda package: package.__name__
)


def lost_from(name, lines):
    """Recording only adds. To break a promise on purpose, delete its line."""
    path, lines = Path(__file__).with_name("frozen") / f"{name}.txt", set(lines)
    promised = set(path.read_text().splitlines())
    if os.environ.get("RECORD_SURFACE"):
        promised |= lines
        path.write_text("".join(f"{line}\n" for line in sorted(promised)))
    assert promised
    return sorted(promised - lines)


@every_package
def test_the_public_names_are_exactly_those_in_the_manual(package):
    assert sorted(surface.documented(package.__name__)) == sorted(package.__all__)


@every_package
def test_the_attributes_and_parameters_in_the_manual_exist(package):
    for name, words in surface.documented(package.__name__).items():
        thing = getattr(package, name)
        if not inspect.isclass(thing):
            own = inspect.signature(thing).parameters
        elif issubclass(thing, Exception):
            own = dir(thing())
        else:
            own = [*dir(thing), *surface.fields_of(thing)]
        assert words - {*own, *ridemarket.__all__} == set(), name


def test_nothing_is_lost_from_the_python_api():
    assert lost_from("python", surface.python_lines()) == []


def test_nothing_is_lost_from_the_command_line():
    assert lost_from("commands", surface.command_lines()) == []


def test_nothing_is_lost_from_the_protos():
    assert lost_from("protos", surface.proto_lines()) == []


def test_nothing_is_lost_from_the_ledgers_views(system):
    assert lost_from("views", surface.view_lines(system)) == []


@pytest.mark.parametrize(
    ("later", "is_compatible"),
    [
        (lambda market, seed=0, extra=1, *, more=2: None, True),
        (lambda market: None, False),
        (lambda city, seed=0: None, False),
        (lambda market, seed=1: None, False),
        (lambda market, extra=1, seed=0: None, False),
        (lambda market, *, seed=0: None, False),
        (lambda market, seed=0, *, needed: None, False),
    ],
)
def test_only_an_optional_addition_keeps_a_signatures_lines(later, is_compatible):
    before = set(surface.signature_lines("f", lambda market, seed=0: None))
    assert (before <= set(surface.signature_lines("f", later))) == is_compatible
