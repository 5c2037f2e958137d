"""From a table as it was read to an X and a Y that an estimator accepts."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rodeo_core._engine.checks import y_in_either_case
from rodeo_core._engine.types import Data
from rodeo_core._model.frames import to_pandas, with_numbers_from_text
from rodeo_core._model.sample import MIN_ROWS
from rodeo_core.columns import describe, kind_of

MAX_COLUMNS = 200
USUAL_MAX_ROWS = 100_000  # what the app and the command use unless told otherwise

_ID_NAME = re.compile(r"(^|[\W_])(id|key|index|no|nr|number|code)\.?$|[a-z](?-i:I[dD])$", re.I)
_TIME_NAME = re.compile(r"year|month|week|day|hour|time|age|^[tx]\d*$", re.I)


@dataclass(frozen=True)
class Selection:
    X: pd.DataFrame
    Y: pd.DataFrame
    notes: list[str]
    groups: pd.Series | None = None  # for an estimator's `fit`


def why_set_aside(values: pd.Series) -> str | None:
    """Why a column cannot serve as a predictor, or None if it can."""
    present = values.dropna()
    distinct = present.nunique()
    if distinct < 2:
        return "it is constant" if distinct else "it is empty"
    kind, name = kind_of(present), str(values.name)
    if kind == "category" and distinct > max(8, len(present) / 2):
        return "it looks like an identifier: most of its texts differ"
    if kind == "number" and distinct == len(present) >= 8 and not _TIME_NAME.search(name):
        numbers = present.to_numpy(dtype=float)
        counts_rows = (np.diff(numbers) == 1).all()
        if counts_rows or (_ID_NAME.search(name) and (numbers == numbers.round()).all()):
            return "it looks like an identifier: each row has its own whole number"
    return None


@y_in_either_case
def select(
    frame: Data,
    y: Sequence[Hashable],
    x: Sequence[Hashable] | None = None,
    max_rows: int | None = None,
    *,
    group: Hashable | None = None,
) -> Selection:
    """The complete rows of the chosen columns, with a note on everything left out.

    Without `x`, every other usable column is a predictor. Past `max_rows`, a fixed random
    subset is taken. Rows keep their index in `frame`. `group` is the column that names each
    row's site, patient or batch; it is never a predictor.
    """
    frame = to_pandas(frame, "frame")
    if not isinstance(frame, pd.DataFrame):
        raise ValueError("select needs a table with named columns, such as a DataFrame.")
    y = [y] if isinstance(y, str) else y
    x = None if x is None else list(x)
    if not len(y):
        raise ValueError("Choose a response column y.")
    grouping = [] if group is None else [group]
    if unknown := [name for name in [*y, *(x or ()), *grouping] if name not in frame.columns]:
        known = ", ".join(map(repr, frame.columns[:30]))
        raise ValueError(f"There is no column {unknown[0]!r}. The table has {known}.")
    if grouping and group in y:
        raise ValueError(f"{group!r} cannot be both the response and the group.")
    labels = frame[grouping]  # as they are: "1.1" and "1.10" may be two groups
    frame = frame if x is None else frame[[*dict.fromkeys([*x, *y])]]
    frame, notes = with_numbers_from_text(frame.drop(columns=grouping, errors="ignore"))
    predictors = []
    for name in frame.columns if x is None else x:
        if name in y:
            continue
        if name in grouping:
            notes.append(f"Set aside {name!r} as a predictor: it is the group.")
        elif x is None and (reason := why_set_aside(frame[name])):
            notes.append(f"Set aside {name!r}: {reason}.")
        else:
            predictors.append(name)
    if len(predictors) + len(y) > MAX_COLUMNS:
        raise ValueError(
            f"{len(predictors) + len(y):,} columns are chosen; the limit is {MAX_COLUMNS}. "
            "Choose fewer predictors."
        )
    rows = _complete_rows(pd.concat([frame[[*predictors, *y]], labels], axis=1), notes)
    if max_rows is not None and len(rows) > max_rows:
        notes.append(f"Using a random {max_rows:,} of the {len(rows):,} complete rows.")
        rows = rows.sample(max_rows, random_state=0).sort_index()
    for name in [name for name in predictors if (rows[name] == rows[name].iloc[0]).all()]:
        notes.append(f"Set aside {name!r}: it is constant in the rows used.")
        predictors.remove(name)
    return Selection(rows[predictors], rows[list(y)], notes, rows[group] if grouping else None)


def _complete_rows(chosen: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    missing = chosen.isna()
    incomplete = missing.any(axis=1)
    gaps = missing.sum().sort_values(ascending=False)
    culprits = ", ".join(f"{name!r} lacks {count:,}" for name, count in gaps[gaps > 0][:5].items())
    if (complete := len(chosen) - incomplete.sum()) < MIN_ROWS:
        cause = f" ({culprits}). Leave out the emptiest columns" if culprits else ""
        raise ValueError(f"{complete} complete row(s) remain and {MIN_ROWS} are needed{cause}.")
    if culprits:
        notes.append(
            f"Dropped {incomplete.sum():,} of {len(chosen):,} rows for missing values: {culprits}."
        )
    return chosen[~incomplete]


def is_skewed(values: pd.Series) -> bool:
    """Whether a column is positive and would be far more symmetric on a log scale."""
    present = values.dropna()
    if not can_take_log(present):
        return False
    numbers = present.astype(float)
    return bool(numbers.skew() > 1 and abs(np.log(numbers).skew()) < numbers.skew() / 2)


def can_take_log(values: pd.Series) -> bool:
    return kind_of(values) == "number" and bool(values.min() > 0)


def typical_row(frame: pd.DataFrame) -> int:
    """The position of a real row near the middle of every column."""
    distance = np.zeros(len(frame))
    for _, values in frame.items():
        column = describe(values, standardize=True)
        if column.kind == "category":
            distance += (values != values.value_counts().idxmax()).to_numpy(dtype=bool)
        else:
            distance += column.encode(values) ** 2
    return int(distance.argmin())
