"""Checks of what the local stack and the kernels need from this machine."""

import shutil
import zipfile

from ridemarket.errors import UnavailableError
from ridemarket.kernel_cache import cache_folders
from ridemarket_runtime.address import LOOPBACK
from ridemarket_stack import disk, java_command
from ridemarket_stack.java import major_version
from ridemarket_stack.kafka_jars import BROKER_JARS, DOWNLOAD_MB, KAFKA_VERSION
from ridemarket_stack.postgres_access import postgres_account, postgres_version
from ridemarket_stack.state_folder import StateFolder


def java() -> str:
    command = java_command()
    return f"Java {major_version(command)}, at {command}"


def kafka_jars() -> str:
    folder = BROKER_JARS.folder
    if not folder.exists():
        if trouble := disk.obstacle(folder) or disk.shortage(folder):
            raise UnavailableError(
                f"Kafka cannot be downloaded: {trouble}. Set XDG_CACHE_HOME to another folder."
            )
        means = "mvn" if shutil.which("mvn") else "jgo"
        return f"Not here yet. The first run fetches {DOWNLOAD_MB} MB with {means}, into {folder}"
    jars = {*folder.glob("*.jar"), BROKER_JARS.main_jar}
    if damaged := sorted(jar for jar in jars if not zipfile.is_zipfile(jar)):
        raise UnavailableError(
            f"{damaged[0]} is missing or damaged. Delete its folder, and the next run fetches it."
        )
    return f"Kafka {KAFKA_VERSION}, {len(jars)} jars in {folder}"


def postgres_programs() -> str:
    account = postgres_account()
    return postgres_version() + (f", to be run as {account.name}" if account else "")


def kernels() -> str:
    folder = next((each for each in cache_folders() if not disk.obstacle(each)), None)
    trouble = disk.shortage(folder) if folder else disk.obstacle(cache_folders()[-1])
    if folder is None or trouble:
        raise UnavailableError(
            f"Compiled code cannot be kept, so every command would compile anew: {trouble}. "
            "Set NUMBA_CACHE_DIR to another folder."
        )
    if count := len([*folder.rglob("*.nbi")]):
        return f"{count} compiled, under {folder}"
    return f"None yet. The first run compiles them under {folder}, in about a minute"


def state_folder(folder: StateFolder) -> str:
    folder.check_is_ours()
    if trouble := disk.obstacle(folder.path):
        raise UnavailableError(
            f"The stack cannot keep its state: {trouble}. "
            "Set RIDEMARKET_STATE_DIR to another folder."
        )
    if owner := folder.owner():
        return f"{folder.path}, in use by the stack of process {owner.pid}"
    if leftovers := folder.leftovers():
        names = ", ".join(f"{name} (process {each.pid})" for name, each in leftovers.items())
        raise UnavailableError(
            f"A stack in {folder.path} was killed, and left running: {names}. "
            "Start a stack there again, which stops them."
        )
    return f"{folder.path}{'' if folder.path.exists() else ', which the first run creates'}"


def disk_space(folder: StateFolder) -> str:
    if trouble := disk.shortage(folder.path):
        raise UnavailableError(
            f"The stack needs room, but {trouble}. "
            "Free some space, or set RIDEMARKET_STATE_DIR to a folder on another disk."
        )
    return f"{disk.free_bytes(folder.path) / 1e9:,.1f} GB free for the state folder"


def ports(folder: StateFolder) -> str:
    remembered = folder.ports()
    remembered.find_free()
    if taken := [] if folder.owner() else remembered.taken():
        numbers = ", ".join(map(str, taken))
        return f"Taken since the last run, and so to be replaced: {numbers}"
    return f"Free ones are to be had on {LOOPBACK}"
