"""A response of several classes: a trend for each against the rest, and one softmax for all."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import log_softmax, logit, softmax

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.blocks.find import blocks_of
from rodeo_core._tables.law.centred import Centred, centred_of
from rodeo_core._tables.law.shape import TAIL
from rodeo_core.columns import GAP, LEVEL_SPACING, describe, filled
from rodeo_core.distribution import Distribution
from rodeo_core.progress import in_portions

FEWEST_CASES = 5  # for a class to have a trend and a test of its own
_PENALTIES = (10.0, 1.0, 0.1, 0.01)
_MOST_LEVELS, _MOST_ROWS, _FARTHEST, _SUREST = 50, 10_000, 6.0, 1e-4
_USUAL_WEIGHTS = np.array([0.25, 0.25, 0.5])


def codes_of(sample: Sample) -> Ints:
    return np.rint(sample.response_values()).astype(np.int64)


def against_the_rest(sample: Sample) -> dict[int, Sample]:
    """For each class that is not rare, the same rows and blocks with its indicator as y."""
    codes, name = codes_of(sample), sample.names[-1]

    def indicating(k: int) -> Sample:
        ones = pd.Series(codes == k, name=name, dtype=float)
        column, rows = describe(ones, standardize=True), sample.rows.copy(order="F")
        rows[:, -1] = column.scaled(ones.to_numpy())
        own = replace(sample, columns=(*sample.columns[:-1], column), rows=rows)
        own.derived("blocks", lambda: blocks_of(sample))
        return own

    counts = np.bincount(codes)
    common = np.flatnonzero(counts >= min(FEWEST_CASES, counts.max())).tolist()
    return sample.derived("classes", lambda: {k: indicating(k) for k in common})


class Classes(NamedTuple):
    sample: Sample
    trends: dict[int, Centred]
    slopes: Floats  # of the multinomial regression
    weights: Floats  # of the trends' log probabilities, their log odds, and that regression
    out_of_fold: Floats  # (n, classes) probabilities

    @property
    def usual(self) -> Floats:
        return np.bincount(codes_of(self.sample)) / self.sample.n

    def probabilities(self, x: Floats) -> Floats:
        means = {k: one.rows(x, np.zeros(len(x))).mean for k, one in self.trends.items()}
        return self.mixed(self.scores(means, _design(self.sample, x) @ self.slopes))

    def scores(self, means: dict[int, Floats], linear: Floats) -> Floats:
        """(m, classes, 3). A rare class has its overall share in place of a trend."""
        chances = np.tile(self.usual, (len(linear), 1))
        for k, mean in means.items():
            chances[:, k] = self.trends[k].sample.columns[-1].numbers(mean)
        chances = chances.clip(_SUREST, 1 - _SUREST)
        return np.stack([np.log(chances), logit(chances), log_softmax(linear, axis=1)], axis=2)

    def mixed(self, scores: Floats) -> Floats:
        # Weights that shrink lead to the overall shares, not to equal ones.
        prior = np.log(self.usual)
        chances = softmax(prior + (scores - prior[:, None]) @ self.weights, axis=1)
        return np.asarray((1 - TAIL) * chances + TAIL * self.usual)

    def notes(self) -> list[str]:
        levels = self.sample.columns[-1].levels
        rare = ", ".join(repr(level) for k, level in enumerate(levels) if k not in self.trends)
        note = (
            f"Classes with under {FEWEST_CASES} rows: {rare}. Their probabilities are rough, and "
            "the verdicts do not ask what sets them apart."
        )
        return [note] * bool(rare)

    def stored(self) -> dict[str, Any]:
        arrays = {name: getattr(self, name) for name in self._fields[2:]}
        return arrays | {"trends": {k: one.stored() for k, one in self.trends.items()}}

    @classmethod
    def restored(cls, stored: dict[str, Any], sample: Sample) -> "Classes":
        blocks = Centred.restored(next(iter(stored["trends"].values())), sample).blocks
        sample.derived("blocks", lambda: blocks)
        samples = against_the_rest(sample)

        def trend(k: int) -> Centred:
            own = samples[k]
            return own.derived("centred", lambda: Centred.restored(stored["trends"][k], own))

        trends = {k: trend(k) for k in stored["trends"]}
        return cls(sample, trends, *(stored[name] for name in cls._fields[2:]))


def law_of(probabilities: Floats) -> Distribution:
    """Its values are the classes' positions."""
    values = np.arange(probabilities.shape[1], dtype=float)
    return Distribution(values, np.zeros(probabilities.shape), None, values, probabilities)


