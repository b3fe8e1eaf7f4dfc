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
    verdict = reference.referee(reference.folder(name), result, tmp_path, *["--online"] * online)
    assert verdict["profit"] == pytest.approx(reference.expected(name, rule), abs=0.005)


@pytest.mark.parametrize("name", THOUSANDS)
def test_the_bound_meets_the_lp_optimum(name, tmp_path):
    result = ridemarket_json("bound", reference.folder(name))
    verdict = reference.referee(reference.folder(name), result, tmp_path)
    assert verdict["bound"] == pytest.approx(reference.expected(name, "LP bound"), rel=1e-4)
