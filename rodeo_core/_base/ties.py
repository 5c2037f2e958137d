"""Rows that are equal."""

import numpy as np
import pandas as pd

from rodeo_core._base.types import Floats, Ints


def same_rows(table: Floats | Ints) -> Ints:
    """Numbers 0, 1, … that are equal for equal rows."""
    groups = np.zeros(len(table), np.int64)
    for column in table.T:
        codes, values = pd.factorize(column)
        groups = pd.factorize(groups * len(values) + codes)[0]
    return groups
