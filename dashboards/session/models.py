"""A model that was fitted in Python, as the Fit that the views take."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from dashboards.session.cache import Results
from dashboards.session.datasets import Dataset, ModelRequest
from dashboards.session.estimators import FOR_TABLES, method_of
from dashboards.session.fits import Fit, Tuning
from dashboards.ui.palette import column_colours
from rodeo_core.examples import Example
from rodeo_core.origins import Estimator, rows_of, walker_of
from rodeo_core.selection import typical_row


@dataclass(frozen=True)
class _Renamed:
    """An example under the user's column names."""

    relevant: list[str]
    relevant_to_mean: list[str]
    original: Example

    def __getattr__(self, name: str) -> Any:
        return getattr(self.original, name)


def example_behind(truth: Example | _Renamed) -> Example:
    """A dataset's truth as the core takes it, which matches columns by position."""
    return truth.original if isinstance(truth, _Renamed) else truth


def fit_of(model: Estimator, truth: Example | None = None) -> Fit:
    X, Y, groups = rows_of(model)
    names = [*X, *Y]
    if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
        raise ValueError(
            "A figure needs a different text as the name of each column. Rename them, as with "
            "frame.rename(columns=str), and fit again."
        )
    known: Any = truth
    if truth is not None:
        name_of = dict(zip(truth.columns, names, strict=True)).__getitem__
        relevant, to_mean = map(name_of, truth.relevant), map(name_of, truth.relevant_to_mean)
        known = _Renamed(list(relevant), list(to_mean), truth)
    walker = walker_of(model)
    X.attrs = Y.attrs = {
        "forms": {c.name: c.form for c in walker.columns_ if c.form},
        "words": {c.name: c.words for c in walker.columns_ if c.words},
    }
    method = method_of(model)
    request = ModelRequest(type(model).__name__, pooled=method is None)
    dataset = Dataset(
        request,
        X,
        Y,
        {},
        column_colours(names, list(Y)),
        known,
        log=tuple(str(column.name) for column in walker.columns_ if column.log),
        groups=groups,
        results=Results(request),
    )
    dataset = replace(dataset, default_point=dataset.row(typical_row(pd.concat([X, Y], axis=1))))
    if method is None:
        dataset.results.once("pooled", (), lambda: model)
        dataset.results.once(FOR_TABLES.name, (), lambda: walker)
        return Fit(dataset, Tuning(FOR_TABLES.name), walker)
    tuned = {k: v for k, v in walker.get_params().items() if k in vars(Tuning())}
    return Fit(dataset, Tuning(method.name, **tuned), walker)
