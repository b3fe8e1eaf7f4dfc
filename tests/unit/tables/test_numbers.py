import math

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridemarket.tables.numbers import CURRENCY_SIGN, decimal_marks, parse_numbers
from ridemarket.tables.parsed import Fault


def parse(texts, mark=None):
    return list(
        zip(*parse_numbers(pl.Series(texts, dtype=pl.String), mark, CURRENCY_SIGN), strict=True)
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3,5", 3.5),
        ("0,123", 0.123),
        (".5", 0.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\xa0234,5", 1234.5),
        ("1'234.50", 1234.5),
        ("1,23,456.5", 123456.5),
        ("1.234.567", 1234567),
        ("4,1E+01", 41),
        ("\N{MINUS SIGN}8.61", -8.61),
        ("$8.75", 8.75),
        ("-$3", -3),
        ("3,50 €", 3.5),
        ("R$ 12", 12),
        ("", None),
    ],
)
def test_a_number_that_reads_one_way_needs_no_decimal_mark(text, value):
    assert parse([text]) == [(value, None)]


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "-", "$", "1,2,3", "12 34", "5 mi", "50¢"])
@pytest.mark.parametrize("mark", [".", ",", None])
def test_other_text_is_not_a_number(text, mark):
    assert parse([text], mark) == [(None, Fault.NOT_A_NUMBER)]


def test_three_digits_after_one_mark_are_read_only_as_told():
    assert parse(["1,234", "1.234"]) == [(None, Fault.DECIMAL_MARK_UNKNOWN)] * 2
    assert parse(["1,234", "1.234"], ",") == [(1.234, None), (1234, None)]
    assert parse(["1,234", "1.234"], ".") == [(1234, None), (1.234, None)]


@pytest.mark.parametrize(
    ("lat", "km", "delimiter", "mark"),
    [
        (["41.141"], ["2.013"], ",", "."),
        (["41.141"], ["2.013"], ";", None),
        (["41,1407"], ["2,013"], ";", ","),
        (["41.1407"], ["2.013"], ";", "."),
        (["41,1407"], ["2.013"], ";", None),
        (["41.1407", "41.2"], ["2.013", "2,5"], ";", None),
        (["41.1407", "41.2"], ["2,013", "2.5"], ",", "."),
    ],
)
def test_a_decimal_mark_is_inferred_only_where_nothing_contradicts_it(lat, km, delimiter, mark):
    assert decimal_marks(pl.DataFrame({"lat": lat, "km": km}), delimiter)["km"] == mark


@settings(max_examples=40, deadline=None)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False)), st.sampled_from(".,"))
def test_every_float_is_read_back_exactly_with_either_mark(numbers, mark):
    texts = [repr(number).replace(".", mark) for number in numbers]
    assert parse(texts, mark) == [(number, None) for number in numbers]


@settings(max_examples=40, deadline=None)
@given(st.lists(st.integers(0, 10**11)), st.sampled_from([",.", ".,", " ,"]))
def test_grouped_amounts_are_read_back(cents, marks):
    texts = [f"€{cent / 100:,.2f}".translate(str.maketrans(",.", marks)) for cent in cents]
    assert parse(texts) == [(cent / 100, None) for cent in cents]


@settings(max_examples=60, deadline=None)
@given(st.lists(st.text("019.,-+e $_x", min_size=1, max_size=7), max_size=8))
def test_a_cell_has_a_value_or_a_fault_whatever_its_neighbours(texts):
    for text, (value, fault) in zip(texts, parse(texts, "."), strict=True):
        assert (value is None) != (fault is None)
        assert value is None or math.isfinite(value)
        assert parse([text], ".") == [(value, fault)]
