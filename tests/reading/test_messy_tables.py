"""Codes, spellings of levels, footnote flags, keys with commas, and packed files."""

import bz2
import gzip
import io
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from rodeo_core.reading import TableError, _limits, read_table

NAN = np.nan
NORMAL = np.random.default_rng(0).normal(size=200).round(3).tolist()
AGES = list(range(18, 91))
CSV = b"a,b\n1,x\n2,y\n"


def read(cells, **options):
    rows = [f"{i}\t{cell}" for i, cell in enumerate(cells)]
    return read_table("\n".join(["id\tx", *rows]).encode(), **options)


@pytest.mark.parametrize(
    ("real", "coded", "codes"),
    [
        (NORMAL, [-9999] * 3, ["-9999"]),
        (NORMAL, [-9999], ["-9999"]),
        (NORMAL, [-200] * 900, ["-200"]),
        (NORMAL, [-999.9, -999.9, 9999, 9999], ["-999.9", "9999"]),
        (NORMAL, [1e20] * 3, ["1e+20"]),
        (AGES, [998, 999, 999], ["998", "999"]),
        ([*AGES, 99], [999, 999], ["999"]),
        (list(range(650, 2000, 7)), [-200] * 9, ["-200"]),
        ([1, 2, 3, 4, 5] * 9, [99] * 4, ["99"]),
        ([0, 1] * 20, [-9] * 4, ["-9"]),
    ],
)
def test_codes_become_gaps_unless_kept(real, coded, codes):
    table = read(real + coded)
    assert_array_equal(table.frame.x, real + [NAN] * len(coded))
    assert table.codes == {"x": codes}
    assert all(code in doubt for code, doubt in zip(codes, table.doubts, strict=True))
    kept = read(real + coded, keep_codes=True)
    assert kept.frame.x.tolist() == real + coded and not kept.codes


@pytest.mark.parametrize(
    "values",
    [
        pytest.param([0] * 50 + [1000 + x for x in NORMAL], id="true zero"),
        pytest.param([*AGES, *[99] * 9], id="cap"),
        pytest.param([*range(0, 41000, 500), *[99999] * 9], id="distant cap"),
        pytest.param([*AGES, 25000], id="one large value"),
        pytest.param([*AGES, *[1400] * 5], id="a giant in a panel"),
        pytest.param([0] * 200 + [1] * 3, id="flag"),
        pytest.param([0, 1, 10, 1000] * 9, id="doses"),
        pytest.param([-100, 0, 100, 200] * 9, id="ladder"),
        pytest.param([-1, 0, 1] * 9, id="signs"),
        pytest.param([19, 29, 49, 999] * 9, id="prices"),
    ],
)
def test_real_values_are_no_codes(values):
    table = read(values)
    assert table.frame.x.tolist() == values and not table.codes


def test_named_codes_match_by_value_or_by_text():
    content = b"a;b\n1,5;n.m.\n-1,0;red\nn.m.;blue\n2;red\n"
    table = read_table(content, missing=[-1, "n.m.", "77"], keep_codes=True)
    assert_array_equal(table.frame.a, [1.5, NAN, NAN, 2])
    assert table.frame.b.isna().tolist() == [True, False, False, False]
    assert table.codes == {"a": ["n.m.", "-1"], "b": ["n.m."]}
    assert "No cell holds “77”" in table.notes[-1]


def test_codes_are_found_in_typed_files_and_across_columns():
    frame = pd.DataFrame({"a": [*NORMAL, -200, -200], "b": [*NORMAL, 0, -200]})
    assert read_table(frame.to_parquet()).codes == {"a": ["-200"], "b": ["-200"]}


def test_spellings_of_a_level_are_merged_into_the_most_common():
    table = read(["BERN", "Bern", "Bern", "bern.", "St. Gallen", "St.Gallen", "St.  Gallen"])
    assert table.frame.x.tolist() == ["Bern"] * 4 + ["St. Gallen"] * 3
    assert "“BERN” as “Bern”" in table.notes[0] and "“St.Gallen”" in table.notes[0]


def test_full_width_letters_are_a_spelling_but_superscripts_are_not():
    table = read(["Bern", "Bern", "Ｂｅｒｎ", "area m²", "area m2"])
    assert table.frame.x.tolist() == ["Bern"] * 3 + ["area m²", "area m2"]


