"""Files that can be read in a wrong way without any error."""

import io
from datetime import time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dashboards.session.tables import open_frame
from rodeo_core import read_table
from rodeo_core.columns import describe

MINUTES = [-5, 10, -1530, 420, 1500]
DELAYS = pd.DataFrame({"v": pd.to_timedelta(MINUTES, unit="min"), "k": np.arange(5) + 0.5})


def csv(cells, name="v"):
    frame = pd.DataFrame({name: cells, "k": np.arange(len(cells)) + 0.5})
    return frame.to_csv(index=False).encode()


def xlsx(rows, merged=(), first_format="General"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in book.active["A"]:
        cell.number_format = first_format
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("scale", "codes"),
    [
        (range(11), [77, 88, 99]),
        (range(11), [55, 66, 77, 88, 99]),
        (range(31), [77, 88, 99]),
        (range(18, 91), [777, 888, 999]),
        (range(1, 6), [-9, -8, -7]),
    ],
)
def test_several_codes_at_once(scale, codes):
    table = read_table(csv([*scale, *codes] * 3))
    assert set(table.frame["v"].dropna()) == set(scale) and table.doubts
    assert table.codes == {"v": [str(code) for code in codes]}


@pytest.mark.parametrize("values", [[*range(18, 70), 77, 88, 99], range(-9, 10)])
def test_real_values_that_are_spelled_like_codes_stay(values):
    assert read_table(csv([*values] * 3)).frame["v"].tolist() == [*values] * 3


@pytest.mark.parametrize(
    ("first", "last", "doubted"),
    [(1940, 1999, True), (1931, 2012, True), (2024, 2045, True), (1970, 2025, False)],
)
def test_two_digit_years_stay_together(first, last, doubted):
    years = list(range(first, last + 1))
    cells = [f"25/03/{year % 100:02}" for year in years]
    table = read_table(csv(cells))
    assert table.frame["v"].dt.year.tolist() == years and bool(table.doubts) == doubted
    for at in (0, -1):
        assert read_table(csv([cells[at]]), like=table).frame["v"][0].year == years[at]


def test_serial_numbers_named_as_dates_raise_a_doubt_that_the_kind_settles():
    serials = [45292, 45293.5, None]
    (doubt,) = read_table(csv(serials, "OrderDate")).doubts
    assert "2024-01-01" in doubt
    table = read_table(csv(serials, "OrderDate"), kinds={0: "date"})
    assert table.frame["OrderDate"].astype(str)[1] == "2024-01-02 12:00:00" and not table.doubts
    assert not read_table(csv(serials, "candidates")).doubts
    assert not read_table(csv([1990, 1991], "date")).doubts


def test_a_merged_cell_holds_for_all_its_rows():
    rows = [[], [None, "plot", "dose", "mass"], [None, None, "mg", "kg"]]
    for plot, dose in (("lime", 0.5), ("none", 2)):
        rows += [[None, plot, dose, 1.5], [None, None, None, 2.5], [None, None, None, 3.25]]
    table = read_table(xlsx(rows, ["B2:B3", "B4:B6", "B7:B9", "C4:C6", "C7:C8"]))
    assert table.frame["plot"].tolist() == ["lime"] * 3 + ["none"] * 3
    assert table.frame["dose"].fillna(-1).tolist() == [0.5, 0.5, 0.5, 2, 2, -1]
    assert "merged" in table.notes[-1] and not table.doubts


def test_labels_written_once_above_their_rows_raise_a_doubt():
    (doubt,) = read_table(csv(["lime", "", "", "manure", "", "", "none", "", ""])).doubts
    assert "“lime”" in doubt
    assert not read_table(csv(["", "late", "", "", "ill", "", "", "", ""])).doubts


@pytest.mark.parametrize("header", [None, 1])
def test_a_second_header_row_is_no_respondent(header):
    answers = [f"{i},{'Yes' if i % 2 else 'No'},{'Yes' if i % 3 else 'No'}" for i in range(40)]
    lines = ["id,smoke,drink", ",Response,Response", *answers]
    table = read_table("\n".join(lines).encode(), header=header)
    assert len(table.frame) == 40 and table.frame["smoke"].sum() == 20
    assert "line 2" in table.notes[0]
    lines[1] = "77,Maybe,Maybe"
    assert len(read_table("\n".join(lines).encode(), header=header).frame) == 41


def test_percentages_in_new_rows_take_the_scale_of_the_first_file():
    cells = xlsx([["v", "k"], [0.05, 1.5], [0.1, 2.5]], first_format="0%")
    signed, plain = csv(["5%", "10%"]), csv([5, 10])
    for first, new, expected in (
        (cells, signed, [0.05, 0.1]),
        (signed, cells, [5, 10]),
        (plain, signed, [5, 10]),
        (signed, signed, [5, 10]),
        (cells, cells, [0.05, 0.1]),
    ):
        table = read_table(new, like=read_table(first))
        assert table.frame["v"].tolist() == pytest.approx(expected)
        assert bool(table.doubts) == ({first, new} == {cells, signed})


@pytest.mark.parametrize("minutes", [MINUTES, [420, 600, 1200]], ids=["negative", "like times"])
@pytest.mark.parametrize("writer", ["pandas", "python", "workbook"])
def test_durations_as_programs_write_them(writer, minutes):
    spans = [timedelta(minutes=m) for m in minutes]
    content = {
        "pandas": csv(spans),
        "python": csv([str(span) for span in spans]),
        "workbook": xlsx([["v", "k"], *([span, 0.5] for span in spans)], (), "[h]:mm:ss"),
    }[writer]
    kinds = {"v": "duration"} if writer == "python" else {}  # its 7:00:00 may be a time of day
    assert read_table(content, kinds=kinds).frame["v"].tolist() == spans


def test_durations_in_parquet_follow_kinds_and_the_first_file():
    parquet, text = DELAYS.to_parquet(), DELAYS.to_csv(index=False).encode()
    spans, seconds = DELAYS["v"].tolist(), [60 * m for m in MINUTES]
    for content, options, expected in (
        (parquet, {}, seconds),
        (parquet, {"kinds": {"v": "number"}}, seconds),
        (parquet, {"kinds": {"v": "duration"}}, spans),
        (parquet, {"like": read_table(text)}, spans),
        (text, {"like": read_table(parquet)}, seconds),
    ):
        assert read_table(content, **options).frame["v"].tolist() == expected


def test_early_times_in_parquet_are_no_durations():
    times = [time(hour, 15) for hour in range(5)]
    assert read_table(DELAYS.assign(v=times).to_parquet()).frame["v"].tolist() == times


@pytest.mark.parametrize("gap", [pd.NaT, None, np.nan])
def test_a_gap_leaves_times_as_times(gap):
    times = pd.Series([time(4, 30), gap, time(5), time(3), time(2)], name="wake")
    column = describe(times, False)
    assert (column.kind, column.form) == ("number", "time")
    assert column.decode(column.encode(times))[0] == pytest.approx(4.5 / 24)
    shown = open_frame(DELAYS.assign(wake=times), "k").table.read.frame
    assert shown["wake"].dropna().tolist() == times.dropna().tolist()
    assert shown["v"].tolist() == DELAYS["v"].tolist()
