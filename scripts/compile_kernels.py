"""Compile the hot loops afresh, so that no first command has to wait for them.

Numba notices a change to a kernel's own file, but not to what it inlines from other files.
"""

from pathlib import Path

for stale in Path(__file__).parents[1].glob("shared/**/__pycache__/*.nb[ic]"):
    stale.unlink()

import ridemarket  # noqa: E402

ridemarket.solve(ridemarket.generate_city(60, 8), "exact", limits=ridemarket.Limits(gap=0))
mishaps = ridemarket.Mishaps(decline_rate=0.3, delay_rate=0.5)
ridemarket.simulate(ridemarket.generate_city(200, 20), "lookahead", mishaps=mishaps)
