"""Logs for machines: one JSON object a line, on standard error."""

import json
import logging
from datetime import UTC, datetime

_STANDARD_FIELDS = {*logging.makeLogRecord({}).__dict__, "message", "asctime"}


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


def start_logging(service: str, level: str) -> logging.Logger:
    """Libraries speak only from WARNING up, unless the level is DEBUG."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines(service))
    logging.basicConfig(
        handlers=[handler], level=logging.INFO if level == "DEBUG" else logging.WARNING, force=True
    )
    logging.captureWarnings(True)
    if level != "DEBUG":
        # It logs three lines for each attempt to reach a broker, and raises if all of them fail.
        logging.getLogger("kafka.net").setLevel(logging.CRITICAL)
    for package in (f"ridemarket_{service}", "ridemarket_runtime"):
        logging.getLogger(package).setLevel(level)
    return logging.getLogger(f"ridemarket_{service}")
