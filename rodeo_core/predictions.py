"""A table of predictions for new rows."""

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.frames import as_frame, to_pandas
from rodeo_core._base.types import Data
from rodeo_core.columns import Column, kind_of
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.pooled import PooledRodeo
from rodeo_core.progress import in_portions

_CHUNK = 1000


def predict_rows(
    model: PooledRodeo, rows: Data, level: float = 0.9, bounds: Bounds = (None, None)
) -> pd.DataFrame:
    """`mean`, `median`, the central interval `low`..`high` and `outside`, for any number of rows.

    Columns match by name, and others are ignored. `attrs["notes"]` names what the fit never saw.
    A y with labels also gets the likeliest `class`, and `probability_<label>` for each. With
    three or more, those replace the mean, the median and the interval.
    """
    level, sample = checks.number("level", level, 0, 1), model._rows
    frame, columns = as_frame(to_pandas(rows, "rows"), "rows", "x"), sample.columns[: sample.d1]
    if absent := [repr(column.name) for column in columns if column.name not in frame.columns]:
        raise ValueError(
            f"The new rows lack the column{'s' * (len(absent) > 1)} {', '.join(absent)}. "
            f"They have {', '.join(map(repr, frame.columns[:30]))}."
        )
    if not len(frame):
        raise ValueError("There is no new row.")
    x, notes = np.empty((len(frame), len(columns))), []
    for j, column in enumerate(columns):
        _refuse_text(column, frame[column.name])
        x[:, j], novelties = column.read(frame[column.name], forgiving=True)
        notes += novelties

    def summarise(some: np.ndarray) -> pd.DataFrame:
        law = model._law(x[some], bounds)
        if sample.columns[-1].has_classes:
            return _of_classes(sample.columns[-1], law).set_axis(some)
        median, low, high = law.quantile([0.5, (1 - level) / 2, (1 + level) / 2]).T
        table = pd.DataFrame({"mean": law.mean, "median": median, "low": low, "high": high})
        if sample.columns[-1].levels:
            table = table.assign(outside=False).join(_of_classes(sample.columns[-1], law))
        return table.set_axis(some)

    # Rows with like means share a short grid, which keeps narrow laws sharp.
    order = np.arange(len(x))
    if not model._classes:
        order = np.argsort(model._centred.rows(x, np.zeros(len(x))).mean)
    table = pd.concat(in_portions(summarise, np.array_split(order, 1 + len(x) // _CHUNK)))
    table = table.sort_index().assign(outside=model._outside(x)).set_axis(frame.index)
    table.attrs["notes"] = notes + model._forecast_notes(x)
    return table


def _of_classes(response: Column, law: Distribution) -> pd.DataFrame:
    labels = np.take(response.levels, law.grid.round().astype(int)).tolist()
    chances = pd.DataFrame(law.probabilities, columns=labels)
    likeliest = chances.idxmax(axis=1).rename("class")
    if response.levels == ("False", "True"):
        likeliest = likeliest == "True"
    return pd.concat([likeliest, chances.add_prefix("probability_")], axis=1)


def _refuse_text(column: Column, values: pd.Series) -> None:
    if column.kind == "number" and kind_of(values) == "category":
        bad = (values.notna() & pd.to_numeric(values, errors="coerce").isna()).to_numpy()
        if bad.any():
            raise ValueError(
                f"Column {column.name!r} must hold numbers, but new row {bad.argmax() + 1:,} "
                f"has {str(values.iloc[bad.argmax()])!r}."
            )
