"""A response of several classes: a trend for each against the rest, and one softmax for all."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, logit, softmax

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.families.choice import choose_family
from rodeo_core._tables.families.labels import FEWEST_CASES, codes_of, law_of
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.law.shape import TAIL
from rodeo_core._tables.models.model import HeldRows, Model
from rodeo_core._tables.table import Table
from rodeo_core.columns import GAP, LEVEL_SPACING, filled
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import in_portions

_PENALTIES = (10.0, 1.0, 0.1, 0.01)
_MOST_LEVELS, _MOST_ROWS, _FARTHEST, _SUREST = 50, 10_000, 6.0, 1e-4
_USUAL_WEIGHTS = np.array([0.25, 0.25, 0.5])
_ARRAYS = ("slopes", "weights", "out_of_fold")


@dataclass(frozen=True)
class ClassModel(Model):
    table: Table
    trends: dict[int, Centred]
    slopes: Floats  # of the multinomial regression
    weights: Floats  # of the trends' log probabilities, their log odds, and that regression
    out_of_fold: Floats  # (n, classes) probabilities

    @classmethod
    def fit(cls, table: Table, n_jobs: int | None) -> Self:
        codes = codes_of(table.sample)
        fitted = in_portions(lambda own: own.centred(n_jobs), list(table.indicators.values()))
        trends = dict(zip(table.indicators, fitted, strict=True))
        truth = np.eye(codes.max() + 1)[codes]
        slopes, linear = _cross_fitted_regression(table.sample, truth, fitted[0].folds)
        model = cls(table, trends, slopes, _USUAL_WEIGHTS, truth)
        scores = model._scores({k: one.trend.out_of_fold for k, one in trends.items()}, linear)

        def loss(weights: Floats) -> float:
            chances = replace(model, weights=weights)._mixed(scores)
            return float(((weights - _USUAL_WEIGHTS) ** 2).sum() - (truth * np.log(chances)).sum())

        model = replace(model, weights=minimize(loss, _USUAL_WEIGHTS, bounds=[(0, 2)] * 3).x)
        return replace(model, out_of_fold=model._mixed(scores))

    def stored(self) -> dict[str, Any]:
        trends = {k: one.stored() for k, one in self.trends.items()}
        return {"classes": {name: getattr(self, name) for name in _ARRAYS} | {"trends": trends}}

    @classmethod
    def restored(cls, stored: dict[str, Any], sample: Sample, n_jobs: int | None) -> Self:
        own, family = stored["classes"], choose_family(sample)
        samples = family.indicators(sample)
        trends = {
            k: Centred.restored(trend, samples[k], choose_family(samples[k]))
            for k, trend in own["trends"].items()
        }
        indicators = {k: Table.around(samples[k], trend) for k, trend in trends.items()}
        table = Table(sample, family, next(iter(trends.values())).blocks, indicators=indicators)
        return cls(table, trends, *(own[name] for name in _ARRAYS))

    def notes(self) -> list[str]:
        levels = self.table.family.response.levels
        rare = ", ".join(repr(level) for k, level in enumerate(levels) if k not in self.trends)
        note = (
            f"Classes with under {FEWEST_CASES} rows: {rare}. Their probabilities are rough, and "
            "the verdicts do not ask what sets them apart."
        )
        return [note] * bool(rare)

    def law(self, x: Floats, bounds: Bounds) -> Distribution:
        means = {k: one.rows(x, np.zeros(len(x))).mean for k, one in self.trends.items()}
        linear = _design(self.table.sample, x) @ self.slopes
        return law_of(self._mixed(self._scores(means, linear)))

    def density(self, points: Floats) -> tuple[Floats, Floats]:
        codes = self.table.family.response.numbers(points[:, -1])
        return self.law(points[:, :-1], (None, None)).pdf_at(codes), np.ones(len(codes))

    def cross_fitted(self, count: int, seed: int | None, bounds: Bounds) -> list[HeldRows]:
        some = self.table.sample.in_random_order(seed)[:count]
        usual = np.tile(self._usual, (len(some), 1))
        return [(some, lambda: (law_of(self.out_of_fold[some]), law_of(usual)))]

    @property
    def _usual(self) -> Floats:
        return np.bincount(codes_of(self.table.sample)) / self.table.sample.n

    def _scores(self, means: dict[int, Floats], linear: Floats) -> Floats:
        """(m, classes, 3). A rare class has its overall share in place of a trend."""
        chances = np.tile(self._usual, (len(linear), 1))
        for k, mean in means.items():
            chances[:, k] = self.trends[k].sample.columns[-1].numbers(mean)
        chances = chances.clip(_SUREST, 1 - _SUREST)
        return np.stack([np.log(chances), logit(chances), log_softmax(linear, axis=1)], axis=2)

    def _mixed(self, scores: Floats) -> Floats:
        # Weights that shrink lead to the overall shares, not to equal ones.
        prior = np.log(usual := self._usual)
        chances = softmax(prior + (scores - prior[:, None]) @ self.weights, axis=1)
        return np.asarray((1 - TAIL) * chances + TAIL * usual)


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
