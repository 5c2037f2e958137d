"""Other samples on which to repeat a walk: fresh ones of a model, or a table's rows resampled."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._rodeo.points import start_walk
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core._rodeo.sums import Tiles, make_tiles
from rodeo_core._rodeo.walk import Ending, Probe
from rodeo_core._walker import Walker
from rodeo_core.examples import Example
from rodeo_core.paper import CDRodeo
from rodeo_core.regression import RegressionRodeo
from rodeo_core.studentized import StudentizedRodeo

Result = TypeVar("Result")
Keep = Callable[[Hashable, Callable[[], Any]], Any]

COUNT = 20
_ESTIMATORS = CDRodeo, RegressionRodeo, StudentizedRodeo
_MOST_BYTES = 100_000_000  # samples beyond are drawn again whenever they are needed
_STREAM = 2**31  # above the seeds that the app offers


class Kept:
    """The `Keep` that stays with an estimator's rows, unless the caller has a better place."""

    def __init__(self) -> None:
        self._drawn: dict[Hashable, Any] = {}

    def __call__(self, key: Hashable, draw: Callable[[], Any]) -> Any:
        if key not in self._drawn:
            self._drawn[key] = draw()
        return self._drawn[key]


class Recipe(NamedTuple):
    """All that fresh samples depend on: neither the point nor the tuning."""

    truth: Example
    n: int
    estimator: Any  # its class
    standardize: bool
    log: tuple[str, ...]

    @classmethod
    def of(cls, est: Walker, truth: Example) -> "Recipe":
        columns = est._rows.columns
        log = tuple(name for name, c in zip(truth.columns, columns, strict=True) if c.log)
        standardize = est._parameters["standardize"]
        kind = next(kind for kind in _ESTIMATORS if isinstance(est, kind))
        return cls(truth, est._rows.n, kind, standardize, log)

    @property
    def estimates_f_x(self) -> bool:
        return self.estimator is CDRodeo and not self.truth.has_marginal_pdf

    def fit(self, seed: int) -> Any:
        """To one fresh sample. The paper's estimator is given the true f_X, if that is known."""
        truth, blank = self.truth, self.estimator(standardize=self.standardize, log=self.log)
        X, Y = truth.sample_frames(self.n, seed)
        is_given = self.estimator is CDRodeo and truth.has_marginal_pdf
        return blank.fit(X, Y, f_x=truth.marginal_pdf(X)) if is_given else blank.fit(X, Y)

    def once(self, n_jobs: int | None) -> "Samples":
        """For a single use: each is drawn when it is needed, and none is kept."""
        return _Fresh(self, n_jobs, most_bytes=0)

    def samples(self, keep: Keep, n_jobs: int | None) -> "Samples":
        key = type(self.truth), repr(self.truth), *self[1:]
        return keep(key, lambda: _Fresh(self, n_jobs))


