"""How a service is told to stop."""

import signal
import threading


def stop_on_signals() -> threading.Event:
    """From now on, Ctrl-C and SIGTERM only set the event."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    return stop
