from tests.chaos.trial import CITIES, run_trial


def test_no_decision_is_lost_doubled_or_changed_by_one_fault_of_each_kind(tmp_path):
    verdict = run_trial(tmp_path, fault_count=9, seed=0, policy="lookahead", tasks=300, day_s=15)
    assert verdict.markets >= CITIES
    assert verdict.dead_letters == 0
