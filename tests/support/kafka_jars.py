"""Kafka's jars, for the tests that run Java themselves."""

import subprocess

from ridemarket.errors import UnavailableError
from ridemarket_stack.kafka_jars import BROKER_JARS, Jars


def kafka_class_path(*, tools=False):
    """For `java -cp`: the broker, or tools such as the console producer. Downloads them once."""
    jars = Jars("kafka-tools") if tools else BROKER_JARS
    if not jars.folder.exists():
        download = subprocess.run(jars.download_argv, capture_output=True, text=True, check=False)
        if download.returncode != 0:
            raise UnavailableError(download.stderr.strip())
    return jars.class_path
