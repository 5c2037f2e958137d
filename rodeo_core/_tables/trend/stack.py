"""The mean of y as a sum of curves, interactions and trees, one for each fold."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import Additive
from rodeo_core._tables.features import Feature, expand
from rodeo_core._tables.links import Link
from rodeo_core._tables.trend.interactions import Interactions
from rodeo_core._tables.trend.trees import Forest

_PARTS: dict[str, Any] = {"additive": Additive, "interactions": Interactions, "forest": Forest}


class Linked(NamedTuple):
    """A learner of log odds or log rates, and its share of the mean."""

    link: Link
    share: float
    learner: "Learner"

    def mean(self, scores: Floats, plain: Floats) -> Floats:
        link, share = self.link, self.share
        return link.mean(share * link.rate(scores) + (1 - share) * link.rate_of_mean(plain))


class Learner(NamedTuple):
    """Curves, interactions and trees. The last two see a level as its mean in `codings`."""

    additive: Additive
    interactions: Interactions
    forest: Forest
    codings: dict[int, Floats]
    linked: Linked | None = None

    def __call__(self, features: Sequence[Feature], expanded: Floats) -> Floats:
        coded = with_levels_coded(features, expanded, self.codings)
        plain = self.additive(features, expanded) + self.interactions(coded) + self.forest(coded)
        if self.linked is None:
            return plain
        return self.linked.mean(self.linked.learner(features, expanded), plain)

    def stored(self) -> dict[str, Any]:
        parts = {name: getattr(self, name)._asdict() for name in _PARTS}
        if self.linked is not None:
            link, share, learner = self.linked
            parts["linked"] = {"link": link.stored(), "share": share, "learner": learner.stored()}
        return parts | {"codings": self.codings}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Learner":
        additive, interactions, forest = (kind(**stored[name]) for name, kind in _PARTS.items())
        linked = None
        if own := stored.get("linked"):
            linked = Linked(Link.restored(own["link"]), own["share"], cls.restored(own["learner"]))
        return cls(additive, interactions, forest, stored["codings"], linked)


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
            coded = with_levels_coded(features, own, learner.codings)
            self._folds.append(
                (rows, coded, learner.additive(features, own), learner.forest(coded))
            )
        self._linked = stack.learners[0].linked
        if self._linked is not None:
            inner = [learner.linked.learner for learner in stack.learners if learner.linked]
            self._scores = Variations(Stack(features, inner, np.empty(0)), sample, folds)

    def __call__(self, values: dict[int, Floats | float]) -> Floats:
        if self._linked is None:
            return self._plain(values)
        plain = self._plain(values) if self._linked.share < 1 else np.zeros(self._sample.n)
        return self._linked.mean(self._scores(values), plain)

    def _plain(self, values: dict[int, Floats | float]) -> Floats:
        sample, mean = self._sample, np.empty(self._sample.n)
        changed = {}
        for k, f in enumerate(self._stack.features):
            if f.owner in values:
                column, moved = sample.columns[f.owner], np.broadcast_to(values[f.owner], sample.n)
                changed[k] = f, f.of(sample.rows[:, f.owner], column), f.of(moved, column)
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


def with_levels_coded(
    features: Sequence[Feature], expanded: Floats, codings: dict[int, Floats]
) -> Floats:
    coded = np.array(expanded, order="C")
    for j, coding in codings.items():
        coded[:, j] = features[j].at(expanded[:, j], coding)
    return coded
