"""What surrounds any service: its settings, its log, and an exit that nothing can hold up."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

from ridemarket.errors import InputError, RidemarketError
from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.logs import start_logging


@contextmanager
def serving(service: str, monitor: str | None) -> Iterator[tuple[Environment, Address | None]]:
    environment = Environment.read()
    monitor_address = Address.parse(monitor) if monitor else None
    log = start_logging(service, environment.log_level)
    status = 1
    try:
        yield environment, monitor_address
        status = 0
    except KeyboardInterrupt:  # Told to stop before the service had its own signal handlers.
        status = 0
    except InputError:
        raise
    except RidemarketError as error:
        log.error(str(error))
    except Exception:
        log.exception("failed")
    # A client library's thread that is stuck on a dead server would keep the process alive.
    logging.shutdown()
    os._exit(status)
