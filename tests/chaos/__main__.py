import shutil
import tempfile
from pathlib import Path

import typer

from tests.chaos.trial import run_trial


def main(faults: int = 50, seed: int = 1, policy: str = "lookahead") -> None:
    """The seed fixes the cities, the faults and their order, but not the instant that each hits."""
    folder = Path(tempfile.mkdtemp(prefix="ridemarket-chaos-"))
    print(f"Logs are in {folder}, which is kept if the run fails.")
    verdict = run_trial(folder, fault_count=faults, seed=seed, policy=policy, tasks=2000, day_s=60)
    print(
        f"After {faults} faults, all {verdict.decisions:,} decisions of {verdict.markets} markets "
        f"equal simulate's, on the topic and in the ledger. The {verdict.repeats:,} repeats were "
        f"identical. Dead letters: {verdict.dead_letters:,}."
    )
    shutil.rmtree(folder)


typer.run(main)
