"""The rows and the question behind a fitted model or a result, for whatever draws them."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from rodeo_core._base.estimator import Estimator
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats
from rodeo_core._rodeo.replay import Replay
from rodeo_core._tables.evidence.verdicts import confirmed
from rodeo_core._walker import Walker
from rodeo_core.columns import GAP, MISSING_LEVEL, Column
from rodeo_core.pooled import PooledRodeo
from rodeo_core.relevance import RelevanceMap
from rodeo_core.studentized import StudentizedRodeo

__all__ = [
    "Estimator",
    "Origin",
    "Replay",
    "family_of",
    "origin_of",
    "rows_of",
    "walker_of",
    "with_verdicts",
]


class Origin(NamedTuple):
    model: Estimator  # as it was fitted then
    points: pd.DataFrame  # where it was asked
    options: dict[str, Any]


def origin_of(result: Any) -> Origin | None:
    """None for a result that was built by hand, copied or unpickled."""
    if (origin := result._origin) is None:
        return None
    model, at, options = origin
    points = pd.DataFrame() if at is None else _decoded(model._rows.columns, np.atleast_2d(at))
    return Origin(model, points, options)


def rows_of(
    model: Estimator,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series | Literal[False] | None]:
    """X, Y and the groups, as they were fitted."""
    sample = model._rows
    X = _decoded(sample.columns[: sample.d1], sample.rows)
    Y = _decoded(sample.columns[sample.d1 :], sample.rows[:, sample.d1 :])
    groups = None if sample.groups is None else pd.Series(sample.groups)
    return X, Y, False if sample.independent else groups


def family_of(model: Walker | PooledRodeo) -> str:
    """As `PooledRodeo.family_`, for any fitted estimator. Of several responses, the last one's."""
    return model._table.family.name


def walker_of(model: Walker | PooledRodeo) -> Any:
    """The estimator that walks per point on the model's own rows. Nothing is fitted again."""
    fitted = model._as_fitted()
    if isinstance(fitted, Walker):
        return fitted
    return StudentizedRodeo(log=fitted.log, n_jobs=fitted.n_jobs)._sharing(fitted._table)


def with_verdicts(walks: RelevanceMap, model: Walker | PooledRodeo) -> RelevanceMap:
    """`model.relevance_map(confirm=True)`, from walks already made on the same rows."""
    return confirmed(walks, model._table, 0, model._parameters["n_jobs"])


def _decoded(columns: Sequence[Column], rows: Floats) -> pd.DataFrame:
    values: dict[Hashable, Any] = {
        column.name: _values(column, scaled)
        for column, scaled in zip(columns, rows.T, strict=False)
    }
    return pd.DataFrame(values, range(len(rows)))


def _values(column: Column, scaled: Floats) -> Any:
    if column.kind == "category":
        levels = column.decode(scaled)
        return np.where(levels == MISSING_LEVEL, None, levels) if column.gaps else levels
    if column.kind == "date":
        return column.decode(scaled)
    if column.levels:
        return np.array(column.levels, object)[column.numbers(scaled).round().astype(int)]
    gaps = scaled == GAP
    alone = Sample((column,), np.where(gaps, 0, scaled)[:, None], 0)
    return np.where(gaps, np.nan, alone.response_values())
