"""However the table sits in a text file, the frame is the same."""

import pandas as pd
import pytest
from frames import assert_read_as

from rodeo_core.reading import read_table

HEADER = "city,size,price\n"
ROWS = "Oslo,1,2.5\nRome,20,-3.25\nBern,3,4.75\nRiga,7,10.5\n"
CLEAN = HEADER + ROWS
EXPECTED = pd.DataFrame(
    {
        "city": ["Oslo", "Rome", "Bern", "Riga"],
        "size": [1, 20, 3, 7],
        "price": [2.5, -3.25, 4.75, 10.5],
    }
)


def read(text, **options):
    return read_table(text.encode(), **options)


QUIET = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final line end": CLEAN.strip(),
    "blank lines at the end": CLEAN + "\n,,\n\n",
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": EXPECTED.to_string(index=False),
    "padded": CLEAN.replace(",", " , "),
    "all quoted": EXPECTED.to_csv(index=False, quoting=1),
    "quoted and padded": EXPECTED.to_csv(index=False, quoting=1).replace(",", ", "),
}
NOTED = {
    "decimal commas": (CLEAN.replace(",", ";").replace(".", ","), "decimal mark"),
    "decimal commas and spaces": (CLEAN.replace(",", " ").replace(".", ","), "decimal mark"),
    "sep line": ("sep=;\n" + CLEAN.replace(",", ";"), "line 1"),
    "title": ("Prices, by city\n\n" + CLEAN, "line 1"),
    "padded title": ("Prices,,\n,,\n" + CLEAN, "line 1"),
    "title over spaces": ("Prices in some of our cities\n" + CLEAN.replace(",", " "), "line 1"),
    "details": ("Exported,2024-01-31\nRows,4\n\n" + CLEAN, "lines 1–2"),
    "comments": ('# one, two, three\n# a "quote\n' + CLEAN, "lines 1–2"),
    "long preamble": ("# remark\n" * 900 + CLEAN, "lines 1–900"),
    "commented header": ("# " + CLEAN.replace(",", " "), "line 1"),
    "comment among rows": (CLEAN.replace("Bern", "# checked\nBern"), "line 4"),
    "group names": ("place,numbers,\n" + CLEAN, "line 1"),
    "merged names": ("city,numbers,\n,size,price\n" + ROWS, "line 1"),
    "units": (HEADER + ",m²,EUR\n" + ROWS, "line 2"),
    "dashes for units": (HEADER + "-,-,-\n" + ROWS, "line 2"),
    "totals": (CLEAN + "Total,31,14.5\n", "line 6"),
    "partial totals": (CLEAN + "Sum,31,\n", "line 6"),
    "footnotes": (CLEAN + "\nSource: a survey, 2020\n* provisional\n", "line 8"),
    "repeated header": (CLEAN.replace("Bern", HEADER + "Bern"), "line 4"),
    "empty rows": (CLEAN.replace("Bern", "\n,,\n  \nBern"), "lines 4–6"),
    "doubled line ends": (CLEAN.replace("\n", "\r\r\n"), "lines 2, 4"),
    "trailing delimiters": (CLEAN.replace("\n", ",\n"), "column 4"),
    "trailing delimiters on rows": (HEADER + ROWS.replace("\n", ",\n"), "column 4"),
    "empty column": (CLEAN.replace(",", ",,"), "columns 2 and 4"),
    "pandas index": (EXPECTED.to_csv(), "first column"),
    "R row names": (EXPECTED.to_csv(index_label=False), "first column"),
    "R write.table": (EXPECTED.to_csv(sep=" ", index_label=False, quoting=2), "first column"),
    "code fence": (f"```csv\n{CLEAN}```\n", "line 7"),
}


@pytest.mark.parametrize("text", QUIET.values(), ids=QUIET)
def test_plain_dialects_need_no_note(text):
    table = read(text)
    assert_read_as(table.frame, EXPECTED)
    assert (table.notes, table.sheets, table.sheet) == ([], [], None)