@pytest.mark.parametrize(
    "levels",
    [["AA", "Aa", "aa"], ["AaBb", "AABB", "aabb"], ["a", "A", "b"], ["mPa", "MPa", "bar"]],
)
def test_case_that_carries_meaning_is_kept(levels):
    table = read(levels * 3)
    assert table.frame.x.tolist() == levels * 3 and "kept apart" in table.notes[0]


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["103 p", "98 ep", "5", ":", "7 b"], [103, 98, 5, NAN, 7]),
        (["1,5*", "2,5**", "-3,5†"], [1.5, 2.5, -3.5]),
        (["1,200.5 (r)", "7[1]", "8"], [1200.5, 7, 8]),
    ],
)
def test_footnote_flags_leave_the_numbers(cells, numbers):
    table = read(["1", *cells])
    assert_array_equal(table.frame.x, [1, *numbers])
    assert any("footnote flags" in note for note in table.notes)


def test_mixed_units_are_no_flags():
    cells = ["3 d", "5 h", "2 d", "30 s", "4"]
    assert read(cells).frame.x.tolist() == cells


@pytest.mark.parametrize("mark", "\t;|")
def test_commas_in_the_first_column_do_not_split_it(mark):
    lines = [["unit,sector,place", *(f"{year} " for year in range(2010, 2015))]]
    lines += [[f"INDEX,00,P{i}", *(f"{50 + i * j} " for j in range(4)), "103 p"] for i in range(9)]
    frame = read_table("\n".join(map(mark.join, lines)).encode()).frame
    assert frame.shape == (9, 6) and frame.iloc[1].tolist() == ["INDEX,00,P1", 50, 51, 52, 53, 103]


def test_tabs_that_pad_commas_do_not_split():
    assert read_table(b"a,\tb\n1,\t2\n3,\t4\n").frame.to_dict("list") == {"a": [1, 3], "b": [2, 4]}


def zipped(files):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def test_a_packed_table_reads_as_the_plain_one():
    plain = read_table(CSV).frame
    plain.to_excel(workbook := io.BytesIO(), index=False)
    company = {"d/t.csv": CSV, "README.txt": "Hello", "__MACOSX/d/._t.csv": "\0"}
    for content in (gzip.compress(CSV), zipped(company), zipped({"t.xlsx": workbook.getvalue()})):
        pd.testing.assert_frame_equal(read_table(content).frame, plain)


@pytest.mark.parametrize(
    "name", ["licence_holders.csv", "LICENSE.csv", "readme_scores.tsv", "licences.txt", ".2020.csv"]
)
@pytest.mark.parametrize("rows", ["holder,fee\nAl,1\nBo,2\n", "holder fee\nAl 1\nBo 2\n"])
def test_a_table_in_a_zip_counts_whatever_its_name(name, rows):
    with pytest.raises(TableError, match=f"“{name}” and “regions.csv”"):
        read_table(zipped({name: rows, "regions.csv": CSV}))
    assert list(read_table(zipped({name: rows, "README.txt": "Hi"})).frame) == ["holder", "fee"]


@pytest.mark.parametrize(
    "name", ["LICENSE-MIT.txt", "README_data.txt", "README.xlsx", "survey.sav", "more.csv.gz"]
)
def test_what_a_zip_holds_beside_its_table_is_named(name):
    prose = "Terms of use\n\nCopy it, share it, and say where it came from.\n"
    note = read_table(zipped({name: prose, "t.csv": CSV, ".DS_Store": "\0"})).notes[0]
    assert note == f"Read “t.csv” from the zip file, and left out “{name}”."


def test_two_tables_of_one_name_in_a_zip_are_two():
    with pytest.raises(TableError, match=r"“t.csv” and “t.csv”"):
        read_table(zipped({"t.csv": CSV, "./t.csv": "a\n1\n"}))


def test_packed_files_that_are_refused(monkeypatch):
    with tarfile.open(fileobj=(tar := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("t.csv"))
    monkeypatch.setattr(_limits, "MAX_BYTES", 20_000)
    for content, cause in (
        (zipped({"a.csv": CSV, "b.csv": CSV}), "“a.csv” and “b.csv”"),
        (zipped({"a.zip": zipped({"a.csv": CSV})}), "Unpack it"),
        (tar.getvalue(), "Unpack it"),
        (bz2.compress(CSV), "Unpack it"),
        (gzip.compress(CSV)[:-9], "damaged"),
        (zipped({"a.csv": CSV})[:-9], "damaged"),
        (gzip.compress(CSV * 9000), "unpacks to more"),
        (zipped({"a.csv": CSV * 9000}), "unpacks to more"),
    ):
        with pytest.raises(TableError, match=cause):
            read_table(content)


def test_one_round_loss_is_no_code():
    assert not read_table(b"gain\n" + b"0\n1\n2\n" * 4 + b"-500000000\n").codes
