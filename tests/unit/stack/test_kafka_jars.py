"""The cache's guarantees, with a script in the place of `mvn`, and no network."""

import os
import queue
import select
import signal
import socket
import subprocess
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from ridemarket.errors import UnavailableError
from ridemarket_stack import LocalStack, jar_download, kafka_class_path
from ridemarket_stack.kafka_jars import BROKER_JARS

DELIVER = 'mkdir -p target/dependency; cp "$HOME/kafka.jar" target/dependency; echo >> "$HOME/runs"'


@pytest.fixture
def maven_does(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    with zipfile.ZipFile(tmp_path / "kafka.jar", "w") as jar:
        jar.writestr("Kafka.class", "")

    def install(script):
        (tmp_path / "mvn").write_text(f'#!/bin/sh\n[ "$1" = --version ] && exit\n{script}\n')
        (tmp_path / "mvn").chmod(0o755)

    return install


def cached_names():
    return [path.name for path in BROKER_JARS.folder.iterdir()]


def test_downloads_that_start_together_fetch_once(maven_does, tmp_path):
    maven_does(f"sleep 0.5; {DELIVER}")
    downloads = [subprocess.Popen(BROKER_JARS.download_argv) for _ in range(2)]
    assert [download.wait() for download in downloads] == [0, 0]
    assert (tmp_path / "runs").read_text() == "\n"
    assert cached_names() == ["kafka.jar"]


def test_a_killed_download_leaves_nothing_that_the_next_one_trusts(maven_does, tmp_path):
    maven_does(f'{DELIVER}; echo half > target/dependency/half.jar; touch "$HOME/half"; sleep 300')
    with subprocess.Popen(BROKER_JARS.download_argv, start_new_session=True) as download:
        while not (tmp_path / "half").exists() and download.poll() is None:
            time.sleep(0.02)
        os.killpg(download.pid, signal.SIGKILL)
    assert not BROKER_JARS.folder.exists()

    maven_does(DELIVER)
    assert kafka_class_path() == f"{BROKER_JARS.folder}/*"
    assert cached_names() == ["kafka.jar"]


def test_a_damaged_jar_never_enters_the_cache(maven_does):
    maven_does(f"{DELIVER}; echo '<html>' > target/dependency/scala.jar")
    with pytest.raises(UnavailableError, match=r"scala\.jar arrived damaged"):
        kafka_class_path()
    assert not BROKER_JARS.folder.exists()


def test_a_failed_download_gives_the_cause_and_the_way_out(maven_does, tmp_path):
    maven_does("echo '[ERROR] Network is unreachable'; exit 1")
    with LocalStack(tmp_path / "state") as stack:
        stack.start_kafka()
        with pytest.raises(UnavailableError, match=r"(?s)Network is unreachable.*RIDEMARKET_KAFKA"):
            stack.wait_until_ready()


def test_a_service_that_exits_during_the_download_is_said_to_wait(maven_does, tmp_path):
    maven_does("sleep 300")
    progress = queue.Queue()
    with LocalStack(tmp_path / "state", report=progress.put) as stack:
        stack.start_kafka()
        stack.start_service("ledger", ["false"], ready=lambda: False)
        of_ledger = (line for line in iter(progress.get, None) if line.startswith("ledger"))
        assert [*islice(of_ledger, 2)] == ["ledger: starting", "ledger: waiting for kafka"]


def test_jgo_stands_in_for_a_broken_maven_and_stops_at_its_first_failure(
    maven_does, tmp_path, monkeypatch
):
    maven_does("")
    (tmp_path / "mvn").write_text("#!/bin/sh\nexit 1\n")
    with socket.create_server(("127.0.0.1", 0)) as proxy, ThreadPoolExecutor() as pool:
        monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{proxy.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "")
        download = pool.submit(kafka_class_path)
        proxy.accept()[0].close()
        with pytest.raises(UnavailableError, match="jgo said"):
            download.result()
        assert select.select([proxy], [], [], 0)[0] == [], "it carried on to another request"


def test_a_full_disk_is_not_blamed_on_the_network(maven_does, tmp_path, monkeypatch):
    maven_does(DELIVER)
    monkeypatch.setattr("ridemarket_stack.disk.free_bytes", lambda folder: 0)
    with pytest.raises(OSError, match="nearly full"):
        jar_download.download(BROKER_JARS.folder, ["org.apache.kafka:kafka:1"])
    assert not (tmp_path / "runs").exists()
