import pytest

from ridemarket.errors import InputError
from ridemarket_console.gate import host_names
from ridemarket_console.tiles import Tiles


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        ("https://{s}.tiles.example/{z}/{x}/{y}{r}.png", "https://*.tiles.example"),
        ("http://localhost:81/t?z={z}&x={x}&y={-y}", "http://localhost:81"),
    ],
)
def test_the_page_may_load_images_from_the_tile_source_alone(url, origin):
    assert Tiles.parse(url, "").origin == origin


@pytest.mark.parametrize(
    "url",
    [
        "tiles.example/{z}/{x}/{y}.png",
        "https://tiles.example/{z}/{x}.png?key=hunter2",
        "https://tiles.example/{z}/{x}/{y}.png?key={key}",
        "https://me:hunter2@tiles.example/{z}/{x}/{y}.png",
        "https://tiles.example;script-src/{z}/{x}/{y}.png",
    ],
)
def test_a_bad_tile_source_is_refused_without_its_secrets(url):
    with pytest.raises(InputError, match=r"--tiles .*tiles\.example") as refusal:
        Tiles.parse(url, "")
    assert "hunter2" not in str(refusal.value)


def test_an_allowed_host_is_its_name_in_any_case_and_on_any_port():
    assert host_names(["Ops.Example:8080", "[fd00::1]"]) == {"ops.example", "fd00::1"}


@pytest.mark.parametrize("text", ["https://ops.example", "*", ""])
def test_an_allowed_host_that_could_never_match_is_refused(text):
    with pytest.raises(InputError, match="--allowed-host"):
        host_names([text])
