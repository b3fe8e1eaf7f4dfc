"""Downloads jars: `python -m ridemarket_stack.jar_download FOLDER GROUP:ARTIFACT:VERSION...`

It is a program of its own so that the stack can stop it at any point, as it would any child.
"""

import os
import pwd
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import filelock
from jgo.maven import Artifact, MavenContext, PythonResolver

from ridemarket.errors import UnavailableError
from ridemarket_stack import disk
from ridemarket_stack.atomic import building

_COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
_MAVEN_OPTIONS = (
    "--batch-mode",
    "--quiet",
    "--strict-checksums",
    "--update-snapshots",  # Or Maven remembers a failed download until tomorrow.
    "-DincludeScope=runtime",
    # By default it waits half an hour for a silent server. Maven 3.8 and 3.9 differ in the names.
    "-Daether.connector.requestTimeout=15000",
    "-Daether.connector.http.retryHandler.count=0",
    "-Dmaven.wagon.rto=15000",
    "-Dmaven.wagon.http.retryHandler.count=0",
)


def download(folder: Path, coordinates: Sequence[str]) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(f"{folder}.lock"):
        if folder.exists():
            return
        # Asked beforehand, because Maven and jgo tell of a full disk as a failed download.
        if shortage := disk.shortage(folder.parent):
            raise OSError(shortage)
        with building(folder) as draft:
            scratch = draft / "scratch"
            scratch.mkdir()
            # Maven comes first because it knows the user's mirror, proxy and credentials.
            resolve = _resolve_with_maven if _maven_works() else _resolve_with_jgo
            for jar in resolve(coordinates, scratch):
                _copy_checked(jar, draft / jar.name)
            shutil.rmtree(scratch)


def _maven_works() -> bool:
    try:
        subprocess.run(["mvn", "--version"], capture_output=True, timeout=10, check=True)
    except (OSError, subprocess.SubprocessError):
        return False
    return True


def _resolve_with_maven(coordinates: Sequence[str], scratch: Path) -> list[Path]:
    (scratch / "pom.xml").write_text(_pom(coordinates))
    maven = subprocess.run(
        ["mvn", *_MAVEN_OPTIONS, *_repository_option(scratch), _COPY_DEPENDENCIES],
        cwd=scratch,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if maven.returncode != 0:
        first_error = re.search(r"\[ERROR] (.*)", maven.stdout)
        raise UnavailableError(f"mvn said: {first_error[1] if first_error else maven.stderr}")
    return list(scratch.glob("target/dependency/*.jar"))


def _repository_option(scratch: Path) -> list[str]:
    """Maven keeps its files in the account's home, whatever `HOME` says, and some have none."""
    with suppress(KeyError):
        if not disk.obstacle(Path(pwd.getpwuid(os.getuid()).pw_dir, ".m2")):
            return []
    return [f"-Dmaven.repo.local={scratch / 'repository'}"]


def _pom(coordinates: Sequence[str]) -> str:
    identity = "<groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version>".format
    dependencies = "".join(
        f"<dependency>{identity(*coordinate.split(':'))}</dependency>" for coordinate in coordinates
    )
    return (
        f"<project><modelVersion>4.0.0</modelVersion>{identity('ridemarket', 'jars', '1')}"
        f"<dependencies>{dependencies}</dependencies></project>"
    )


class _StrictResolver(PythonResolver):
    """jgo passes over a description that it fails to fetch, and drops the jars named there."""

    def download(self, artifact: Artifact) -> Path | None:
        try:
            return super().download(artifact)
        except (OSError, RuntimeError) as error:
            raise UnavailableError(f"jgo said: {error}") from error


def _resolve_with_jgo(coordinates: Sequence[str], scratch: Path) -> list[Path]:
    """Avoids `jgo.build`, which downloads a whole JDK to sort the jars into modules."""
    # A repository of our own, so that no half-written file outlives an interrupted download.
    context = MavenContext(resolver=_StrictResolver(), repo_cache=scratch)
    # Without "!", each artifact's version pins apply to the others, and give an old kafka-clients.
    wanted = [context.create_dependency(f"{coordinate}!") for coordinate in coordinates]
    direct, indirect = context.resolver.resolve(wanted)
    needed = [each for each in indirect if each.scope in ("compile", "runtime")]
    return [dependency.artifact.resolve() for dependency in (*direct, *needed)]


def _copy_checked(jar: Path, destination: Path) -> None:
    """What enters the cache is never looked at again, so it must be whole."""
    try:
        with zipfile.ZipFile(jar) as archive:
            damaged = archive.testzip() is not None
    except zipfile.BadZipFile:
        damaged = True
    if damaged:
        raise UnavailableError(f"{jar.name} arrived damaged.")
    shutil.copyfile(jar, destination)


def main(folder: str, *coordinates: str) -> None:
    # As an exception, so that the part that has arrived gets deleted.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    try:
        download(Path(folder), coordinates)
    except UnavailableError as error:
        sys.exit(
            f"{error}\nCannot download {coordinates[0]} from Maven Central. Check the network and "
            "try again, or set RIDEMARKET_KAFKA to a broker of your own."
        )
    except OSError as error:
        sys.exit(f"Cannot store Kafka: {error}. Set XDG_CACHE_HOME to another folder.")


if __name__ == "__main__":
    main(*sys.argv[1:])
