"""One sample of one model with its estimators, and the loop over such samples."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.batches import parallel_map
from rodeo_core._base.types import Floats
from rodeo_core.examples import Example
from rodeo_core.experiments._models import EMPTY_GRID, Labelled, say_what_is_left_out
from rodeo_core.paper import CDRodeo
from rodeo_core.studentized import StudentizedRodeo

OnRows = Callable[[pd.DataFrame], None] | None
Rows = list[dict[str, Any]]


class Replicate:
    def __init__(self, example: Labelled, n: int, seed: int, n_jobs: int | None = 1) -> None:
        self.model = model = example.model
        self.X, self.Y = model.sample_frames(n, seed)
        self.labels = {"example": example.label, "d": model.d1 + model.d2, "n": n, "sample": seed}
        self.w = model.point[None, : model.d1], model.point[None, model.d1 :]
        self._n_jobs = n_jobs

    def unfitted_paper(self) -> CDRodeo:
        standardize = self.model.is_simulator
        return CDRodeo(min_volume=1 / len(self.Y), standardize=standardize, n_jobs=self._n_jobs)

    @cached_property
    def walker(self) -> CDRodeo | StudentizedRodeo:
        """The paper's estimator, or else the one that needs no f_X."""
        if not self.model.has_marginal_pdf:
            return self._studentized()
        return self.unfitted_paper().fit(self.X, self.Y, f_x=self.model.marginal_pdf(self.X))

    def estimators(self) -> dict[str, CDRodeo | StudentizedRodeo]:
        if not self.model.has_marginal_pdf:
            return {"studentized": self.walker}
        return {"paper": self.walker, "studentized": self._studentized()}

    def _studentized(self) -> StudentizedRodeo:
        return StudentizedRodeo(n_jobs=self._n_jobs).fit(self.X, self.Y)

    def scored(self, estimate: float, at: tuple[Floats, Floats] | None = None) -> dict[str, float]:
        if not self.model.has_pdf:
            return {"estimate": float(estimate)}
        truth = float(self.model.pdf(*(at or self.w))[0])
        return {"estimate": float(estimate), "truth": truth, "error": abs(estimate - truth)}


def signed(rows: pd.DataFrame, experiment: str, model: Example) -> pd.DataFrame:
    """With what a figure needs to know of them. Unlike `attrs`, columns survive a CSV file."""
    return rows.assign(d1=model.d1, experiment=experiment)


def _measure(
    experiment: str, measure: Callable[..., Rows], design: tuple[Any, ...], *more: Any
) -> pd.DataFrame:
    replicate = Replicate(*design)
    stand_in = {} if replicate.model.has_marginal_pdf else {"estimator": "studentized"}
    rows = pd.DataFrame([replicate.labels | stand_in | row for row in measure(replicate, *more)])
    return signed(rows, experiment, replicate.model)


def run(
    experiment: str,
    measure: Callable[..., Rows],
    more: tuple[Any, ...],
    grid: Iterable[tuple[Labelled, int]],
    n_samples: int,
    on_rows: OnRows,
    n_jobs: int | None,
) -> pd.DataFrame:
    """Measure every (model, n) of `grid`, one sample of each at a time."""
    seeds = range(checks.count("n_samples", n_samples))
    settings = list(grid)
    jobs = [(experiment, measure, (*one, seed), *more) for seed in seeds for one in settings]
    if not jobs:
        raise ValueError(EMPTY_GRID)
    without_f_x = "the paper's estimator, which needs f_X, gives way to the studentized one"
    say_what_is_left_out([model for model, _ in settings], without_f_x, stacklevel=3)
    parts = []
    for rows in parallel_map(_measure, jobs, n_jobs):
        parts.append(rows)
        if on_rows is not None:
            on_rows(rows)
    return pd.concat(parts, ignore_index=True)
