"""A kernel in a module of its own, imported afresh as each new process would."""

import importlib.util
import os
import resource
import sys

import pytest

from ridemarket import compiled, kernel_cache

SOURCE = "from ridemarket.compiled import kernel\n\n@kernel\ndef fare(km):\n    return {} * km\n"


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.core.config.CACHE_DIR", "")
    monkeypatch.setitem(sys.modules, "tariff", None)
    (tmp_path / "tariff.py").write_text(SOURCE.format(2))
    return tmp_path / "tariff.py"


def imported(source):
    spec = importlib.util.spec_from_file_location("tariff", source)
    module = sys.modules["tariff"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.fare


def had_to_compile(source):
    fare = imported(source)
    assert fare(3) == 6
    return not fare.stats.cache_hits


def test_a_kernel_is_compiled_once(source):
    assert [had_to_compile(source), had_to_compile(source)] == [True, False]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_file_torn_by_a_power_cut_is_replaced(source, suffix):
    had_to_compile(source)
    (torn,) = source.parent.rglob(f"*.{suffix}")
    os.truncate(torn, 20)
    assert [had_to_compile(source), had_to_compile(source)] == [True, False]


def test_a_kernel_runs_when_its_code_cannot_be_stored(source):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2_000, usual[1]))
    try:
        assert had_to_compile(source)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert list(source.parent.rglob("*.nb*")) == []


def test_a_kernel_runs_with_no_folder_to_write_to(source, monkeypatch):
    (source.parent / "__pycache__").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(source))
    monkeypatch.setenv("HOME", str(source))
    assert [had_to_compile(source), had_to_compile(source)] == [True, True]


def test_an_upgrade_compiles_anew_even_what_it_did_not_change(source, monkeypatch):
    for release in (b"earlier", b"later"):
        monkeypatch.setattr(kernel_cache, "_installed_release", lambda release=release: release)
        assert [had_to_compile(source), had_to_compile(source)] == [True, False]


def test_code_that_was_replaced_since_its_import_is_not_stored_as_the_new_version(source):
    earlier = imported(source)
    source.write_text(SOURCE.format(10))
    os.utime(source, (0, 0))
    assert (earlier(3), imported(source)(3)) == (6, 30)


def test_a_noticeable_wait_is_explained_once(source, monkeypatch, caplog):
    monkeypatch.setattr(compiled, "_NOTICEABLE_WAIT_S", -1)
    monkeypatch.setattr(compiled._compile_clock, "_has_explained", False)
    fare = imported(source)
    assert (fare(3), fare(0.5)) == (6, 1)
    assert caplog.messages == [compiled.COMPILING]
