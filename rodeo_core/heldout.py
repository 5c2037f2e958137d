"""How well an estimator predicts rows it has not seen, and tuning by that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.density import DensityEstimator
from rodeo_core._base.results import Result, Summary, counted
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.models.model import HeldRows
from rodeo_core._walker import DensityWalker
from rodeo_core.classifier import RodeoClassifier, _unwrapped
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
_CROSS_FITTED_ROWS = 1000
_ROUNDING = 1e-5  # of the spread: rows are stored in single precision
_DENSITY_FLOOR = 1e-6  # in the log score, so that one stray row cannot make it infinite

Split = tuple[Ints, Ints]  # the rows to fit, and the rows to score


@dataclass(frozen=True, repr=False)
class HeldOut(Result):
    """How well an estimator predicts m rows that it has not seen, as `held_out` returns it.

    Attributes
    ----------
    scores : DataFrame
        The `cde_loss` (lower is better) and the `log_score` (higher is better), in the rows
        "given x" and "ignoring x". They are for y divided by its spread, so they do not depend
        on its unit.
    pit : ndarray of shape (m,)
        Each held-out y's place in its own CDF. These are uniform if the laws are right.
    on_bound : float
        The share of the rows that lie on a stated bound, where no central interval reaches.
    notes : tuple of str
        What was found about dependent rows, and how they were split.
    errors : DataFrame
        In the same two rows and in y's units: the mean `absolute_error` of the median, the
        `rms_error` of the mean, and the mean `width` of the 90% interval. With three or more
        classes: the share that are `mistaken`, and the root of Brier's score as `rms_error`.
    pit_range : ndarray of shape (m, 2)
        The CDF just before and at each y. Where it jumps, `pit` is drawn between the two.
    confusion : DataFrame or None
        With three or more classes, the counts of rows by their true class (the index) and their
        likeliest.
    """

    scores: pd.DataFrame
    pit: Floats
    on_bound: float
    notes: tuple[str, ...] = ()
    errors: pd.DataFrame | None = None
    pit_range: Floats | None = None
    confusion: pd.DataFrame | None = None

    def _summary(self) -> Summary:
        covered = ", ".join(f"{p:.0%} covers {share:.0%}" for p, share in self.coverage.items())
        notes = ["A higher log_score is better; for the rest, lower.", f"Intervals: {covered}."]
        table = pd.concat([self.scores, self.errors], axis=1)
        title = f"A check on {counted(len(self.pit), 'held-out row')}"
        return Summary(title, table, [*notes, *self.notes])

    @property
    def coverage(self) -> pd.Series:
        """The share of held-out rows inside their central interval, by its level."""
        before, at = (self.pit, self.pit) if self.pit_range is None else self.pit_range.T
        return pd.Series(
            {p: np.mean((at >= (1 - p) / 2) & (before <= (1 + p) / 2)) for p in _LEVELS}
        )


def held_out(
    estimator: DensityWalker | PooledRodeo | RodeoClassifier,
    n_test: int = 300,
    seed: int | None = 0,
    bounds: Bounds = (None, None),
) -> HeldOut:
    """Score a fitted estimator's rows, each by a fit that did not see it or its block.

    Parameters
    ----------
    estimator : PooledRodeo, RodeoClassifier, StudentizedRodeo or CDRodeo
        A fitted estimator with one response.
    n_test : int, default=300
        An estimator with a walk per point is refitted without this many rows, or a fifth if
        that is fewer. If blocks of dependent rows are few, each fifth of them leaves in turn. A
        pooled model is cross-fitted already, so all its rows are scored, up to 1,000 or
        `n_test` if that is more.
    seed : int or None, default=0
        Fixes the choice of rows.
    bounds : (float or None, float or None), default=(None, None)
        The least and the most that y can be, such as (0, None) for a price.

    Returns
    -------
    HeldOut
        The `scores` and `errors`, beside those of a model that ignores x, and the intervals'
        `coverage`.

    Raises
    ------
    ValueError
        If there are several responses, or fewer than 25 rows.

    Examples
    --------
    >>> from rodeo_core import PooledRodeo, examples, held_out
    >>> X, Y = examples.from_formula("2 * x1", sd=0.5, d1=2).sample(300, seed=0)
    >>> check = held_out(PooledRodeo().fit(X, Y))
    >>> print(check.errors.loc["given x", "rms_error"].round(1))  # the noise is 0.5
    0.5
    >>> print(check.coverage[0.9].round(1))
    0.9
    """
    estimator = _unwrapped(estimator)
    _require_rows(estimator)
    sample, blocks, family = estimator._rows, estimator._table.blocks, estimator._table.family
    notes = [*blocks.notes, *blocks.questions]
    if isinstance(estimator, PooledRodeo):
        with portion(0, 0.2):
            size = max(checks.count("n_test", n_test), _CROSS_FITTED_ROWS)
            trials = estimator._model.cross_fitted(size, seed, bounds)
        if count := len(estimator.outliers_):
            notes.append(f"The check leaves out the {count} row(s) whose y looks mistyped.")
    else:
        splits = _splits(estimator, n_test, seed)
        trials = [(split[1], partial(_refitted, estimator, split, bounds)) for split in splits]
    y, unit = sample.response_values(), _unit(estimator)

    def check(trial: HeldRows) -> tuple[pd.DataFrame, Floats, Floats | None]:
        test, laws = trial[0], trial[1]()
        law = laws[0]
        both = [score_law(one, y[test], unit) | family.errors(one, y[test]) for one in laws]
        at = law.cdf_at(y[test])
        pits = np.column_stack([at - law.probability_at(y[test]), at])
        return pd.DataFrame(both, ["given x", "ignoring x"]) * len(test), pits, law.probabilities

    with portion(0.2 * isinstance(estimator, PooledRodeo), 1):
        totals, pits, chances = zip(*in_portions(check, trials), strict=True)
    seen = y[np.concatenate([test for test, _ in trials])]
    means, pit_range = sum(totals[1:], totals[0]) / len(seen), np.concatenate(pits)
    before, at = pit_range.T
    gaps = np.abs(np.subtract.outer(seen, [b for b in bounds if b is not None])) / unit
    return HeldOut(
        scores=means.iloc[:, :2],
        pit=at - (at - before) * np.random.default_rng(seed).random(len(at)),
        on_bound=float(((gaps < _ROUNDING).any(axis=1) & (before == at)).mean()),
        notes=tuple(notes),
        errors=means.iloc[:, 2:].assign(rms_error=np.sqrt(means["rms_error"])),
        pit_range=pit_range,
        confusion=family.confusion(seen, chances),
    )


def _refitted(
    estimator: DensityWalker, split: Split, bounds: Bounds
) -> tuple[Distribution, Distribution]:
    train, test = split
    with portion(0, 0.5):
        trained = estimator._on_rows(train)
    with portion(0.5, 0.85):
        law = trained._law(estimator._rows.rows[test, :-1], bounds)
    with portion(0.85, 0.95):
        blind = _ignoring_x(estimator, train)
    with portion(0.95, 1):
        return law, _repeated(blind._law(np.empty((1, 0)), bounds), len(test))


def _ignoring_x(estimator: DensityWalker, rows: Ints) -> DensityEstimator:
    sample, n_jobs = estimator._rows, estimator._parameters["n_jobs"]
    if not estimator._table.family.is_numeric:  # a class that these rows lack keeps its place
        alone = replace(sample, columns=sample.columns[-1:], rows=sample.rows[:, -1:], d1=0)
        return StudentizedRodeo(n_jobs=n_jobs)._tuned_on(alone.subset(rows))
    blind = StudentizedRodeo(log=["y"] if sample.columns[-1].log else None, n_jobs=n_jobs)
    return blind.fit(None, sample.response_values()[rows])


def _repeated(law: Distribution, count: int) -> Distribution:
    chances = None if law.probabilities is None else law.probabilities.repeat(count, axis=0)
    return replace(law, pdf=np.broadcast_to(law.pdf, (count, len(law.grid))), probabilities=chances)


def tune(
    estimator: DensityWalker,
    candidates: Sequence[dict[str, Any]] | None = None,
    n_test: int = 200,
    seed: int | None = 1,
    bounds: Bounds = (None, None),
) -> pd.DataFrame:
    """Rank tunings of an estimator by how well they predict held-out rows.

    Parameters
    ----------
    estimator : StudentizedRodeo or CDRodeo
        A fitted estimator with one response. It stays as it is.
    candidates : sequence of dict, optional
        The tunings to try, as `retuned` takes them. By default, `detrend` off and on if the
        estimator has it, and then seven values of a from −0.5 to 3 with the better.
    n_test : int, default=200
        The number of rows to hold out, or a fifth if that is fewer.
    seed : int or None, default=1
        Fixes the choice of rows. The default differs from `held_out`'s, so that the check is
        not scored on the same rows.
    bounds : (float or None, float or None), default=(None, None)
        The least and the most that y can be, such as (0, None) for a price.

    Returns
    -------
    DataFrame
        One row per tuning, with its `cde_loss` and `log_score`. The first has the lowest loss.

    Raises
    ------
    ValueError
        If the estimator has nothing to tune, several responses or fewer than 25 rows.

    Examples
    --------
    >>> from rodeo_core import StudentizedRodeo, examples, tune
    >>> X, Y = examples.from_formula("2 * x1", sd=0.5, d1=2).sample(300, seed=0)
    >>> est = StudentizedRodeo().fit(X, Y)
    >>> best = tune(est, [{"a": 1}, {"a": 5}]).iloc[0]
    >>> est.retuned(a=best["a"]).a_
    1.0
    """
    if not isinstance(estimator, DensityWalker):
        raise ValueError(f"{type(estimator).__name__} has nothing to tune.")
    sample = estimator._rows
    trials = [(estimator._on_rows(a), sample.rows[b]) for a, b in _splits(estimator, n_test, seed)]

    def scored(tuning: dict[str, Any]) -> dict[str, Any]:
        scores = in_portions(lambda t: _score(t[0].retuned(**tuning), t[1], bounds), trials)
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
    at_y = law.pdf_at(y) * np.where(law.probability_at(y) > 0, 1, unit)
    squares = np.trapezoid(law.pdf**2, law.grid) * unit
    if law.probabilities is not None:
        squares += (law.probabilities**2).sum(axis=1)
    return {
        "cde_loss": float(np.mean(squares - 2 * at_y)),
        "log_score": float(np.mean(np.log(np.maximum(at_y, _DENSITY_FLOOR)))),
    }


def _score(trained: DensityEstimator, rows: Floats, bounds: Bounds) -> dict[str, float]:
    law = trained._law(rows[:, :-1], bounds)
    y = trained.columns_[-1].numbers(rows[:, -1])
    return score_law(law, y, _unit(trained))


def _unit(estimator: DensityEstimator) -> float:
    sample = estimator._rows
    values = pd.Series(sample.columns[-1].numbers(sample.rows[:, -1]))
    return describe(values, standardize=True).scale


def _require_rows(estimator: DensityEstimator) -> None:
    if not isinstance(estimator, DensityEstimator):
        raise ValueError(f"{type(estimator).__name__} gives no law of y to check.")
    estimator._rows.require_one_response()
    if (n := estimator._rows.n) < _FEWEST_ROWS:
        raise ValueError(f"A held-out check needs at least {_FEWEST_ROWS} rows; there are {n}.")


def _splits(estimator: DensityWalker, n_test: int, seed: int | None) -> list[Split]:
    _require_rows(estimator)
    n = estimator._rows.n
    order, blocks = np.random.default_rng(seed).permutation(n), estimator._table.blocks
    size = min(checks.count("n_test", n_test), n // _PARTS)
    if blocks.number == n:
        return [(np.sort(order[size:]), order[:size])]
    parts = blocks.deal(_PARTS, seed)
    turns = _PARTS if blocks.number < min(_FEW_BLOCKS, n / 2) and n <= _QUICK_ROWS else 1
    return [
        (np.flatnonzero(parts != k), order[parts[order] == k][: max(1, size // turns)])
        for k in range(turns)
    ]
