"""Each limit is on its page, is above real use, and refuses soon and in little memory."""

import importlib
import re
import resource
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import grpc
import pytest
from kafka.errors import MessageSizeTooLargeError

from ridemarket import InputError, read_market, write_market
from ridemarket.market.market import MAX_DRIVERS
from ridemarket.wire.events import encode_event
from ridemarket.wire.market import encode_market
from ridemarket.wire.v1 import events_pb2
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket_dispatcher.checkpoint import Checkpoint
from ridemarket_dispatcher.markets import MAX_OPEN_MARKETS
from ridemarket_dispatcher.partition import Partition, Record
from ridemarket_optimizer import capacity
from ridemarket_optimizer.receiving import receive
from ridemarket_optimizer.service import SERVICE_NAME
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.optimizer_channel import open_channel
from ridemarket_runtime.topics import MAX_RECORD_BYTES, MAX_RECORD_EVENTS
from tests.support.builders import driver, market, minute, task
from tests.support.live import open_market
from tests.support.secure_optimizer import optimizer

ROOT = Path(__file__).parents[2]
MIB = 1 << 20
REAL_TASKS, REAL_DRIVERS = 140_000, 25_000
# Several times what a refusal takes, so that a busy machine passes too.
SOON_S = 10

_UNITS = {"KiB": 1 << 10, "MiB": MIB, "GiB": 1 << 30, "days": 86_400}


def listed_limits():
    """A row opens with the figure, and ends with the constant that holds it."""
    page = (ROOT / "docs/limits.md").read_text()
    rows = re.findall(r"^\| ([\d,]+) (\w+).*`([\w.]+)\.(MAX_\w+)` \|$", page, re.MULTILINE)
    assert len(rows) == page.count(".MAX_")
    return {(m, name): int(n.replace(",", "")) * _UNITS.get(unit, 1) for n, unit, m, name in rows}


def test_the_page_gives_the_figures_that_are_in_the_code():
    listed = listed_limits()
    assert listed == {key: getattr(importlib.import_module(key[0]), key[1]) for key in listed}


def test_the_page_has_every_limit_on_what_the_services_take_in():
    defined = {
        (f"{path.parent.name}.{path.stem}", name)
        for package in ("dispatcher", "optimizer", "runtime")
        for path in ROOT.glob(f"services/ridemarket_{package}/*.py")
        for name in re.findall(r"^(MAX_\w+) =", path.read_text(), re.MULTILINE)
    }
    assert defined
    assert defined - listed_limits().keys() == set()


def field(number, content):
    """As protobuf writes a message or a string."""
    size, head = len(content), [number << 3 | 2]
    while size > 0x7F:
        head, size = [*head, size & 0x7F | 0x80], size >> 7
    return bytes([*head, size]) + content


def test_the_largest_real_day_is_taken_with_long_ids_and_a_plan():
    extras = {"ride_km": 1, "willingness_to_pay": 1, "finished_at": minute(19.00001)}
    day = encode_market(market([task("t" * 64, **extras)], [driver("d" * 64)]))
    tasks = field(2, day.tasks[0].SerializeToString()) * REAL_TASKS
    drivers = field(3, day.drivers[0].SerializeToString()) * REAL_DRIVERS
    route = field(1, b"d" * 64) + field(2, field(1, b"t" * 64)) * 6
    data = field(1, tasks + drivers) + field(3, field(1, route) * REAL_DRIVERS)
    assert len(data) < capacity.MAX_REQUEST_BYTES
    request = receive(iter([data]), pb.EvaluateRequest)
    assert (len(request.market.tasks), len(request.plan.routes)) == (REAL_TASKS, REAL_DRIVERS)


class CappedOptimizer:
    def __init__(self, address, pid):
        self._address, self._pid = address, pid
        cap = self._bytes("VmData") + 1024 * MIB  # Threads' stacks count, though little is used.
        resource.prlimit(pid, resource.RLIMIT_DATA, (cap, cap))

    def refusal(self, data, token="token", **options):
        with (
            open_channel(Environment(token=token), self._address) as channel,
            pytest.raises(grpc.RpcError) as refusal,
        ):
            channel.unary_unary(f"/{SERVICE_NAME}/Evaluate")(data, timeout=SOON_S, **options)
        return f"{refusal.value.code().name}: {refusal.value.details()}"

    @contextmanager
    def kept_busy(self):
        """Its one place is held by a call whose request does not come."""
        over, holder = threading.Event(), None
        token, deadline = [("authorization", "Bearer token")], time.monotonic() + SOON_S
        with open_channel(Environment(), self._address) as channel:
            evaluate = channel.stream_unary(f"/{SERVICE_NAME}/Evaluate")
            try:
                while holder is None or "limit of jobs" not in self.refusal(b""):
                    assert time.monotonic() < deadline
                    if holder is None or holder.done():  # The probe may have taken the place.
                        holder = evaluate.future(iter(over.wait, True), metadata=token)
                yield
            finally:
                over.set()

    @contextmanager
    def growing_by_under(self, most_bytes):
        Path(f"/proc/{self._pid}/clear_refs").write_text("5")  # Forgets the peak so far.
        before = self._bytes("VmRSS")
        yield
        assert self._bytes("VmHWM") - before < most_bytes

    def _bytes(self, name):
        status = Path(f"/proc/{self._pid}/status").read_text()
        return int(re.search(rf"{name}:\s+(\d+) kB", status)[1]) << 10


