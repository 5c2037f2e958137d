"""What `PooledRodeo` asks of a fitted model. Points are scaled, and laws in the data's units."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._tables.table import Table
from rodeo_core._tables.trend.outliers import Outliers
from rodeo_core.distribution import Bounds, Distribution

# Some rows, and what computes their laws without having seen them: given x, and ignoring it.
HeldRows = tuple[Ints, Callable[[], tuple[Distribution, Distribution]]]


class Model(ABC):
    table: Table

    @classmethod
    @abstractmethod
    def fit(cls, table: Table, n_jobs: int | None) -> Self: ...

    @abstractmethod
    def stored(self) -> dict[str, Any]: ...

    @classmethod
    @abstractmethod
    def restored(cls, stored: dict[str, Any], sample: Sample, n_jobs: int | None) -> Self: ...

    @abstractmethod
    def density(self, points: Floats) -> tuple[Floats, Floats]:
        """On the model's scale, and the factor that puts it in the data's units."""

    @abstractmethod
    def law(self, x: Floats, bounds: Bounds) -> Distribution: ...

    @abstractmethod
    def cross_fitted(self, count: int, seed: int | None, bounds: Bounds) -> list[HeldRows]:
        """Up to `count` of the table's own rows, each as if its block were new."""

    @abstractmethod
    def notes(self) -> list[str]: ...

    def means(self, x: Floats) -> Floats:
        return self.law(x, (None, None)).mean

    def alike_together(self, x: Floats) -> Ints:
        """An order in which neighbouring rows have like laws, and so can share a short grid."""
        return np.arange(len(x))

    def forecasts(self, x: Floats) -> Mask:
        """The rows beyond the last date of a wandering level."""
        return np.zeros(len(x), bool)

    @property
    def outliers(self) -> Outliers:
        return Outliers.none()
