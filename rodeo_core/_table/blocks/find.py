"""Finding the blocks: stated groups, or else labels among the predictors, runs and copies."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.stats import rankdata

from rodeo_core._engine.binned import same_rows
from rodeo_core._engine.threads import serial_blas
from rodeo_core._engine.types import Floats, Ints
from rodeo_core._table.additive import Basis, kinship_of
from rodeo_core._table.blocks.blocks import Blocks
from rodeo_core._table.blocks.labels import hidden_labels
from rodeo_core._table.blocks.runs import runs
from rodeo_core._table.features import expand, features_of
from rodeo_core._table.sample import Sample

_FEWEST_ROWS = 40  # fewer cannot show any dependence
_FEW_BLOCKS = 20
_MOST_KINSHIP = 0.95
_TOGETHER = "held out together, so the answer is for new"


def blocks_of(sample: Sample) -> Blocks:
    return sample.derived("blocks", lambda: _numbered_by_content(_find(sample), sample))


def _numbered_by_content(blocks: Blocks, sample: Sample) -> Blocks:
    """Folds follow the numbers, so a shuffled file then gets the same folds."""
    if blocks.in_order:
        return blocks
    firsts = np.unique(blocks.of_row[sample.content_order], return_index=True)[1]
    return blocks._replace(of_row=np.argsort(np.argsort(firsts))[blocks.of_row])


@serial_blas()
def _find(sample: Sample) -> Blocks:
    copies = _copies(sample.rows) if sample.n >= _FEWEST_ROWS else None
    blocks = _kin(sample, copies)
    if copies is None:
        return blocks
    if not blocks.in_order:
        blocks = blocks._replace(of_row=_joined(blocks.of_row, copies))
    else:  # joining whole runs would leave too few, so a copy moves to its original's run
        firsts = np.unique(copies, return_index=True)[1]
        blocks = blocks.subset(firsts[copies])
    count = sample.n - copies.max() - 1
    note = f"{count:,} of the rows repeat another exactly. Copies are held out together."
    return blocks._replace(notes=(*blocks.notes, note))


def _kin(sample: Sample, copies: Ints | None) -> Blocks:
    if sample.groups is None and sample.n < _FEWEST_ROWS:
        return Blocks(np.arange(sample.n))
    straight, curved = _residuals(sample)

    def blocks(of_row: Ints, note: str, **more: Any) -> Blocks:
        kinship = min(kinship_of(of_row, straight), _MOST_KINSHIP)
        note += " So few can confirm only strong effects." * bool(of_row.max() < _FEW_BLOCKS)
        return Blocks(of_row, kinship=kinship, notes=(note,))._replace(**more)

    if sample.groups is not None:
        groups = np.unique(sample.groups, return_inverse=True)[1]
        note = f"The rows come in {groups.max() + 1:,} stated groups. Each is {_TOGETHER} groups."
        return blocks(groups, note)
    # Copies would pass for kin of either kind.
    once = np.arange(sample.n) if copies is None else np.sort(np.unique(copies, True)[1])
    labels = hidden_labels(sample, straight, once)
    names = [repr(sample.names[j]) for j in labels]
    if len(labels) > 1:
        groups = same_rows(sample.rows[:, labels])
        note = (
            f"{', '.join(names[:3])}{' and others' * (len(names) > 3)} split the rows into the "
            f"same {groups.max() + 1:,} groups. Each is {_TOGETHER} groups."
        )
        question = (
            "If a column names these groups (a site, patient or batch), give it as the group."
        )
        return blocks(groups, note, questions=(question,))
    if (found := runs(sample, straight, curved, once)) is not None:
        note = (
            "Rows resemble their neighbours in the file, as in a time series or a list by site. "
            f"Each of {found.max() + 1} runs of rows is {_TOGETHER} periods or sites."
        )
        return blocks(found, note, in_order=True)
    questions = tuple(
        f"Rows that share a value of {name} resemble one another, and rows with nearby values do "
        "not. If they share a site, patient or batch, give that as the group; until then its "
        "verdict may only mean that it tells the groups apart."
        for name in names
    )
    return Blocks(np.arange(sample.n), questions=questions)


def _residuals(sample: Sample) -> tuple[Floats, Floats]:
    """What straight lines, and what smooth curves, leave of the first response. As ranks."""
    features = features_of(sample)
    expanded = expand(features, sample.columns, sample.rows)
    y = sample.rows[:, sample.d1]
    y = y.clip(*np.quantile(y, [0.002, 0.998]))
    rows = np.sort(sample.in_random_order()[:20_000])
    regression = Basis(features, expanded[rows]).on(np.arange(len(rows)))
    fits = (regression.fit(y[rows], curved) for curved in (False, True))
    straight, curved = (rankdata(y - fit(features, expanded)) / sample.n for fit in fits)
    return straight - straight.mean(), curved - curved.mean()


def _copies(rows: Floats) -> Ints | None:
    """Numbers that equal rows share, unless coarse values would repeat as often by chance."""
    same = same_rows(rows)
    repeats = len(rows) - same.max() - 1
    if not repeats:
        return None
    shuffled = np.random.default_rng(0).permuted(rows, axis=0)
    by_shuffling = len(rows) - same_rows(shuffled).max() - 1
    # Where chance repeats a row, it also makes rows that differ only by one step of y.
    distinct = rows[np.unique(same, return_index=True)[1]]
    x, step = same_rows(distinct[:, :-1]), np.unique(distinct[:, -1], return_inverse=True)[1]
    near_misses = (np.diff(np.sort(x * (step.max() + 2) + step)) == 1).sum()
    return same if repeats > 5 * max(by_shuffling, near_misses) and same.max() >= 9 else None


def _joined(first: Ints, second: Ints) -> Ints:
    """The finest blocks that split neither. `first` stands if that would leave too few."""
    size = first.max() + second.max() + 2
    links = coo_array((np.ones(len(first)), (first, first.max() + 1 + second)), (size, size))
    count, joined = connected_components(links, directed=False)
    return joined[first].astype(np.int64) if count >= min(10, first.max() + 1) else first
