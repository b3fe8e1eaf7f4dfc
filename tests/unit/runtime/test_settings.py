import traceback

import pytest

from ridemarket import InputError
from ridemarket_runtime.address import Address
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment


def test_a_bad_variable_is_named_with_its_value_and_the_way_out(monkeypatch):
    monkeypatch.setenv("RIDEMARKET_KAFKA", "kafka://somewhere")
    with pytest.raises(InputError, match=r"RIDEMARKET_KAFKA is 'kafka://somewhere'.*host:port"):
        Environment.read()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("KAFKA", "me:hunter2@broker:9092"),
        ("TOKEN", "hunter2 hunter2"),
        ("TOKEN_FILE", "hunter2"),
        ("DATABASE_URL_FILE", "postgresql://me:hunter2@host/books"),
        ("TLS_KEY", "hunter2" * 100),
        ("KAFKA_CERT", "-----BEGIN PRIVATE KEY-----\nhunter2"),
    ],
)
def test_a_bad_variable_that_may_hold_a_secret_is_not_repeated(monkeypatch, name, value):
    monkeypatch.setenv(f"RIDEMARKET_{name}", value)
    with pytest.raises(InputError, match=f"RIDEMARKET_{name} ") as refusal:
        Environment.read()
    assert "hunter2" not in "".join(traceback.format_exception(refusal.value))


def test_a_secret_from_a_file_is_passed_on_as_the_files_absolute_path(monkeypatch, tmp_path):
    (tmp_path / "token").write_text("hunter2\r\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RIDEMARKET_TOKEN_FILE", "token")
    environment = Environment.read().with_variables({})
    assert environment.token.get_secret_value() == "hunter2"
    assert environment.variables()["RIDEMARKET_TOKEN_FILE"] == str(tmp_path / "token")
    assert "hunter2" not in f"{environment.variables()} {environment!r}"


@pytest.mark.parametrize("content", ["", "\n", "one\ntwo", "x" * 5000])
def test_a_file_that_is_not_one_secret_is_refused_and_not_taken_for_none(tmp_path, content):
    (tmp_path / "token").write_text(content)
    with pytest.raises(InputError, match="must hold the secret alone"):
        Environment().with_variables({"RIDEMARKET_TOKEN_FILE": str(tmp_path / "token")})


def test_a_secret_and_its_file_cannot_both_be_set(monkeypatch):
    monkeypatch.setenv("RIDEMARKET_TOKEN", "one")
    monkeypatch.setenv("RIDEMARKET_TOKEN_FILE", "other")
    with pytest.raises(InputError, match="both set"):
        Environment.read()


def test_a_secret_that_a_child_inherits_is_not_written_down(monkeypatch):
    monkeypatch.setenv("RIDEMARKET_TOKEN", "inherited")
    monkeypatch.setenv("RIDEMARKET_POLICIES", "mine=module:Class")
    assert Environment(kafka_password="given").variables() == {
        "RIDEMARKET_KAFKA_PASSWORD": "given",
        "RIDEMARKET_POLICIES": "mine=module:Class",
    }


@pytest.mark.parametrize(
    ("folder", "expected"), [("a b", "{}/rules/my.py"), ("a,b", "rules/my.py")]
)
def test_a_policys_file_is_passed_on_by_a_path_that_others_can_follow(
    monkeypatch, tmp_path, folder, expected
):
    (here := tmp_path.resolve() / folder).mkdir()
    monkeypatch.chdir(here)
    monkeypatch.setenv("RIDEMARKET_POLICIES", "one=package.module:One, two=rules/my.py:Two")
    one, two = Environment.read().variables()["RIDEMARKET_POLICIES"].split(",")
    assert (one, two.strip()) == ("one=package.module:One", f"two={expected.format(here)}:Two")


def test_what_the_user_set_is_not_overridden():
    published = {"RIDEMARKET_KAFKA": "theirs:1", "RIDEMARKET_OPTIMIZER": "theirs:2"}
    merged = Environment(kafka="mine:1").with_variables(published)
    assert (merged.kafka, merged.optimizer) == ("mine:1", "theirs:2")


@pytest.mark.parametrize(
    "url",
    ["secret", "mysql://u:secret@h/d", "postgresql://u:a@secret@h/d", "postgresql://u/v:secret@h"],
)
def test_a_bad_database_url_is_refused_without_being_repeated(url):
    with pytest.raises(InputError, match="not a Postgres URL") as refusal:
        Database(Environment(database_url=url))
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "address"),
    [("80", "127.0.0.1:80"), (":80", "127.0.0.1:80"), ("a.b:1", "a.b:1"), ("[::1]:9", "[::1]:9")],
)
def test_an_address_without_a_host_is_on_loopback(text, address):
    assert str(Address.parse(text)) == address
