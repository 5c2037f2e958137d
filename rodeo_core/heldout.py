"""How well an estimator predicts rows it has not seen, and tuning by that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._engine import checks
from rodeo_core._engine.types import Floats, Ints
from rodeo_core._model.estimator import Rodeo
from rodeo_core._model.mixtures import conditional_law
from rodeo_core.columns import describe
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import in_portions, portion
from rodeo_core.studentized import StudentizedRodeo

__all__ = ["HeldOut", "held_out", "tune"]

_LEVELS = (0.5, 0.8, 0.9, 0.95)
_A_GRID = (-0.5, 0.0, 0.5, 1.0, 1.5, 2.0, 3.0)
_FEWEST_ROWS = 25
_ROUNDING = 1e-5  # of the spread: rows are stored in single precision
_DENSITY_FLOOR = 1e-6  # in the log score, so that one stray row cannot make it infinite


@dataclass(frozen=True)
class HeldOut:
    """Scores are for y divided by its spread, so they do not depend on its unit."""

    scores: pd.DataFrame  # "given x" and "ignoring x": cde_loss (lower is better), log_score
    pit: Floats  # each held-out y's place in its own CDF; uniform if the laws are right
    on_bound: float  # the share of those rows on a bound, where no central interval reaches

    @property
    def coverage(self) -> pd.Series:
        """The share of held-out rows inside their central interval, by its level."""
        return pd.Series({p: np.mean(np.abs(self.pit - 0.5) <= p / 2) for p in _LEVELS})


def held_out(
    estimator: Rodeo, n_test: int = 300, seed: int | None = 0, bounds: Bounds = (None, None)
) -> HeldOut:
    """Set `n_test` of a fitted estimator's rows aside (at most a fifth), refit, and score them."""
    train, test = _split(estimator, n_test, seed)
    with portion(0, 0.95):
        scores, pit = _score(estimator._on_rows(train), estimator._model.sample.rows[test], bounds)
    sample = estimator._model.sample
    column, y = sample.columns[-1], sample.rows[:, -1]
    blind = StudentizedRodeo(log=["y"] if column.log else None, n_jobs=estimator._model.n_jobs)
    with portion(0.95, 1):
        law = blind.fit(None, column.numbers(y[train])).distribution(None, bounds=bounds)
    repeated = replace(law, pdf=np.broadcast_to(law.pdf, (len(test), len(law.grid))))
    seen, unit = column.numbers(y[test]), _unit(estimator)
    table = pd.DataFrame([scores, score_law(repeated, seen, unit)], ["given x", "ignoring x"])
    stated = [bound for bound in bounds if bound is not None]
    gaps = np.abs(np.subtract.outer(seen, stated)) / unit
    return HeldOut(table, pit, float((gaps < _ROUNDING).any(axis=1).mean()))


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
    train, test = _split(estimator, n_test, seed)
    trained, rows = estimator._on_rows(train), estimator._model.sample.rows[test]

    def ranked(tunings: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        scored = in_portions(lambda t: t | _score(trained.retuned(**t), rows, bounds)[0], tunings)
        return sorted(scored, key=lambda result: result["cde_loss"])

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


def _score(trained: Rodeo, rows: Floats, bounds: Bounds) -> tuple[dict[str, float], Floats]:
    law = conditional_law(trained._model, rows[:, :-1], bounds)
    y = trained.columns_[-1].numbers(rows[:, -1])
    return score_law(law, y, _unit(trained)), law.cdf_at(y)


def _unit(estimator: Rodeo) -> float:
    sample = estimator._model.sample
    values = pd.Series(sample.columns[-1].numbers(sample.rows[:, -1]))
    return describe(values, standardize=True).scale


def _split(estimator: Rodeo, n_test: int, seed: int | None) -> tuple[Ints, Ints]:
    n = estimator._model.sample.n
    if n < _FEWEST_ROWS:
        raise ValueError(f"A held-out check needs at least {_FEWEST_ROWS} rows; there are {n}.")
    order = np.random.default_rng(seed).permutation(n)
    size = min(checks.count("n_test", n_test), n // 5)
    return np.sort(order[size:]), order[:size]
