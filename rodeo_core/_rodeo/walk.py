"""The RevDir walk (the paper's Algorithm 2) for a batch of points.

Bandwidths live on the lattice start·β^level. A set of columns is a (points, columns) mask, so a
point whose set is empty simply sits out the remaining steps.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Ints, Mask

WALKS = ("revdir", "direct", "reverse")
_SLACK = 1 + 1e-9  # a lattice point that equals a bound is inside it, whatever the rounding


class Probe(NamedTuple):
    """An estimator's answer at m points, each with its own bandwidths.

    An estimator's `probe` returns it in the data's units.

    Attributes
    ----------
    estimate : ndarray of shape (m,)
        The density f̂(y | x), or the mean of y.
    error : ndarray of shape (m,)
        The estimate's standard error.
    rows : ndarray of shape (m,)
        How many equally weighted rows the estimate is worth.
    z : ndarray of shape (m, d)
        Z, the derivative of the estimate with respect to each bandwidth. Inside a walk, it is
        meaningful only for the columns that were asked for.
    threshold : ndarray of shape (m, d)
        λ, the size that Z must exceed for a column to fire.
    """

    estimate: Floats
    error: Floats
    rows: Floats
    z: Floats
    threshold: Floats

    @property
    def fires(self) -> Mask:
        """A mask (m, d) of the columns in which |Z| exceeds λ."""
        return np.abs(self.z) > self.threshold


# (indices of the points, their bandwidths, the columns whose Z is wanted) -> Probe
Ask = Callable[[Ints, Floats, Mask], Probe]


class Stop(IntEnum):
    """Why a column's bandwidth stopped moving."""

    MOVING = 0
    TEST = 1
    CAP = 2
    FLOOR = 3
    EMERGENCY = 4
    ONE_WAY = 5  # its test pointed the way that a pure walk does not go


@dataclass(frozen=True)
class Rules:
    start: Floats
    beta: float
    cap: Floats
    floor: Floats
    shared_cap: bool = False  # one column at its cap ends the Reverse step for all
    min_volume: float = 0.0
    min_rows: float = 0.0
    rounds: int = 1
    walk: str = "revdir"

    def bandwidths(self, levels: Ints) -> Floats:
        return self.start * self.beta**levels


class Snapshot(NamedTuple):
    """One step of a batch. A point with no column in `tested` sat it out."""

    phase: str
    round: int
    tested: Mask
    trial: Ints
    probe: Probe
    levels: Ints
    growing: Mask
    shrinking: Mask
    stops: Ints
    estimate: Floats


class Ending(NamedTuple):
    levels: Ints
    stops: Ints
    estimate: Floats
    error: Floats
    rows: Floats


