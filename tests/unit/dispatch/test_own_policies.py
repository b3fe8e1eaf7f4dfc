import pytest

from ridemarket import InputError, RidemarketError, register_policy, simulate
from ridemarket.dispatch import policies
from tests.support.builders import driver, market, task

DAY = market(
    [task("first"), task("second", published=30, start=40, end=50, pickup=5)],
    [driver("a"), driver("b", origin=3)],
)


@pytest.fixture(autouse=True)
def _registry_of_its_own(monkeypatch):
    monkeypatch.setattr(policies, "POLICIES", dict(policies.POLICIES))


def register(score):
    register_policy("mine", type("Mine", (), {"score": staticmethod(score)}))


def test_a_policy_sees_what_each_candidate_has_earned():
    register(lambda _, candidates: -candidates.profit)
    assert simulate(DAY, "mine").routes == {"a": ("first",), "b": ("second",)}


def test_scores_may_be_a_list_of_whole_numbers():
    register(lambda _, candidates: [d.driver_id == "b" for d in candidates.drivers])
    assert simulate(DAY, "mine").routes == {"b": ("first", "second")}


def test_a_policy_that_changes_its_arrays_changes_no_books():
    def score(_, candidates):
        margin = candidates.margin
        margin *= 2
        return margin

    register(score)
    assert simulate(DAY, "mine").profit == simulate(DAY).profit


@pytest.mark.parametrize("scores", [1.0, [1.0], [1.0, float("nan")], None])
def test_unusable_scores_are_named(scores):
    register(lambda *_: scores)
    with pytest.raises(RidemarketError, match=r"Mine\.score returned .* each of its 2 candidates"):
        simulate(DAY, "mine")


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ("mine", "Write name=module:Class"),
        ("mine=no_such_module:Mine", "cannot be loaded .ModuleNotFoundError"),
        ("mine=missing.py:Mine", "cannot be loaded .FileNotFoundError"),
        ("mine=json:Mine", "json has no Mine"),
        ("mine=json:JSONDecoder", "a method score"),
        ("nearest=json:JSONDecoder", "ridemarket's own"),
    ],
)
def test_a_bad_setting_says_what_is_wrong(monkeypatch, setting, complaint):
    monkeypatch.setenv("RIDEMARKET_POLICIES", setting)
    with pytest.raises(InputError, match=complaint):
        simulate(DAY, "mine")


@pytest.mark.parametrize("kind", [InputError, OSError])
def test_a_policys_failure_passes_for_neither_a_bad_event_nor_a_bad_machine(kind):
    def score(*_):
        raise kind("no weights")

    register(score)
    with pytest.raises(RidemarketError, match=r"Mine\.score failed: no weights") as raised:
        simulate(DAY, "mine")
    assert not isinstance(raised.value, kind)
