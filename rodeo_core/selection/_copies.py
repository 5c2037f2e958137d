"""Predictors that merely restate the response: its logarithm, a rounding, or bands of it."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd
from scipy import stats

from rodeo_core._base.types import Floats
from rodeo_core.columns import kind_of, resolution, to_numbers

_FEWEST_ROWS, _MOST_ROWS = 20, 5000
_MOST_BANDS = 20
_CLOCK = re.compile(r"(^|[\W_])(year|month|week|day|date|time)s?($|[\W_])", re.I)


def copies_of(Y: pd.DataFrame, X: pd.DataFrame) -> list[Hashable]:
    rows = np.random.default_rng(0).permutation(len(Y))[:_MOST_ROWS]
    responses = [y for _, y in Y.iloc[rows].items() if kind_of(y) != "category" or y.nunique() == 2]
    return [name for name, x in X.iloc[rows].items() if any(_is_copy(x, y) for y in responses)]


def _is_copy(predictor: pd.Series, response: pd.Series) -> bool:
    if _is_clock(predictor) and not _is_clock(response):
        return False  # Whatever only grows keeps step with time.
    present = predictor.notna().to_numpy()
    predictor, response = predictor[present], response[present]
    if len(predictor) < _FEWEST_ROWS or min(predictor.nunique(), response.nunique()) < 2:
        return False
    if kind_of(predictor) == "category" and predictor.nunique() > len(predictor) / 5:
        return False  # So many levels can be put in y's order by chance.
    y = _numbers(response, np.arange(len(response), dtype=float))
    x = _numbers(predictor, stats.rankdata(y))
    coarse, fine = sorted((x, y), key=lambda values: len(np.unique(values)))
    if len(np.unique(coarse)) < 2 or abs(stats.spearmanr(x, y).statistic) < 0.4:
        return False
    if len(np.unique(coarse)) > _MOST_BANDS:
        return _agreement(x, y) >= 0.99
    return _agreement(x, y) >= 0.999 and not _are_clusters(coarse, fine)


def _is_clock(values: pd.Series) -> bool:
    return kind_of(values) == "date" or bool(_CLOCK.search(str(values.name)))


def _numbers(values: pd.Series, scores: Floats) -> Floats:
    """A level stands for the mean score of its rows."""
    if (kind := kind_of(values)) != "category":
        finite = values.replace([np.inf, -np.inf], 0) if values.dtype.kind == "f" else values
        return to_numbers(values.name, finite, kind)
    codes = pd.factorize(values)[0]
    return (np.bincount(codes, scores) / np.bincount(codes) + 1e-9 * np.arange(codes.max() + 1))[
        codes
    ]


def _agreement(x: Floats, y: Floats) -> float:
    """The size of Goodman and Kruskal's gamma: 1 if no two rows are ordered against the rest."""

    def tied_pairs(values: np.ndarray) -> float:
        counts = np.unique(values, return_counts=True)[1]
        return float((counts * (counts - 1) / 2).sum())

    pairs, in_x, in_y = len(x) * (len(x) - 1) / 2, tied_pairs(x), tied_pairs(y)
    lead = stats.kendalltau(x, y).statistic * np.sqrt((pairs - in_x) * (pairs - in_y))
    return float(abs(lead) / (pairs - in_x - in_y + tied_pairs(x + 1j * y)))


def _are_clusters(coarse: Floats, fine: Floats) -> bool:
    """Whether `fine` thins out between the levels, as with a strong effect but not with a cut."""
    order = np.argsort(fine)
    ordered, width = fine[order], max(5, len(fine) // 50)
    sizes = np.unique(coarse, return_counts=True)[1]
    rising = coarse[order[0]] <= coarse[order[-1]]
    cuts = np.cumsum(sizes if rising else sizes[::-1])[:-1]
    marks = ordered[np.clip(cuts[:, None] + width * np.array([-3, -1, 1, 3]), 0, len(fine) - 1)]
    below, across, above = np.diff(marks).T
    beside = np.maximum((below + above) / 2, resolution(ordered))
    return bool(np.median(across / beside) > 2.5)
