"""Finding the blocks: stated groups, or else groups in the predictors, patches, runs and copies."""

from collections.abc import Collection, Iterator
from typing import Any, cast

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.stats import rankdata

from rodeo_core._base.sample import Sample
from rodeo_core._base.threads import serial_blas
from rodeo_core._base.ties import same_rows
from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.additive import Basis, intraclass_correlation
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.blocks.labels import hidden_labels
from rodeo_core._tables.blocks.owners import (
    INDIVIDUAL,
    best_owner,
    candidates,
    climbs,
    groups_by,
    name_rank,
    owner_of,
    traits_of,
)
from rodeo_core._tables.blocks.patches import Pair, named_coordinates, patches, unnamed_coordinates
from rodeo_core._tables.blocks.runs import Series, cuts_across, find_series, runs
from rodeo_core._tables.features import expand, features_of

_FEWEST_ROWS = 40  # fewer cannot show any dependence
_FEWEST_NAMED_ROWS = 20  # unless the name of a column points to it
_FEW_BLOCKS = 20
_MOST_ICC = 0.95
_IN_THE_FILE = "in the file, as in a time series or a list by site"
_TOGETHER = "held out together, so the answer is for new"


def find_blocks(sample: Sample) -> Blocks:
    return _numbered_by_content(_find(sample), sample)


def _numbered_by_content(blocks: Blocks, sample: Sample) -> Blocks:
    """Folds follow the numbers, so a shuffled file then gets the same folds."""
    if blocks.in_order:
        return blocks
    firsts = np.unique(blocks.of_row[sample.content_order], return_index=True)[1]
    return blocks._replace(of_row=np.argsort(np.argsort(firsts))[blocks.of_row])


@serial_blas()
def _find(sample: Sample) -> Blocks:
    if sample.independent:
        return Blocks(np.arange(sample.n))
    copies = _copies(sample) if sample.n >= _FEWEST_ROWS else None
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
    """What the rows hold is asked before their order in the file, which sorting changes."""
    if sample.groups is not None:
        return _stated(sample, np.unique(sample.groups, return_inverse=True)[1])
    # Copies would pass for kin of any kind.
    once = sample.content_order
    if copies is not None:
        once = once[np.sort(np.unique(copies[once], return_index=True)[1])]
    owned = _owned(sample, once) if sample.n >= _FEWEST_NAMED_ROWS else None
    if owned is not None and name_rank(sample, cast(int, owned.owner)):
        return owned
    if sample.n < _FEWEST_ROWS:
        return Blocks(np.arange(sample.n))
    straight, curved = _residuals(sample)
    if pair := named_coordinates(sample, curved, once):
        return _on_a_map(sample, pair, straight, once)
    labels = hidden_labels(sample, straight, once)
    names = [repr(sample.names[j]) for j in labels]
    series = find_series(sample, curved, once)
    if owned and not _only_tells_the_time(owned, series, curved):
        return owned
    if len(labels) > 1:
        groups = same_rows(sample.rows[:, labels])
        note = (
            f"{', '.join(names[:3])}{' and others' * (len(names) > 3)} split the rows into the "
            f"same {groups.max() + 1:,} groups. Each is {_TOGETHER} groups."
        )
        question = (
            "If a column names these groups (a site, patient or batch), give it as the group."
        )
        return _blocks(groups, straight, note, questions=(question,))
    if pair := unnamed_coordinates(sample, curved, once):
        return _on_a_map(sample, pair, straight, once)
    if series is not None:
        found = runs(sample, series, straight)
        clock = " and ".join(repr(sample.names[j]) for j in series.clock)
        where = f"along {clock}, as in a time series" if clock else _IN_THE_FILE
        kept = f"Each of {found.max() + 1} runs of rows is {_TOGETHER} periods"
        note = f"Rows resemble their neighbours {where}. {kept}{' or sites' * (not clock)}."
        return _blocks(found, straight, note, in_order=True, order=series.order if clock else None)
    questions = tuple(
        f"Rows that share a value of {name} resemble one another, and rows with nearby values do "
        "not. If they share a site, patient or batch, give that as the group; until then its "
        "verdict may only mean that it tells the groups apart."
        for name in names
    )
    return owned or Blocks(np.arange(sample.n), questions=questions)


