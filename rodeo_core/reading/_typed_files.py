"""Reading Parquet and npy, whose columns come with types."""

import io
import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from . import _limits
from ._cells import Column
from ._columns import TEXT, read_columns, wanted_kinds
from ._failures import refusing_damage
from ._finish import finish
from ._names import numbered_names, unique_names
from ._notes import Notes, quoted
from ._options import Options
from ._table import Table, TableError


def read_parquet(content: bytes, options: Options) -> Table:
    import pyarrow.parquet as pq

    notes = Notes("row")
    with refusing_damage("Parquet file"):
        metadata = pq.read_metadata(pa.BufferReader(content))
        groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
        rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
        _limits.check_shape(rows, metadata.num_columns)
        _limits.check_unpacked(sum(group.total_byte_size for group in groups))
        schema = metadata.schema.to_arrow_schema()
        nested = [field.name for field in schema if pa.types.is_nested(field.type)]
        for name in nested:
            notes.add(f"Skipped column {quoted(name)}, which holds lists or records.")
        flat = [name for name in dict.fromkeys(schema.names) if name not in nested]
        # As dictionaries, repeated text can be measured before it is expanded.
        table = pq.ParquetFile(pa.BufferReader(content), read_dictionary=flat).read(flat)
        _limits.check_unpacked(sum(map(_expanded_size, table.columns)))
        columns = []
        for name, column in zip(table.column_names, table.columns, strict=True):
            if name.startswith("__index_level_") and pa.types.is_integer(column.type):
                notes.add("Skipped the unnamed index, which numbers the rows.")
            else:
                columns.append((name, column.combine_chunks()))
        described = (schema.pandas_metadata or {}).get("columns", ())
        declared = {c["name"] for c in described if c["pandas_type"] == "categorical"}
        declared |= {field.name for field in schema if pa.types.is_dictionary(field.type)}
        return _table(columns, options, notes, declared)


def _expanded_size(column: pa.ChunkedArray) -> int:
    kind = getattr(column.type, "value_type", None)
    if kind not in (pa.string(), pa.binary(), pa.large_string(), pa.large_binary()):
        return int(column.nbytes)
    sizes = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(size).as_py() or 0 for size in sizes)


def read_npy(content: bytes, options: Options) -> Table:
    with refusing_damage("npy file"):
        file, npy = io.BytesIO(content), np.lib.format
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
        if dtype.hasobject:
            raise TableError(
                "The array holds Python objects, which are unsafe to load. "
                "Save it with a numeric type, or as CSV or Parquet."
            )
        if len(shape) not in ((1,) if dtype.names else (1, 2)):
            raise TableError(
                f"The array has shape {shape}, which is not a table. Save it as rows by columns."
            )
        _limits.check_shape(shape[0], len(dtype.names or ()) or math.prod(shape[1:]))
        if math.prod(shape) * dtype.itemsize > len(content):
            raise ValueError("it is shorter than its header says")
        array = np.load(io.BytesIO(content), allow_pickle=False)

        notes = Notes("row")
        if array.dtype.names:
            named = [(name, array[name]) for name in array.dtype.names]
        else:
            matrix = array[:, None] if array.ndim == 1 else array
            named = list(zip(numbered_names(matrix.shape[1]), matrix.T, strict=True))
        columns = []
        for name, values in named:
            if values.ndim > 1 or values.dtype.kind in "cV":
                notes.add(f"Skipped column {quoted(name)}, which is complex or holds arrays.")
            else:
                columns.append((name, _to_arrow(values)))
        return _table(columns, options, notes)


def _to_arrow(values: np.ndarray) -> pa.Array:
    wider: dict[str, Any] = {"f": np.float64, "M": "datetime64[us]", "m": "timedelta64[us]"}
    if values.dtype.kind == "S":
        values = np.char.decode(values, errors="replace")
    return pa.array(values.astype(wider.get(values.dtype.kind, values.dtype.newbyteorder("="))))


