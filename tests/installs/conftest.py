"""Installations outside the checkout, on a `PATH` with no compiler."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMPILERS = r"(.*-)?(cc|c\+\+|c89|c99|gcc|g\+\+|clang\S*|gfortran|rustc|cargo|ld|as)(-[\d.]+)?"


@pytest.fixture(scope="session")
def workspace():
    """Unlike pytest's own folders, any user can enter it."""
    with tempfile.TemporaryDirectory(prefix="ridemarket-installs-") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@pytest.fixture(scope="session")
def toolbox(workspace):
    """Makes a folder for `PATH`, with the system's programs less the compilers and those named."""

    def without(*unwanted):
        folder = Path(tempfile.mkdtemp(dir=workspace))
        folder.chmod(0o755)
        names = {path.name for place in os.defpath.split(":") for path in Path(place).iterdir()}
        for name in (names | {"git", "java", "mvn"}) - set(unwanted):
            program = shutil.which(name, path=os.defpath) or shutil.which(name)
            if program and not re.fullmatch(COMPILERS, name):
                (folder / name).symlink_to(program)
        return str(folder)

    return without


@pytest.fixture(scope="session", params=["wheel", "git"])
def installation(request, workspace, toolbox):
    """The wheel gets the oldest dependencies that are allowed, and the last commit the newest."""
    venv = workspace / request.param
    subprocess.run([public_python(), "-m", "venv", venv], check=True)
    if request.param == "wheel":
        build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", "-d", workspace]
        subprocess.run(build, cwd=ROOT, check=True)
        wanted = ["--constraint", ROOT / "constraints.txt", *workspace.glob("*.whl")]
    else:
        wanted = [f"git+{ROOT.as_uri()}"]
    # Or pip could take from its cache something that a compiler once built.
    install = [venv / "bin/pip", "install", "--quiet", "--only-binary=:all:", *wanted]
    subprocess.run(install, cwd=workspace, env=os.environ | {"PATH": toolbox()}, check=True)
    return venv


def public_python():
    """Root's own Python, as from pyenv, may be out of other users' reach."""
    is_new_enough = "import sys, ensurepip; sys.exit(sys.version_info < (3, 11))"
    own = Path(sys.executable).resolve()
    for python in (own, shutil.which("python3", path=os.defpath)):
        try:
            user = "nobody" if os.geteuid() == 0 else None
            subprocess.run([python, "-c", is_new_enough], user=user, cwd="/", check=True)
        except (OSError, subprocess.CalledProcessError):
            continue
        return python
    return own
