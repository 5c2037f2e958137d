"""The walks' own verdict: how often a column narrows, against shuffled decoys."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.endings import IGNORED, named
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.progress import portion
from rodeo_core.relevance import VERDICTS, RelevanceMap, with_intervals

# Chance alone can narrow a column at a few rows in a hundred even when no decoy shows it.
_LEAST_YARDSTICK = 0.05


def map_relevance(
    fitted: Fitted,
    sample: Sample,
    refit: Callable[[Sample], Fitted],
    n_decoys: int,
    n_points: int,
    seed: int | None,
) -> RelevanceMap:
    """`refit` fits the same estimator to its `sample` with decoy columns put first."""
    d1 = sample.d1
    if d1 == 0:
        raise ValueError("Relevance needs at least one predictor column.")
    rng = np.random.default_rng(seed)
    rows = np.sort(rng.choice(sample.n, min(n_points, sample.n), replace=False))
    # The decoys get a fit of their own, so that a column's walks are the estimator's real ones.
    copied = np.resize(rng.permutation(d1), n_decoys)
    with portion(0, 0.45):
        ratios, endings = _walked(fitted, rows, d1)
    decoy_ratios, decoy_endings = ratios[:, :0], endings[:, :0]
    if n_decoys:
        with portion(0.45, 1):
            with_decoys = refit(_with_decoys(sample, copied, rng))
            decoy_ratios, decoy_endings = _walked(with_decoys, rows, n_decoys)

    names = pd.Index(sample.names[:d1], name="column", tupleize_cols=False)
    decoys = with_intervals(pd.Series((decoy_ratios < 1).mean(axis=0), names[copied]), len(rows))
    table = with_intervals(pd.Series((ratios < 1).mean(axis=0), names), len(rows))
    yardstick = max(_LEAST_YARDSTICK, decoys["share"].max())
    clear = table["low"] > max(_LEAST_YARDSTICK, decoys["high"].max())
    # A column that mostly resisted, or that a stop cut short, has not been shown to be idle.
    doubtful = (table["share"] > yardstick) | ((endings == IGNORED).mean(axis=0) < 0.5)
    table["verdict"] = np.select([clear, doubtful], VERDICTS[:2], VERDICTS[2])
    values = {c.name: c.decode(sample.rows[rows, j]) for j, c in enumerate(sample.columns[:d1])}
    return RelevanceMap(
        table.sort_values("share", ascending=False, kind="stable"),
        decoys,
        float(yardstick),
        rows,
        pd.DataFrame(ratios, columns=names),
        pd.DataFrame(values),
        endings=pd.DataFrame(named(endings), columns=names),
        decoy_endings=pd.DataFrame(named(decoy_endings), columns=names[copied]),
    )


def _walked(fitted: Fitted, rows: Ints, count: int) -> tuple[Floats, Ints]:
    """The ratios and the endings of the first `count` columns."""
    walked = fitted.walk(fitted.sample.rows[rows], left_out=rows)
    ratios = fitted.ratios(fitted.rules.bandwidths(walked.levels))
    return ratios[:, :count], fitted.endings(walked)[:, :count]


def _with_decoys(sample: Sample, copied: Ints, rng: np.random.Generator) -> Sample:
    shuffled = [rng.permutation(sample.rows[:, j]) for j in copied]
    return replace(
        sample,
        columns=(*(sample.columns[j] for j in copied), *sample.columns),
        rows=np.vstack([shuffled, sample.rows.T]).T,
        d1=sample.d1 + len(copied),
    )