def fit_classes(sample: Sample, n_jobs: int | None) -> Classes:
    samples, codes = against_the_rest(sample), codes_of(sample)
    fitted = in_portions(lambda own: centred_of(own, n_jobs), list(samples.values()))
    trends, truth = dict(zip(samples, fitted, strict=True)), np.eye(codes.max() + 1)[codes]
    slopes, linear = _cross_fitted_regression(sample, truth, fitted[0].folds)
    model = Classes(sample, trends, slopes, _USUAL_WEIGHTS, truth)
    scores = model.scores({k: one.trend.out_of_fold for k, one in trends.items()}, linear)

    def loss(weights: Floats) -> float:
        chances = model._replace(weights=weights).mixed(scores)
        return float(((weights - _USUAL_WEIGHTS) ** 2).sum() - (truth * np.log(chances)).sum())

    model = model._replace(weights=minimize(loss, _USUAL_WEIGHTS, bounds=[(0, 2)] * 3).x)
    return model._replace(out_of_fold=model.mixed(scores))


def _design(sample: Sample, x: Floats) -> Floats:
    parts = [np.ones(len(x))]
    for j, column in enumerate(sample.columns[:-1]):
        if column.kind == "category":
            counts = np.bincount(np.rint(sample.rows[:, j] / LEVEL_SPACING).astype(int))
            common = np.argsort(-counts, kind="stable")[:_MOST_LEVELS]
            parts += [x[:, j] == LEVEL_SPACING * k for k in common]
        else:
            parts += [filled(x[:, j]).clip(-_FARTHEST, _FARTHEST), *[x[:, j] == GAP] * column.gaps]
    return np.column_stack(parts)


def _cross_fitted_regression(sample: Sample, truth: Floats, folds: Ints) -> tuple[Floats, Floats]:
    """Slopes, and scores out of fold. The penalty falls while those improve."""
    design, some = _design(sample, sample.rows), sample.in_random_order()[:_MOST_ROWS]
    best, found = np.inf, (_PENALTIES[0], np.zeros(truth.shape))
    for penalty in _PENALTIES:
        linear = np.empty(truth.shape)
        for fold in np.unique(folds):
            rest = some[folds[some] != fold]
            linear[folds == fold] = design[folds == fold] @ _ridge(
                design[rest], truth[rest], penalty
            )
        if (loss := -(truth * log_softmax(linear, axis=1)).sum()) >= best:
            break
        best, found = loss, (penalty, linear)
    return _ridge(design[some], truth[some], found[0]), found[1]


def _ridge(design: Floats, truth: Floats, penalty: float) -> Floats:
    """Multinomial regression. Intercepts are held lightly, as a fold may lack a rare class."""
    shape = design.shape[1], truth.shape[1]
    penalties = np.append(0.05, np.full(shape[0] - 1, penalty))[:, None]

    def loss(flat: Floats) -> tuple[float, Floats]:
        slopes = flat.reshape(shape)
        logs = log_softmax(design @ slopes, axis=1)
        gradient = design.T @ (np.exp(logs) - truth) + penalties * slopes
        return (penalties * slopes**2).sum() / 2 - (truth * logs).sum(), gradient.ravel()

    start, options = np.zeros(shape).ravel(), {"maxiter": 150, "ftol": 1e-6}
    found = minimize(loss, start, jac=True, method="L-BFGS-B", options=options)
    return np.asarray(found.x.reshape(shape))
