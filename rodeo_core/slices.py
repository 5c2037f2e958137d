"""Slices: one column varies over a grid while the others stay at w."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rodeo_core._base.results import Result, Summary, brief, stretch
from rodeo_core._base.types import Floats


@dataclass(frozen=True, repr=False)
class Slice(Result):
    """Everything is in the data's units."""

    column: Hashable
    grid: Any  # (g,) numbers, dates or level names
    estimate: Floats
    standard_error: Floats  # pointwise, at the chosen bandwidths; it leaves out bias
    bandwidth: Floats  # of the varying column

    def _summary(self) -> Summary:
        low, high = brief(self.estimate.min()), brief(self.estimate.max())
        return Summary(f"Slice along {self.column} {stretch(self.grid)}: density {low} to {high}")

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({**vars(self), "column": [self.column] * len(self.grid)})
