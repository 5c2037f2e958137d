"""Both tests of every column: the leftover test settles the clear ones, and twins try the rest."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.cluster import rebuildable
from rodeo_core._base.threads import serial_blas
from rodeo_core._tables.evidence.effects import Effect, effect_of, picture
from rodeo_core._tables.evidence.leftovers import Leftover, Leftovers
from rodeo_core._tables.evidence.paths import Paths
from rodeo_core._tables.evidence.twins.likeness import likeness
from rodeo_core._tables.evidence.twins.score import Evidence
from rodeo_core._tables.evidence.twins.trial import Trial, cut_for
from rodeo_core._tables.table import Table
from rodeo_core.progress import in_portions, portion

FEWEST_ROWS = 20
JUST_SHORT = 0.75  # below the cut
NEAR_DUPLICATE, LOOK_ALIKE = 0.8, 0.2
_INSEPARABLE, _ALIKE = 0.95, 0.4  # a rank correlation; a likeness
_MOSTLY_EXPLAINED, _GIVEN_AWAY = 0.2, 1e-3  # the share of a column that the others leave
_NO_BETTER, _BEYOND_LINES = 0.02, 0.15


class Measured(NamedTuple):
    """What the leftover test keeps of one column."""

    evidence: Evidence
    effect: Effect
    most_share: float  # of y's variance that its effect on the mean can explain
    most_spread: float  # its effect on the log of the spread, per deviation of the column
    tolerance: float
    picture: pd.DataFrame
    along: tuple[int, ...] = ()  # the columns that were not held fixed
    of_class: int = 0  # whose probability the effect is on, if y has several
    of_response: int = 0  # which column of y the effect is on
    parts: tuple[int, ...] = ()  # the columns that fix its value


@dataclass(frozen=True)
class Tested:
    evidence: list[Evidence]  # of both tests
    measured: list[Measured]
    cut: float
    families: tuple[list[int], ...] = ()  # relevant near-duplicates; the first has their joint gain

    @property
    def relevant(self) -> list[int]:
        return [j for j, found in enumerate(self.evidence) if found.z >= self.cut]


def tested(table: Table, seed: int | None, n_jobs: int | None) -> Tested:
    seed = int(np.random.default_rng().integers(2**63)) if seed is None else seed
    if (last := table.last_tests) is None or last[0] != seed:
        last = table.last_tests = seed, _of_responses(table, seed, n_jobs)
    return last[1]


@serial_blas()
def _of_responses(table: Table, seed: int, n_jobs: int | None) -> Tested:
    """Each class, or each column of y, is tested in turn. The best evidence counts."""
    responses, d1 = table.responses, table.sample.d1
    cut = cut_for(d1 * len(responses))
    found = in_portions(lambda own: _of_one(own, d1, cut, seed, n_jobs), list(responses.values()))
    if table.indicators:
        return _told_by_class(found, table.indicators)
    return found[0] if len(found) == 1 else strongest(found)


def _told_by_class(found: list[Tested], indicators: dict[int, Table]) -> Tested:
    """An effect is told for the class that it clearly moves most."""
    best, classes = strongest(found), list(indicators)
    # Without evidence, choosing by the change would exaggerate it: the commonest class serves.
    commonest = int(np.argmax([own.sample.response_values().sum() for own in indicators.values()]))

    def told(j: int) -> Measured:
        clear = [i for i, one in enumerate(found) if one.evidence[j].z >= best.cut]
        changes = [abs(one.measured[j].effect.change.value) for one in found]
        i = max(clear, key=changes.__getitem__, default=commonest)
        own = found[i].measured[j]
        return best.measured[j]._replace(
            effect=own.effect, picture=own.picture, along=own.along, of_class=classes[i]
        )

    return replace(best, measured=[told(j) for j in range(len(best.measured))])


def strongest(found: list[Tested]) -> Tested:
    """Each column by the response on which it acts most clearly, with the widest limits of all."""
    evidence, measured = [], []
    for j in range(len(found[0].evidence)):
        best = found[which := int(np.argmax([one.evidence[j].z for one in found]))]
        limits = {
            name: max(getattr(one.measured[j], name) for one in found)
            for name in ("most_share", "most_spread")
        }
        evidence.append(best.evidence[j])
        measured.append(best.measured[j]._replace(of_response=which, **limits))
    return Tested(evidence, measured, found[0].cut)


def _of_one(response: Table, d1: int, cut: float, seed: int, n_jobs: int | None) -> Tested:
    """Only the first `d1` predictors are reported."""
    with portion(0, 0.3):
        centred, sample = response.centred(n_jobs), response.sample
    table = rebuildable(Leftovers, centred)
    trial = rebuildable(Trial, centred, seed, n_jobs)
    with portion(0.3, 0.6):
        jobs = [(table, trial, j, cut) for j in range(sample.d1)]
        measured = list(parallel_map(_measure, jobs, n_jobs))
    if sample.n < FEWEST_ROWS:
        return Tested([Evidence(0.0, 0.0)] * d1, measured[:d1], cut)
    with portion(0.6, 0.9):
        evidence = trial.run(cut, [one.evidence for one in measured])
    with portion(0.9, 1):
        found = _in_families(Tested(evidence[:d1], measured[:d1], cut), table, trial.used)
    return replace(found, measured=[_as_reported(table, found, j) for j in range(d1)])


def _measure(table: Leftovers, trial: Trial, j: int, cut: float) -> Measured:
    along = table.moving_with(j)
    found = table.of(j, along)
    z, sample, left = found.z, table.centred.sample, found.slopes.shapes_left
    # The column may be a step or a curve in the others. It then shares the trend's errors.
    alike = np.delete(likeness(sample, [j])[:, 0], j).max(initial=0)
    doubtful = alike > max(1 - found.tolerance + _BEYOND_LINES, _ALIKE)
    if z >= cut - JUST_SHORT and not doubtful:
        parts = [left[:, 0], left @ found.slopes.weights]
        doubtful = found.tolerance < 1 - _BEYOND_LINES or trial.is_entangled(j, parts)
    blocks = table.centred.blocks
    doubtful &= not along and j != blocks.owner and j not in (blocks.coordinates or ())
    if doubtful and (forecasts := trial.forecast_of(j)) is not None:
        better = table.of(j, forecasts=forecasts)
        if better.tolerance < (1 - _NO_BETTER) * found.tolerance:
            found = better
    return _kept(table, j, found, found.z, found.z >= cut - JUST_SHORT)


def _kept(table: Leftovers, j: int, found: Leftover, z: float, stands_out: bool) -> Measured:
    effect = effect_of(table, j, found, stands_out)
    most_share = max(found.size[2], abs(effect.size.low), abs(effect.size.high)) ** 2
    most_spread = table.family.most_spread(found.spread[2], most_share, table.y)
    evidence = Evidence(found.gain, z, found.shifts)
    return Measured(
        evidence,
        effect,
        most_share,
        most_spread,
        found.tolerance,
        picture(table, j, found),
        found.along,
        parts=table.aliases.along[j] if j in table.aliases.redundant else (),
    )


def _as_reported(table: Leftovers, found: Tested, j: int) -> Measured:
    """An effect is taken with the columns that cannot stay put as this one moves."""
    own, sample = found.measured[j], table.centred.sample
    stands_out, is_relevant = found.evidence[j].z >= found.cut - JUST_SHORT, j in found.relevant
    is_clear, along = own.evidence.z >= found.cut - JUST_SHORT, set(table.aliases.along.get(j, ()))
    if is_relevant:
        along |= set(Paths.of(sample).companions(j, _INSEPARABLE))
    if own.tolerance < (_MOSTLY_EXPLAINED if is_relevant and not is_clear else _GIVEN_AWAY):
        along |= set(np.flatnonzero(likeness(sample, [j])[:, 0] >= _ALIKE).tolist()) - {j}
    if along == set(own.along) and is_clear == stands_out:
        return own
    moved = _kept(table, j, table.of(j, sorted(along)), own.evidence.z, stands_out)
    if stands_out:
        return moved
    # Its finding is still about what it adds to the others, and only its effect is theirs too.
    return own._replace(effect=moved.effect, along=moved.along)


def _in_families(tested: Tested, table: Leftovers, used: list[int]) -> Tested:
    """A column's gain includes what its stand-ins and its near-duplicates share with it.

    Each of those adds little to the others, which would rank a major cause last.
    """
    # The column that names the groups resembles all that is constant within them.
    acting = [j for j in tested.relevant if j != table.centred.blocks.owner]
    relevant = sorted(acting, key=lambda j: -tested.evidence[j].gain)
    alike, evidence = likeness(table.centred.sample, relevant), list(tested.evidence)
    head_of: dict[int, int] = {}
    for j in relevant:
        heads = (k for k in head_of.values() if alike[j, relevant.index(k)] >= NEAR_DUPLICATE)
        head_of[j] = next(heads, j)
    families = [[j for j in head_of if head_of[j] == k] for k in dict.fromkeys(head_of.values())]
    for j in used:
        if j not in tested.relevant and j < len(evidence) and alike[j].max(initial=0) >= LOOK_ALIKE:
            head_of[j] = head_of[relevant[alike[j].argmax()]]
    for head, *_ in families:
        if along := [j for j in head_of if head_of[j] == head and j != head]:
            gain = max(table.of(head, along).gain, evidence[head].gain)
            evidence[head] = evidence[head]._replace(gain=gain)
    return replace(tested, evidence=evidence, families=tuple(f for f in families if len(f) > 1))
