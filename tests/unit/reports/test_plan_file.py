import json
import os

import pytest

from ridemarket import InputError, Move, Point, read_plan
from ridemarket.reports import plan_file
from ridemarket.reports.plan_file import MAX_PLAN_BYTES, routes_json
from tests.support.builders import minute

MOVE = {"lat": 41.0, "lon": -8.0, "depart_at": "2013-07-01T08:10:00Z"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plan_reads_back_as_it_was_written(tmp_path, encoding):
    routes = {"José": ["t1", Move(Point(41.15, -8.61), minute(0.005)), "t2"], "idle": []}
    document = {"profit": 1, "routes": routes_json(routes)}
    (tmp_path / "plan.json").write_text(json.dumps(document, ensure_ascii=False), encoding)
    assert read_plan(tmp_path / "plan.json") == routes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"routes": {"d": ["t",]}}', "not JSON .*line 1 column"),
        ("[" * 100_000, "not JSON"),
        ('{"d": ["t"]}', "no routes"),
        ('{"routes": {"d": ["t"], "d": []}}', "'d' is used 2 times"),
        ('{"routes": {"d": "t"}}', "route of 'd': 't' is not a list"),
        ('{"routes": {"d": ["t", 7]}}', "route of 'd', stop 2: 7 is not a stop"),
        (json.dumps({"routes": {"d": [MOVE | {"lat": 141}]}}), r"stop 1: target_lat \(141\)"),
        (json.dumps({"routes": {"d": [MOVE | {"depart_at": "2013-07-01T08:10:00"}]}}), "timezone"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, words):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError, match=rf"plan\.json.*{words}"):
        read_plan(tmp_path / "plan.json")


def test_a_file_over_the_limit_is_refused(tmp_path):
    with (tmp_path / "plan.json").open("wb") as file:
        file.truncate(MAX_PLAN_BYTES + 1)
    with pytest.raises(InputError, match=r"plan\.json: The file is over the limit of 1 GiB"):
        read_plan(tmp_path / "plan.json")


def test_the_limit_holds_for_a_pipe_too(monkeypatch):
    monkeypatch.setattr(plan_file, "MAX_PLAN_BYTES", 10)
    outlet, inlet = os.pipe()
    with os.fdopen(inlet, "w") as sender:
        sender.write('{"routes": {}}')
    with os.fdopen(outlet), pytest.raises(InputError, match="over the limit"):
        read_plan(f"/dev/fd/{outlet}")
