import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridemarket.errors import InputError
from ridemarket.tables import table as table_module
from ridemarket.tables.formulas import text_cell, unguarded
from ridemarket.tables.table import Table
from ridemarket.tables.text import MAX_LINE_LENGTH, UNDECODED


def open_table(content):
    raw = content if isinstance(content, bytes) else content.encode()
    return Table(io.BufferedReader(io.BytesIO(raw)), "trips.csv", ["name", "fare"])


def read(content, max_rows=1000):
    """Sound rows and bad rows, each by its line."""
    rows, bad_rows = {}, {}
    for batch in open_table(content).batches({"name": 0, "fare": 1}, max_rows):
        rows.update(zip(batch.lines, batch.cells.rows(), strict=True))
        bad_rows.update(batch.bad_rows)
    return rows, bad_rows


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_end_gives_the_same_text(encoding, line_end):
    content = f"name,fare{line_end}Conceição,€5{line_end}".encode(encoding)
    assert read(content) == ({2: ("Conceição", "€5")}, {})


def test_another_scripts_code_page_is_not_taken_for_windows_1252():
    assert read(b"name,fare\n" + "Судела".encode("cp1251") + b",5\n")[0] == {2: (UNDECODED, "5")}


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_the_header_is_found_below_a_title(delimiter):
    content = 'Fares, by name, for July\n\n Name ~ FARE\n"a,b"~ 5 \n'.replace("~", delimiter)
    assert open_table(content).header == (("Name", "FARE"), 3, delimiter)
    assert read(content) == ({4: ("a,b", "5")}, {})


def test_a_table_of_unknown_names_has_its_wordiest_line_as_header():
    assert open_table("Report\nx;y;z\n1,5;2;3;;\n").header == (("x", "y", "z"), 2, ";")


def test_line_numbers_count_blank_rows_and_line_ends_inside_quotes():
    content = 'name,fare\n\n"two\nlines",1\n , \nlast,2'
    assert read(content) == ({3: ("two\nlines", "1"), 6: ("last", "2")}, {})


def test_data_sorted_above_the_header_is_not_dropped_as_a_title():
    assert read("a1,5\nname,fare\nz1,6\n")[1] == {
        1: "The row is above the header (line 2). Move it below."
    }


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("b\n", "has 1 field, and the header has 2. Complete"),
        ("b,3,50\n", "has 3 fields, and the header has 2. Put quotes"),
        ('"b"c,3\n', "stray quote"),
        ("b", "is cut off"),
        ('b,"3', "is cut off"),
    ],
)
def test_a_row_that_does_not_split_into_the_columns_is_reported(row, cause):
    rows, bad_rows = read(f"name,fare\na,1\n{row}")
    assert rows == {2: ("a", "1")}
    assert cause in bad_rows[3]


def test_empty_fields_that_end_every_row_are_ignored():
    assert read("name,fare\na,1,,\nb,2,,\n") == ({2: ("a", "1"), 3: ("b", "2")}, {})


def test_a_last_row_that_is_shorter_than_the_others_is_cut_off_even_if_wider_than_the_header():
    assert "is cut off" in read("name,fare\na,1,,\nb,2,,\nc,3,")[1][4]


def test_a_bare_decimal_comma_cannot_push_cents_into_an_empty_last_column():
    assert list(read("name,fare,tip\na,1,\nb,3,50,\nc,2,\n")[1]) == [3]


def test_an_unclosed_quote_stops_the_reading_after_the_rows_above_it():
    batches = open_table('name,fare\na,1\n"b,2\nc,3\n').batches({"name": 0}, 10)
    assert next(batches).cells.rows() == [("a",)]
    with pytest.raises(InputError, match=r"line 3: .* never closed"):
        next(batches)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (b"PK\x03\x04...", "workbook"),
        ("name,fare\n" + "a,1\n" * 1001, "line 1002: .* limit of 1,000 rows"),
        ("name,fare\n" + "a" * 200_000 + ",1\n", "line 2: .* over 131,072 characters"),
        ("name,fare\n" + "," * 2 * MAX_LINE_LENGTH, "line 2: .* limit of 1,000,000 characters"),
        ('name,fare\n"' + '","\n' * MAX_LINE_LENGTH, "line 2: .* never closed"),
    ],
    ids=["empty", "workbook", "rows", "field", "line", "row"],
)
def test_a_file_that_is_no_table_or_past_a_limit_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_long_file_comes_in_batches_before_it_has_been_read_to_its_end(monkeypatch):
    monkeypatch.setattr(table_module, "BATCH_CHARACTERS", 4000)
    stream = io.BufferedReader(io.BytesIO(b"name,fare\n" + b"a,1\n" * 20_000))
    batches = Table(stream, "trips.csv", ["name"]).batches({"name": 0}, 20_000)
    assert next(batches).lines.to_list() == list(range(2, 1002))
    assert stream.tell() < 40_000
    assert [line for batch in batches for line in batch.lines] == list(range(1002, 20_002))


@settings(max_examples=60, deadline=None)
@given(
    st.lists(st.tuples(*[st.text('ab,;"\n é', max_size=5).map("x{}x".format)] * 2), max_size=5),
    st.sampled_from(",;\t"),
)
def test_what_the_csv_module_writes_is_read_back_with_its_lines(rows, delimiter):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(["name", "fare"])
    expected = {}
    for row in rows:
        expected[text.getvalue().count("\n") + 1] = row
        writer.writerow(row)
    assert read(text.getvalue()) == (expected, {})


@settings(max_examples=200, deadline=None)
@given(st.sampled_from([b"", b"name,fare\n", b"\xff\xfe"]), st.binary(max_size=40))
def test_any_bytes_are_read_or_refused_but_never_crash(start, rest):
    try:
        table = open_table(start + rest)
        batches = list(table.batches({}, 100))
    except InputError:
        return
    assert all(line > table.header.line for batch in batches for line in batch.lines)


@settings(max_examples=300, deadline=None)
@given(st.text("a=+-@' ,;\"\xa0", min_size=1, max_size=5))
def test_any_text_survives_as_a_cell_that_is_no_formula(text):
    cell, _ = read(f"name,fare\n{text_cell(text)},1\n")[0][2]
    assert cell[0] not in "=+-@"
    assert unguarded(cell) == text
