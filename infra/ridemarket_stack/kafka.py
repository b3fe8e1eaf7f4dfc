"""One Apache Kafka node in KRaft mode, both broker and controller."""

import base64
import uuid
from importlib import resources
from pathlib import Path
from string import Template

from ridemarket_runtime.address import LOOPBACK
from ridemarket_stack.atomic import building, write_private
from ridemarket_stack.java import java_command
from ridemarket_stack.kafka_jars import BROKER_JARS, DOWNLOAD_MB, KAFKA_VERSION
from ridemarket_stack.ports import is_listening
from ridemarket_stack.program import Command, Program, RunStep

_JVM_OPTIONS = (
    "-Xms256m",
    "-Xmx1g",
    "-XX:+UseG1GC",
    "-XX:MaxGCPauseMillis=20",
    "-XX:+ExitOnOutOfMemoryError",
    "-XX:-UsePerfData",  # Its file would stay in /tmp after kill -9.
    "-Djava.net.preferIPv4Stack=true",
    "-Dlog4j2.configurationFile=log4j2.properties",
)
_SHORT_LIVED_JVM = "-XX:TieredStopAtLevel=1"


class Kafka:
    """Runs inside its folder, so that no path has to survive Java's quoting rules."""

    def __init__(self, folder: Path, port: int, controller_port: int) -> None:
        self.address = f"{LOOPBACK}:{port}"
        self._folder = folder
        self._port = port
        self._controller_address = f"{LOOPBACK}:{controller_port}"
        self._java = [str(java_command()), *_JVM_OPTIONS, "-cp", BROKER_JARS.class_path]

    def program(self) -> Program:
        # The broker opens its port only once it has recovered its logs and may serve them.
        return Program(
            name="kafka", prepare=self._prepare, is_ready=lambda: is_listening(self._port)
        )

    def _prepare(self, run: RunStep) -> Command:
        if not BROKER_JARS.folder.exists():
            doing = f"downloading Apache Kafka {KAFKA_VERSION} ({DOWNLOAD_MB} MB)"
            run(doing, Command(BROKER_JARS.download_argv))
        if not self._folder.exists():
            with building(self._folder) as draft:
                self._configure(draft)
                run("formatting its storage", self._format_command(draft))
        self._configure(self._folder)
        return Command([*self._java, "kafka.Kafka", "server.properties"], cwd=self._folder)

    def _configure(self, folder: Path) -> None:
        for name in ("server.properties", "log4j2.properties"):
            template = Template((resources.files("ridemarket_stack") / name).read_text())
            text = template.substitute(broker=self.address, controller=self._controller_address)
            write_private(folder / name, text)

    def _format_command(self, folder: Path) -> Command:
        cluster_id = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        tool = [*self._java, _SHORT_LIVED_JVM, "kafka.tools.StorageTool"]
        arguments = ["format", "--config=server.properties", f"--cluster-id={cluster_id}"]
        return Command([*tool, *arguments], cwd=folder)
