"""A sample, with what is learnt of it for every question alike."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rodeo_core._base.sample import Sample
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.blocks.find import find_blocks
from rodeo_core._tables.families.choice import choose_family
from rodeo_core._tables.families.family import Family
from rodeo_core._tables.law.centred import Centred, Choices, fit_centred
from rodeo_core._tables.trend.detrending import Detrending, fit_detrending


class Table:
    """Each part is fitted when it is first asked for, unless it was given.

    Estimators that share their rows share this too. There is no lock: two threads that ask at
    once may both fit a part, and get the same answer.
    """

    def __init__(
        self,
        sample: Sample,
        family: Family | None = None,
        blocks: Blocks | None = None,
        centred: Centred | None = None,
        indicators: dict[int, "Table"] | None = None,
        detrending: Detrending | None = None,
    ) -> None:
        self.sample, self.choices = sample, Choices()
        self.outlier_notes: Sequence[str] = ()  # with the rows' own labels, where those are known
        self._family, self._blocks, self._centred = family, blocks, centred
        self._indicators, self._detrending = indicators, detrending
        self._chain: dict[int, Table] | None = None
        self.last_tests: tuple[int, Any] | None = None  # a seed, and what `evidence` found with it

    @classmethod
    def around(cls, sample: Sample, centred: Centred) -> "Table":
        """With a trend that was fitted before."""
        return cls(sample, centred.family, centred.blocks, centred)

    @property
    def family(self) -> Family:
        if self._family is None:
            self._family = choose_family(self.sample, self.choices.family)
        return self._family

    @property
    def blocks(self) -> Blocks:
        if self._blocks is None:
            self._blocks = find_blocks(self.sample)
        return self._blocks

    @property
    def rows_are_guessed(self) -> bool:
        """Whether they were found to depend on one another, without the user saying so."""
        return self.sample.groups is None and bool(self.blocks.notes)

    def centred(self, n_jobs: int | None) -> Centred:
        """The trend of a single numeric response."""
        if self._centred is None:
            self._centred = fit_centred(self.sample, self.blocks, self.family, self.choices, n_jobs)
        return self._centred

    @property
    def detrending(self) -> Detrending:
        """The quicker trend that `StudentizedRodeo` may remove."""
        if self._detrending is None:
            self._detrending = fit_detrending(self.sample)
        return self._detrending

    @property
    def indicators(self) -> dict[int, "Table"]:
        """By class, the same rows and blocks with that class's indicator as y."""
        if self._indicators is None:
            samples = self.family.indicators(self.sample)
            self._indicators = {k: Table(own, blocks=self.blocks) for k, own in samples.items()}
        return self._indicators

    @property
    def responses(self) -> dict[int, "Table"]:
        """The tables of one numeric y that stand for this one.

        Of several columns of y, each has those before it among its predictors.
        """
        sample = self.sample
        if sample.d == sample.d1 + 1:
            return self.indicators or {0: self}
        if self._chain is None:
            samples = (
                replace(sample, columns=sample.columns[: k + 1], rows=sample.rows[:, : k + 1], d1=k)
                for k in range(sample.d1, sample.d)
            )
            self._chain = {k: Table(own, blocks=self.blocks) for k, own in enumerate(samples)}
        return self._chain
