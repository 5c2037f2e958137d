"""Which columns matter: the share of rows at which a bandwidth ends below the automatic h0."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from rodeo_core._base.results import Result, Summary, counted
from rodeo_core._base.types import Ints
from rodeo_core.assumptions import Assumption

VERDICTS = ("relevant", "unclear", "no evidence")
FINDINGS = ("relevant", "negligible", "too few rows to tell", "cannot be separated")
NEGLIGIBLE_SIZE = 0.1  # in deviations of y, so 1% of its variance

_Z = 1.96  # 95% intervals


@dataclass(frozen=True, repr=False)
class RelevanceMap(Result):
    """A relevance table with the evidence behind it, as an estimator's `relevance_map` returns it.

    Attributes
    ----------
    table : DataFrame
        What the estimator's `relevance` returns: one row per predictor, best first.
    decoys : DataFrame
        The `share`, `low` and `high` of shuffled copies, indexed by the column copied. They
        show what chance alone gives.
    yardstick : float
        The share that a column must clearly exceed for the walks to call it relevant.
    rows : ndarray of int, shape (m,)
        The positions of the rows walked. Each was left out of its own fit.
    ratios : DataFrame of shape (m, d1)
        At those rows, each final bandwidth over the automatic h0. Below 1 means narrowed.
    values : DataFrame of shape (m, d1)
        The predictors' values in those rows.
    cut : float or None
        The z that makes a column relevant. None if the verdicts are the walks' own.
    notes : tuple of str
        What was found about dependent rows, and what was done.
    questions : tuple of str
        Questions about groups of rows that you may know of.
    effects : DataFrame or None
        Each column's effect, in the table's order, as `effects` gives it but for `least` and
        `most`. With several responses, `response` names the one on which it acts most clearly,
        with those before it held fixed. None if the verdicts are the walks' own.
    leftovers : dict of DataFrame
        By column, some rows of its added-variable plot: its `value`, what the other columns
        leave of it (`x`, unless it is a category) and of `y`, and the `fitted` effect.
    endings : DataFrame of shape (m, d1)
        At the rows walked, how each column's walk ended, as in `Trace.endings`.
    assumptions : tuple of Assumption
        The guesses behind the tests' verdicts. Empty if the verdicts are the walks' own.
    decoy_endings : DataFrame of shape (m, n_decoys)
        The same for the decoys.
    """

    table: pd.DataFrame
    decoys: pd.DataFrame
    yardstick: float
    rows: Ints
    ratios: pd.DataFrame
    values: pd.DataFrame
    cut: float | None = None
    notes: tuple[str, ...] = ()
    questions: tuple[str, ...] = ()
    effects: pd.DataFrame | None = None
    leftovers: dict[Hashable, pd.DataFrame] = field(default_factory=dict, repr=False)
    endings: pd.DataFrame | None = field(default=None, repr=False)
    assumptions: tuple[Assumption, ...] = ()
    decoy_endings: pd.DataFrame | None = field(default=None, repr=False)

    def _summary(self) -> Summary:
        relevant = (self.table["verdict"] == "relevant").sum()
        judge = "the walks alone" if self.cut is None else "the tests"
        shown = [name for name in ("verdict", "finding", "z", "share") if name in self.table]
        title = f"Relevant by {judge}: {relevant} of {counted(len(self.table), 'predictor')}"
        notes = [*map(str, self.assumptions)] or [*self.notes, *self.questions]
        return Summary(title, self.table[shown].round(2), notes)

    def where(self, column: object, bins: int = 6) -> pd.DataFrame:
        """Tell in which part of its range a column matters.

        Parameters
        ----------
        column : str
            The name of a predictor.
        bins : int, default=6
            The number of ranges, which hold equal counts of rows. A category goes by level.

        Returns
        -------
        DataFrame
            One row per range or level: its `first` and `last` value, its number of `rows`, the
            `share` of them narrowed with the 95% interval `low` to `high`, and their median
            `ratio`. The ratio is the more local measure, since at h0 a kernel also feels
            changes some way off. Rows in which the column is missing come last.

        Raises
        ------
        ValueError
            If there is no such predictor.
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
