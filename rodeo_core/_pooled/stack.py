"""The mean of y from a line, curves, boosting and random trees, mixed by out-of-fold error."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import nnls

from rodeo_core._engine.batches import spread
from rodeo_core._engine.trees import Binned, Forest, boost, random_trees
from rodeo_core._engine.types import Floats, Ints
from rodeo_core._pooled.interactions import Interactions, propose
from rodeo_core._table.additive import (
    Additive,
    Basis,
    Regression,
    has_many_levels,
    level_effects,
)
from rodeo_core._table.features import Feature, expand
from rodeo_core._table.sample import Sample
from rodeo_core.progress import current_watch

_LEAST_FOR_A_CODE = 8  # rows of a level; with fewer, its mean would give a row's own y away
_LEAST_WEIGHT = 0.02
_PARTS: dict[str, Any] = {"additive": Additive, "interactions": Interactions, "forest": Forest}


class Effort(NamedTuple):
    folds: int
    boosted: int
    rate: float
    leaves: tuple[int, int]  # the fewest and the most, whatever the number of rows
    random: int
    bumps: int  # the most in the surface of the interactions
    tames: bool  # whether wild values are pulled in, so that they do not drag their neighbours


THOROUGH = Effort(10, 300, 0.08, (10, 24), 40, 80, True)  # for y
ROUGH = Effort(4, 50, 0.18, (8, 8), 8, 40, False)  # for a twin


class Learner(NamedTuple):
    """Curves, interactions and trees. The last two see a level as its mean in `codings`."""

    additive: Additive
    interactions: Interactions
    forest: Forest
    codings: dict[int, Floats]

    def __call__(self, features: Sequence[Feature], expanded: Floats) -> Floats:
        coded = _coded(features, expanded, self.codings)
        return self.additive(features, expanded) + self.interactions(coded) + self.forest(coded)

    def stored(self) -> dict[str, Any]:
        parts = {name: getattr(self, name)._asdict() for name in _PARTS}
        return parts | {"codings": self.codings}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Learner":
        additive, interactions, forest = (kind(**stored[name]) for name, kind in _PARTS.items())
        return cls(additive, interactions, forest, stored["codings"])


@dataclass(frozen=True)
class Stack:
    features: Sequence[Feature]
    learners: list[Learner]  # each was fitted without one fold
    out_of_fold: Floats  # (n,)

    def __call__(self, expanded: Floats, folds: Ints | None = None) -> Floats:
        """At new rows, the folds' average. At rows of the table, pass each one's fold."""
        if folds is None:
            return np.mean([learn(self.features, expanded) for learn in self.learners], axis=0)
        mean = np.empty(len(expanded))
        for k, learner in enumerate(self.learners):
            mean[folds == k] = learner(self.features, expanded[folds == k])
        return mean


class Variations:
    """A stack's out-of-fold means with a few predictors changed. The others are not read again."""

    def __init__(self, stack: Stack, sample: Sample, folds: Ints) -> None:
        self._stack, self._sample, features = stack, sample, list(stack.features)
        expanded = expand(features, sample.columns, sample.rows)
        self._folds = []
        for k, learner in enumerate(stack.learners):
            own = expanded[rows := np.flatnonzero(folds == k)]
            coded = _coded(features, own, learner.codings)
            self._folds.append(
                (rows, coded, learner.additive(features, own), learner.forest(coded))
            )

    def __call__(self, values: dict[int, Floats | float]) -> Floats:
        sample, mean = self._sample, np.empty(self._sample.n)
        changed = {}
        for k, f in enumerate(self._stack.features):
            if f.owner in values:
                both = sample.rows[:, f.owner], np.broadcast_to(values[f.owner], sample.n)
                changed[k] = f, *(f.of(one, sample.columns[f.owner]) for one in both)
        for learner, (rows, before, total, trees) in zip(
            self._stack.learners, self._folds, strict=True
        ):
            coded, affected = before.copy(), learner.forest.using(list(changed))
            for k, (f, old, new) in changed.items():
                table, own = learner.additive.tables[k], new[rows]
                total = total + f.at(own, table) - f.at(old[rows], table)
                coded[:, k] = f.at(own, learner.codings[k]) if f.is_category else own
            if 3 * len(affected.roots) < len(learner.forest.roots):
                trees = trees + affected(coded) - affected(before)
            else:
                trees = learner.forest(coded)
            mean[rows] = total + learner.interactions(coded) + trees
        return mean


