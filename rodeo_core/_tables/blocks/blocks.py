"""Which block each row belongs to."""

from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.types import Ints

_STRETCHES = 10  # consecutive runs are dealt out in this many stretches, so that few cuts leak


class Blocks(NamedTuple):
    of_row: Ints  # 0, 1, …
    in_order: bool = False  # runs of consecutive rows, each of which resembles the next
    icc: float = 0.0  # the intraclass correlation: the share of residual variance between blocks
    notes: tuple[str, ...] = ()  # what was found and done
    questions: tuple[str, ...] = ()  # what only the user can say
    owner: int | None = None  # the predictor that names the groups, if one does
    coordinates: tuple[int, ...] = ()  # the two predictors that place the rows on a map
    order: Ints | None = None  # of the whole table's rows in time, unless it is the file's

    @property
    def number(self) -> int:
        return int(self.of_row.max()) + 1

    @property
    def leak(self) -> float:
        """A run or a patch still resembles the next, so its errors are this many times larger."""
        return 1.15 if self.in_order or self.coordinates else 1.0

    @property
    def spaced(self) -> Ints:
        """Numbers that differ by at most 1 for rows that must not see one another."""
        return self.of_row if self.in_order else 2 * self.of_row

    def deal(self, parts: int, seed: int | None = 0) -> Ints:
        """Each row's part. A block stays whole, and no part is empty."""
        units = self.of_row
        if self.in_order and self.number > _STRETCHES:
            units = units * _STRETCHES // self.number
        return (np.random.default_rng(seed).permutation(units.max() + 1) % parts)[units]

    def subset(self, rows: Ints) -> "Blocks":
        return self._replace(of_row=np.unique(self.of_row[rows], return_inverse=True)[1])

    def stored(self) -> dict[str, Any]:
        return self._asdict()

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Blocks":
        """Pickles before version 3 have another name for `icc`."""
        return cls(**{"icc" if name == "kinship" else name: v for name, v in stored.items()})
