"""The container files, as far as they can be checked without a Docker engine."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from ridemarket_stack.kafka_jars import KAFKA_VERSION

ROOT = Path(__file__).parents[2]
SECRETS = {"POSTGRES_PASSWORD": "chosenByTheUser", "RIDEMARKET_TOKEN": "alsoChosenByTheUser"}


def is_installed(compose):
    if not shutil.which(compose[0]):
        return False
    return subprocess.run([*compose, "version"], capture_output=True).returncode == 0


@pytest.fixture(scope="module")
def compose_config():
    compose = next(filter(is_installed, (["docker", "compose"], ["docker-compose"])), None)
    if compose is None:
        pytest.skip("neither `docker compose` nor `docker-compose` is installed")

    def config(**changes):
        argv = [*compose, "--file", ROOT / "docker-compose.yml", "config"]
        env = os.environ | SECRETS | changes
        return subprocess.run(argv, env=env, capture_output=True, text=True)

    return config


@pytest.fixture(scope="module")
def resolved(compose_config):
    """The file as Compose understands it."""
    answer = compose_config()
    assert answer.returncode == 0, answer.stderr
    return answer.stdout


def copied_into_the_image():
    lines = (ROOT / "infra/Dockerfile").read_text().splitlines()
    copies = [shlex.split(line) for line in lines if re.match("COPY (?!--from)", line)]
    return [source for _, *sources, _ in copies for source in sources]


def test_compose_describes_the_servers_and_the_services(resolved):
    section = re.search(r"^services:\n((?: .*\n)+)", resolved, re.MULTILINE)[1]
    services = re.findall(r"^  (\w+):", section, re.MULTILINE)
    assert sorted(services) == ["console", "dispatcher", "kafka", "ledger", "optimizer", "postgres"]
    assert f"image: apache/kafka:{KAFKA_VERSION}" in section
    assert section.count("postgresql://ridemarket:chosenByTheUser@postgres:5432/ridemarket") == 4
    assert section.count("RIDEMARKET_TOKEN: alsoChosenByTheUser") == 2


def test_prometheus_scrapes_every_service_of_compose():
    served = re.findall(r"command: \[serve, (\w+)", (ROOT / "docker-compose.yml").read_text())
    scraping = (ROOT / "infra/monitoring/prometheus.yml").read_text()
    assert served
    assert re.findall(r"names: \[(\w+)\]", scraping) == served


@pytest.mark.parametrize("name", SECRETS)
def test_compose_has_no_default_for_a_secret(compose_config, name):
    answer = compose_config(**{name: ""})
    assert answer.returncode != 0
    assert "choose one of" in answer.stderr


def test_compose_publishes_on_loopback_only():
    text = (ROOT / "docker-compose.yml").read_text()
    published = "".join(re.findall(r"ports:\n((?: +- .*\n)+)", text)).splitlines()
    assert len(published) >= text.count("ports:") > 0
    assert all(line.strip().startswith("- 127.0.0.1:") for line in published)


def test_the_build_context_is_exactly_what_the_dockerfile_copies():
    ignore_rules = (ROOT / ".dockerignore").read_text().splitlines()
    let_through = [rule[1:] for rule in ignore_rules if rule.startswith("!")]
    assert sorted(let_through) == sorted(copied_into_the_image())


def test_the_files_that_the_dockerfile_copies_build_the_whole_wheel(tmp_path):
    pytest.importorskip("hatchling")
    for name in copied_into_the_image():
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, tmp_path / name)
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel"]
    subprocess.run(build, cwd=tmp_path, check=True)

    (wheel,) = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert "ridemarket_stack/server.properties" in names
    for package in ROOT.glob("services/*/__init__.py"):
        assert f"{package.parent.name}/__init__.py" in names
