"""Numeric predictors that label groups of rows rather than measure something about each row."""

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.ties import same_rows
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import intraclass_correlation
from rodeo_core.columns import GAP

_FEWEST_GROUPS = 10
_LEAST_ICC, _LEAST_ICC_ALONE = 0.05, 0.25
_LUMP = 0.2  # the share of the rows from which one value, such as an amount of 0, is no group


def hidden_labels(sample: Sample, residuals: Floats, rows: Ints) -> list[int]:
    """Several columns that split `rows` into the same groups, or one suspect, or none."""
    codes = {
        j: _codes(sample.rows[rows, j])
        for j, column in enumerate(sample.columns[: sample.d1])
        if column.kind != "category"
    }
    codes = {
        j: c
        for j, c in codes.items()
        if c.max() + 1 <= len(rows) / 1.5 and len(np.unique(sample.rows[rows, j])) >= _FEWEST_GROUPS
    }
    residuals, suspects = residuals[rows], []
    for j in sorted(codes, key=lambda j: -codes[j].max()):
        # A function of the value would make rows with neighbouring values alike as well.
        icc = intraclass_correlation(codes[j], residuals)
        excess = icc - max(_between_neighbours(codes[j], residuals), 0)
        counts = np.bincount(codes[j])
        if excess < max(_LEAST_ICC, 4 * float(counts @ (counts - 1) / 2) ** -0.5):
            continue
        if partners := [k for k in codes if k != j and _split_alike(codes[j], codes[k])]:
            return sorted([j, *partners])
        suspects += [j] * (excess > _LEAST_ICC_ALONE)
    return suspects[:1]


def _codes(values: Floats) -> Ints:
    """Equal for equal values. Rows that merely lack one, or hold the usual one, share nothing."""
    codes = np.unique(values, return_inverse=True)[1]
    counts = np.bincount(codes)
    is_usual = counts > max(_LUMP * len(values), 5 * np.median(counts))
    alone = (values == GAP) | is_usual[codes]
    return np.unique(np.where(alone, -1 - np.arange(len(values)), codes), return_inverse=True)[1]


def _between_neighbours(codes: Ints, residuals: Floats) -> float:
    totals, counts = np.bincount(codes, residuals), np.bincount(codes)
    return float(totals[1:] @ totals[:-1] / (counts[1:] @ counts[:-1]) / (residuals.var() + 1e-300))


def _split_alike(first: Ints, second: Ints) -> bool:
    """Whether two columns have far fewer pairs of values than chance gives."""
    shuffled = np.random.default_rng(0).permutation(second)
    pairs, by_chance = (
        same_rows(np.column_stack([first, b])).max() + 1 for b in (second, shuffled)
    )
    finer = max(first.max(), second.max()) + 1
    return bool(pairs <= min(2 * finer, 0.7 * by_chance, len(first) / 2))