@pytest.mark.parametrize(("text", "noted"), NOTED.values(), ids=NOTED)
def test_what_is_skipped_is_noted(text, noted):
    table = read(text)
    assert_read_as(table.frame, EXPECTED)
    assert noted in " ".join(table.notes)
    assert table.doubts == []


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("1,2.5\n3,4.5\n", {"column 1": [1, 3], "column 2": [2.5, 4.5]}),
        ("1 2 3\n4 5 6\n", {"column 1": [1, 4], "column 2": [2, 5], "column 3": [3, 6]}),
        ("a;1,5\nb;2,5\n", {"column 1": ["a", "b"], "column 2": [1.5, 2.5]}),
        ("1.5\n2.5\n", {"column 1": [1.5, 2.5]}),
        ("x\n1,5\n2,25\n3\n", {"x": [1.5, 2.25, 3]}),
        ("net weight\n1.5\n2\n", {"net weight": [1.5, 2]}),
        ("name\nAnn Lee\nBo Li\n", {"name": ["Ann Lee", "Bo Li"]}),
        ("a,b\n1,2\n", {"a": [1], "b": [2]}),
        ("a,b\nx,y\nz,w\n", {"a": ["x", "z"], "b": ["y", "w"]}),
        ("land,2020\nx,1.5\ny,2\n", {"land": ["x", "y"], "2020": [1.5, 2]}),
        ("id,2019,2020\n1,5,6\n2,7,8\n", {"id": [1, 2], "2019": [5, 7], "2020": [6, 8]}),
        ("0,1\n0.5,1.5\n2.5,3.5\n", {"0": [0.5, 2.5], "1": [1.5, 3.5]}),
        ("2019,5\n2020,6\n2021,8\n", {"column 1": [2019, 2020, 2021], "column 2": [5, 6, 8]}),
        ("10%,90%\n1,2\n3,4\n", {"10%": [1, 3], "90%": [2, 4]}),
        ('a,b\n"1,234.5",2\n"2,345",4\n', {"a": [1234.5, 2345], "b": [2, 4]}),
        ("a,b\n1 234,5\n2 345,6\n", {"a": [1234, 2345], "b": [5, 6]}),
        ("k,n\nlow,1\nhigh,2\n\nmid,\n", {"k": ["low", "high", "mid"], "n": [1, 2, None]}),
        ("t v\n2024-01-02 12:00 5\n", {"t": [pd.Timestamp("2024-01-02 12:00")], "v": [5]}),
        ('"a, b" c\nx;y 1\n"z w" 2\n', {"a, b": ["x;y", "z w"], "c": [1, 2]}),
        ("#,x\n1,5\n2,6\n", {"#": [1, 2], "x": [5, 6]}),
        ("% fat,x\n1,5\n2,6\n", {"% fat": [1, 2], "x": [5, 6]}),
        ("c,x\n#f00,5\n#0f0,6\n", {"c": ["#f00", "#0f0"], "x": [5, 6]}),
        ("a,a,,a (2)\n1,2,3,4\n", {"a": [1], "a (3)": [2], "column 3": [3], "a (2)": [4]}),
        (",x\nfiat,1\nford,2\n", {"column 1": ["fiat", "ford"], "x": [1, 2]}),
        ("id,tags\n1,a;b\n2,c;d\n", {"id": [1, 2], "tags": ["a;b", "c;d"]}),
        ('a,b\n"x,\n""y""",1\nz,2\n', {"a": ['x,\n"y"', "z"], "b": [1, 2]}),
        ('a b\n"x  y" 1\nz 2\n', {"a": ["x  y", "z"], "b": [1, 2]}),
        ('a,b\n"open,1\n5",2\n"x"y,3\n', {"a": ["open,1\n5", '"x"y'], "b": [2, 3]}),
        ('a,b\n"open,1\nz,2\n', {"a": ['"open', "z"], "b": [1, 2]}),
        ("firm,x\nBP,1\nEni,2\nTotal,9\n", {"firm": ["BP", "Eni", "Total"], "x": [1, 2, 9]}),
        ("My data\nx\ty\n1\t2\n3\t4\n", {"x": [1, 3], "y": [2, 4]}),
        ("Source,lab\nRows,2\n\nx,y\n1,2\n3,4\n5,6\n", {"x": [1, 3, 5], "y": [2, 4, 6]}),
        ("| x | y |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n", {"x": [1, 3], "y": [2, 4]}),
    ],
)
def test_small_tables(text, columns):
    assert_read_as(read(text).frame, pd.DataFrame(columns))


def test_names_pass_untouched():
    names = ["<img src=x onerror=alert(1)>", "a{b}", "$$x$$", "=1+1", "2020"]
    assert list(read(",".join(names) + "\n1,2,3,4,5\n6,7,8,9,0\n").frame) == names


def test_rows_with_gaps_stay():
    table = read(HEADER + "Kyiv,,\nNA,NA,NA\n" + ROWS + "Lima,4\nBaku,,\n")
    assert len(table.frame) == 8
    assert "fewer than 3 fields on line 8" in " ".join(table.notes)


def test_extra_fields_are_kept_and_doubted():
    table = read(CLEAN + "Lima,4,5,6\n")
    assert table.frame["column 4"].iloc[-1] == 6
    assert "line 6" in table.doubts[0]


def test_line_numbers_count_line_ends_inside_quotes():
    table = read('Title\n\na,b\n"x\ny\nz",1\n\nu,2\nv,oops\nw,3\n')
    assert "“oops” (line 9)" in table.notes[-1]


def test_header_option():
    assert list(read("a,b\n\n1,2\n3,4\n", header=3).frame) == ["1", "2"]
    assert read("a,b\nc,d\n", header=0).frame["column 1"].tolist() == ["a", "c"]


def test_delimiter_option():
    assert list(read("a§b\n1§2\n", delimiter="§").frame) == ["a", "b"]
    assert list(read("a,b  c\nx,y\tz\n", delimiter=" ").frame) == ["a,b", "c"]


def test_skipping_an_earlier_table_is_a_doubt():
    assert "lines 1–2" in read("a,b\n1,2\n\nc,d\n3,4\n5,6\n7,8\n").doubts[0]