@pytest.fixture(scope="module")
def capped():
    if sys.platform != "linux":
        pytest.skip("only Linux caps and measures another process's memory this way")
    with optimizer("--max-jobs=1", env={"RIDEMARKET_TOKEN": "token"}) as (address, server):
        yield CappedOptimizer(address, server.pid)


def filled(piece):
    return piece * ((capacity.MAX_REQUEST_BYTES - 100) // len(piece))


@pytest.mark.parametrize(
    ("kind", "make"),
    [
        ("tasks", lambda: field(1, filled(field(2, b"")))),
        ("drivers", lambda: filled(field(1, field(3, b"") * 100))),  # Repeats of a market merge.
        ("routes", lambda: field(3, filled(field(1, b"")))),
        ("stops", lambda: field(3, field(1, filled(field(2, b""))))),
        ("other fields", lambda: filled(field(1, b"") + field(2, b""))),
    ],
)
def test_a_request_that_would_parse_into_gigabytes_is_refused_unparsed(capped, kind, make):
    with capped.growing_by_under(4 * capacity.MAX_REQUEST_BYTES):
        assert f"RESOURCE_EXHAUSTED: There are more {kind} than" in capped.refusal(make())


@pytest.mark.parametrize("compression", [grpc.Compression.NoCompression, grpc.Compression.Gzip])
def test_a_request_over_the_size_is_never_held_whole(capped, compression):
    with capped.growing_by_under(1.5 * capacity.MAX_REQUEST_BYTES):
        refusal = capped.refusal(bytes(2 * capacity.MAX_REQUEST_BYTES), compression=compression)
    assert re.match("RESOURCE_EXHAUSTED.*larger than max", refusal)


def test_requests_from_strangers_or_past_the_limit_on_jobs_are_not_read(capped):
    data = field(1, filled(field(2, b"")))
    tokens = ["token", "wrong"] * 5
    with (
        capped.kept_busy(),
        capped.growing_by_under(2 * len(data)),
        ThreadPoolExecutor(len(tokens)) as callers,
    ):
        refusals = "\n".join(callers.map(lambda token: capped.refusal(data, token), tokens))
    assert refusals.count("UNAUTHENTICATED") == refusals.count("RESOURCE_EXHAUSTED") == 5
    assert refusals.count("at its limit of jobs (1)") == 5


@contextmanager
def soon_and_within(most_bytes):
    started_at = time.monotonic()
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < most_bytes
    finally:
        tracemalloc.stop()
    assert time.monotonic() - started_at < SOON_S


def test_a_market_file_with_too_many_rows_is_refused_unsplit(tmp_path):
    write_market(market([task()], [driver()]), tmp_path / "market")
    with (tmp_path / "market/drivers.csv").open("a") as file:
        file.write("1,,,,,,,,,,,,,,,\n" * (MAX_DRIVERS + 1000))
    words = f"drivers.csv: The file is over the limit of {MAX_DRIVERS:,} rows"
    with soon_and_within(20 * MIB), pytest.raises(InputError, match=words):
        read_market(tmp_path / "market")


def batch(market_id, *events):
    return events_pb2.EventBatch(market_id=market_id, events=events).SerializeToString()


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (b"{" * (MAX_RECORD_BYTES + 1), f"over the limit of {MAX_RECORD_BYTES:,}"),
        (batch("m") + field(2, b"") * 400_000, f"over the limit of {MAX_RECORD_EVENTS:,}"),
    ],
    ids=["bytes", "events"],
)
def test_a_record_over_a_limit_makes_one_short_dead_letter(value, words):
    with soon_and_within(5 * MIB):
        (letter,) = Partition(0, 1, Checkpoint()).handle(Record(0, value))
    assert words in letter.reason
    assert letter.ByteSize() < 20_000


def test_a_partition_full_of_markets_is_small_and_opens_no_more():
    partition, opening = Partition(0, 1, Checkpoint()), encode_event(open_market().state.opening)
    with soon_and_within(100 * MIB):
        for number in range(MAX_OPEN_MARKETS + 1):
            (answer,) = partition.handle(Record(number, batch(f"m{number}", opening)))
    assert f"limit of {MAX_OPEN_MARKETS:,} open markets" in answer.reason
    assert partition.markets.open_count == MAX_OPEN_MARKETS


def test_compression_gets_no_larger_record_past_the_broker(bare):
    broker = bare.broker
    broker.ensure_topics()
    roomy = broker.producer(compression_type="gzip", max_request_size=20 * MIB)
    with closing(roomy) as producer:
        producer.send(broker.topics.events, b"small" * 100).get(30)
        with pytest.raises(MessageSizeTooLargeError):
            producer.send(broker.topics.events, bytes(10 * MIB)).get(30)
    assert [record.value for record in bare.records("events")] == [b"small" * 100]
