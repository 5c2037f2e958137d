"""Tables and queries, in whatever form they come, as scaled rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rodeo_core._engine.types import Data, Floats
from rodeo_core.columns import (
    Column,
)


def as_frame(data: Data, argument: str, prefix: str) -> pd.DataFrame:
    """A DataFrame of `data`. Nameless columns become x1, x2, … (a lone response is y)."""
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
    return frame.set_axis(names, axis=1)


def nameless_frame(data: Data, argument: str) -> pd.DataFrame:
    try:
        array = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
        if array.ndim > 2 or (array.ndim == 1 and len(array) and np.ndim(array[0])):
            raise ValueError
    except ValueError:
        raise ValueError(f"{argument} must be a table whose rows have one length.") from None
    table = array if array.ndim == 2 else array.reshape(-1, 1)
    return pd.DataFrame(table, copy=False).infer_objects()


def encode_frame(columns: Sequence[Column], frame: pd.DataFrame) -> Floats:
    scaled = np.empty((len(frame), len(columns)), order="F")
    for j, column in enumerate(columns):
        scaled[:, j] = column.encode(frame.iloc[:, j])
    return scaled


def encode_query(columns: Sequence[Column], data: Data, argument: str, by_name: bool) -> Floats:
    """Scaled query rows (m, len(columns)). A flat list is one row, unless there is one column."""
    names = [column.name for column in columns]
    if not names:
        if data is not None and np.size(data):
            raise ValueError(f"The estimator was fitted without X, so {argument} must be None.")
        return np.empty((1, 0))
    if data is None:
        raise ValueError(f"{argument} is missing: give values for {names}.")
    if isinstance(data, dict):
        data = pd.DataFrame({name: np.atleast_1d(value) for name, value in data.items()})
    if isinstance(data, pd.Series) and by_name and set(names) <= set(data.index):
        data = data.to_frame().T.infer_objects()
    if isinstance(data, pd.DataFrame):
        frame = as_frame(data, argument, "x")
        if by_name or set(names) <= set(frame.columns):
            if absent := [name for name in names if name not in frame.columns]:
                raise ValueError(f"{argument} lacks the column(s) {absent} seen in fit.")
            frame = frame[names]
    else:
        frame = nameless_frame(data, argument)
        if frame.shape == (len(names), 1) and len(names) > 1:
            frame = frame.T.infer_objects()
    if frame.shape[1] != len(names):
        raise ValueError(f"{argument} needs {len(names)} value(s) per row, for {names}.")
    return encode_frame(columns, frame)
