"""Tables and queries, in whatever form they come, as scaled rows."""

from collections.abc import Collection, Hashable, Sequence

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from rodeo_core._base.types import Data, Floats, Ints
from rodeo_core.columns import TEXT, Column, kind_of

_FEWEST_GROUPS = 5


def to_pandas(data: Data, argument: str) -> Data:
    """A DataFrame or a Series of anything that names its columns. The rest is left as it is."""
    if data is None or isinstance(data, pd.DataFrame | pd.Series):
        return data
    if sparse.issparse(data):
        raise ValueError(f"{argument} is sparse, which is not supported. Pass a dense table.")
    if isinstance(data, dict):
        return pd.DataFrame({name: _one_column(values) for name, values in data.items()})
    if isinstance(data, np.ndarray) and data.dtype.names:
        return pd.DataFrame(data)
    if isinstance(data, pa.RecordBatch):
        data = pa.table(data)
    known = nw.from_native(data, pass_through=True, allow_series=True)
    if isinstance(known, nw.LazyFrame):
        raise ValueError(f"{argument} is a lazy table. Compute it first, as with .collect().")
    if isinstance(known, nw.Series):
        return known.to_pandas().rename(known.name or None)
    return known.to_pandas() if isinstance(known, nw.DataFrame) else data


def _one_column(values: Data) -> Data:
    listed = values if pd.api.types.is_list_like(values) else [values]
    return pd.Series(listed).array


def with_numbers_from_text(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Text columns of decimals become numbers. Whole numbers may be codes, so they get a note."""
    notes = []
    for j, (name, values) in enumerate(frame.items()):
        if values.dtype.kind != "O" or values.dtype == "category" or kind_of(values) != "category":
            continue
        levels = pd.Series(values.dropna().astype(TEXT).unique())
        numbers = pd.to_numeric(levels, errors="coerce")
        if levels.empty or numbers.isna().any() or levels.str.match(r"0\d").any():
            continue
        if (numbers % 1 != 0).any():
            frame = frame.copy(deep=False)
            frame.isetitem(j, pd.to_numeric(values))
            notes.append(f"Column {name!r} holds decimals as text. They were read as numbers.")
        else:
            notes.append(
                f"Column {name!r} holds whole numbers as text, which were taken as categories. "
                "Convert it to numbers, or to the category type if that is meant."
            )
    return frame, notes


def names_in(data: Data) -> list[Hashable]:
    """Those that the user gave to the columns."""
    if isinstance(data, pd.DataFrame):
        return list(data.columns)
    return [data.name] if isinstance(data, pd.Series) and data.name is not None else []


def as_frame(
    data: Data, argument: str, prefix: str, taken: Collection[Hashable] = ()
) -> pd.DataFrame:
    """A DataFrame of `data`. Nameless columns become x1, x2, … (a lone response is y).

    Such a name gets an underscore while it is `taken`, so that each name means one column.
    """
    if isinstance(data, pd.DataFrame):
        if data.columns.has_duplicates:
            twice = data.columns[data.columns.duplicated()][0]
            raise ValueError(f"{argument} has two columns named {twice!r}. Rename one.")
        return data
    if isinstance(data, pd.Series) and data.name is not None:
        return data.to_frame()
    frame = nameless_frame(data, argument)
    lone_response = prefix == "y" and frame.shape[1] == 1
    names = ["y"] if lone_response else [f"{prefix}{j + 1}" for j in range(frame.shape[1])]
    return frame.set_axis([free_name(name, taken) for name in names], axis=1)


def free_name(name: str, taken: Collection[Hashable]) -> str:
    return free_name(f"{name}_", taken) if name in taken else name


def nameless_frame(data: Data, argument: str) -> pd.DataFrame:
    try:
        array = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
        if array.ndim > 2 or (array.ndim == 1 and len(array) and np.ndim(array[0])):
            raise ValueError
    except ValueError:
        raise ValueError(f"{argument} must be a table whose rows have one length.") from None
    table = array if array.ndim == 2 else array.reshape(-1, 1)
    return pd.DataFrame(table, copy=False).infer_objects()


def group_codes(groups: Data, n: int) -> Ints:
    """0, 1, … for each row's group. Several columns name a group together."""
    frame = as_frame(to_pandas(groups, "groups"), "groups", "group")
    if len(frame) != n:
        raise ValueError(
            f"groups needs one value for each of the {n:,} rows; it has {len(frame):,}."
        )
    if missing := frame.isna().to_numpy().any(axis=1).sum():
        raise ValueError(f"The group is missing in {missing:,} row(s). Drop or fill those rows.")
    codes = (
        frame.groupby(list(frame.columns), sort=False, observed=True).ngroup().to_numpy(np.int64)
    )
    if codes.max() + 1 < _FEWEST_GROUPS:
        raise ValueError(
            f"There are {codes.max() + 1} group(s), and {_FEWEST_GROUPS} are needed to hold some "
            "out. Use that column as a predictor instead."
        )
    return codes


def encode_frame(columns: Sequence[Column], frame: pd.DataFrame, forgiving: bool = False) -> Floats:
    scaled = np.empty((len(frame), len(columns)), order="F")
    for j, column in enumerate(columns):
        scaled[:, j] = column.encode(frame.iloc[:, j], forgiving)
    return scaled


def encode_query(
    columns: Sequence[Column], data: Data, argument: str, by_name: bool, forgiving: bool = False
) -> Floats:
    """Scaled query rows (m, len(columns)). A flat list is one row, unless there is one column."""
    names = [column.name for column in columns]
    if not names:
        if data is not None and np.size(data):
            raise ValueError(f"The estimator was fitted without X, so {argument} must be None.")
        return np.empty((1, 0))
    return encode_frame(columns, arranged(names, data, argument, by_name), forgiving)


def arranged(names: list[Hashable], data: Data, argument: str, by_name: bool) -> pd.DataFrame:
    """The query as a frame with the fit's columns, in their order."""
    if data is None:
        raise ValueError(f"{argument} is missing: give values for {names}.")
    data = to_pandas(data, argument)
    if isinstance(data, pd.Series) and by_name and _is_one_row(data, names):
        data = data.to_frame().T.infer_objects()
    if isinstance(data, pd.DataFrame):
        frame = as_frame(data, argument, "x")
        if by_name or set(names) <= set(frame.columns):
            if absent := [name for name in names if name not in frame.columns]:
                raise ValueError(f"{argument} lacks the column(s) {absent} seen in fit.")
            frame = frame[names]
    elif isinstance(data, pd.Series) and len(names) == 1:
        frame = data.to_frame().infer_objects()  # with its type, which tells labels from numbers
    else:
        frame = nameless_frame(data, argument)
        if frame.shape == (len(names), 1) and len(names) > 1:
            frame = frame.T.infer_objects()
    if frame.shape[1] != len(names):
        raise ValueError(f"{argument} needs {len(names)} value(s) per row, for {names}.")
    return frame


def _is_one_row(values: pd.Series, names: list[Hashable]) -> bool:
    """Whether a Series is labelled by column. Numbers as labels may merely count its values."""
    shared = set(names) & set(values.index)
    return len(shared) == len(names) or any(isinstance(name, str) for name in shared)
