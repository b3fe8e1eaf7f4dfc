"""`ridemarket up`."""

from pathlib import Path
from typing import Annotated

import typer


def up(
    state_dir: Annotated[
        Path | None,
        typer.Option(help="Where data and logs are kept.", show_default="your state folder"),
    ] = None,
    bare: Annotated[bool, typer.Option("--bare", help="Kafka and Postgres only.")] = False,
) -> None:
    """Run Kafka, Postgres, the services and the console on this machine, until Ctrl-C.

    Example: ridemarket up --state-dir ./stack
    """
    import shlex
    import time
    from contextlib import suppress

    from ridemarket_cli import deployment, output
    from ridemarket_runtime.broker import Broker
    from ridemarket_runtime.environment import Environment
    from ridemarket_stack import LocalStack, default_state_dir

    environment = Environment.read()
    # Asked only so that a server of the user's that does not answer is told of at once.
    deployment.missing_services(environment)
    optimizer = [] if environment.optimizer else ["optimizer"]
    names = [] if bare else ["dispatcher", "ledger", *optimizer, "console"]
    with (
        suppress(KeyboardInterrupt),
        LocalStack(state_dir or default_state_dir(), report=output.note) as stack,
    ):
        environment = deployment.start_servers(stack, environment)
        environment = deployment.start_services(stack, environment, names)
        stack.wait_until_ready()
        Broker(environment).ensure_topics()
        stack.publish(environment.variables())
        env_file = shlex.quote(str(stack.state_dir / "env"))
        for name in names:
            monitor = f"http://{deployment.monitor_address(stack, name)}"
            output.note(f"{name}: {monitor}/health, {monitor}/metrics")
        output.note(f"Logs: {stack.state_dir / 'logs'}")
        if "console" in names:
            output.note(f"Console: {deployment.console_url(stack, environment)}")
        output.note("Ready. Ctrl-C stops everything and keeps the data.")
        output.note(f"To point another shell at it:  set -a; . {env_file}; set +a")
        while True:
            stack.check()
            time.sleep(0.5)
