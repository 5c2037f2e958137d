"""From the twins' evidence to a verdict and a reason for each column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rodeo_core._engine.batches import spread
from rodeo_core._engine.threads import serial_blas
from rodeo_core._engine.types import Floats
from rodeo_core._evidence.twins.likeness import likeness
from rodeo_core._evidence.twins.score import Evidence
from rodeo_core._evidence.twins.trial import Trial, cut_for
from rodeo_core._pooled.centred import fit_centred
from rodeo_core._pooled.stack import QUICK
from rodeo_core._table.blocks.find import blocks_of
from rodeo_core._table.sample import Sample
from rodeo_core._table.support import support_of
from rodeo_core.progress import in_portions, portion
from rodeo_core.relevance import VERDICTS, RelevanceMap

_FEWEST_ROWS = 20
_JUST_SHORT = 0.75  # below the cut
_NEAR_DUPLICATE, _LOOK_ALIKE, _FAINTLY_ALIKE = 0.8, 0.2, 0.03


@dataclass(frozen=True)
class _Tested:
    evidence: list[Evidence]
    cut: float
    families: tuple[list[int], ...] = ()  # relevant near-duplicates; the first has their joint gain

    @property
    def relevant(self) -> list[int]:
        return [j for j, found in enumerate(self.evidence) if found.z >= self.cut]


def confirmed(
    walks: RelevanceMap,
    sample: Sample,
    seed: int | None,
    n_jobs: int | None,
) -> RelevanceMap:
    """The walks' map with the twins' verdicts."""
    if seed is None:
        seed = int(np.random.default_rng().integers(2**63))
    tested = sample.derived("twins", lambda: _test(sample, seed, n_jobs), key=seed)
    names, blocks = sample.names[: sample.d1], blocks_of(sample)
    order = walks.ratios.columns
    table = walks.table.loc[order].copy()
    alike, narrowed = likeness(sample, tested.relevant), table.pop("verdict") != VERDICTS[2]
    table["gain"], table["z"] = np.transpose([found[:2] for found in tested.evidence])
    short = (table["z"] >= tested.cut - _JUST_SHORT) | (sample.n < _FEWEST_ROWS)
    rank = np.select([table["z"] >= tested.cut, short], [0, 1], 2)
    table["verdict"] = np.array(VERDICTS)[rank]
    table["reason"] = [
        _reason(j, rank[j], tested, alike, narrowed.iloc[j], [str(name) for name in names])
        if sample.n >= _FEWEST_ROWS
        else "there are too few rows to test it"
        for j in range(sample.d1)
    ]
    table = table.iloc[np.lexsort([-table["gain"], rank])]
    return replace(
        walks, table=table, cut=tested.cut, notes=blocks.notes, questions=blocks.questions
    )


@serial_blas()
def _test(sample: Sample, seed: int | None, n_jobs: int | None) -> _Tested:
    """Of several responses, each is tested given those before it. The best evidence counts."""
    d1, cut = sample.d1, cut_for(sample.d1 * (sample.d - sample.d1))
    if sample.n < _FEWEST_ROWS:
        return _Tested([Evidence(0.0, 0.0)] * d1, cut)

    def of_response(k: int) -> _Tested:
        own = replace(sample, columns=sample.columns[: k + 1], rows=sample.rows[:, : k + 1], d1=k)
        support = support_of(own)
        with portion(0, 0.25):
            centred = fit_centred(own, blocks_of(sample), support, QUICK, n_jobs)
        with portion(0.25, 0.35):
            trial = Trial(centred, support, seed, n_jobs)
        with portion(0.35, 0.85):
            tested = _Tested(trial.run(cut)[:d1], cut)
        with portion(0.85, 1):
            return _in_families(tested, sample, trial, n_jobs)

    found = in_portions(of_response, range(d1, sample.d))
    if len(found) == 1:
        return found[0]
    by_column = zip(*(tested.evidence for tested in found), strict=True)
    return _Tested([max(own, key=lambda e: e.z) for own in by_column], cut)


def _in_families(tested: _Tested, sample: Sample, trial: Trial, n_jobs: int | None) -> _Tested:
    """A column's gain includes what its stand-ins and its near-duplicates share with it.

    Each of those adds little to the others, which would rank a major cause last.
    """
    relevant = sorted(tested.relevant, key=lambda j: -tested.evidence[j].gain)
    alike, evidence = likeness(sample, relevant), list(tested.evidence)
    head_of: dict[int, int] = {}
    for j in relevant:
        heads = (k for k in head_of.values() if alike[j, relevant.index(k)] >= _NEAR_DUPLICATE)
        head_of[j] = next(heads, j)
    families = [[j for j in head_of if head_of[j] == k] for k in dict.fromkeys(head_of.values())]
    for j in trial.used:
        if j not in head_of and j < sample.d1 and alike[j].max(initial=0) >= _LOOK_ALIKE:
            head_of[j] = head_of[relevant[alike[j].argmax()]]
    whole = [[j for j in head_of if head_of[j] == head] for head, *_ in families]
    jobs = [(family, relevant) for family in whole if len(family) > 1]
    for ((head, *_), _), gain in zip(jobs, list(spread(trial.gain_of, jobs, n_jobs)), strict=True):
        evidence[head] = evidence[head]._replace(gain=max(gain, evidence[head].gain))
    return _Tested(evidence, tested.cut, tuple(family for family in families if len(family) > 1))


def _reason(
    j: int, rank: int, tested: _Tested, alike: Floats, narrowed: bool, names: list[str]
) -> str:
    """`alike` is each column's likeness to each relevant one."""
    relevant = tested.relevant
    if rank == 0:
        effect = (
            "shifts the response" if tested.evidence[j].shifts else "changes the spread or shape"
        )
        for head, *others in tested.families:
            if j == head:
                return f"{effect}, counted together with {' and '.join(names[k] for k in others)}"
            if j in others:
                return f"adds to its near-duplicate {names[head]}"
        return effect
    causes = _best(names, relevant, alike[j], _FAINTLY_ALIKE if narrowed else _LOOK_ALIKE)
    if rank == 1:
        return f"falls just short; may only stand in for {causes}" if causes else "falls just short"
    if causes:
        return f"stands in for {causes}"
    return "narrowed, but does not help to predict new rows" if narrowed else "shows no gain"


def _best(names: list[str], among: Sequence[int], alike: Floats, least: float) -> str:
    """The one or two that are most alike, in words."""
    ranked = sorted(((-a, k) for a, k in zip(alike, among, strict=True) if a >= least))
    return " and ".join(names[k] for a, k in ranked[:2] if a <= 0.6 * ranked[0][0])
