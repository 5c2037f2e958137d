import contextlib
import csv
import gzip
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rodeo_core.reading import MAX_BYTES, MAX_ROWS, TableError, _limits, read_table


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (b"", {}, "empty"),
        (b",,\n,,\n", {}, "empty"),
        (b"a,b\n", {}, "no data rows"),
        (bytes(range(256)), {}, "not text"),
        (gzip.compress(gzip.compress(b"a\n1\n"), mtime=0), {}, "compressed"),
        (b'[{"a": 1}]', {}, "JSON"),
        (b"<!DOCTYPE html><html>", {}, "web page"),
        (b"a\n\xe9\n", {"encoding": "utf-8"}, "Line 2"),
        (b"a\n1\n", {"encoding": "klingon"}, "unknown"),
        (b"a\n1\n", {"header": 9}, "past the end"),
        (b"a\n1\n", {"delimiter": "ab"}, "one character"),
        (b"a\n1\n", {"decimal": ";"}, "decimal mark"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,  # some hold the time
)
def test_the_cause_is_named(content, options, cause):
    with pytest.raises(TableError, match=cause):
        read_table(content, **options)


def test_paths(tmp_path):
    with pytest.raises(TableError, match="no file"):
        read_table(str(tmp_path / "absent.csv"))
    with pytest.raises(TableError, match="cannot be opened"):
        read_table(tmp_path)


def test_too_many_bytes(tmp_path):
    with (path := tmp_path / "sparse.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(TableError, match="500 MB"):
        read_table(path)


def test_too_many_rows():
    rows = MAX_ROWS + 2000
    header = {"descr": "<f8", "fortran_order": False, "shape": (rows,)}
    np.lib.format.write_array_header_1_0(npy := io.BytesIO(), header)
    parquet = pd.DataFrame({"x": np.zeros(rows, bool)}).to_parquet()
    for content in (b"1\n" * rows, npy.getvalue(), parquet):
        with pytest.raises(TableError, match="5,000,000 rows"):
            read_table(content)


def test_files_that_unpack_to_too_much(monkeypatch):
    monkeypatch.setattr(_limits, "MAX_UNPACKED_BYTES", 100_000)
    with zipfile.ZipFile(workbook := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 200_000)
    parquet = pd.DataFrame({"x": ["word" * 250] * 200}).to_parquet()
    for content in (workbook.getvalue(), parquet):
        with pytest.raises(TableError, match="unpacks"):
            read_table(content)


PIECES = [*',;\t "\n\n\n#-.%(é\0', "1", "2020", "1,5", "a", "NA", "Total", "1/2/2024", "true"]


def test_any_text_gives_a_sound_frame_or_a_table_error():
    read = []

    @settings(max_examples=150)
    @given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from([None, 0, 2]))
    def check(pieces, header):
        with contextlib.suppress(TableError):
            frame = read_table("".join(pieces).encode(), header=header).frame
            assert frame.columns.is_unique and all(name.strip() for name in frame)
            assert isinstance(frame.index, pd.RangeIndex) and len(frame)
            read.append(frame)

    check()
    assert len(read) >= 15  # A reader that refused everything would come this far.


WORDS = st.sampled_from(["Ann", "Bo Li", "Zoë", "Δx", "a,b", "c;d", 'say "hi"', "two\nlines"])
# Far from the other values, such a number is meant to be read as a code for "not measured".
CODE = re.compile(r"-?[789]+(\.[09]+)?|-[1-9]00+(\.0)?|-?(3276[78]|65535)\.0")
COUNTS, SIZES = (
    numbers.filter(lambda number: abs(number) < 9 or not CODE.fullmatch(str(number)))
    for numbers in (st.integers(-999, 999), st.floats(-1e9, 1e9))
)
ROWS = st.tuples(WORDS, COUNTS, SIZES)


@settings(max_examples=100)
@given(
    st.lists(ROWS, min_size=2, max_size=12),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_well_formed_table_is_never_refused_or_changed(rows, delimiter, line_end, encoding):
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator=line_end)
    writer.writerows([("name", "count", "size"), *rows])
    frame = read_table(text.getvalue().encode(encoding)).frame
    assert list(frame) == ["name", "count", "size"]
    assert list(frame.itertuples(index=False, name=None)) == rows