def _only_tells_the_time(groups: Blocks, series: Series | None, curved: Floats) -> bool:
    """Whether these groups are only a series' years, or its months."""
    if series is None:
        return False
    return groups.owner in series.clock or cuts_across(series, groups.of_row, curved)


def _blocks(of_row: Ints, residuals: Floats, note: str, **more: Any) -> Blocks:
    icc = min(round(intraclass_correlation(of_row, residuals), 6), _MOST_ICC)
    note += " So few can confirm only strong effects." * bool(of_row.max() + 1 < _FEW_BLOCKS)
    return Blocks(of_row, icc=icc, notes=(note,), **more)


def _stated(sample: Sample, groups: Ints) -> Blocks:
    owner = owner_of(sample, groups)
    residuals = next(_residuals(sample, without=[] if owner is None else [owner]))
    note = f"The rows come in {groups.max() + 1:,} stated groups. Each is {_TOGETHER} groups."
    return _blocks(groups, residuals, note, owner=owner)


def _owned(sample: Sample, rows: Ints) -> Blocks | None:
    if not (among := candidates(sample)):
        return None
    # A straight line in a number takes little from its groups, and may be a real effect.
    categories = [j for j in among if sample.columns[j].kind == "category"]
    residuals = next(_residuals(sample, without=categories))
    owner = best_owner(sample, among, residuals, rows)
    if owner is None and (named := [j for j in among if name_rank(sample, j) == INDIVIDUAL]):
        # A curve over time, or a few subjects' own traits, can hide how they differ.
        _, residuals = _residuals(sample, without=traits_of(sample, named[0]))
        owner = best_owner(sample, named[:1], residuals, rows)
    if owner is None:
        return None
    groups = groups_by(sample, owner)
    is_bare_number = sample.columns[owner].kind == "number" and not name_rank(sample, owner)
    if is_bare_number and climbs(groups, next(_residuals(sample, without=[owner]))):
        return None
    note = (
        f"{sample.names[owner]!r} groups the rows: those that share one of its "
        f"{groups.max() + 1:,} values resemble one another. Each group is held out together, so "
        "the other columns' verdicts are for new groups."
    )
    return _blocks(groups, residuals, note, owner=owner)


def _on_a_map(sample: Sample, pair: Pair, residuals: Floats, rows: Ints) -> Blocks:
    found, (a, b) = patches(sample, pair, residuals, rows), (sample.names[j] for j in pair)
    note = (
        f"Rows resemble their neighbours on the map of {a!r} and {b!r}. "
        f"Each of {found.max() + 1} patches is {_TOGETHER} places."
    )
    return _blocks(found, residuals, note, coordinates=pair)


def _residuals(sample: Sample, without: Collection[int] = ()) -> Iterator[Floats]:
    """What straight lines, and then what smooth curves, leave of the first response. As ranks."""
    features = [feature for feature in features_of(sample) if feature.owner not in without]
    expanded = expand(features, sample.columns, sample.rows)
    y = sample.rows[:, sample.d1]
    y = y.clip(*np.quantile(y, [0.002, 0.998]))
    rows = sample.in_random_order()[:20_000]
    regression = Basis(features, expanded[rows]).on(np.arange(len(rows)))
    for curved in (False, True):
        left = y - regression.fit(y[rows], curved)(features, expanded)
        ranks = rankdata(left.round(9)) / sample.n
        yield ranks - ranks.mean()


def _copies(sample: Sample) -> Ints | None:
    """Numbers that equal rows share, unless coarse values would repeat as often by chance."""
    rows = sample.rows
    same = same_rows(rows)
    repeats = len(rows) - same.max() - 1
    if not repeats:
        return None
    shuffled = np.random.default_rng(0).permuted(rows[sample.content_order], axis=0)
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
