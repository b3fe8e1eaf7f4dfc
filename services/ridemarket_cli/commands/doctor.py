"""`ridemarket doctor`."""

from pathlib import Path
from typing import Annotated

import typer

from ridemarket_cli import options


def doctor(
    state_dir: Annotated[
        Path | None,
        typer.Option(help="The local stack's folder to check.", show_default="your state folder"),
    ] = None,
    json: options.Json = False,
) -> None:
    """Check this machine and your servers, and say how to mend what fails. It changes nothing.

    Exits with 1 if any check fails.

    Example: ridemarket doctor
    """
    from ridemarket_cli import output
    from ridemarket_cli.checkup.findings import examine

    findings = examine(state_dir)
    failures = sum(not finding.ok for finding in findings)
    if json:
        output.print_json({"ok": not failures, "checks": [each._asdict() for each in findings]})
    else:
        width = max(len(finding.name) for finding in findings)
        for name, ok, detail in findings:
            output.say(f"{'ok' if ok else 'FAIL':4}  {name:{width}}  {detail}")
        total = len(findings)
        output.say(f"\n{failures} of {total} checks failed." if failures else "\nAll is well.")
    if failures:
        raise typer.Exit(1)
