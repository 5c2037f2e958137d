"""Columns that give the response away without being a copy of it."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from rodeo_core.columns import in_own_words, kind_of, to_numbers

_FEWEST_ROWS, _MOST_ROWS = 10, 200


def leaks_of(y: pd.Series, X: pd.DataFrame) -> dict[tuple[Hashable, ...], str]:
    """The sentence to say of each such column, or pair of columns."""
    hides = "away, and can hide the columns that matter."
    if y.nunique() == 2:
        return {
            (name,): f"{name!r} is filled only when {y.name!r} is {value}. It gives y {hides}"
            for name, x in X.items()
            if (value := _filled_for(x, in_own_words(y))) is not None
        }
    if kind_of(y) != "number":
        return {}
    return {
        (a, b): f"{y.name!r} is {a!r} {sign} {b!r}. Together they give y {hides}"
        for a, sign, b in _terms(y, X)[:1]
    }


def _filled_for(x: pd.Series, y: pd.Series) -> str | None:
    filled = x.notna().to_numpy()
    for value in y.unique() if not filled.all() else ():
        own = (y == value).to_numpy(bool)
        enough = min(filled[own].sum(), (~own).sum()) >= _FEWEST_ROWS
        if enough and filled[own].mean() >= 0.5 and filled[~own].mean() <= 0.01:
            return str(value)
    return None


def _terms(y: pd.Series, X: pd.DataFrame) -> list[tuple[Hashable, str, Hashable]]:
    """Pairs whose sum or difference is y, but for rounding."""
    rows = np.random.default_rng(0).permutation(len(y))[:_MOST_ROWS]
    names = [name for name, x in X.iloc[rows].items() if kind_of(x) == "number"]
    target, found = _numbers(y.iloc[rows]), []
    if len(names) < 2 or not np.isfinite(target).all():
        return []
    x = np.column_stack([_numbers(X[name].iloc[rows]) for name in names])
    slack = 0.01 * np.abs(target - np.median(target)).mean()
    for j, name in enumerate(names):
        rest = (target - x[:, j])[:, None]
        for sign, terms in (("plus", x), ("minus", -x)):
            known = np.isfinite(errors := np.abs(rest - terms))
            # Rows in which either term is nothing show no sum.
            telling = (known & (np.abs(rest) > slack) & (np.abs(x[:, [j]]) > slack)).sum(axis=0)
            exact = (errors > slack).sum(axis=0) <= 0.02 * known.sum(axis=0)
            partners = np.flatnonzero(exact & (telling >= _FEWEST_ROWS))
            found += [(name, sign, names[k]) for k in partners if k != j]
    return found


def _numbers(values: pd.Series) -> np.ndarray:
    if values.dtype.kind == "f":
        return values.to_numpy(float, na_value=np.nan)
    known = values.notna().to_numpy()
    numbers = np.full(len(values), np.nan)
    numbers[known] = to_numbers(values.name, values[known], "number")
    return numbers
