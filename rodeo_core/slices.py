"""Slices: one column varies over a grid while the others stay at w."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rodeo_core._base.results import Result, Summary, brief, stretch
from rodeo_core._base.types import Floats


@dataclass(frozen=True, repr=False)
class Slice(Result):
    """The estimate along one column, while the others stay at a point.

    Everything is in the data's units.

    Attributes
    ----------
    column : str
        The name of the column that varies.
    grid : ndarray of shape (g,)
        Its values: numbers, dates or the names of levels.
    estimate : ndarray of shape (g,)
        The density f̂(y | x), or the mean of y, at each of them.
    standard_error : ndarray of shape (g,)
        That of each estimate at its bandwidths. It leaves out bias.
    bandwidth : ndarray of shape (g,)
        The bandwidth of the column that varies.
    """

    column: Hashable
    grid: Any
    estimate: Floats
    standard_error: Floats
    bandwidth: Floats

    def _summary(self) -> Summary:
        low, high = brief(self.estimate.min()), brief(self.estimate.max())
        return Summary(f"Slice along {self.column} {stretch(self.grid)}: estimate {low} to {high}")

    def to_frame(self) -> pd.DataFrame:
        """Lay the slice out as a table.

        Returns
        -------
        DataFrame
            One row per grid point, and a column for each attribute.
        """
        return pd.DataFrame({**self.__getstate__(), "column": [self.column] * len(self.grid)})