class Samples(ABC):
    """Each is kept only as the tiles that a probe reads, on the scale of the `template`'s rows."""

    def __init__(self, template: Walker, n_jobs: int | None, most_bytes: int = _MOST_BYTES) -> None:
        self.template = template
        size = 4 * template._rows.n * (template._rows.d + 1)
        jobs = [(k,) for k in range(min(COUNT, most_bytes // size))]
        self._kept = list(parallel_map(self._tiles, jobs, n_jobs))

    @abstractmethod
    def _draw(self, k: int) -> tuple[Floats, Floats | None]:
        """Scaled rows, and their weights if the estimator has any."""

    def _tiles(self, k: int) -> tuple[Tiles, int]:
        rows, weights = self._draw(k)
        return make_tiles(rows, weights)._replace(places=np.full(1, -1)), len(rows)

    def fit(self, k: int, like: Fitted) -> Fitted:
        """Good for walks and probes only."""
        tiles, n = self._kept[k] if k < len(self._kept) else self._tiles(k)
        prober: Any = like.prober
        return replace(like, prober=replace(prober, tiles=tiles, n=n))


class _Fresh(Samples):
    def __init__(self, recipe: Recipe, n_jobs: int | None, most_bytes: int = _MOST_BYTES) -> None:
        self._recipe = recipe
        super().__init__(recipe.fit(_STREAM), n_jobs, most_bytes)

    def _draw(self, k: int) -> tuple[Floats, Floats | None]:
        truth, sample, seed = self._recipe.truth, self.template._rows, _STREAM + k
        X, Y = truth.sample(sample.n, seed)
        columns = zip(sample.columns, (*X.T, *Y.T), strict=True)
        rows = np.transpose([column.scaled(values) for column, values in columns])
        if self._recipe.estimator is not CDRodeo:
            return rows, None
        volume = sample.units(rows)[:, : sample.d1].prod(axis=1)
        f_x = truth.marginal_pdf(X) if truth.has_marginal_pdf else self._recipe.fit(seed).f_x_
        return rows, 1 / (f_x * volume)


class Resampled(Samples):
    """The bootstrap, of whole blocks if the rows depend on one another."""

    def __init__(
        self, est: Walker, left_out: int, n_jobs: int | None, n: int | None = None
    ) -> None:
        """With `n`, each has only about that many rows."""
        self._left_out, self._blocks, self._whole = left_out, est._table.blocks, est
        fewer = n is not None and n < est._rows.n
        super().__init__(est._on_rows(est._rows.in_random_order()[:n]) if fewer else est, n_jobs)

    def _draw(self, k: int) -> tuple[Floats, Floats | None]:
        of_row, number = self._blocks.of_row, self._blocks.number
        drawn = max(2, round(number * self.template._rows.n / len(of_row)))
        times = np.bincount(np.random.default_rng(k).integers(number, size=drawn), None, number)
        rows = np.repeat(np.arange(len(of_row)), times[of_row])
        rows = rows[rows != self._left_out]
        weights = self._whole._model.row_weights
        return self._whole._rows.rows[rows], None if weights is None else weights[rows]


def other_samples(est: Walker, truth: Example | None, left_out: int, keep: Keep) -> Samples:
    """Like the estimator's own: fresh ones if there is a truth, or else resamples."""
    n_jobs = est._model.n_jobs
    if truth is not None:
        return Recipe.of(est, truth).samples(keep, n_jobs)
    return keep(("resampled", type(est), left_out), lambda: Resampled(est, left_out, n_jobs))


def with_rows(tuning: dict[str, Any], before: int, after: int) -> dict[str, Any]:
    """A stated emergency stop, such as 1/n, follows the number of rows."""
    if not tuning.get("min_volume"):
        return tuning
    return tuning | {"min_volume": tuning["min_volume"] * before / after}


class Ended(NamedTuple):
    """Where the walks on some samples ended."""

    narrowed: Mask  # (samples, d)
    endings: Ints  # (samples, d) positions in `ENDINGS`
    estimates: Floats  # (samples,) in the data's units
    bandwidths: Floats  # (samples, d) in the data's units


class Repeats:
    """One tuning at one point, on every sample. Bandwidths are on the walk's scale."""

    def __init__(self, samples: Samples, tuning: dict[str, Any], of: Fitted, point: Floats) -> None:
        """`point` is on the scale of the fit `of`."""
        self._samples, self.like = samples, samples.template.retuned(**tuning)._model
        self._n_jobs = of.n_jobs
        columns = zip(of.sample.columns, self.like.sample.columns, point, strict=True)
        self._point = np.array(
            [v if old == new else new.scaled(old.numbers(v)) for old, new, v in columns]
        )

    def paths(self, which: Sequence[int] = range(COUNT)) -> list[Floats]:
        """Per sample, the bandwidths (steps, d) after each step."""

        def path(fit: Fitted) -> Floats:
            walk = start_walk(fit.prober, fit.rules, self._point[None], np.full(1, -1), record=True)
            walk.run()
            return fit.rules.bandwidths(np.array([shot.levels[0] for shot in walk.history]))

        return self._on_each(path, which)

    def ended(self, which: Sequence[int]) -> Ended:
        like, point = self.like, self._point[None]
        walks = self._on_each(lambda fit: fit.walk(point), which)
        ending = Ending(*map(np.concatenate, zip(*walks, strict=True)))
        h = like.rules.bandwidths(ending.levels)
        estimates = ending.estimate * like.sample.density_factor(point)
        return Ended(
            like.ratios(h) < 1, like.endings(ending), estimates, h * like.sample.units(point)
        )

    def tests(self, h: Floats) -> tuple[Floats, Floats]:
        """At each row of `h`: Z/λ with its sign (samples, m, d), and the rows that count (m,)."""
        points = np.broadcast_to(self._point, h.shape)
        probes = self._on_each(lambda fit: fit.probe(points, h), range(COUNT))
        rows = np.median([probe.rows for probe in probes], axis=0)
        return np.array([_signed_evidence(probe) for probe in probes]), rows

    def _on_each(self, ask: Callable[[Fitted], Result], which: Sequence[int]) -> list[Result]:
        def of_sample(k: int) -> Result:
            return ask(self._samples.fit(k, self.like))

        return list(parallel_map(of_sample, [(k,) for k in which], self._n_jobs))


def _signed_evidence(probe: Probe) -> Floats:
    z, threshold = probe.z, probe.threshold
    return np.divide(z, threshold, out=np.zeros_like(z), where=threshold > 0)
