"""The `ridemarket` command."""

import time

STARTED_AT = time.monotonic() - time.process_time()
"""When the process started, given that all it has done so far has kept one core busy."""
