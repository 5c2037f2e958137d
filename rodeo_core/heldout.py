"""How well an estimator predicts rows it has not seen, and tuning by that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._engine import checks
from rodeo_core._engine.types import Floats, Ints
from rodeo_core._model.base import Estimator
from rodeo_core._model.blocks.find import blocks_of
from rodeo_core._model.estimator import Rodeo
from rodeo_core.columns import describe
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.pooled import PooledRodeo
from rodeo_core.progress import in_portions, portion
from rodeo_core.studentized import StudentizedRodeo

__all__ = ["HeldOut", "held_out", "tune"]

_LEVELS = (0.5, 0.8, 0.9, 0.95)
_A_GRID = (-0.5, 0.0, 0.5, 1.0, 1.5, 2.0, 3.0)
_FEWEST_ROWS = 25
_PARTS = 5
_FEW_BLOCKS, _QUICK_ROWS = 250, 20_000
_ROUNDING = 1e-5  # of the spread: rows are stored in single precision
_DENSITY_FLOOR = 1e-6  # in the log score, so that one stray row cannot make it infinite

Split = tuple[Ints, Ints]  # the rows to fit, and the rows to score


@dataclass(frozen=True)
class HeldOut:
    """Scores are for y divided by its spread, so they do not depend on its unit."""

    scores: pd.DataFrame  # "given x" and "ignoring x": cde_loss (lower is better), log_score
    pit: Floats  # each held-out y's place in its own CDF; uniform if the laws are right
    on_bound: float  # the share of those rows on a bound, where no central interval reaches
    notes: tuple[str, ...] = ()  # on dependent rows: what was found, and how they were split

    @property
    def coverage(self) -> pd.Series:
        """The share of held-out rows inside their central interval, by its level."""
        return pd.Series({p: np.mean(np.abs(self.pit - 0.5) <= p / 2) for p in _LEVELS})


def held_out(
    estimator: Estimator, n_test: int = 300, seed: int | None = 0, bounds: Bounds = (None, None)
) -> HeldOut:
    """Set `n_test` of a fitted estimator's rows aside (at most a fifth), refit, and score them.

    Dependent rows leave in whole blocks. If those are few, each fifth of them leaves in turn.
    """
    sample, splits = estimator._rows, _splits(estimator, n_test, seed)
    column, unit = sample.columns[-1], _unit(estimator)
    y = column.numbers(sample.rows[:, -1])
    Blind = PooledRodeo if isinstance(estimator, PooledRodeo) else StudentizedRodeo
    blind = Blind(log=["y"] if column.log else None, n_jobs=estimator._parameters["n_jobs"])

    def check(split: Split) -> tuple[pd.DataFrame, Floats]:
        train, test = split
        with portion(0, 0.5):
            trained = estimator._on_rows(train)
        with portion(0.5, 0.9):
            scores, pit = _score(trained, sample.rows[test], bounds)
        with portion(0.9, 0.95):
            blind.fit(None, y[train])
        with portion(0.95, 1):
            law = blind.distribution(None, bounds=bounds)
        repeated = replace(law, pdf=np.broadcast_to(law.pdf, (len(test), len(law.grid))))
        both = [scores, score_law(repeated, y[test], unit)]
        return pd.DataFrame(both, ["given x", "ignoring x"]) * len(test), pit

    totals, pits = zip(*in_portions(check, splits), strict=True)
    seen, blocks = y[np.concatenate([test for _, test in splits])], blocks_of(sample)
    gaps = np.abs(np.subtract.outer(seen, [b for b in bounds if b is not None])) / unit
    on_bound = float((gaps < _ROUNDING).any(axis=1).mean())
    notes = (*blocks.notes, *blocks.questions)
    return HeldOut(sum(totals) / len(seen), np.concatenate(pits), on_bound, notes)


def tune(
    estimator: Rodeo,
    candidates: Sequence[dict[str, Any]] | None = None,
    n_test: int = 200,
    seed: int | None = 1,
    bounds: Bounds = (None, None),
) -> pd.DataFrame:
    """Held-out scores of each candidate tuning, best CDE loss first.

    By default: `detrend` off and on, if the estimator has it, then a grid of a with the better.
    The default seed differs from `held_out`'s, so that the check is not scored on the same rows.
    """
    if not isinstance(estimator, Rodeo):
        raise ValueError(f"{type(estimator).__name__} has nothing to tune.")
    sample = estimator._rows
    trials = [(estimator._on_rows(a), sample.rows[b]) for a, b in _splits(estimator, n_test, seed)]

    def scored(tuning: dict[str, Any]) -> dict[str, Any]:
        scores = in_portions(lambda t: _score(t[0].retuned(**tuning), t[1], bounds)[0], trials)
        means = np.average(pd.DataFrame(scores), axis=0, weights=[len(rows) for _, rows in trials])
        return tuning | dict(zip(scores[0], means, strict=True))

    def ranked(tunings: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        return sorted(in_portions(scored, tunings), key=lambda result: result["cde_loss"])

    if candidates is not None:
        return pd.DataFrame(ranked(candidates))
    choice = {}
    if isinstance(estimator, StudentizedRodeo):
        with portion(0, 0.25):
            choice = {"detrend": ranked([{"detrend": False}, {"detrend": True}])[0]["detrend"]}
    with portion(0.25 * bool(choice), 1):
        return pd.DataFrame(ranked([choice | {"a": a} for a in _A_GRID]))


def score_law(law: Distribution, y: Floats, unit: float) -> dict[str, float]:
    """The CDE loss, the mean of ∫f̂² − 2f̂(y), and the mean of log f̂(y), for y measured in `unit`."""
    at_y = law.pdf_at(y) * unit
    return {
        "cde_loss": float(np.mean(np.trapezoid(law.pdf**2, law.grid) * unit - 2 * at_y)),
        "log_score": float(np.mean(np.log(np.maximum(at_y, _DENSITY_FLOOR)))),
    }


def _score(trained: Estimator, rows: Floats, bounds: Bounds) -> tuple[dict[str, float], Floats]:
    law = trained._law(rows[:, :-1], bounds)
    y = trained.columns_[-1].numbers(rows[:, -1])
    return score_law(law, y, _unit(trained)), law.cdf_at(y)


def _unit(estimator: Estimator) -> float:
    sample = estimator._rows
    values = pd.Series(sample.columns[-1].numbers(sample.rows[:, -1]))
    return describe(values, standardize=True).scale


def _splits(estimator: Estimator, n_test: int, seed: int | None) -> list[Split]:
    sample, n = estimator._rows, estimator._rows.n
    sample.require_one_response()
    if n < _FEWEST_ROWS:
        raise ValueError(f"A held-out check needs at least {_FEWEST_ROWS} rows; there are {n}.")
    order, blocks = np.random.default_rng(seed).permutation(n), blocks_of(sample)
    size = min(checks.count("n_test", n_test), n // _PARTS)
    if blocks.number == n:
        return [(np.sort(order[size:]), order[:size])]
    parts = blocks.deal(_PARTS, seed)
    turns = _PARTS if blocks.number < min(_FEW_BLOCKS, n / 2) and n <= _QUICK_ROWS else 1
    return [
        (np.flatnonzero(parts != k), order[parts[order] == k][: max(1, size // turns)])
        for k in range(turns)
    ]