class Trainer:
    """Fits stacks of any target to one table, split into the same folds."""

    def __init__(
        self, basis: Basis, folds: Ints, blocks: Ints | None = None, kinship: float = 0.0
    ) -> None:
        self._features, self._expanded, self._folds = basis.features, basis.expanded, folds
        self._bins = 255 if len(folds) > 1500 else 100
        self._binned = Binned.of(basis.expanded, self._bins)
        self._rows = [np.flatnonzero(folds != k) for k in range(folds.max() + 1)]
        self._regressions = [basis.on(rows, blocks, kinship) for rows in self._rows]

    def fit(self, y: Floats, effort: Effort, n_jobs: int | None) -> Stack:
        jobs = [(k, y, effort) for k in range(len(self._rows))]
        candidates, guesses = zip(*spread(self._fit_fold, jobs, n_jobs), strict=True)
        table = np.empty((len(y), len(candidates[0])))
        for k, guess in enumerate(guesses):
            table[self._folds == k] = guess
        weights = _mixing_weights(table, y)
        learners = [_mixed(own, weights) for own in candidates]
        return Stack(self._features, learners, table @ weights)

    def _fit_fold(self, k: int, y: Floats, effort: Effort) -> tuple[list[Learner], Floats]:
        """The candidates fitted without fold k, and their guesses (rows of k, candidates)."""
        features, rows, regression = self._features, self._rows[k], self._regressions[k]
        known, target = self._expanded[rows], y[rows]
        line = regression.fit(target, curved=False)
        if effort.tames:
            fitted = line(features, known)
            target = fitted + _tamed(target - fitted)
            line = regression.fit(target, curved=False)
        smooth = self._smooth(regression, known, target, effort.bumps)
        curves = smooth._replace(interactions=smooth.interactions.times(0))
        flat = Additive(float(target.mean()), [0 * table for table in line.tables])
        candidates = [curves._replace(additive=flat), curves._replace(additive=line), smooth]
        if features:
            current_watch().check()
            binned, n = self._binned_for(rows, smooth.codings), len(rows)
            left = target - smooth(features, known)
            of_blocks = regression.block_effects(left)
            trees, leaves = effort.boosted, int(np.clip(n**0.5 / 4, *effort.leaves))
            boosted = boost(
                binned, left - of_blocks, trees, leaves, min(8, n // 8 + 1), effort.rate
            )
            candidates += [
                smooth._replace(forest=boosted.first(t)) for t in (trees // 4, trees + 1)
            ]
            current_watch().check()
            # Trees cannot learn hundreds of levels, so those effects are taken out for them.
            pairs = zip(features, smooth.additive.tables, strict=True)
            levels = Additive(0.0, [table * has_many_levels(f) for f, table in pairs])
            count = int(np.clip(300_000 // n, 8, effort.random))
            rest = target - of_blocks - levels(features, known)
            forest = random_trees(binned, rest, count, max(2, n // 5000))
            candidates.append(curves._replace(additive=levels, forest=forest))
        held = self._expanded[self._folds == k]
        return candidates, np.transpose([learner(features, held) for learner in candidates])

    def _smooth(self, regression: Regression, known: Floats, y: Floats, bumps: int) -> Learner:
        features = self._features
        codings = {
            j: level_effects(feature, known[:, j], y, _LEAST_FOR_A_CODE)
            for j, feature in enumerate(features)
            if feature.is_category
        }
        curves, coded = regression.fit(y), _coded(features, known, codings)
        limits: list[Any] = [
            (-np.inf, np.inf) if f.is_category else f.nodes[[1, -2]] for f in features
        ]
        left = y - curves(features, known)
        interactions = propose(
            coded, np.reshape(limits, (-1, 2)).T, left - regression.block_effects(left), bumps
        )
        if len(interactions.pairs):
            curves, weights = regression.fit_beside(
                interactions.terms(coded), interactions.term_of, y
            )
            interactions = interactions._replace(weights=weights)
        return Learner(curves, interactions, Forest.constant(0), codings)

    def _binned_for(self, rows: Ints, codings: dict[int, Floats]) -> Binned:
        codes, edges = self._binned.codes[rows], self._binned.edges.copy()
        for j, coding in codings.items():
            own = Binned.of(
                self._features[j].at(self._expanded[rows, j], coding)[:, None], self._bins
            )
            codes[:, j], edges[j] = own.codes[:, 0], own.edges[0]
        return Binned(codes, edges)


def _coded(features: Sequence[Feature], expanded: Floats, codings: dict[int, Floats]) -> Floats:
    coded = np.array(expanded, order="C")
    for j, coding in codings.items():
        coded[:, j] = features[j].at(expanded[:, j], coding)
    return coded


def _tamed(residuals: Floats) -> Floats:
    """Clipped at about five deviations of a normal law with the same bulk."""
    middle = np.median(residuals)
    limit = 3 * np.quantile(np.abs(residuals - middle), 0.9) or np.inf
    return residuals.clip(middle - limit, middle + limit)


def _mixing_weights(guesses: Floats, y: Floats) -> Floats:
    """Non-negative, with a sum of 1. Slight ones become 0, which saves their trees' time."""
    errors = guesses - y[:, None]
    sizes = np.abs(errors).mean(axis=1) + 1e-12
    errors *= np.sqrt(np.minimum(1, 2 * np.quantile(sizes, 0.9) / sizes))[:, None]
    root: Any = np.linalg.qr(errors / (np.linalg.norm(errors, axis=0).min() + 1e-12), mode="r")
    weights = nnls(np.vstack([root, np.ones(root.shape[1])]), np.eye(len(root) + 1)[-1])[0]
    weights[weights < _LEAST_WEIGHT * weights.sum()] = 0
    return weights / weights.sum()


def _mixed(candidates: list[Learner], weights: Floats) -> Learner:
    kept = [(weight, c) for weight, c in zip(weights, candidates, strict=True) if weight]
    tables = [
        np.sum([weight * c.additive.tables[j] for weight, c in kept], axis=0)
        for j in range(len(candidates[0].additive.tables))
    ]
    intercept = float(sum(weight * c.additive.intercept for weight, c in kept))
    forest = Forest.sum([Forest.sum([c.forest], weight) for weight, c in kept])
    # The candidates that have interactions all have the same ones.
    smooth = max(candidates, key=lambda candidate: len(candidate.interactions.weights))
    interactions = smooth.interactions.times(
        sum(weight for weight, c in kept if len(c.interactions.weights))
    )
    return Learner(Additive(intercept, tables), interactions, forest, smooth.codings)