class Walk:
    def __init__(self, ask: Ask, count: int, rules: Rules, record: bool = False) -> None:
        shape = (count, len(rules.start))
        self.rules = rules
        self.levels = np.zeros(shape, np.int64)
        self.growing = np.zeros(shape, bool)
        self.shrinking = np.zeros(shape, bool)
        self.stops = np.zeros(shape, np.int64)
        self.round = 0
        self.history: list[Snapshot] = []
        self._record = record
        self._probe = _RememberedProbes(ask, rules, shape, every_column=record)

    def run(self) -> Ending:
        walking = np.ones(len(self.levels), bool)
        visited: list[Ints] = []
        while walking.any() and self.round < self.rules.rounds:
            self.round += 1
            visited.append(self.levels)
            self._sort_columns(walking)
            self._reverse_step()
            self._direct_step()
            for levels in visited:
                walking &= (levels != self.levels).any(axis=1)
        nothing = np.zeros_like(self.growing)
        probe = self._probe(self.levels, nothing)
        self._note("end", nothing, self.levels, probe)
        return Ending(self.levels, self.stops, probe.estimate, probe.error, probe.rows)

    def _sort_columns(self, walking: Mask) -> None:
        """Quiet columns join the Reverse set, the others the Direct set."""
        tested = np.broadcast_to(walking[:, None], self.levels.shape)
        probe = self._probe(self.levels, tested)
        self.growing = tested & ~probe.fires & (self.rules.walk != "direct")
        self.shrinking = tested & probe.fires & (self.rules.walk != "reverse")
        self.stops[tested] = Stop.ONE_WAY
        self.stops[self.growing | self.shrinking] = Stop.MOVING
        self._respect_cap()
        self._note("start", tested, self.levels, probe)

    def _reverse_step(self) -> None:
        """Try h/β for the whole set. Quiet columns keep it; those that fire fall back and stop."""
        while self.growing.any():
            tested, trial = self.growing.copy(), self.levels - self.growing
            probe = self._probe(trial, tested)
            self._halt(self.growing, probe.fires, Stop.TEST)
            self.levels = self.levels - self.growing
            self._respect_cap()
            self._note("reverse", tested, trial, probe)

    def _direct_step(self) -> None:
        """Test at the current h. Columns that fire shrink to βh; quiet ones stop."""
        self._respect_floor()
        while self.shrinking.any():
            tested, trial = self.shrinking.copy(), self.levels
            probe = self._probe(trial, tested)
            self._halt(self.shrinking, ~probe.fires, Stop.TEST)
            self._halt(self.shrinking, probe.rows[:, None] < self.rules.min_rows, Stop.EMERGENCY)
            self.levels = self.levels + self.shrinking
            self._respect_floor()
            self._note("direct", tested, trial, probe)

    def _respect_cap(self) -> None:
        too_wide = self.rules.bandwidths(self.levels - 1) > self.rules.cap * _SLACK
        if self.rules.shared_cap:
            too_wide |= too_wide.any(axis=1, keepdims=True)
        self._halt(self.growing, too_wide, Stop.CAP)

    def _respect_floor(self) -> None:
        h = self.rules.bandwidths(self.levels)
        self._halt(self.shrinking, h * self.rules.beta * _SLACK < self.rules.floor, Stop.FLOOR)
        too_small = h.prod(axis=1, keepdims=True) < self.rules.min_volume
        self._halt(self.shrinking, too_small, Stop.EMERGENCY)

    def _halt(self, members: Mask, condition: Mask, why: Stop) -> None:
        leaving = members & condition
        self.stops[leaving] = why
        members &= ~leaving

    def _note(self, phase: str, tested: Mask, trial: Ints, probe: Probe) -> None:
        if not self._record:
            return
        seen = Probe(*(part.copy() for part in probe))
        estimate = self._probe(self.levels, tested).estimate.copy()
        after = self.levels, self.growing.copy(), self.shrinking.copy(), self.stops.copy()
        self.history.append(
            Snapshot(phase, self.round, tested.copy(), trial, seen, *after, estimate)
        )


class _RememberedProbes:
    """Asks the estimator only what the last probe of each point did not already answer."""

    def __init__(self, ask: Ask, rules: Rules, shape: tuple[int, int], every_column: bool) -> None:
        self._ask, self._rules, self._every_column = ask, rules, every_column
        self._levels = np.full(shape, np.iinfo(np.int64).max)
        self._known = np.zeros(shape, bool)
        m = shape[0]
        self._last = Probe(np.zeros(m), np.zeros(m), np.zeros(m), np.zeros(shape), np.zeros(shape))

    def __call__(self, levels: Ints, wanted: Mask) -> Probe:
        """Probe the points that want some Z. If none does, get every point's estimate."""
        points = wanted.any(axis=1) if wanted.any() else True
        wanted = wanted | self._every_column
        stale = ((levels != self._levels) | (wanted & ~self._known)).any(axis=1)
        index = np.flatnonzero(points & stale)
        if len(index):
            fresh = self._ask(index, self._rules.bandwidths(levels[index]), wanted[index])
            for kept, part in zip(self._last, fresh, strict=True):
                kept[index] = part
            self._levels[index], self._known[index] = levels[index], wanted[index]
        return self._last