def _table(
    columns: list[tuple[str, pa.Array]],
    options: Options,
    notes: Notes,
    categories: Collection[str] = (),
) -> Table:
    if not columns or not len(columns[0][1]):
        raise TableError("The file has no rows, or no columns of real numbers or text. Check it.")
    names = unique_names([name for name, _ in columns], notes)
    rows = np.arange(len(columns[0][1])) + 1
    typed: dict[str, Any] = {}
    texts, orders, options = [], {}, options.among(names)
    kinds = {name: "category" for name in names if name in categories and options.like is None}
    kinds |= options.kinds
    wanted = wanted_kinds(options)
    for name, (_, array) in zip(names, columns, strict=True):
        if pa.types.is_dictionary(array.type):
            if name in categories:
                orders[name] = _as_text(array.dictionary).to_pylist(), array.type.ordered
            array = array.dictionary_decode()
        if pa.types.is_time(array.type):
            kinds.setdefault(name, wanted.get(name, "time"))
        if pa.types.is_duration(array.type) and wanted.get(name) in (None, "number", "duration"):
            typed[name] = _durations(name, array, wanted.get(name) == "duration", notes)
        else:
            typed[name] = None if name in kinds else _stored_values(name, array, rows, notes)
        if typed[name] is None:
            texts.append(Column(name, _as_text(array), rows))
    typed |= read_columns(texts, None, replace(options, kinds=kinds), notes)
    for name, (order, ordered) in orders.items():
        if isinstance(values := typed[name], pd.Categorical):
            levels = dict.fromkeys([*order, *values.categories])
            if not ordered and order == sorted(order) and name not in options.kinds:
                typed[name] = pd.array(values, TEXT)  # no order was declared
                continue
            typed[name] = values.set_categories(
                [v for v in levels if v in values.categories], ordered
            )
    return finish(pd.DataFrame(typed), options, notes)


def _durations(name: str, array: pa.Array, as_such: bool, notes: Notes) -> np.ndarray:
    spans = array.to_numpy(zero_copy_only=False)
    if as_such:
        return spans.astype("timedelta64[us]")
    notes.on_column(name, "durations were read as seconds")
    notes.habits.units[name] = "s"
    return spans / np.timedelta64(1, "s")


def _stored_values(name: str, array: pa.Array, rows: np.ndarray, notes: Notes) -> Any:
    """The values if they are numbers, dates or booleans, else None."""
    kind, types = array.type, pa.types
    if types.is_boolean(kind):
        return pd.array(array.to_pandas(), "boolean" if array.null_count else "bool")
    if types.is_timestamp(kind) or types.is_date(kind):
        if getattr(kind, "tz", None):
            notes.on_column(name, "times were converted to UTC")
        unit = "ns" if getattr(kind, "unit", "") == "ns" else "us"
        return array.cast(pa.timestamp(unit)).to_numpy(zero_copy_only=False)
    if types.is_integer(kind):
        largest = max(abs(bound or 0) for bound in pc.min_max(array).as_py().values())
        if not array.null_count and largest < 2**63:
            return array.cast(pa.int64()).to_numpy()
        if largest > 2**53:
            notes.on_column(name, "whole numbers were rounded to about 16 digits")
    elif types.is_decimal(kind):
        array = array.cast(pa.string())  # The direct cast is not correctly rounded.
    elif not types.is_floating(kind):
        return None
    values = array.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    if (infinite := np.isinf(values)).any():
        notes.on_column(name, f"infinities were read as missing ({notes.place(rows[infinite])})")
    return np.where(infinite, np.nan, values)


def _as_text(array: pa.Array) -> pa.Array:
    if pa.types.is_duration(array.type):  # Arrow would write a count of ticks
        array = pa.array([None if span is None else str(span) for span in array.to_pylist()])
    try:
        text = array.cast(pa.string())
    except pa.ArrowException:
        text = pa.array([None if cell is None else str(cell) for cell in array.to_pylist()])
    text.validate(full=True)
    return pc.utf8_trim_whitespace(text.fill_null(""))
