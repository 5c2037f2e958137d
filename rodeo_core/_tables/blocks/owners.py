"""The predictor that names each row's subject, site or batch."""

import numpy as np
from scipy import special, stats

from rodeo_core._base.sample import Sample
from rodeo_core._base.ties import same_rows
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import intraclass_correlation
from rodeo_core._tables.blocks.names import hint_of
from rodeo_core.columns import GAP

_FEWEST_INDIVIDUALS, _FEWEST_GROUPS = 5, 10
_LARGEST_SHARE = 0.25  # of the rows, in one group
_WELL_FILLED = 30  # rows per level, from which a category is better taken as it is
_LEAST_ICC = 0.1
_SPARSEST_NUMBERING = 5  # the range of a code, per value in use
INDIVIDUAL = 2
_RANKS = {"individual": INDIVIDUAL, "cluster": 1}


def groups_by(sample: Sample, j: int) -> Ints:
    return np.unique(sample.rows[:, j], return_inverse=True)[1]


def owner_of(sample: Sample, groups: Ints) -> int | None:
    """The predictor that repeats the stated `groups`, unless it measures something about them."""
    same = [
        j
        for j in range(sample.d1)
        if _is_label(sample, j)
        and (own := groups_by(sample, j)).max() == groups.max()
        and _is_constant_within(own, groups)
    ]
    return max(same, key=lambda j: name_rank(sample, j), default=None)


def candidates(sample: Sample) -> list[int]:
    """The predictors that look like names of groups, whatever the response does."""
    return [j for j in range(sample.d1) if _is_label(sample, j) and _has_groups(sample, j)]


def best_owner(sample: Sample, among: list[int], residuals: Floats, rows: Ints) -> int | None:
    """The one whose groups differ, in `residuals` that none of them has helped to fit."""
    ranked, left = {}, residuals[rows]
    for j in among:
        groups = np.unique(sample.rows[rows, j], return_inverse=True)[1]
        icc, rank = intraclass_correlation(groups, left), name_rank(sample, j)
        if _chance_of(groups, left) > (1e-4, 1e-3, 0.05)[rank]:
            continue
        is_code = sample.columns[j].kind == "category" or _is_jagged(groups, left)
        if rank == INDIVIDUAL or (icc >= _LEAST_ICC and is_code):
            ranked[j] = rank, round(icc, 9)
    return max(ranked, key=ranked.__getitem__, default=None)


def climbs(groups: Ints, values: Floats) -> bool:
    """Whether the groups' means rise or fall with their numbers, as they do not with mere codes."""
    means = np.bincount(groups, values) / np.bincount(groups)
    return bool(stats.linregress(np.arange(len(means)), means).pvalue < 1e-3)


def name_rank(sample: Sample, j: int) -> int:
    """How strongly its name says that it names groups: 0, 1 or 2."""
    return _RANKS.get(hint_of(sample.names[j]) or "", 0)


def _is_label(sample: Sample, j: int) -> bool:
    """A category, or whole numbers that are named or spaced like a code."""
    column, values = sample.columns[j], sample.rows[:, j]
    if column.kind != "number":
        return column.kind == "category"
    numbers = column.numbers(np.unique(values[values != GAP]))
    if not len(numbers) or not np.allclose(numbers, numbers.round(), rtol=1e-12, atol=1e-6):
        return False
    return bool(name_rank(sample, j) or np.ptp(numbers) <= _SPARSEST_NUMBERING * len(numbers))


def _has_groups(sample: Sample, j: int) -> bool:
    groups, hint = groups_by(sample, j), hint_of(sample.names[j])
    sizes = np.bincount(groups)
    fewest = _FEWEST_INDIVIDUALS if hint == "individual" else _FEWEST_GROUPS
    if not fewest <= len(sizes) <= sample.n / 1.5:
        return False
    if sizes.max() > sample.n * max(_LARGEST_SHARE, 2 / len(sizes)):
        return False
    is_named, is_thin = bool(name_rank(sample, j)), bool(sizes.mean() <= _WELL_FILLED)
    if sample.columns[j].kind == "number":  # a measurement's values are not equally common
        return is_named or (is_thin and sizes.std() < 0.3 * sizes.mean())
    # Well-filled levels leave one doubt: how to judge a column that is constant within them.
    return is_thin or (is_named and len(traits_of(sample, j)) > 1)


def traits_of(sample: Sample, j: int) -> list[int]:
    """The predictors that are constant within each of column j's groups, itself included."""
    groups = groups_by(sample, j)
    return [k for k in range(sample.d1) if _is_constant_within(sample.rows[:, k], groups)]


def _is_constant_within(values: Floats | Ints, groups: Ints) -> bool:
    return bool(same_rows(np.column_stack([groups, values]).astype(float)).max() == groups.max())


def _mean_squares(groups: Ints, values: Floats) -> tuple[float, float]:
    """Between and within the groups."""
    sizes, values = np.bincount(groups), values - values.mean()
    between = float(np.bincount(groups, values) ** 2 @ (1 / sizes))
    within = max(values @ values - between, 1e-12) / max(len(values) - len(sizes), 1)
    return between / (len(sizes) - 1), within


def _chance_of(groups: Ints, values: Floats) -> float:
    """The p-value of the analysis of variance."""
    between, within = _mean_squares(groups, values)
    count = groups.max() + 1
    return float(special.fdtrc(count - 1, max(len(values) - count, 1), between / within))


def _is_jagged(groups: Ints, values: Floats) -> bool:
    """Whether most levels stand apart from their neighbours, as no dose's effect does."""
    sizes = np.bincount(groups)
    means = np.bincount(groups, values) / sizes
    scatter = np.median(np.diff(means, 2) ** 2) / (6 * special.ndtri(0.75) ** 2)
    noise = _mean_squares(groups, values)[1] * np.mean(1 / sizes)
    return bool(scatter > max(1.5 * noise, 0.3 * means.var()))
