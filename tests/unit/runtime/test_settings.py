import pytest

from ridemarket import InputError
from ridemarket_runtime.address import Address
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment


def test_a_bad_variable_is_named_with_its_value_and_the_way_out(monkeypatch):
    monkeypatch.setenv("RIDEMARKET_KAFKA", "kafka://somewhere")
    with pytest.raises(InputError, match=r"RIDEMARKET_KAFKA is 'kafka://somewhere'.*host:port"):
        Environment.read()


def test_what_the_user_set_is_not_overridden():
    published = {"RIDEMARKET_KAFKA": "theirs:1", "RIDEMARKET_OPTIMIZER": "theirs:2"}
    merged = Environment(kafka="mine:1").with_variables(published)
    assert (merged.kafka, merged.optimizer) == ("mine:1", "theirs:2")


@pytest.mark.parametrize("url", ["secret", "mysql://u:secret@h/d", "postgresql://u:a@secret@h/d"])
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
