"""Logs for machines: one JSON object a line, on standard error."""

import json
import logging
import os
from datetime import UTC, datetime

_STANDARD_FIELDS = {*logging.makeLogRecord({}).__dict__, "message", "asctime"}
_REPEAT_INTERVAL_S = 10.0


class _JsonLines(logging.Formatter):
    def __init__(self, service: str) -> None:
        super().__init__()
        self._service = service

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "service": self._service,
            "logger": record.name,
            "message": record.getMessage(),
            **{name: v for name, v in record.__dict__.items() if name not in _STANDARD_FIELDS},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class _FewerRepeats(logging.Filter):
    """While a broker is away, aiokafka logs each of its hundred attempts a second."""

    def __init__(self) -> None:
        super().__init__()
        self._logged_at: dict[tuple[str, int], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.startswith("aiokafka"):
            line = record.pathname, record.lineno
            if record.created < self._logged_at.get(line, 0) + _REPEAT_INTERVAL_S:
                return False
            self._logged_at[line] = record.created
        return True


def quieten_grpc() -> None:
    """Before it is imported. Its core would write a line of its own for each failed handshake."""
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")


def start_logging(service: str, level: str) -> logging.Logger:
    """Libraries speak only from WARNING up, unless the level is DEBUG."""
    quieten_grpc()
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines(service))
    # Never their own DEBUG: aiokafka would log each request, and so the one with the password.
    logging.basicConfig(
        handlers=[handler], level=logging.INFO if level == "DEBUG" else logging.WARNING, force=True
    )
    logging.captureWarnings(True)
    if level != "DEBUG":
        handler.addFilter(_FewerRepeats())
        # It logs three lines for each attempt to reach a broker, and raises if all of them fail.
        logging.getLogger("kafka.net").setLevel(logging.CRITICAL)
    for package in (f"ridemarket_{service}", "ridemarket_runtime"):
        logging.getLogger(package).setLevel(level)
    return logging.getLogger(f"ridemarket_{service}")
