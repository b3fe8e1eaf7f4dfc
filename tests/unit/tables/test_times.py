from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridemarket.tables.parsed import Fault
from ridemarket.tables.times import date_order_of, parse_times

EVENING = datetime(2013, 7, 1, 19, 5, tzinfo=UTC).timestamp()
MOMENTS = st.lists(st.datetimes(datetime(1971, 1, 1), datetime(2060, 1, 1)), max_size=20)


def parse(texts, zone="Europe/Lisbon", order=None):
    return list(zip(*parse_times(pl.Series(texts, dtype=pl.String), zone, order), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "2013-07-01T19:05:00Z",
        "2013-07-01 19:05:00.000 UTC",
        "2013-07-02T00:35:00+05:30",
        "2013-07-01T15:05-0400",
        "2013-07-01 20:05:00+01",
        "20130701T190500Z",
        "2013/7/1 20:05",
        "1 July 2013 20:05",
        "01-JUL-13 8:05 p.m.",
        "Jul 1, 2013, 8:05\u202fPM",
        "Mon, 01 Jul 2013 19:05:00 GMT",
        "1372705500",
    ],
)
def test_a_time_that_reads_one_way_needs_no_date_order(text):
    assert parse([text, ""]) == [(EVENING, None), (None, None)]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("2013-07-01", Fault.NOT_A_TIME),
        ("20:05", Fault.NOT_A_TIME),
        ("41456.83", Fault.NOT_A_TIME),
        ("2013-02-30T08:00:00Z", Fault.NOT_A_TIME),
        ("2013-07-01T08:00:60Z", Fault.NOT_A_TIME),
        ("2013-07-01 13:00 PM", Fault.NOT_A_TIME),
        ("2013-07-01 08:00 CST", Fault.NOT_A_TIME),
        ("01/07/2013 20:05", Fault.DATE_ORDER_UNKNOWN),
        ("13/07/01 20:05", Fault.DATE_ORDER_UNKNOWN),
        ("2013-03-31 01:30", Fault.SKIPPED_HOUR),
        ("2013-10-27 01:30", Fault.REPEATED_HOUR),
    ],
)
def test_a_wrong_or_ambiguous_time_has_a_fault_and_no_value(text, fault):
    assert parse([text]) == [(None, fault)]


@pytest.mark.parametrize("zone", [None, "localtime"])
def test_only_a_time_without_an_offset_needs_a_time_zone(zone):
    texts = ["2013-07-01 20:05", "2013-07-01 20:05+01:00"]
    assert parse(texts, zone) == [(None, Fault.TIMEZONE_UNKNOWN), (EVENING, None)]


def test_a_stated_date_order_is_followed_and_never_overruled():
    assert parse(["01.07.2013 20:05"], order="day-first") == [(EVENING, None)]
    assert parse(["7/1/13 8:05 PM"], order="month-first") == [(EVENING, None)]
    assert parse(["07/13/2013 20:05"], order="day-first") == [(None, Fault.NOT_A_TIME)]


def test_the_end_of_a_day_is_the_start_of_the_next():
    assert parse(["2013-07-01T24:00:00Z"]) == parse(["2013-07-02 12:00 AM UTC"])


@pytest.mark.parametrize(
    ("dates", "order"),
    [
        (["01/07/2013", "30/06/2013"], "day-first"),
        (["7/1/2013", "6/30/2013"], "month-first"),
        (["01/07/2013", "2013-06-30", "13/06/30"], None),
        (["30/06/2013", "06/30/2013"], None),
    ],
)
def test_a_day_above_twelve_proves_the_date_order(dates, order):
    assert date_order_of(pl.DataFrame({"at": [f"{date} 08:00" for date in dates]})) == order


@settings(max_examples=40, deadline=None)
@given(MOMENTS, st.just(0) | st.integers(-14 * 60, 14 * 60))
def test_iso_times_are_read_to_the_last_bit_as_python_reads_them(moments, offset_minutes):
    aware = [m.replace(tzinfo=timezone(timedelta(minutes=offset_minutes))) for m in moments]
    texts = [moment.isoformat().replace("+00:00", "Z") for moment in aware]
    assert parse(texts, None) == [(moment.timestamp(), None) for moment in aware]


@settings(max_examples=40, deadline=None)
@given(MOMENTS, st.sampled_from(["America/Chicago", "Asia/Kolkata", "Australia/Sydney"]))
def test_local_times_agree_with_zoneinfo(moments, zone):
    local = [moment.replace(tzinfo=ZoneInfo(zone), microsecond=0) for moment in moments]
    texts = [moment.strftime("%m/%d/%Y %I:%M:%S %p") for moment in local]
    for moment, (value, _) in zip(local, parse(texts, zone, "month-first"), strict=True):
        clocks_change = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
        assert value == (None if clocks_change else moment.timestamp())


@settings(max_examples=60, deadline=None)
@given(st.lists(st.from_regex(r"\A[0-9]{1,4}([-/][0-9]{1,4}){2}[T ][0-9:]{4,8}Z?\Z"), max_size=8))
def test_a_cell_has_either_a_value_or_a_fault(texts):
    assert all((value is None) != (fault is None) for value, fault in parse(texts))
