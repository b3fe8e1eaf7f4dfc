"""Which jars make up Kafka, and where they are kept."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from ridemarket.errors import UnavailableError

KAFKA_VERSION = "4.4.0"
DOWNLOAD_MB = 43
_LOG4J_VERSION = "2.26.1"
_LOGGING = (
    f"org.apache.logging.log4j:log4j-core:{_LOG4J_VERSION}",
    f"org.apache.logging.log4j:log4j-slf4j-impl:{_LOG4J_VERSION}",
)


@dataclass(frozen=True, slots=True)
class Jars:
    """A Maven artifact of Kafka's, with everything it needs to run."""

    artifact: str

    @property
    def folder(self) -> Path:
        """Exists only once it is complete."""
        name = f"{self.artifact}-{KAFKA_VERSION}-log4j-{_LOG4J_VERSION}"
        return platformdirs.user_cache_path("ridemarket").absolute() / name

    @property
    def main_jar(self) -> Path:
        return self.folder / f"{self.artifact}-{KAFKA_VERSION}.jar"

    @property
    def class_path(self) -> str:
        return str(self.folder / "*")

    @property
    def download_argv(self) -> list[str]:
        coordinates = [f"org.apache.kafka:{self.artifact}:{KAFKA_VERSION}", *_LOGGING]
        download = [sys.executable, "-P", "-m", "ridemarket_stack.jar_download"]
        return [*download, str(self.folder), *coordinates]


BROKER_JARS = Jars("kafka_2.13")
TOOL_JARS = Jars("kafka-tools")


def kafka_class_path(*, tools: bool = False) -> str:
    """For `java -cp`: the broker, or tools such as the console producer. Downloads them once."""
    jars = TOOL_JARS if tools else BROKER_JARS
    if not jars.folder.exists():
        download = subprocess.run(jars.download_argv, capture_output=True, text=True, check=False)
        if download.returncode != 0:
            raise UnavailableError(download.stderr.strip())
    return jars.class_path
