"""Fitting a line, curves, boosting and random trees in each fold, to be mixed into a stack."""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import (
    Additive,
    Basis,
    Regression,
    has_many_levels,
    level_effects,
)
from rodeo_core._tables.links import Link
from rodeo_core._tables.trend.interactions import Interactions, propose
from rodeo_core._tables.trend.mixing import mixed, mixing_weights, score_weights
from rodeo_core._tables.trend.stack import Learner, Linked, Stack, with_levels_coded
from rodeo_core._tables.trend.trees import Binned, Forest, boost, boost_scores, random_trees
from rodeo_core.progress import current_watch

_LEAST_FOR_A_CODE = 8  # rows of a level; with fewer, its mean would give a row's own y away
_MANY_ROWS, _GROVES = 50_000, 4
_SUM_MUST_GAIN = 1.5  # in log likelihood, for effects that add to join those on a link's scale
_PLAIN_CANDIDATES = 2  # beside those on a link's scale


class Effort(NamedTuple):
    folds: int
    boosted: int
    rate: float
    leaves: tuple[int, int]  # the fewest and the most, whatever the number of rows
    random: int
    bumps: int  # the most in the surface of the interactions
    winsorizes: bool  # whether wild values are pulled in, so that they do not drag their neighbours


THOROUGH = Effort(10, 300, 0.08, (10, 24), 40, 80, True)  # for y
ROUGH = Effort(4, 50, 0.18, (8, 8), 8, 40, False)  # for a twin
HURRIED = Effort(3, 32, 0.28, (8, 8), 4, 24, False)  # for a twin in a large table


