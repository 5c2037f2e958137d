import io
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from frames import assert_read_as

from rodeo_core.reading import TableError, read_table

ROWS = [["day", 2020, "ok"], *([date(2024, 1, i), i + 0.125, i > 1] for i in (1, 2, 3))]
EXPECTED = pd.DataFrame(
    {
        "day": [datetime(2024, 1, i) for i in (1, 2, 3)],
        "2020": [1.125, 2.125, 3.125],
        "ok": [False, True, True],
    }
)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def test_the_first_real_table_is_read_whatever_the_extension():
    table = read_table(xlsx(About=[["Read me"], ["Version", 2]], Data=ROWS), name="a.csv")
    assert_read_as(table.frame, EXPECTED)
    assert (table.sheets, table.sheet) == (["About", "Data"], "Data")
    assert "“Data”" in table.notes[0]


def test_sheet_option():
    content = xlsx(Data=ROWS, More=[["z"], [1]])
    for sheet in ("More", 1):
        assert read_table(content, sheet=sheet).frame["z"].tolist() == [1]
    with pytest.raises(TableError, match="“Data” and “More”"):
        read_table(content, sheet="Other")


def test_xls():
    assert_read_as(read_table(Path(__file__).with_name("days.xls")).frame, EXPECTED)


def test_rows_are_numbered_as_in_the_spreadsheet():
    rows = [[], [None, "Title"], [None, "x", "y"]]
    rows += [[None, i, y] for i, y in enumerate([5, "oops", "#DIV/0!", 7, 8])]
    for header in (None, 3):
        table = read_table(xlsx(Data=rows), header=header)
        assert list(table.frame) == ["x", "y"]
        assert "“oops” (row 5)" in " ".join(table.notes) and "(row 6)" in " ".join(table.notes)


def test_stored_numbers_ignore_the_decimal_mark():
    content = xlsx(Data=[["x"], [1.234], ["2,5"], ["1.000,5"]])
    assert read_table(content).frame["x"].tolist() == [1.234, 2.5, 1000.5]


def test_a_far_cell_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file := io.BytesIO())
    with pytest.raises(TableError, match="1,048,576 rows and 16,384 columns"):
        read_table(file.getvalue())


def test_parquet():
    saved = EXPECTED.astype({"day": "datetime64[us]"}).to_parquet()
    assert_read_as(read_table(io.BytesIO(saved)).frame, EXPECTED)


def test_parquet_types_are_narrowed_to_the_usual_few():
    saved = pd.DataFrame(
        {
            "small": np.array([1, 2], np.int8),
            "kind": pd.Categorical(["a", "b"]),
            "money": [Decimal("0.10"), Decimal("2.30")],
            "far": [1.5, np.inf],
            "lists": [[1], [2]],
        },
        index=[7, 3],
    )
    table = read_table(saved.to_parquet(index=True))
    expected = {"small": [1, 2], "kind": ["a", "b"], "money": [0.1, 2.3], "far": [1.5, np.nan]}
    assert_read_as(table.frame, pd.DataFrame(expected))
    assert len(table.notes) == 3


@pytest.mark.parametrize(
    ("array", "columns"),
    [
        (np.array([1.5, 2], ">f4"), {"column 1": [1.5, 2]}),
        (np.array([[1, 2], [3, 4]], np.uint8), {"column 1": [1, 3], "column 2": [2, 4]}),
        (np.array([(1, b"a")], [("n", ">i2"), ("s", "S2")]), {"n": [1], "s": ["a"]}),
    ],
)
def test_npy(array, columns):
    assert_read_as(read_table(npy(array)).frame, pd.DataFrame(columns))


@pytest.mark.parametrize(
    ("array", "cause"), [(np.array([{}]), "Python objects"), (np.zeros((2, 2, 2)), "shape")]
)
def test_npy_that_is_no_table(array, cause):
    with pytest.raises(TableError, match=cause):
        read_table(npy(array))


@pytest.mark.parametrize(
    "content",
    [xlsx(Data=ROWS), EXPECTED.to_parquet(), npy(np.eye(9))],
    ids=["xlsx", "parquet", "npy"],
)
def test_truncated_files(content):
    with pytest.raises(TableError, match="damaged"):
        read_table(content[:-40])
