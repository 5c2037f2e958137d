"""Splitting delimited text into cells with Arrow, keeping ragged rows and line numbers."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from . import _limits
from ._cells import Grid, contains
from ._notes import Notes
from ._table import TableError

_HEADROOM = 1000
_QUOTED = rb'"(?:[^"]++|"")*+"'


def split_records(
    content: bytes, separator: str, width: int, first_line: int, notes: Notes
) -> Grid:
    """Split `content`, most of whose rows have `width` fields."""
    _check_size(content, width)
    if b'"' in content:
        content = _mend_quotes(content, separator, first_line, notes)
    try:
        columns, fields = _parse(content, separator, width)
    except pa.ArrowInvalid as error:
        raise TableError(
            f"The text cannot be split into fields ({error}). Check its quotes and the delimiter."
        ) from None
    lines = np.arange(len(fields)) + first_line
    for column in columns:
        if b'"' in content and contains(column, b"\n"):
            lines[1:] += np.cumsum(pc.count_substring(column, "\n").to_numpy())[:-1]
    for j, column in enumerate(columns):
        columns[j] = pc.utf8_trim_whitespace(column)
    return Grid(columns, lines, fields)


def _check_size(content: bytes, width: int) -> None:
    rows = content.count(b"\n")
    if b'"' in content and (rows > _limits.MAX_ROWS or rows * width > _limits.MAX_CELLS):
        quoted = re.finditer(rb'"[^"\n]*+"|("[^"]*+")', content)
        rows -= sum(match[1].count(b"\n") for match in quoted if match[1])
    if content.count(b"\n\n", 0, 100_000) > 10:
        rows //= 2  # Some writers leave every other line blank.
    _limits.check_shape(rows, width, _HEADROOM)


def _mend_quotes(content: bytes, separator: str, first_line: int, notes: Notes) -> bytes:
    """Unpad quoted fields and escape quotes that open none, lest they swallow rows."""
    mark = re.escape(separator).encode()
    field = rb'(?:"(?:[^"]|"")*" *|(?: *[^" \n%b][^\n%b]*| *))' % (mark, mark)
    whole = pa.array([content], pa.large_binary())
    if pc.match_substring_regex(whole, rb"\A(?:%b[\n%b])*\z" % (field, mark))[0].as_py():
        return content
    strays = []

    def mend(match: re.Match[bytes]) -> bytes:
        if match[1]:
            return match[1]
        strays.append(match.start())
        return b'"%b"' % match[2].replace(b'"', b'""')

    pattern = rb'(?<![^\n%b]) *(?:(%b) *(?=[\n%b])|("[^\n%b]*))' % (mark, _QUOTED, mark, mark)
    mended = re.sub(pattern, mend, content)
    if strays:
        line = first_line + content.count(b"\n", 0, strays[0])
        notes.add(f"Kept quotes that do not enclose a field as text, first on line {line}.")
    return mended


def _parse(content: bytes, separator: str, width: int) -> tuple[list[pa.Array], np.ndarray]:
    """All rows in order, padded to the widest, and the number of fields that each had."""
    ragged: dict[int, tuple[list[int], list[str]]] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        positions, texts = ragged.setdefault(row.actual_columns, ([], []))
        positions.append(row.number - 1)
        texts.append(row.text)
        return "skip"

    def read(text: bytes, width: int) -> pa.Table:
        names = [str(j) for j in range(width)]
        return pyarrow.csv.read_csv(
            pa.BufferReader(text),
            # Row numbers are only known on one thread.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 24),
            pyarrow.csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )

    groups = [read(content, width)]
    count = len(groups[0]) + sum(len(positions) for positions, _ in ragged.values())
    widest = max([width, *ragged])
    _check_size(content, widest)
    fields = np.full(count, width, np.int32)
    for size, (positions, texts) in list(ragged.items()):
        fields[positions] = size
        groups.append(read("\n".join([*texts, ""]).encode(), size))

    order = None
    if ragged:
        sources = [np.flatnonzero(fields == size) for size in (width, *ragged)]
        order = np.argsort(np.concatenate(sources), kind="stable")
    parts = [group.columns for group in groups]
    sizes = [len(group) for group in groups]
    del groups  # So that each column's chunks are freed once joined.
    columns = []
    for _ in range(widest):
        chunks = [
            chunk
            for part, size in zip(parts, sizes, strict=True)
            for chunk in (part.pop(0).chunks if part else [pa.repeat("", size)])
        ]
        column = pa.chunked_array(chunks, pa.string()).combine_chunks()
        columns.append(column if order is None else column.take(order))
    return columns, fields
