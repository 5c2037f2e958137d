"""Responses whose whole law is a few probabilities: yes or no, and several classes."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from typing import Self

import numpy as np
import pandas as pd

from rodeo_core._base.frames import as_frame, to_pandas
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats, Ints
from rodeo_core._tables.families.family import Family
from rodeo_core._tables.families.support import Support
from rodeo_core._tables.links import Link, Logit
from rodeo_core.columns import BOOLEAN_LEVELS, Column, describe
from rodeo_core.distribution import Distribution

FEWEST_CASES = 5  # for a class to have a trend and a test of its own


class _Chances(Family):
    has_own_spread = False
    mean_is_probability = True

    @property
    def effects_add_up(self) -> bool:
        return False

    def spread_in_words(self, log_change: float) -> str:
        """A rare event's spread goes with the root of its rate."""
        return f"the rate by up to {np.expm1(min(2 * log_change, 2)):.0%}"

    def _likeliest_and_chances(self, chances: pd.DataFrame) -> pd.DataFrame:
        likeliest = chances.idxmax(axis=1).rename("class")
        return pd.concat([likeliest, chances.add_prefix("probability_")], axis=1)


class YesNo(_Chances):
    """Any two values. Effects add up in the log odds of the second."""

    name = "yes/no"

    @classmethod
    def suits(cls, sample: Sample, support: Support) -> bool:
        return len(np.unique(sample.rows[:, -1])) == 2

    @classmethod
    def imposed(cls, sample: Sample, support: Support) -> Self:
        if not cls.suits(sample, support):
            raise cls._refusal(sample, "exactly two values")
        return cls(sample.columns[-1], support)

    def link(self, column: Column) -> Link:
        no, yes = column.scaled(self.support.atoms)
        return Logit(1, float(no), float(yes - no))

    def null_variances(self, y: Floats, means: Floats) -> Floats:
        """p(1 − p), with no p so near 0 or 1 that one surprising row would decide a test."""
        chances = (means + (y - means).mean() - y.min()) / np.ptp(y)
        usual = chances.mean()
        chances = chances.clip(usual / 4, 1 - (1 - usual) / 4)
        return np.asarray(chances * (1 - chances))

    def most_spread(self, measured: float, most_share: float, y: Floats) -> float:
        """A rare event's spread follows its rate, which matters long before its variance."""
        rate = np.mean(y > y.mean())
        return float((most_share * max(rate, 1 - rate) / min(rate, 1 - rate)) ** 0.5 / 2)

    def predictions(self, law: Distribution, level: float) -> pd.DataFrame:
        assert law.probabilities is not None
        table = super().predictions(law, level)
        write, likeliest = (
            self.response.write_number,
            law.grid[np.argmax(law.probabilities, axis=1)],
        )
        chances = self.chances_by_label(law)
        if chances is None:  # two numbers, such as 1 and 2
            chances = pd.DataFrame(law.probabilities, columns=[write(value) for value in law.grid])
        # `outside` is filled in later. Here it only keeps its place among the columns.
        table = table.assign(outside=False).join(self._likeliest_and_chances(chances))
        if self.response.levels == BOOLEAN_LEVELS:
            table["class"] = table["class"] == "True"
        elif not self.response.levels:
            table["class"] = likeliest
        return table.assign(class_text=[write(value) for value in likeliest])

    @property
    def mean_in_words(self) -> str:
        event = self.response.write_number(self.support.atoms[-1])
        return f"the probability of {self.response.name} = {event}"

    @property
    def notes(self) -> list[str]:
        if (labels := self.response.levels) in ((), BOOLEAN_LEVELS):
            return []
        return [f"{self.response.name!r} counts as 1 for {labels[1]!r}, and as 0 otherwise."]


class Classes(_Chances):
    """Three or more labels, each of which is set against the rest."""

    name = "classes"
    is_numeric = False

    @classmethod
    def suits(cls, sample: Sample, support: Support) -> bool:
        return sample.columns[-1].has_classes

    @classmethod
    def imposed(cls, sample: Sample, support: Support) -> Self:
        if not cls.suits(sample, support):
            raise cls._refusal(sample, "three or more values. For two, say 'yes/no'")
        return cls(sample.columns[-1], support)

    @classmethod
    def read(cls, y: Data, taken: Collection[Hashable] = ()) -> Data:
        """Numbers are taken as labels."""
        if (y := to_pandas(y, "Y")) is None:
            return None
        labels = as_frame(y, "Y", "y", taken).astype("category")
        return labels if isinstance(y, pd.DataFrame) else labels.squeeze(axis=1)

    def indicators(self, sample: Sample) -> dict[int, Sample]:
        """Of each class that is not rare."""
        codes = codes_of(sample)

        def indicating(k: int) -> Sample:
            ones = pd.Series(codes == k, name=self.response.name, dtype=float)
            column, rows = describe(ones, standardize=True), sample.rows.copy(order="F")
            rows[:, -1] = column.scaled(ones.to_numpy())
            return replace(sample, columns=(*sample.columns[:-1], column), rows=rows)

        counts = np.bincount(codes)
        common = np.flatnonzero(counts >= min(FEWEST_CASES, counts.max())).tolist()
        return {k: indicating(k) for k in common}

    def errors(self, law: Distribution, y: Floats) -> dict[str, float]:
        """The share that are mistaken, and Brier's score."""
        assert law.probabilities is not None
        misses = (law.grid == y[:, None]) - law.probabilities
        mistaken = np.mean(law.grid[law.probabilities.argmax(axis=1)] != y)
        return {"mistaken": mistaken, "rms_error": (misses**2).sum(axis=1).mean()}

    def confusion(self, y: Floats, chances: Sequence[Floats | None]) -> pd.DataFrame:
        labels = pd.Index(self.response.levels)
        likeliest = np.vstack([part for part in chances if part is not None]).argmax(axis=1)
        counts = np.zeros((len(labels), len(labels)), np.int64)
        np.add.at(counts, (y.astype(int), likeliest), 1)
        return pd.DataFrame(counts, labels.rename("true"), labels.rename("predicted"))

    def predictions(self, law: Distribution, level: float) -> pd.DataFrame:
        return self._likeliest_and_chances(self.chances_by_label(law))


def codes_of(sample: Sample) -> Ints:
    """Each row's class, by its position among the labels."""
    return np.rint(sample.response_values()).astype(np.int64)


def law_of(probabilities: Floats) -> Distribution:
    """Its values are the classes' positions."""
    values = np.arange(probabilities.shape[1], dtype=float)
    return Distribution(values, np.zeros(probabilities.shape), None, values, probabilities)
