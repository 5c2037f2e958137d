"""Slices: one column varies over a grid while the others stay at w."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rodeo_core._engine.types import Floats


@dataclass(frozen=True)
class Slice:
    """Everything is in the data's units."""

    column: Hashable
    grid: Any  # (g,) numbers, dates or level names
    estimate: Floats
    standard_error: Floats  # pointwise, at the chosen bandwidths; it leaves out bias
    bandwidth: Floats  # of the varying column

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({**vars(self), "column": [self.column] * len(self.grid)})
