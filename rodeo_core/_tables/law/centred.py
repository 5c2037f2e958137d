"""A table with its trend fitted: the one model behind laws, verdicts and effects."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.cluster import Resident, rebuildable
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import Basis
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.families.family import Family
from rodeo_core._tables.features import Feature, expand, features_of
from rodeo_core._tables.law.shape import Rows
from rodeo_core._tables.law.sums import NO_BLOCK
from rodeo_core._tables.trend.outliers import Outliers, outliers_of
from rodeo_core._tables.trend.stack import Learner, Stack, Variations
from rodeo_core._tables.trend.training import THOROUGH, Trainer
from rodeo_core.columns import CATEGORY_DISTANCE, spread_of

_FEW_ROWS = 5000  # up to here, each fold's share of the rows is sorely missed
_MOST_NEIGHBOURS = 8000  # the trend learns from all rows
_LOG_MUST_GAIN = 0.02  # in log score per row


class Choices(NamedTuple):
    """What the user has overruled, as `PooledRodeo`'s parameters."""

    family: str = "auto"
    auto_log: bool = True
    keep_outliers: bool = False


@dataclass(frozen=True)
class Centred(Resident):
    sample: Sample  # with one response, on the scale that suits it
    family: Family
    blocks: Blocks
    trend: Stack
    outliers: Outliers = field(default_factory=Outliers.none)  # `sample` has them mended

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker needs none of the cached properties.
        return Centred, (self.sample, self.family, self.blocks, self.trend, self.outliers)

    def ordinary_rows(self, seed: int | None = 0) -> Ints:
        """All but the outliers, in random order."""
        rows = self.sample.in_random_order(seed)
        return rows[~np.isin(rows, self.outliers.rows)]

    @property
    def neighbours(self) -> Ints:
        """The rows whose values the kernels spread."""
        return self.ordinary_rows()[:_MOST_NEIGHBOURS]

    @cached_property
    def folds(self) -> Ints:
        return self.blocks.deal(len(self.trend.learners))

    @property
    def top(self) -> Floats:
        """The largest squared distance in each kernel column: the features, then the mean."""
        tops = [CATEGORY_DISTANCE if f.is_category else np.inf for f in self.trend.features]
        return np.array([*tops, np.inf])

    @cached_property
    def _mean_unit(self) -> float:
        return max(spread_of(np.sort(self.trend.out_of_fold)), 0.1)

    def rows(self, x: Floats, y: Floats, own: Ints | None = None) -> Rows:
        """New rows; or the table's rows `own`, perhaps altered, as if their blocks were unseen."""
        features = list(self.trend.features)
        expanded = expand(features, self.sample.columns, x)
        mean = self.trend(expanded, None if own is None else self.folds[own])
        places = [f.at(values, f.places) for f, values in zip(features, expanded.T, strict=True)]
        blocks = np.full(len(x), NO_BLOCK) if own is None else self.blocks.spaced[own]
        return Rows(np.column_stack([*places, mean / self._mean_unit]), mean, y, blocks)

    def around(self, rows: Rows, mean: Floats) -> Rows:
        """With other means than the trend's."""
        points = np.column_stack([rows.points[:, :-1], mean / self._mean_unit])
        return rows._replace(points=points, mean=mean)

    def own_rows(self, own: Ints) -> Rows:
        return self.rows(self.sample.rows[own, :-1], self.sample.rows[own, -1], own)

    def trend_with(self, values: dict[int, Floats | float]) -> Floats:
        """Out of fold at every row, with some predictors given other values."""
        return self._variations(values)

    @cached_property
    def _variations(self) -> Variations:
        return Variations(self.trend, self.sample, self.folds)

    def stored(self) -> dict[str, Any]:
        column = self.sample.columns[-1]
        return {
            "offset": column.offset if column.log else None,
            "blocks": self.blocks.stored(),
            "features": [feature._asdict() for feature in self.trend.features],
            "learners": [learner.stored() for learner in self.trend.learners],
            "out_of_fold": self.trend.out_of_fold,
            "outliers": self.outliers._asdict(),
        }

    @classmethod
    def restored(cls, stored: dict[str, Any], sample: Sample, family: Family) -> "Centred":
        features = [Feature(**feature) for feature in stored["features"]]
        learners = [Learner.restored(learner) for learner in stored["learners"]]
        trend = Stack(features, learners, stored["out_of_fold"])
        outliers = Outliers(**stored["outliers"]) if "outliers" in stored else Outliers.none()
        sample = rebuildable(Sample.with_response_scale, outliers.mended(sample), stored["offset"])
        return cls(sample, family, Blocks.restored(stored["blocks"]), trend, outliers)


def fit_centred(
    sample: Sample, blocks: Blocks, family: Family, choices: Choices, n_jobs: int | None
) -> Centred:
    features = features_of(sample)
    basis = Basis(features, expand(features, sample.columns, sample.rows))
    scaled = _on_the_better_scale(sample, basis, family, choices)
    outliers = Outliers.none() if choices.keep_outliers else outliers_of(scaled, basis, family)
    if len(outliers.rows):  # they may have chosen the scale
        scaled = _on_the_better_scale(outliers.mended(sample), basis, family, choices)
    del basis  # it is many times the size of the rows
    return Centred(scaled, family, blocks, fit_trend(scaled, blocks, family, n_jobs), outliers)


def fit_trend(sample: Sample, blocks: Blocks, family: Family, n_jobs: int | None) -> Stack:
    effort = THOROUGH._replace(winsorizes=not family.has_atoms)  # a rare value is no wild one
    y = sample.rows[:, -1].round(7)  # so that its unit leaves no trace in the last digits
    link = family.link(sample.columns[-1]) if sample.d1 else None
    trainer = rebuildable(_trainer, sample, blocks, link is not None)
    if link is not None:
        return trainer.fit_linked(y, link, effort, n_jobs)
    return trainer.fit(y, effort, n_jobs)


def _trainer(sample: Sample, blocks: Blocks, is_linked: bool) -> Trainer:
    features = features_of(sample)
    # A rate is often proportional to an exposure, or to a power of a dose.
    logs = sample.columns if is_linked else ()
    basis = Basis(features, expand(features, sample.columns, sample.rows), logs=logs)
    folds = blocks.deal(THOROUGH.folds if sample.n <= _FEW_ROWS else 5)
    return Trainer(basis, folds, blocks.of_row, blocks.icc, sample.in_random_order())


def _on_the_better_scale(sample: Sample, basis: Basis, family: Family, choices: Choices) -> Sample:
    """y goes on a log scale if smooth curves then describe it clearly better."""
    column, y = sample.columns[-1], sample.response_values()
    plain = rebuildable(Sample.with_response_scale, sample, 0.0 if column.log else None)
    if column.log or not choices.auto_log or (offset := family.log_offset(y)) is None:
        return plain
    rows = sample.in_random_order()
    rows = rows[family.off_atoms(y[rows])][:10_000]
    regression = basis.on(rows)

    def loss(scaled: Sample) -> float:
        values = scaled.rows[rows, -1]
        left = values - regression.fit(values)(basis.features, basis.expanded[rows])
        units = scaled.columns[-1].unit(values)
        return float(np.log(np.abs(left).mean() + 1e-9) + np.log(units).mean())

    logged = rebuildable(Sample.with_response_scale, sample, offset)
    return logged if loss(logged) < loss(plain) - _LOG_MUST_GAIN else plain
