"""Which columns matter: the share of rows at which a bandwidth ends below the automatic h0."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from rodeo_core._base.results import Result, Summary, counted
from rodeo_core._base.types import Ints

VERDICTS = ("relevant", "unclear", "no evidence")
FINDINGS = ("relevant", "negligible", "too few rows to tell", "cannot be separated")
NEGLIGIBLE_SIZE = 0.1  # in deviations of y, so 1% of its variance

_Z = 1.96  # 95% intervals


@dataclass(frozen=True, repr=False)
class RelevanceMap(Result):
    """The walks behind a relevance table."""

    table: pd.DataFrame  # indexed by column, best first: share, low, high, verdict, and so on
    decoys: pd.DataFrame  # share, low and high of shuffled copies, indexed by the column copied
    yardstick: float  # the share a column must clearly exceed
    rows: Ints  # (m,) the positions of the rows walked, each left out of its own fit
    ratios: pd.DataFrame  # (m, d1) final bandwidth over the automatic h0; below 1 means narrowed
    values: pd.DataFrame  # (m, d1) those rows' values
    cut: float | None = None  # the z that makes a column relevant; None for the walks' own
    notes: tuple[str, ...] = ()  # on dependent rows: what was found and done
    questions: tuple[str, ...] = ()  # on groups that the user may know of
    effects: pd.DataFrame | None = None  # of every column, in the table's order
    # Per column, some rows of its added-variable plot: its `value`, what the other columns leave
    # of it (`x`, unless it is a category) and of `y`, and the `fitted` effect.
    leftovers: dict[Hashable, pd.DataFrame] = field(default_factory=dict, repr=False)

    def _summary(self) -> Summary:
        relevant = (self.table["verdict"] == "relevant").sum()
        judge = "the walks alone" if self.cut is None else "the tests"
        shown = [name for name in ("verdict", "finding", "z", "share") if name in self.table]
        title = f"Relevant by {judge}: {relevant} of {counted(len(self.table), 'predictor')}"
        return Summary(title, self.table[shown].round(2), [*self.notes, *self.questions])

    def where(self, column: object, bins: int = 6) -> pd.DataFrame:
        """The column's share and median ratio by level, or in `bins` ranges with equal counts.

        Rows in which it is missing come last, with no `first` and `last` value.

        The ratio is the more local of the two: at h0 a kernel also feels changes some way off.
        """
        if column not in self.values.columns:
            raise ValueError(f"There is no predictor {column!r}.")
        values, ratios = self.values[column], self.ratios[column]
        groups = values
        if values.dtype.kind in "fM" and values.nunique() > bins:
            groups = (values.rank() - 0.5) * bins // values.count()
        frame = pd.DataFrame({"value": values, "ratio": ratios, "narrowed": ratios < 1}).groupby(
            groups, dropna=False
        )
        ends = frame["value"].agg(first="min", last="max", rows="size")
        shares = with_intervals(frame["narrowed"].mean(), ends["rows"])
        return pd.concat([ends, shares, frame["ratio"].median()], axis=1).reset_index(drop=True)


def with_intervals(share: pd.Series, count: int | pd.Series) -> pd.DataFrame:
    """Shares with Wilson intervals, which stay honest near 0 and 1."""
    middle = share + _Z**2 / (2 * count)
    reach = _Z * np.sqrt(share * (1 - share) / count + (_Z / (2 * count)) ** 2)
    low, high = ((middle + sign * reach) / (1 + _Z**2 / count) for sign in (-1, 1))
    return pd.DataFrame(
        {"share": share, "low": np.clip(low, 0, share), "high": np.clip(high, share, 1)}
    )
