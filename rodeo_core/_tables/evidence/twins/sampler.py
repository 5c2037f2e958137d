"""Twins: values that the other columns would allow, taken from rows that they make look alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import Basis, level_effects
from rodeo_core._tables.evidence.partialling import standardized
from rodeo_core._tables.evidence.twins.likeness import likeness
from rodeo_core._tables.features import expand
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.trend.stack import Stack
from rodeo_core._tables.trend.training import HURRIED, ROUGH, Trainer

_DONORS, _MOST_DONORS, _LOOKED_AT = 10, 300, 40
_FEWEST_VALUES = 30  # a column with fewer, or with a lump, only ever takes values that it has
_MOST_DIRECTIONS, _DEGREE = 4, 6
_MOST_REGRESSORS, _MOST_ALIKE = 10, 4
_WORTH_ADDING = 6.0  # times what a useless column explains

Twins = dict[int, Floats]  # by column


class Forecast(NamedTuple):
    """What the other columns say about one column, out of fold."""

    traits: Floats  # (m, k); for a number, the first is its value
    explained: float  # the largest share of a trait's variance
    stacks: list[Stack]


class Sampler:
    def __init__(self, centred: Centred, rows: Ints) -> None:
        self.x, self._y = centred.sample.rows[rows, :-1], centred.sample.rows[rows, -1]
        self._blocks = centred.blocks.subset(rows)
        self._features = list(centred.trend.features)
        self._owners = np.array([feature.owner for feature in self._features])
        self._expanded = expand(self._features, centred.sample.columns, self.x)
        self._sample = centred.sample.subset(rows)
        self._y = self._y.clip(*np.quantile(self._y, [0.01, 0.99]))
        self._coded = np.transpose(
            [
                f.at(values, level_effects(f, values, self._y) if f.is_category else f.places)
                for f, values in zip(self._features, self._expanded.T, strict=True)
            ]
        )

    def shuffled(self, j: int, rng: np.random.Generator) -> Twins:
        """The twin of a column that nothing else explains."""
        return {j: rng.permutation(self.x[:, j])}

    def follows_bends(self, j: int, values: Floats) -> bool:
        """Whether `values` follow a square or a product of the other columns, beyond chance."""
        z = np.arcsinh(standardized(self._coded[:, self._owners != j]))
        z, left = z - z.mean(axis=0), standardized(values)[:, None]
        errors = np.sqrt((z**2).T @ (z * left) ** 2 + 1e-12)
        strength = np.abs(z.T @ (z * left)) / errors
        return bool(strength.max(initial=0) > np.sqrt(2 * np.log(z.shape[1] ** 2 + 20)))

    def regressors(self, j: int, given: Sequence[int]) -> tuple[int, ...]:
        """Those of the `given` columns from which column j is forecast: all, if they are few."""
        if len(given) <= _MOST_REGRESSORS:
            return tuple(given)
        alike = likeness(self._sample, [j], given)[:, 0]
        chosen = [given[k] for k in np.argsort(-alike)[:_MOST_ALIKE] if alike[k] > 0.05]
        # The rest are added one at a time, each for what the chosen ones leave unexplained.
        offered, traits = np.isin(self._owners, given), self._traits(j, given).T
        owners, table = self._owners[offered], np.hstack([self._coded[:, offered], traits])
        table = (table - table.mean(axis=0)) / (table.std(axis=0) + 1e-9)
        products, p = table.T @ table / len(table), len(owners)
        waiting = list(np.flatnonzero(np.isin(owners, chosen)))
        while waiting or len(chosen) < _MOST_REGRESSORS:
            if not waiting:
                gains = (products[:p, p:] ** 2).sum(axis=1) / (products.diagonal()[:p] + 1e-3)
                gains[np.isin(owners, chosen)] = 0
                if gains.max() < _WORTH_ADDING / len(table):
                    break
                chosen.append(int(owners[gains.argmax()]))
                waiting = list(np.flatnonzero(owners == chosen[-1]))
            k = waiting.pop()
            products = products - np.outer(products[k], products[k]) / (products[k, k] + 1e-6)
        return tuple(sorted(chosen))

    def forecast(self, j: int, regressors: Sequence[int], hurried: bool) -> Forecast:
        own, traits = np.flatnonzero(np.isin(self._owners, regressors)), self._traits(j, regressors)
        basis = Basis([self._features[k] for k in own], self._expanded[:, own], _DEGREE)
        effort = HURRIED if hurried else ROUGH
        trainer = Trainer(basis, self._blocks.deal(effort.folds))
        stacks = [trainer.fit(trait, effort, 1) for trait in traits]
        guesses = np.transpose([stack.out_of_fold for stack in stacks])
        errors = ((guesses - traits.T) ** 2).mean(axis=0) / (traits.var(axis=1) + 1e-12)
        return Forecast(guesses, float(1 - errors[traits.var(axis=1) > 0].min(initial=1)), stacks)

    def twins(
        self, forecasts: dict[int, Forecast], count: int, rng: np.random.Generator
    ) -> list[Twins]:
        """Other values for these columns, which in each row come together from one donor."""
        copies = []
        for donors in self._donors(np.hstack([f.traits for f in forecasts.values()]), count, rng):
            x = {j: self.x[donors, j] for j in forecasts}
            for j, forecast in forecasts.items():
                if self._is_continuous(j):  # the donor gives only what the forecast missed
                    x[j] += forecast.traits[:, 0] - forecast.traits[donors, 0]
            copies.append(x)
        return copies

    def _is_continuous(self, j: int) -> bool:
        own = np.flatnonzero(self._owners == j)
        counts = np.unique(self.x[:, j], return_counts=True)[1]
        varied = len(counts) >= _FEWEST_VALUES and counts.max() < len(self.x) / 10
        return bool(varied and len(own) == 1 and not self._features[own[0]].is_category)

    def _traits(self, j: int, given: Sequence[int]) -> Floats:
        """(k, m): the numbers by which a donor must resemble the row."""
        traits = []
        for k in np.flatnonzero(self._owners == j):
            feature, values = self._features[k], self._expanded[:, k]
            if not feature.is_category:
                traits.append(values.clip(*feature.nodes[[1, -2]]))
            elif feature.aspect == "gap":
                traits.append(values)
            elif feature.aspect == "value":
                traits += self._level_traits(int(k), given)
        return np.array(traits)

    def _level_traits(self, k: int, given: Sequence[int]) -> list[Floats]:
        """A level is described by its mean of y, and its means of the other columns."""
        feature, values = self._features[k], self._expanded[:, k]
        others = [self._y, *self._coded.T[np.isin(self._owners, given)]]
        means = np.transpose(
            [
                feature.at(values, level_effects(feature, values, v)) / (v.std() + 1e-9)
                for v in others
            ]
        )
        directions, sizes, _ = np.linalg.svd(means - means.mean(axis=0), full_matrices=False)
        kept = max(1, min(3, int((sizes > max(0.15 * sizes[0], 0.1 * len(values) ** 0.5)).sum())))
        return list(directions.T[:kept] * len(values) ** 0.5)

    def _donors(self, places: Floats, count: int, rng: np.random.Generator) -> Ints:
        """(count, m): for each row, some of the nearest rows from other blocks."""
        m, blocks = len(places), self._blocks.of_row
        places = places - places.mean(axis=0)
        if places.shape[1] > _MOST_DIRECTIONS:
            places = places @ np.linalg.svd(places, full_matrices=False)[2][:_MOST_DIRECTIONS].T
        places = places + 1e-6 * rng.normal(size=places.shape)  # ties are broken by chance
        k = int(np.clip(_DONORS * m / self._blocks.number, 2, min(_MOST_DONORS, max(2, m // 4))))
        # The nearest few of some rows lie as far off as the nearest many of all.
        pool = rng.permutation(m)[: m * _LOOKED_AT // max(k, _LOOKED_AT)]
        k = min(k, _LOOKED_AT, len(pool) - 1)
        near = pool[KDTree(places[pool]).query(places, k + 1)[1]]
        order = np.argsort(rng.random(near.shape) + (blocks[near] == blocks[:, None]), axis=1)
        picks = np.resize(np.arange(k), count)
        return np.take_along_axis(near, order[:, picks], axis=1).T
