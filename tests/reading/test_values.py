"""Numbers, dates, booleans and missing values in their usual spellings."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from rodeo_core.reading import read_table

NAN = np.nan


def read(cells, delimiter="\t", **options):
    rows = [f"{i}{delimiter}{cell}" for i, cell in enumerate(cells)]
    return read_table("\n".join([f"id{delimiter}x", *rows]).encode(), **options)


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["+1", "007", "-3"], [1, 7, -3]),
        (["1e3", ".5", "5.", "1.5D+02"], [1000, 0.5, 5, 150]),
        (["1,234.5", "12", "1,000,000"], [1234.5, 12, 1e6]),
        (["1.234,5", "1.000", "2,5"], [1234.5, 1000, 2.5]),
        (["1 234,5", "1\u00a0000", "2\u202f000"], [1234.5, 1000, 2000]),
        (["1'234.5", "1’000"], [1234.5, 1000]),
        (["12,34,567", "5"], [1234567, 5]),
        (["$1,200.50", "-$3", "$-4", "($5.25)"], [1200.5, -3, -4, -5.25]),
        (["1,5 €", "2 €"], [1.5, 2]),
        (["12%", "0.5 %"], [12, 0.5]),
        (["−1.5", "(2)", "3-", "１２"], [-1.5, -2, -3, 12]),
        (["1.5 kg", "2 kg", "3 kg"], [1.5, 2, 3]),
        (["1.5", "2,25", "3.5"], [1.5, 2.25, 3.5]),
        (["1", "NA", "#DIV/0!", "-", "?", ".", "null", "None", ""], [1] + [NAN] * 8),
        (["1", "inf", "-Infinity", "1e999"], [1, NAN, NAN, NAN]),
        (["0x10", "5 million", *["1"] * 18], [NAN, NAN, *[1] * 18]),
        (["9007199254740993", "1"], [9007199254740993, 1]),
    ],
)
@pytest.mark.parametrize("repeats", [1, 101])  # Long columns go through another regex engine.
def test_numbers(cells, numbers, repeats):
    table = read(cells * repeats)
    assert_array_equal(table.frame["x"].to_numpy(), np.array(numbers * repeats), strict=True)
    assert table.doubts == []


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.sampled_from(".,")
)
def test_floats_round_trip(numbers, mark):
    cells = [repr(number).replace(".", mark) for number in numbers]
    assert read(cells, ";", decimal=mark).frame["x"].tolist() == numbers


@pytest.mark.parametrize("at", [0, 1234, 2999])
def test_a_stray_word_is_reported_with_its_line(at):
    cells = [f"{i}.5" for i in range(3000)]
    cells[at] = "broken"
    table = read(cells)
    assert np.flatnonzero(table.frame["x"].isna()).tolist() == [at]
    assert f"“broken” (line {at + 2})" in table.notes[0]


def test_ambiguous_marks_are_doubted_until_the_mark_is_set():
    cells = ["1,234", "5,678"]
    guessed = read(cells)
    assert guessed.frame["x"].tolist() == [1234, 5678]
    assert "“1,234”" in guessed.doubts[0] and "set the decimal mark" in guessed.doubts[0]
    assert set(guessed.doubts) <= set(guessed.notes)
    told = read(cells, decimal=",")
    assert (told.frame["x"].tolist(), told.doubts) == ([1.234, 5.678], [])


def test_other_columns_settle_the_mark():
    assert read_table(b"a;b\n1.234;0,5\n2.000;1,5\n").frame["a"].tolist() == [1234, 2000]
    assert read_table(b"a,b\n1.234,1\n2.000,2\n").notes == []


@pytest.mark.parametrize(
    "cells",
    [
        ["None", "Some", "None"],
        ["NA", "EU", "APAC"],
        ["+", "-", "+"],
        ["Yes", "No", "None"],
        ["12A", "13A", "14A"],
        ["1 kg", "2 lb", "3 g"],
        ["1.2.3", "1.2.4"],
        ["2", "3", "4", "5more"] * 5,
    ],
)
def test_categories_stay_text(cells):
    assert read(cells).frame["x"].tolist() == cells


def test_missing_text_is_noted():
    table = read(["red", "NA", "blue"])
    assert table.frame["x"].isna().tolist() == [False, True, False]
    assert "“NA”" in table.notes[0] and "line 3" in table.notes[0]


def test_booleans():
    assert_array_equal(read(["TRUE", "false"]).frame["x"], np.array([True, False]), strict=True)
    gapped = read(["yes", "", "No"]).frame["x"]
    assert gapped.dtype == "boolean" and gapped.tolist() == [True, pd.NA, False]


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        *[
            (cell, "2024-01-31")
            for cell in (
                *("2024-01-31", "2024/1/31", "31/01/2024", "1/31/24", "31.01.2024", "31-Jan-24"),
                *("31 January 2024", "Jan 31, 2024", "Wednesday, January 31st, 2024"),
            )
        ],
        ("2024-01", "2024-01-01"),
        ("2024-01-31T13:05:09.25", "2024-01-31 13:05:09.25"),
        ("1/31/2024 12:05 AM", "2024-01-31 00:05"),
        ("1/31/2024 1:05:09 pm", "2024-01-31 13:05:09"),
        ("2024-01-31T13:05:00-03:30", "2024-01-31 16:35"),
    ],
)
def test_dates(cell, moment):
    table = read([cell, cell])
    assert table.frame["x"].tolist() == [pd.Timestamp(moment)] * 2
    assert table.doubts == []


def test_date_order():
    assert read(["01/02/2024", "13/02/2024"]).frame["x"][0].month == 2
    assert "“01/02/2024”" in read(["01/02/2024", "03/02/2024"]).doubts[0]
    told = read(["01/02/2024", "03/02/2024"], day_first=True)
    assert (told.frame["x"][0].month, told.doubts) == (2, [])


def test_an_impossible_date_is_reported():
    table = read(["2024-01-01", "2024-02-30", "2024-03-01"])
    assert table.frame["x"].isna().tolist() == [False, True, False]
    assert "“2024-02-30” (line 3)" in table.notes[0]
