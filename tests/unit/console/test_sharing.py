import pytest

from ridemarket.errors import UnavailableError
from ridemarket_console.sharing import FRESH_S, SharedAnswers


def test_the_same_question_is_worked_out_again_only_once_its_answer_is_stale():
    times, answers = iter([0, FRESH_S / 2, FRESH_S / 2, FRESH_S]), iter(range(9))
    shared = SharedAnswers(clock=lambda: next(times))
    assert [shared.get(question, lambda: next(answers)) for question in "aaba"] == [0, 0, 1, 2]


def test_a_failure_is_shared_too():
    def fail():
        raise UnavailableError("away")

    shared = SharedAnswers(clock=lambda: 0)
    for work_out in (fail, lambda: "fine"):
        with pytest.raises(UnavailableError, match="away"):
            shared.get("question", work_out)
