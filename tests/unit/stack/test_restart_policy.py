import signal

from ridemarket_stack.restart_policy import (
    HEALTHY_LIFETIME_S,
    LONGEST_DELAY_S,
    MAX_FAILED_FIRST_STARTS,
    MAX_FAILURES_IN_A_ROW,
    Death,
    RestartPolicy,
)

CRASH = Death(status=1, lifetime_s=0.5, a_server_was_away=False)


def policy_of_a_program_that_was_ready():
    policy = RestartPolicy()
    policy.was_ever_ready = True
    return policy


def delays(policy, deaths):
    return [policy.delay_s_after(death) for death in deaths]


def test_a_program_that_was_never_ready_is_given_up_after_a_few_tries():
    *retries, last = delays(RestartPolicy(), [CRASH] * MAX_FAILED_FIRST_STARTS)
    assert all(retries)
    assert last is None


def test_a_program_that_was_ready_backs_off_through_a_long_run_of_failures():
    *retries, last = delays(policy_of_a_program_that_was_ready(), [CRASH] * MAX_FAILURES_IN_A_ROW)
    assert retries == sorted(retries)
    assert retries[0] < retries[-1] == LONGEST_DELAY_S
    assert last is None


def test_being_killed_is_never_held_against_a_program_that_was_ready():
    kills = [CRASH._replace(status=-signal.SIGKILL)] * 500
    assert all(delays(policy_of_a_program_that_was_ready(), kills))


def test_exiting_while_a_server_is_away_is_never_held_against_a_service():
    assert all(delays(RestartPolicy(), [CRASH._replace(a_server_was_away=True)] * 500))


def test_a_healthy_spell_breaks_a_run_of_failures():
    almost_too_many = [CRASH] * (MAX_FAILURES_IN_A_ROW - 1)
    deaths = [*almost_too_many, CRASH._replace(lifetime_s=HEALTHY_LIFETIME_S), *almost_too_many]
    assert all(delays(policy_of_a_program_that_was_ready(), deaths))
