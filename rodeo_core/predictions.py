"""A table of predictions for new rows."""

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.frames import as_frame, to_pandas
from rodeo_core._base.types import Data
from rodeo_core.classifier import RodeoClassifier, _pooled_model
from rodeo_core.columns import Column, kind_of
from rodeo_core.distribution import Bounds
from rodeo_core.pooled import PooledRodeo
from rodeo_core.progress import in_portions

_CHUNK = 1000


def predict_rows(
    model: PooledRodeo | RodeoClassifier,
    rows: Data,
    level: float = 0.9,
    bounds: Bounds = (None, None),
) -> pd.DataFrame:
    """Make a table of predictions, with intervals, for any number of new rows.

    Parameters
    ----------
    model : PooledRodeo or RodeoClassifier
        A fitted model.
    rows : table or array-like of shape (m, d1)
        The new rows. Columns are matched by name, and others are ignored.
    level : float, default=0.9
        The probability that the central interval holds, between 0 and 1.
    bounds : (float or None, float or None), default=(None, None)
        The least and the most that y can be, such as (0, None) for a price.

    Returns
    -------
    DataFrame
        With the index of `rows`: the `mean`, the `median` and the interval `low` to `high`, in
        y's units, and `outside`, which is true far from the data. A y with labels or with only
        two values also gets the likeliest `class`, and `probability_<label>` for each. Of two
        values, `class_text` is the class as the file wrote it. With three or more labels, the
        mean, the median and the interval are left out. ``attrs["notes"]`` names what the fit
        never saw.

    Raises
    ------
    ValueError
        If there is no row, a predictor is absent, or a numeric one holds text.

    Examples
    --------
    >>> from rodeo_core import PooledRodeo, examples, predict_rows
    >>> X, Y = examples.from_formula("2 * x1", sd=0.5, d1=2).sample(300, seed=0)
    >>> table = predict_rows(PooledRodeo().fit(X, Y), {"x1": [1, 50], "x2": [0, 0]})
    >>> table.loc[0, ["low", "median", "high"]].astype(float).round().tolist()
    [1.0, 2.0, 3.0]
    >>> table["outside"].tolist()
    [False, True]
    """
    model = _pooled_model(model)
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
        return model._table.family.predictions(model._law(x[some], bounds), level).set_axis(some)

    # Rows with like means share a short grid, which keeps narrow laws sharp.
    order = model._model.alike_together(x)
    table = pd.concat(in_portions(summarise, np.array_split(order, 1 + len(x) // _CHUNK)))
    table = table.sort_index().assign(outside=model._outside(x)).set_axis(frame.index)
    if later := model._model.forecasts(x).sum():
        notes.append(
            f"{later:,} row(s) come after the last date, and the level of "
            f"{sample.names[-1]!r} wanders. The later the date, the wider the interval."
        )
    table.attrs["notes"] = notes
    return table


def _refuse_text(column: Column, values: pd.Series) -> None:
    if column.kind == "number" and kind_of(values) == "category":
        bad = (values.notna() & pd.to_numeric(values, errors="coerce").isna()).to_numpy()
        if bad.any():
            raise ValueError(
                f"Column {column.name!r} must hold numbers, but new row {bad.argmax() + 1:,} "
                f"has {str(values.iloc[bad.argmax()])!r}."
            )
