"""A few new rows say little about their own types, so the first file decides."""

import io

import pandas as pd
import pytest

from dashboards.session.new_rows import read_new_rows
from dashboards.session.tables import Upload
from rodeo_core import read_table

HEADER = "size;room;region;day;paid\n"
ROWS = [f"{i},5;{['007', '7b', 'attic'][i % 3]};EU;{i + 10}/01/2024;yes\n" for i in range(20)]
FIRST = read_table("".join([HEADER, *ROWS, "-9999;attic;NA;01/01/2024;no\n" * 2]).encode())


def new_rows(text, **options):
    return read_new_rows(Upload("new.csv", text.encode()), FIRST, options)


def test_one_row_gets_the_types_and_habits_of_the_first_file():
    new = new_rows(HEADER + "1.250;007;NA;02/03/2024;NO\n")
    assert new.frame.iloc[0].tolist() == [1250, "007", "NA", pd.Timestamp("2024-03-02"), "False"]
    assert new.written.iloc[0].tolist() == ["1.250", "007", "NA", "02/03/2024", "NO"]


def test_codes_and_spellings_carry_over_to_another_layout():
    text = ",size,room,day\n1,-9999.0,ATTIC,\n2,-1,cellar,\n3,2.50,n/a,\n"
    new = new_rows(text, delimiter=";", missing=["-1"])
    assert new.frame["size"].isna().tolist() == [True, True, False]
    assert new.frame["room"].fillna("gap").tolist() == ["attic", "cellar", "gap"]
    assert new.frame["day"].isna().all()
    assert new.written.iloc[0].tolist() == ["1", "-9999.0", "ATTIC", ""]


@pytest.mark.parametrize("save", ["to_excel", "to_parquet"])
def test_new_rows_in_other_formats(save):
    frame = pd.DataFrame({"size": [1.125, -9999], "room": ["007", "attic"], "paid": [True, False]})
    getattr(frame, save)(file := io.BytesIO(), index=False)
    new = read_new_rows(Upload("new", file.getvalue()), FIRST)
    assert new.frame["size"].fillna(0).tolist() == [1.125, 0]
    assert new.frame["paid"].astype(str).tolist() == ["True", "False"]
    assert new.frame["room"][0] == "007" and float(new.written["size"][1]) == -9999


def test_predictions_give_way_to_a_column_of_the_same_name():
    both = new_rows("size,Mean\n1,a\n").beside(pd.DataFrame({"mean": [2.0], "low": [1.0]}))
    assert list(both) == ["size", "Mean", "predicted_mean", "predicted_low"]


def test_a_code_that_only_the_new_rows_have_in_a_column_is_missing_there():
    first = read_table(b"years,pay\n" + b"".join(b"%d,%d\n" % (i, 20 * i) for i in range(20)))
    new = b"years,pay\n-9999,999\n12,40\n"
    table = read_table(new, like=first)
    assert table.codes == {"years": ["-9999"]} and list(table.frame["pay"]) == [999, 40]
    assert read_table(new, like=first, keep_codes=True).frame["years"][0] == -9999
