"""Regenerate the Python code for `protos/`, or with `--check` fail if it is out of date."""

import os
import re
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

from grpc_tools import protoc

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / "shared/ridemarket/wire/v1"


def generate() -> dict[str, str]:
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    protos = sorted((ROOT / "protos").rglob("*.proto"))
    with tempfile.TemporaryDirectory() as out:
        includes = ["protoc", f"-I{ROOT / 'protos'}", f"-I{files('grpc_tools') / '_proto'}"]
        messages = [f"--python_out={out}", f"--mypy_out=quiet:{out}", *map(str, protos)]
        services = [f"--grpc_python_out={out}", f"--mypy_grpc_out=quiet:{out}"]
        services += [str(path) for path in protos if "\nservice " in path.read_text()]
        if protoc.main(includes + messages) or protoc.main(includes + services):
            sys.exit(1)
        return {path.name: _relocated(path.read_text()) for path in Path(out).rglob("*_pb2*")}


def _relocated(code: str) -> str:
    """protoc names Python modules after the proto package, but ours live under `wire`."""
    return re.sub(r"ridemarket\.v1(?= import |\.\w+_pb2)", "ridemarket.wire.v1", code)


def main() -> None:
    fresh = generate()
    if "--check" in sys.argv:
        if fresh != {path.name: path.read_text() for path in TARGET.glob("*_pb2*")}:
            sys.exit("The generated protobuf code is out of date. Run `make protos`.")
        return
    for path in TARGET.glob("*_pb2*"):
        path.unlink()
    for name, code in fresh.items():
        (TARGET / name).write_text(code)


if __name__ == "__main__":
    main()
