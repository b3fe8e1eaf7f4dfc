import pytest

from tests.support import reference
from tests.support.cli import ridemarket_json

pytestmark = reference.needs_reference

THOUSANDS = ["porto-1000x20", "porto-1000x100", "porto-1000x100-home", "porto-1000x300"]
MARKETS = ["porto-100x20", *THOUSANDS, "porto-day-scarce", "porto-day", "chicago-day"]


@pytest.mark.parametrize("name", MARKETS)
@pytest.mark.parametrize("rule", ["nearest", "max-margin", "greedy"])
def test_the_papers_algorithms_earn_the_reference_profit_to_the_cent(name, rule, tmp_path):
    online = rule != "greedy"
    command = ("simulate", "--policy") if online else ("solve", "--method")
    result = ridemarket_json(*command, rule, reference.folder(name))
    result.pop("shadow_prices", None)  # Checking these takes the referee minutes on Chicago.
    verdict = reference.referee(reference.folder(name), result, tmp_path, *["--online"] * online)
    assert verdict["profit"] == pytest.approx(reference.expected(name, rule), abs=0.005)


@pytest.mark.parametrize("name", THOUSANDS)
def test_the_bound_meets_the_lp_optimum(name, tmp_path):
    result = ridemarket_json("bound", reference.folder(name))
    verdict = reference.referee(reference.folder(name), result, tmp_path)
    assert verdict["bound"] == pytest.approx(reference.expected(name, "LP bound"), rel=1e-4)


@pytest.mark.parametrize("name", [*THOUSANDS, "porto-day-scarce", "porto-day"])
def test_best_comes_within_a_thousandth_of_its_bound(name, tmp_path):
    result = ridemarket_json("solve", reference.folder(name), "--iterations", 5000, "--gap", 0.001)
    verdict = reference.referee(reference.folder(name), result, tmp_path)
    assert verdict["profit"] >= 0.999 * verdict["bound"]


def test_exact_proves_the_known_optimum(tmp_path):
    result = ridemarket_json("solve", reference.folder("porto-100x20"), "--method", "exact")
    reference.referee(reference.folder("porto-100x20"), result, tmp_path)
    assert result["optimal"]
    known = reference.expected("porto-100x20", "Best plan known")
    assert (result["profit"], result["bound"]) == pytest.approx((known, known), abs=0.005)