class Trainer:
    """Fits stacks of any target to one table, split into the same folds."""

    def __init__(
        self,
        basis: Basis,
        folds: Ints,
        blocks: Ints | None = None,
        icc: float = 0.0,
        order: Ints | None = None,
    ) -> None:
        """Rows are learnt in this `order`, since rounding can tip a tie between two splits."""
        order = np.arange(len(folds)) if order is None else order
        self._features, self._expanded, self._folds = basis.features, basis.expanded, folds
        self._bins = 255 if len(folds) > 1500 else 100
        self._binned = Binned.of(basis.expanded, self._bins)
        self._rows = [order[folds[order] != k] for k in range(folds.max() + 1)]
        self._regressions = [basis.on(rows, blocks, icc) for rows in self._rows]

    def fit(self, y: Floats, effort: Effort, n_jobs: int | None) -> Stack:
        candidates, table = self._across_folds(self._fit_fold, y, effort, n_jobs, splits=True)
        weights = mixing_weights(table, y)
        learners = [mixed(own, weights) for own in candidates]
        return Stack(self._features, learners, table @ weights)

    def fit_linked(self, y: Floats, link: Link, effort: Effort, n_jobs: int | None) -> Stack:
        """On the link's scale, with as much of a plain stack as lowers the deviance."""
        events = link.events(y)
        candidates, table = self._across_folds(partial(self._fit_both, link), y, effort, n_jobs)
        k = len(candidates[0]) - _PLAIN_CANDIDATES
        (weights, shift), plain = score_weights(table[:, :k], events, link), table[:, k:]
        scores, plain_weights = table[:, :k] @ weights + shift, mixing_weights(plain, y)
        rates, others = link.rate(scores), link.rate_of_mean(plain @ plain_weights)
        shares = np.linspace(1, 0, 11)
        losses = np.array([link.loss(events, s * rates + (1 - s) * others) for s in shares])
        losses[0] -= _SUM_MUST_GAIN * link.dispersion(events, rates)
        share, learners = float(shares[losses.argmin()]), []
        for own in candidates:
            inner = mixed(own[:k], weights)
            inner = inner._replace(additive=Additive(inner.additive[0] + shift, inner.additive[1]))
            outer = mixed(own[k:], plain_weights) if share < 1 else own[0]
            learners.append(outer._replace(linked=Linked(link, share, inner)))
        return Stack(self._features, learners, link.mean(share * rates + (1 - share) * others))

    def _across_folds(
        self,
        fit: Callable[..., tuple[list[Learner], Floats]],
        y: Floats,
        effort: Effort,
        n_jobs: int | None,
        splits: bool = False,
    ) -> tuple[Sequence[list[Learner]], Floats]:
        """Each fold's candidates, and their out-of-fold guesses (n, candidates)."""
        folds = range(len(self._rows))
        groves = range(_GROVES if splits and len(y) >= _MANY_ROWS else 0)
        # On a large table the random trees are jobs of their own, which keeps a cluster busy.
        rest = effort._replace(random=0) if groves else effort
        jobs = [(fit, k, y, rest) for k in folds]
        jobs += [(partial(self._fit_grove, g), k, y, effort) for k in folds for g in groves]
        done = list(parallel_map(operator.call, jobs, n_jobs))
        candidates, guesses = map(list, zip(*done[: len(folds)], strict=True))
        for k in folds if groves else ():
            learners, own = zip(*done[len(folds) + k * _GROVES :][:_GROVES], strict=True)
            forest = Forest.sum([one.forest for (one,) in learners], 1 / _GROVES)
            candidates[k].append(learners[0][0]._replace(forest=forest))
            guesses[k] = np.hstack([guesses[k], np.mean(own, axis=0)])
        table = np.empty((len(y), len(candidates[0])))
        for k, guess in enumerate(guesses):
            table[self._folds == k] = guess
        return candidates, table

    def _fit_both(
        self, link: Link, k: int, y: Floats, effort: Effort
    ) -> tuple[list[Learner], Floats]:
        """The candidates on the link's scale, and then the plain ones: curves and random trees."""
        features, rows, regression = self._features, self._rows[k], self._regressions[k]
        known, target, n = self._expanded[rows], y[rows], len(rows)
        events, codings = link.events(target), self._codings(known, target)
        usual = link.score(np.full(n, (events.sum() + 0.5) / (n + 1)))
        line = regression.fit_scores(link, events, usual, curved=False)[0]
        curves = regression.fit_scores(link, events, line(features, known))[0]
        scores, coded = curves(features, known), with_levels_coded(features, known, codings)
        interactions = self._proposed(regression, coded, events - link.rate(scores), effort.bumps)
        blank = Learner(curves, interactions, Forest.constant(0), codings)
        smooth, flat = blank, Additive(float(usual[0]), [0 * table for table in line.tables])
        if len(interactions.pairs):
            beside = interactions.terms(coded), interactions.term_of
            curves, weights = regression.fit_scores(link, events, scores, beside=beside)
            smooth = blank._replace(
                additive=curves, interactions=interactions._replace(weights=weights)
            )
            scores = smooth(features, known)
        current_watch().check()
        binned, rates = self._binned_for(rows, codings), link.rate(scores)
        deviations = np.sqrt(link.variance(rates))
        of_blocks = regression.block_effects(((events - rates) / deviations).clip(-5, 5))
        scores = scores + (of_blocks / deviations).clip(-2, 2)
        trees, leaves = effort.boosted // 2, int(np.clip(n**0.5 / 6, 4, effort.leaves[1]))
        least = max(1.0, 8 * float(np.mean(deviations**2)))
        boosted = boost_scores(
            binned, events, scores, link.likelihood, trees, leaves, least, 1.25 * effort.rate
        )
        candidates = [blank._replace(additive=flat), blank._replace(additive=line), smooth]
        candidates += [smooth._replace(forest=boosted.first(t)) for t in (trees // 5, trees)]
        current_watch().check()
        plain = blank._replace(additive=regression.fit(target))
        rest = target - regression.block_effects(target - plain(features, known))
        candidates += [plain, self._random(plain, binned, known, rest, effort, 4)]
        return self._with_guesses(k, candidates)

    def _fit_fold(self, k: int, y: Floats, effort: Effort) -> tuple[list[Learner], Floats]:
        """The candidates fitted without fold k, and their guesses (rows of k, candidates)."""
        features, rows, regression = self._features, self._rows[k], self._regressions[k]
        known, target = self._expanded[rows], y[rows]
        line = regression.fit(target, curved=False)
        if effort.winsorizes:
            fitted = line(features, known)
            target = fitted + _winsorized(target - fitted)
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
            if effort.random:
                candidates.append(
                    self._random(curves, binned, known, target - of_blocks, effort, 2)
                )
        return self._with_guesses(k, candidates)

    def _fit_grove(
        self, seed: int, k: int, y: Floats, effort: Effort
    ) -> tuple[list[Learner], Floats]:
        """A share of fold k's random trees."""
        features, rows, regression = self._features, self._rows[k], self._regressions[k]
        known, target = self._expanded[rows], y[rows]
        additive = regression.fit(target)
        fitted, codings = additive(features, known), self._codings(known, target)
        left = _winsorized(target - fitted) if effort.winsorizes else target - fitted
        none = self._proposed(regression, with_levels_coded(features, known, codings), 0 * left, 0)
        curves, binned = (
            Learner(additive, none, Forest.constant(0), codings),
            self._binned_for(rows, codings),
        )
        target, share = fitted + left - regression.block_effects(left), effort._replace(random=2)
        return self._with_guesses(k, [self._random(curves, binned, known, target, share, 2, seed)])

    def _with_guesses(self, k: int, candidates: list[Learner]) -> tuple[list[Learner], Floats]:
        held = self._expanded[self._folds == k]
        return candidates, np.transpose([learner(self._features, held) for learner in candidates])

    def _random(
        self,
        curves: Learner,
        binned: Binned,
        known: Floats,
        y: Floats,
        effort: Effort,
        least: int,
        seed: int = 0,
    ) -> Learner:
        # Trees cannot learn hundreds of levels, so those effects are taken out for them.
        pairs = zip(self._features, curves.additive.tables, strict=True)
        levels = Additive(0.0, [table * has_many_levels(f) for f, table in pairs])
        count = min(max(300_000 // len(y), 8), effort.random)
        rest = y - levels(self._features, known)
        forest = random_trees(binned, rest, count, max(least, len(y) // 5000), seed)
        return curves._replace(additive=levels, forest=forest)

    def _codings(self, known: Floats, y: Floats) -> dict[int, Floats]:
        return {
            j: level_effects(feature, known[:, j], y, _LEAST_FOR_A_CODE)
            for j, feature in enumerate(self._features)
            if feature.is_category
        }

    def _proposed(
        self, regression: Regression, coded: Floats, left: Floats, bumps: int
    ) -> Interactions:
        limits: list[Any] = [
            (-np.inf, np.inf) if f.is_category else f.nodes[[1, -2]] for f in self._features
        ]
        return propose(
            coded, np.reshape(limits, (-1, 2)).T, left - regression.block_effects(left), bumps
        )

    def _smooth(self, regression: Regression, known: Floats, y: Floats, bumps: int) -> Learner:
        features, codings = self._features, self._codings(known, y)
        curves, coded = regression.fit(y), with_levels_coded(features, known, codings)
        interactions = self._proposed(regression, coded, y - curves(features, known), bumps)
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


def _winsorized(residuals: Floats) -> Floats:
    """Clipped at about five deviations of a normal law with the same bulk."""
    middle = np.median(residuals)
    limit = 3 * np.quantile(np.abs(residuals - middle), 0.9) or np.inf
    return residuals.clip(middle - limit, middle + limit)
