"""Which rows and columns the gaps cost, and how to say so."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from rodeo_core._base.sample import MIN_ROWS

_ENOUGH = 2 / 3  # of the rows: no column is given up to save more
_HEAVY_LOSS = 0.2


def emptiest(predictors: pd.DataFrame) -> list[Hashable]:
    """The columns to give up so that enough rows are complete, or else the most cells remain."""
    gaps = predictors.isna()
    if not gaps.any(axis=None):
        return []
    order = gaps.sum().sort_values(ascending=False, kind="stable").index
    # complete[k] counts the rows that are complete without the k emptiest columns.
    spoiled = np.logical_or.accumulate(gaps[order[::-1]].to_numpy(), axis=1)
    complete = (~spoiled).sum(axis=0)[::-1]
    count = int((complete * np.arange(len(order), 0, -1)).argmax())
    enough = np.flatnonzero(complete[:count] >= _ENOUGH * len(gaps))
    return list(order[: enough[0] if len(enough) else count])


def complete_rows(needed: pd.DataFrame, notes: list[str], warnings: list[str]) -> np.ndarray:
    """A mask of the rows that have all of these columns."""
    missing = needed.isna()
    complete = ~missing.to_numpy().any(axis=1)
    kept, total = int(complete.sum()), len(needed)
    gaps = missing.sum().sort_values(ascending=False)
    culprits = ", ".join(f"{name!r} lacks {count:,}" for name, count in gaps[gaps > 0][:5].items())
    if kept < MIN_ROWS:
        cause = f" ({culprits})" if culprits else ""
        advice = " Leave out the emptiest columns." if culprits and len(gaps) > 1 else ""
        raise ValueError(f"{kept} complete row(s) remain and {MIN_ROWS} are needed{cause}.{advice}")
    if culprits:
        notes.append(f"Dropped {total - kept:,} of {total:,} rows for missing values: {culprits}.")
    if total - kept >= _HEAVY_LOSS * total:
        warnings.append(
            f"Only {kept:,} of the {total:,} rows could be used ({culprits}). "
            "The answer may not hold for the others."
        )
    return complete
