"""The twin test: screen, confirm, and then try look-alikes together.

It is the holdout randomization test of Tansey et al. (2022).
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats
from rodeo_core._tables.evidence.scores import discounted
from rodeo_core._tables.evidence.shapes import MOST_LEVELS
from rodeo_core._tables.evidence.twins.likeness import likeness
from rodeo_core._tables.evidence.twins.sampler import Forecast, Sampler
from rodeo_core._tables.evidence.twins.score import Evidence, Scorer
from rodeo_core._tables.features import expand
from rodeo_core._tables.law.centred import Centred
from rodeo_core.progress import portion

_FEWEST_ROWS, _MOST_ROWS, _MOST_CELLS = 1200, 10_000, 80_000  # that are scored
_FALSE_ALARMS = 0.01  # the chance of any, in a table where nothing matters
_LOWEST_CUT = 3.0
_HURRY = 30_000  # rows times columns, from which twins are forecast with less effort
_WITHIN_REACH, _HOPELESS = 1.5, 0.75
_ENTANGLED = 0.4  # the share of a column that the others explain
_DETERMINED = 0.9
_MOST_HIDDEN = 8  # look-alikes that are tried together: those that the model leans on most
_SHARE = 0.2  # of the false alarms, on top of the leftover test's

Tested = tuple[Evidence, Forecast]


def cut_for(tests: int) -> float:
    return max(_LOWEST_CUT, -float(ndtri(_FALSE_ALARMS / tests)))


class Trial:
    def __init__(self, centred: Centred, seed: int | None, n_jobs: int | None) -> None:
        self._seed, self._n_jobs = np.random.SeedSequence(seed).entropy, n_jobs
        self._centred = centred
        self._rows = rows = centred.sample.in_random_order(seed)[
            : max(_FEWEST_ROWS, min(_MOST_ROWS, _MOST_CELLS // centred.sample.d))
        ]
        self._sampler = Sampler(centred, rows)
        self._count = int(
            np.clip(_MOST_CELLS // 2 // (len(rows) * max(centred.sample.d, 10)), 2, 6)
        )
        self._forecasts: dict[tuple[int, tuple[int, ...]], Forecast] = {}
        self._sample = centred.sample
        self.used: list[int] = []  # the columns that the model leans on, once `run` has found them

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self._centred, self._rows, self._n_jobs)

    def is_entangled(self, j: int, leftovers: list[Floats]) -> bool:
        """Whether these parts of column j, which lines leave, may still follow the others."""
        if any(len(column.levels) > MOST_LEVELS for column in self._sample.columns):
            return True
        return any(self._sampler.follows_bends(j, values[self._rows]) for values in leftovers)

    def forecast_of(self, j: int) -> Floats | None:
        """(n, k): what the other columns say of column j in every row. None if they say nothing."""
        sample = self._sample
        if not (given := self._sampler.regressors(j, [k for k in range(sample.d1) if k != j])):
            return None
        forecast = self._forecast(j, given)
        traits = np.empty((sample.n, len(forecast.stacks)))
        if sample.n > len(self._rows):
            features = list(forecast.stacks[0].features)
            expanded = expand(features, sample.columns, sample.rows)
            traits.T[:] = [stack.learners[0](features, expanded) for stack in forecast.stacks]
        traits[self._rows] = forecast.traits
        return traits

    def run(self, cut: float, known: list[Evidence]) -> list[Evidence]:
        """The `known` evidence, or the twins' where that leaves a doubt and theirs is stronger.

        A shuffle finds the doubtful columns that the model uses. Each then meets its twin.
        """
        doubtful = [j for j, found in enumerate(known) if found.z < cut]
        with portion(0, 0.3):
            screened = self._screened(doubtful)
        # A twin does less harm than a shuffle, so it would hardly lift the others to the cut.
        idle = {j for j, found in screened.items() if found.z <= cut - _WITHIN_REACH}
        used = self.used = [j for j in range(len(known)) if j not in idle]
        with portion(0.3, 0.8):
            tested = self._each_alone([j for j in used if j in doubtful], used)
        evidence = dict(enumerate(known))
        for j, (found, _) in tested.items():
            if (z := discounted(found.z, _SHARE)) > known[j].z:
                evidence[j] = found._replace(z=z)
        hidden = {
            j: f for j, (_, f) in tested.items() if f.explained > _ENTANGLED and evidence[j].z < cut
        }
        leading = sorted(sorted(hidden, key=lambda j: -screened[j].gain)[:_MOST_HIDDEN])
        with portion(0.8, 1):
            evidence |= self._representatives(
                leading, [j for j in used if j in leading or j not in hidden], cut
            )
        categories = [
            j
            for j, forecast in hidden.items()
            if self._sample.columns[j].kind == "category"
            and forecast.explained >= _DETERMINED
            and evidence[j].z < cut
        ]
        if categories:
            screened |= self._screened([j for j in used if j not in screened])
            if (leaned_on := max(used, key=lambda j: screened[j].gain)) in categories:
                evidence[leaned_on] = self._without_look_alikes(leaned_on, used)
        return list(evidence.values())

    def _screened(self, columns: list[int]) -> dict[int, Evidence]:
        jobs = [(j,) for j in columns]
        _ = columns and self._scorer  # made now, or each thread would make its own
        return dict(zip(columns, parallel_map(self._screen, jobs, self._n_jobs), strict=True))

    def _rng(self, kind: int, *columns: int) -> np.random.Generator:
        """A stream per test, so that neither the order of threads nor of columns matters."""
        key = kind, *sorted(map(self._sample.column_order.index, columns))
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=key))

    def _screen(self, j: int) -> Evidence:
        scorer, rng = self._scorer, self._rng(0, j)
        first = scorer.evidence([self._sampler.shuffled(j, rng)])
        if first.z < _HOPELESS or (count := (self._count + 1) // 2) == 1:
            return first
        return scorer.evidence([self._sampler.shuffled(j, rng) for _ in range(count)])

    def _each_alone(self, columns: list[int], given: list[int]) -> dict[int, Tested]:
        jobs = [(j, [k for k in given if k != j]) for j in columns]
        return dict(zip(columns, parallel_map(self._alone, jobs, self._n_jobs), strict=True))

    def _alone(self, j: int, given: Sequence[int]) -> Tested:
        forecast = self._forecast(j, given)
        return self._together({j: forecast}), forecast

    def _forecast(self, j: int, given: Sequence[int]) -> Forecast:
        key = j, self._sampler.regressors(j, given)
        if key not in self._forecasts:
            hurried = len(self._rows) * max(self._sample.d1, 10) > _HURRY
            self._forecasts[key] = self._sampler.forecast(*key, hurried)
        return self._forecasts[key]

    def _together(self, forecasts: dict[int, Forecast]) -> Evidence:
        twins = self._sampler.twins(forecasts, self._count, self._rng(1, *forecasts))
        found = self._scorer.evidence(twins)
        # A twin is itself an estimate. The more of the column the others explain, the more of
        # what is left is that estimate's error, which the trend may share.
        explained = max(0, *(forecast.explained for forecast in forecasts.values()))
        return found._replace(z=found.z / (1 + explained**2 / 2))

    def _without_look_alikes(self, j: int, used: list[int]) -> Evidence:
        """Where measurements give a species away, its twin is itself, which can show nothing.

        It is then a near-duplicate of them all, and is tested without its look-alikes.
        """
        alike = likeness(self._sample, [j], used)[:, 0]
        unlike = [k for k, share in zip(used, alike, strict=True) if share < _ENTANGLED and k != j]
        return self._alone(j, unlike)[0]

    def _representatives(
        self, hidden: list[int], used: list[int], cut: float
    ) -> dict[int, Evidence]:
        """Columns that stand in for one another each fail alone.

        While they matter together, the one that the model leans on most represents them.
        """
        chosen: dict[int, Evidence] = {}
        while len(hidden) > 1:
            given, done = [j for j in used if j not in hidden], 1 - 0.5 ** len(chosen)
            with portion(done, done):
                jobs = [(j, given) for j in hidden]
                forecasts = list(parallel_map(self._forecast, jobs, self._n_jobs))
            together = self._together(dict(zip(hidden, forecasts, strict=True)))
            if together.z < cut:
                break
            with portion(done, (1 + done) / 2):
                alone = {j: found for j, (found, _) in self._each_alone(hidden, given).items()}
            if not (hidden := [j for j in hidden if alone[j].z >= cut - _WITHIN_REACH]):
                break
            best = max(hidden, key=lambda j: (alone[j].z >= cut, alone[j].gain))
            if alone[best].z < cut:
                break
            chosen[best] = alone[best]._replace(z=min(together.z, alone[best].z))
            hidden.remove(best)
        return chosen
