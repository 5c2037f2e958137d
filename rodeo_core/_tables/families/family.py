"""What a family of y decides. The defaults are those of a measurement."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats, Mask
from rodeo_core._tables.families.support import Support
from rodeo_core._tables.links import Link
from rodeo_core.columns import Column
from rodeo_core.distribution import Distribution


@dataclass(frozen=True)
class Family(ABC):
    response: Column
    support: Support

    name: ClassVar[str]
    is_numeric: ClassVar[bool] = True  # or else its values only stand for labels
    has_own_spread: ClassVar[bool] = True  # or else its variance follows from its mean
    mean_is_probability: ClassVar[bool] = False

    # Choosing

    @classmethod
    @abstractmethod
    def suits(cls, sample: Sample, support: Support) -> bool:
        """Whether y looks like one of this family, given that no earlier family suits it."""

    @classmethod
    @abstractmethod
    def imposed(cls, sample: Sample, support: Support) -> Self:
        """At the user's word. A y that cannot be of this family is refused."""

    @classmethod
    def read(cls, y: Data, taken: Collection[Hashable] = ()) -> Data:
        """The user's y, as it is to be encoded. The names `taken` are the predictors'."""
        return y

    # Link and variance

    def link(self, column: Column) -> Link | None:
        """The scale of the trend, for y as `column` scales it. None is y's own."""
        return None

    @property
    def effects_add_up(self) -> bool:
        """Or else they bend on y's scale, and that bend must not pass for an interaction."""
        return True

    @property
    def has_density(self) -> bool:
        """Or else y takes only a few values."""
        return not self.support.only_atoms

    @property
    def has_atoms(self) -> bool:
        return bool(len(self.support.atoms))

    def off_atoms(self, y: Floats) -> Mask:
        return self.support.classes(y) == len(self.support.atoms)

    def log_offset(self, y: Floats) -> float | None:
        """What is added to y before its logarithm is tried. None if that is not worth trying."""
        if not self.has_density or self.response.kind != "number" or not 0 <= y.min() < y.max() / 2:
            return None
        # Zeros, and the stretch that rounds to a small whole number, must stay within reach.
        return max(float(np.quantile(y[y > 0], 0.1)) * (y.min() == 0), float(self.support.whole))

    def winsorized(self, residuals: Floats) -> Floats:
        """At about five deviations, so that one wild value decides nothing."""
        if not self.has_density:
            return residuals
        middle = np.median(residuals)
        bulk, rare = np.quantile(np.abs(residuals - middle), [0.9, 0.995], method="lower")
        limit = max(3 * bulk, rare * (not self.support.is_continuous)) or np.inf
        return residuals.clip(middle - limit, middle + limit)

    def null_variances(self, y: Floats, means: Floats) -> Floats | None:
        """Each row's, up to a factor, if they follow from these means."""
        return None

    def most_spread(self, measured: float, most_share: float, y: Floats) -> float:
        """The most that a column can change the log of y's spread, per deviation of its own."""
        return measured

    def indicators(self, sample: Sample) -> dict[int, Sample]:
        """The yes/no responses that get trends and tests in y's place, by class."""
        return {}

    # Scores and predictions

    def errors(self, law: Distribution, y: Floats) -> dict[str, float]:
        """Each is a mean over the rows, so the root of `rms_error` is still to be taken."""
        low, median, high = law.quantile([0.05, 0.5, 0.95]).T
        return {
            "absolute_error": np.abs(y - median).mean(),
            "rms_error": ((y - law.mean) ** 2).mean(),
            "width": (high - low).mean(),
        }

    def confusion(self, y: Floats, chances: Sequence[Floats | None]) -> pd.DataFrame | None:
        """Counts of rows by their true class and their likeliest, if y has classes."""
        return None

    def predictions(self, law: Distribution, level: float) -> pd.DataFrame:
        median, low, high = law.quantile([0.5, (1 - level) / 2, (1 + level) / 2]).T
        return pd.DataFrame({"mean": law.mean, "median": median, "low": low, "high": high})

    def chances_by_label(self, law: Distribution) -> pd.DataFrame | None:
        if not (labels := self.response.levels):
            return None
        columns = np.take(labels, law.grid.round().astype(int)).tolist()
        return pd.DataFrame(law.probabilities, columns=columns)

    # Words

    def require_mean(self) -> None:
        if not self.is_numeric:
            raise ValueError(
                f"{self.response.name!r} has several classes, and so no mean. "
                "Use RodeoClassifier, predict_rows or distribution."
            )

    @property
    def mean_in_words(self) -> str:
        return str(self.response.name)

    def spread_in_words(self, log_change: float) -> str:
        return f"the spread by up to {np.expm1(min(log_change, 2)):.0%}"

    @property
    def reason(self) -> str:
        """What choosing it assumes of y, and why. Empty if there is nothing to doubt."""
        return ""

    @property
    def notes(self) -> list[str]:
        return []

    @classmethod
    def _refusal(cls, sample: Sample, needs: str) -> ValueError:
        return ValueError(
            f"family={cls.name!r} does not suit {sample.names[-1]!r}: it needs {needs}."
        )

    @classmethod
    def _require_numbers(cls, sample: Sample) -> None:
        if sample.columns[-1].levels:
            raise cls._refusal(sample, "numbers, not labels")
