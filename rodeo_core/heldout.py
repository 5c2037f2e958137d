"""How well an estimator predicts rows it has not seen, and tuning by that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.estimator import Estimator
from rodeo_core._base.results import Result, Summary, counted
from rodeo_core._base.threads import serial_blas
from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.estimator import Rodeo
from rodeo_core._tables.blocks.find import blocks_of
from rodeo_core._tables.classes import law_of
from rodeo_core._tables.law.response import fit_response
from rodeo_core._tables.law.shape import Rows
from rodeo_core.columns import Column, describe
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
_CROSS_FITTED_ROWS, _CHUNK = 1000, 250
_ROUNDING = 1e-5  # of the spread: rows are stored in single precision
_DENSITY_FLOOR = 1e-6  # in the log score, so that one stray row cannot make it infinite

Split = tuple[Ints, Ints]  # the rows to fit, and the rows to score
# Some rows, and what computes their laws: given x, and ignoring it.
Trial = tuple[Ints, Callable[[], tuple[Distribution, Distribution]]]


@dataclass(frozen=True, repr=False)
class HeldOut(Result):
    """Scores are for y divided by its spread, so they do not depend on its unit."""

    scores: pd.DataFrame  # "given x" and "ignoring x": cde_loss (lower is better), log_score
    pit: Floats  # each held-out y's place in its own CDF; uniform if the laws are right
    on_bound: float  # the share of those rows on a bound, where no central interval reaches
    notes: tuple[str, ...] = ()  # on dependent rows: what was found, and how they were split
    # As `scores`, in y's units: the mean `absolute_error` of the median, the `rms_error` of the
    # mean, and the mean `width` of the 90% interval.
    errors: pd.DataFrame | None = None
    # (m, 2) the CDF just before and at each y. Where it jumps, `pit` is drawn between the two.
    pit_range: Floats | None = None
    # Of several classes: counts of rows by their true class (index) and their likeliest. `errors`
    # then has the share that are `mistaken`, and the root of Brier's score as `rms_error`.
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
    estimator: Estimator, n_test: int = 300, seed: int | None = 0, bounds: Bounds = (None, None)
) -> HeldOut:
    """Score a fitted estimator's rows, each by a fit that did not see it or its block.

    `PooledRodeo` is cross-fitted already: all its rows are scored, up to 1,000 or `n_test` if that
    is more. The others are refitted without `n_test` rows (at most a fifth); if blocks of
    dependent rows are few, each fifth of them leaves in turn.
    """
    sample, blocks = estimator._rows, blocks_of(estimator._rows)
    notes = [*blocks.notes, *blocks.questions]
    if isinstance(estimator, PooledRodeo):
        with portion(0, 0.2):
            trials = _cross_fitted(estimator, n_test, seed, bounds)
        if count := len(estimator.outliers_):
            notes.append(f"The check leaves out the {count} row(s) whose y looks mistyped.")
    else:
        assert isinstance(estimator, Rodeo)
        splits = _splits(estimator, n_test, seed)
        trials = [(split[1], partial(_refitted, estimator, split, bounds)) for split in splits]
    y, unit = sample.response_values(), _unit(estimator)

    response = sample.columns[-1]
    errors = _class_errors if response.has_classes else _errors

    def check(trial: Trial) -> tuple[pd.DataFrame, Floats, Floats]:
        test, laws = trial[0], trial[1]()
        law = laws[0]
        both = [score_law(one, y[test], unit) | errors(one, y[test]) for one in laws]
        at = law.cdf_at(y[test])
        pits = np.column_stack([at - law.probability_at(y[test]), at])
        likeliest = _likeliest(law) if response.has_classes else np.empty(0)
        return pd.DataFrame(both, ["given x", "ignoring x"]) * len(test), pits, likeliest

    with portion(0.2 * isinstance(estimator, PooledRodeo), 1):
        totals, pits, guesses = zip(*in_portions(check, trials), strict=True)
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
        confusion=_confusion(response, seen, guesses) if response.has_classes else None,
    )


def _cross_fitted(model: PooledRodeo, n_test: int, seed: int | None, bounds: Bounds) -> list[Trial]:
    """A row of the table has its out-of-fold mean, and no neighbour from its own block."""
    _require_rows(model)
    if classes := model._classes:
        some = model._rows.in_random_order(seed)[: max(n_test, _CROSS_FITTED_ROWS)]
        usual = np.tile(classes.usual, (len(some), 1))
        return [(some, lambda: (law_of(classes.out_of_fold[some]), law_of(usual)))]
    centred, response, n_jobs = model._centred, model._response, model._parameters["n_jobs"]
    # The first rows chose the bandwidths, so the last are the better judges.
    scored = centred.ordinary_rows(seed)[-max(checks.count("n_test", n_test), _CROSS_FITTED_ROWS) :]
    # Rows with like means share a short grid, which keeps narrow laws sharp.
    scored = scored[np.argsort(centred.trend.out_of_fold[scored].round(6), kind="stable")]
    y = centred.sample.rows[:, -1]
    flat = Rows(np.zeros((len(y), 1)), np.full(len(y), np.median(y)), y, centred.blocks.spaced)
    with serial_blas():
        blind = fit_response(
            flat.take(centred.neighbours),
            centred.top[-1:],
            response.column,
            response.support,
            n_jobs,
        ).sharpened()

    def laws(rows: Ints) -> tuple[Distribution, Distribution]:
        with portion(0, 0.5):
            given = response.law(centred.own_rows(rows), centred.sample, bounds, n_jobs)
        with portion(0.5, 1):
            return given, blind.law(flat.take(rows), centred.sample, bounds, n_jobs)

    chunks = np.array_split(scored, -(-len(scored) // _CHUNK))
    return [(rows, partial(laws, rows)) for rows in chunks]


def _refitted(estimator: Rodeo, split: Split, bounds: Bounds) -> tuple[Distribution, Distribution]:
    train, test = split
    with portion(0, 0.5):
        trained = estimator._on_rows(train)
    with portion(0.5, 0.85):
        law = trained._law(estimator._rows.rows[test, :-1], bounds)
    with portion(0.85, 0.95):
        blind = _ignoring_x(estimator, train)
    with portion(0.95, 1):
        return law, _repeated(blind._law(np.empty((1, 0)), bounds), len(test))


def _ignoring_x(estimator: Rodeo, rows: Ints) -> Estimator:
    sample, n_jobs = estimator._rows, estimator._parameters["n_jobs"]
    if sample.columns[-1].has_classes:
        alone = replace(sample, columns=sample.columns[-1:], rows=sample.rows[:, -1:], d1=0)
        return StudentizedRodeo(n_jobs=n_jobs)._tuned_on(alone.subset(rows))
    blind = StudentizedRodeo(log=["y"] if sample.columns[-1].log else None, n_jobs=n_jobs)
    return blind.fit(None, sample.response_values()[rows])


def _repeated(law: Distribution, count: int) -> Distribution:
    chances = None if law.probabilities is None else law.probabilities.repeat(count, axis=0)
    return replace(law, pdf=np.broadcast_to(law.pdf, (count, len(law.grid))), probabilities=chances)


def _errors(law: Distribution, y: Floats) -> dict[str, float]:
    """Each is a mean over the rows, so the root of `rms_error` is still to be taken."""
    low, median, high = law.quantile([0.05, 0.5, 0.95]).T
    return {
        "absolute_error": np.abs(y - median).mean(),
        "rms_error": ((y - law.mean) ** 2).mean(),
        "width": (high - low).mean(),
    }


def _likeliest(law: Distribution) -> Floats:
    assert law.probabilities is not None
    return np.asarray(law.grid[law.probabilities.argmax(axis=1)])


def _class_errors(law: Distribution, y: Floats) -> dict[str, float]:
    misses = (law.grid == y[:, None]) - law.probabilities
    return {"mistaken": np.mean(_likeliest(law) != y), "rms_error": (misses**2).sum(axis=1).mean()}


def _confusion(response: Column, y: Floats, guesses: Sequence[Floats]) -> pd.DataFrame:
    labels = pd.Index(response.levels)
    counts = np.zeros((len(labels), len(labels)), np.int64)
    np.add.at(counts, (y.astype(int), np.concatenate(guesses).astype(int)), 1)
    return pd.DataFrame(counts, labels.rename("true"), labels.rename("predicted"))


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


def _score(trained: Estimator, rows: Floats, bounds: Bounds) -> dict[str, float]:
    law = trained._law(rows[:, :-1], bounds)
    y = trained.columns_[-1].numbers(rows[:, -1])
    return score_law(law, y, _unit(trained))


def _unit(estimator: Estimator) -> float:
    sample = estimator._rows
    values = pd.Series(sample.columns[-1].numbers(sample.rows[:, -1]))
    return describe(values, standardize=True).scale


def _require_rows(estimator: Estimator) -> None:
    estimator._rows.require_one_response()
    if (n := estimator._rows.n) < _FEWEST_ROWS:
        raise ValueError(f"A held-out check needs at least {_FEWEST_ROWS} rows; there are {n}.")


def _splits(estimator: Rodeo, n_test: int, seed: int | None) -> list[Split]:
    _require_rows(estimator)
    sample, n = estimator._rows, estimator._rows.n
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
