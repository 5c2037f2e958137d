"""Which columns matter: the share of rows at which a column's bandwidth ends below h0."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ._fitted import Fitted
from ._sample import Sample
from ._types import Floats, Ints
from .progress import portion

VERDICTS = ("relevant", "unclear", "no evidence")

_Z = 1.96  # 95% intervals
# Chance alone can narrow a column at a few rows in a hundred even when no decoy shows it.
_LEAST_YARDSTICK = 0.05


@dataclass(frozen=True)
class RelevanceMap:
    """The walks behind a relevance table."""

    table: pd.DataFrame  # indexed by column, best first: share, low, high, verdict
    decoys: pd.DataFrame  # share, low and high of shuffled copies, indexed by the column copied
    yardstick: float  # the share a column must clearly exceed
    rows: Ints  # (m,) the positions of the rows walked, each left out of its own fit
    ratios: pd.DataFrame  # (m, d1) final bandwidth over h0; below 1 means narrowed
    values: pd.DataFrame  # (m, d1) those rows' values

    def where(self, column: object, bins: int = 6) -> pd.DataFrame:
        """The column's share and median ratio by level, or in `bins` ranges with equal counts.

        The ratio is the more local of the two: at h0 a kernel also feels changes some way off.
        """
        if column not in self.values.columns:
            raise ValueError(f"There is no predictor {column!r}.")
        values, ratios = self.values[column], self.ratios[column]
        groups = values
        if values.dtype.kind in "fM" and values.nunique() > bins:
            groups = (values.rank() - 0.5) * bins // len(values)
        frame = pd.DataFrame({"value": values, "ratio": ratios, "narrowed": ratios < 1}).groupby(
            groups
        )
        ends = frame["value"].agg(first="min", last="max", rows="size")
        shares = _shares(frame["narrowed"].mean(), ends["rows"])
        return pd.concat([ends, shares, frame["ratio"].median()], axis=1).reset_index(drop=True)


def map_relevance(
    fitted: Fitted,
    refit: Callable[[Sample], Fitted],
    n_decoys: int,
    n_points: int,
    seed: int | None,
) -> RelevanceMap:
    """`refit` fits the same estimator to the same rows with decoy columns put first."""
    sample, d1 = fitted.sample, fitted.sample.d1
    if d1 == 0:
        raise ValueError("Relevance needs at least one predictor column.")
    rng = np.random.default_rng(seed)
    rows = np.sort(rng.choice(sample.n, min(n_points, sample.n), replace=False))
    # The decoys get a fit of their own, so that a column's walks are the estimator's real ones.
    copied = np.resize(rng.permutation(d1), n_decoys)
    with portion(0, 0.45):
        ratios = _ratios(fitted, rows)[:, :d1]
    with portion(0.45, 1):
        decoy_ratios = _ratios(refit(_with_decoys(sample, copied, rng)), rows)[:, :n_decoys]

    names = pd.Index(sample.names[:d1], name="column", tupleize_cols=False)
    decoys = _shares(pd.Series((decoy_ratios < 1).mean(axis=0), names[copied]), len(rows))
    table = _shares(pd.Series((ratios < 1).mean(axis=0), names), len(rows))
    yardstick = max(_LEAST_YARDSTICK, decoys["share"].max())
    clear = table["low"] > max(_LEAST_YARDSTICK, decoys["high"].max())
    table["verdict"] = np.select([clear, table["share"] > yardstick], VERDICTS[:2], VERDICTS[2])
    values = {c.name: c.decode(sample.rows[rows, j]) for j, c in enumerate(sample.columns[:d1])}
    return RelevanceMap(
        table.sort_values("share", ascending=False, kind="stable"),
        decoys,
        float(yardstick),
        rows,
        pd.DataFrame(ratios, columns=names),
        pd.DataFrame(values),
    )


def _ratios(fitted: Fitted, rows: Ints) -> Floats:
    levels = fitted.walk(fitted.sample.rows[rows], left_out=rows).levels
    return fitted.rules.bandwidths(levels) / fitted.rules.start


def _with_decoys(sample: Sample, copied: Ints, rng: np.random.Generator) -> Sample:
    shuffled = [rng.permutation(sample.rows[:, j]) for j in copied]
    return replace(
        sample,
        columns=(*(sample.columns[j] for j in copied), *sample.columns),
        rows=np.vstack([shuffled, sample.rows.T]).T,
        d1=sample.d1 + len(copied),
    )


def _shares(share: pd.Series, count: int | pd.Series) -> pd.DataFrame:
    """Shares with Wilson intervals, which stay honest near 0 and 1."""
    middle = share + _Z**2 / (2 * count)
    reach = _Z * np.sqrt(share * (1 - share) / count + (_Z / (2 * count)) ** 2)
    low, high = ((middle + sign * reach) / (1 + _Z**2 / count) for sign in (-1, 1))
    return pd.DataFrame(
        {"share": share, "low": np.clip(low, 0, share), "high": np.clip(high, share, 1)}
    )
