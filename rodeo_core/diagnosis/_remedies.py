"""What might mend a wrong reading, and the trial that it must pass before it is offered."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Mask
from rodeo_core._walker import Walker
from rodeo_core.diagnosis._samples import COUNT, Keep, Recipe, Repeats

_MOST_FAILURES = 2
_ROUNDS = (range(4), range(4, 10), range(10, COUNT))  # most that fail, fail early
_MOST_ROWS = 200_000


@dataclass(frozen=True)
class Remedy:
    """A change that mends a wrong reading, as `Diagnosis.remedies` yields it.

    Attributes
    ----------
    label : str
        The change in words, such as "Walk both ways".
    changes : dict
        New tuning by name, or another "estimator", number of rows "n" or point "w". It is empty
        if drawing another sample is enough.
    mended : int
        How many fresh samples read the column rightly after the change.
    tried : int
        How many fresh samples were tried.
    """

    label: str
    changes: dict[str, Any]
    mended: int
    tried: int = COUNT


class Case(NamedTuple):
    """A walk that is to be mended."""

    est: Walker
    w: Floats  # scaled
    recipe: Recipe
    keep: Keep
    relevant: Mask
    wrong: Mask  # (samples, d1) as things stand

    def remedies(self, j: int, cause: str) -> Iterator[Remedy]:
        for label, changes in _ideas(self, j, cause):
            if (mended := self._trial(j, changes)) is not None:
                yield Remedy(label, changes, mended)

    def _trial(self, j: int, changes: dict[str, Any]) -> int | None:
        """A remedy must mend this reading nearly always, and on the whole spoil no other."""
        repeats, wrong = self._changed(dict(changes)), np.empty((0, len(self.relevant)), bool)
        for which in _ROUNDS:
            narrowed = repeats.narrowed(which)[:, : len(self.relevant)]
            wrong = np.vstack([wrong, narrowed != self.relevant])
            if wrong[:, j].sum() > _MOST_FAILURES:
                return None
        spoilt = np.delete(wrong, j, axis=1).sum() - np.delete(self.wrong, j, axis=1).sum()
        return int(COUNT - wrong[:, j].sum()) if spoilt <= _MOST_FAILURES else None

    def _changed(self, changes: dict[str, Any]) -> Repeats:
        recipe, tuning, fitted, w = self.recipe, self.est._tuning(), self.est._model, self.w
        if "estimator" in changes:
            paper = changes.pop("estimator") == "paper"
            recipe = recipe._replace(divides_by_f_x=paper, standardize=not paper)
            tuning = {"beta": tuning["beta"], "walk": tuning["walk"], "a": None, "h0": None}
        if "n" in changes:
            recipe = recipe._replace(n=changes.pop("n"))
            if tuning.get("min_volume"):
                tuning["min_volume"] *= self.recipe.n / recipe.n
        if "w" in changes:
            values = zip(fitted.sample.columns, changes.pop("w"), strict=True)
            w = np.array([column.scaled(np.array(value)) for column, value in values])
        return Repeats(recipe.samples(self.keep, fitted.n_jobs), tuning | changes, fitted, w)


Idea = tuple[str, dict[str, Any]]


def _ideas(case: Case, j: int, cause: str) -> Iterator[Idea]:
    """The smallest changes first."""
    est, n, paper = case.est, case.recipe.n, case.recipe.divides_by_f_x
    tuning, missed = est._tuning(), bool(case.relevant[j])
    if cause == "chance":
        yield "Draw another sample", {}
    if tuning["walk"] != "revdir":
        yield "Walk both ways", {"walk": "revdir", "h0": None}
    if not np.allclose(est._model.ratios(est._model.rules.start), 1):
        yield "Use the automatic h₀", {"h0": None}
    if cause == "stop" and paper and est._model.rules.min_volume > 1.001 / n:
        yield "Stop at 1/n", {"min_volume": 1 / n}
    if cause == "flat":
        yield from _moves(case, j)
    elif cause in ("sparse", "chance", "weak"):
        for step in (-1, -2) if missed else (1, 2):
            a = round(vars(est)["a_"] + step, 1) + 0.0
            yield f"Set a to {a:g}".replace("-", "−"), {"a": a}
    if paper:
        yield "Use the studentized estimator", {"estimator": "studentized"}
    elif cause == "look-alike":
        yield "Use the paper's estimator", {"estimator": "paper"}
    if cause in ("sparse", "weak", "stop") and 2 * n <= _MOST_ROWS:
        more = min(10 * n, _MOST_ROWS)
        yield f"Use {more:,} rows", {"n": more}
    if cause != "flat":
        yield from _moves(case, j)


def _moves(case: Case, j: int) -> Iterator[Idea]:
    """To the middle of the data, and then along column j, each time at the likeliest y."""
    sample, truth = case.est._rows, case.recipe.truth
    some = sample.numbers(sample.rows[:2000])
    x, ys = sample.numbers(case.w[None])[0, : sample.d1], some[:, sample.d1 :]
    middle = np.median(some[:, : sample.d1], axis=0).round(1)
    places = np.quantile(some[:, j], [0.5, 0.16, 0.84]).round(1)
    along = [np.where(np.arange(sample.d1) == j, place, x) for place in places]
    for moved in [*along, middle] if case.relevant[j] else [along[0], middle]:
        if np.allclose(moved, x):
            continue
        y = ys[truth.pdf(np.tile(moved, (len(ys), 1)), ys).argmax()].round(2)
        named = zip([sample.names[j], *sample.names[sample.d1 :]], [moved[j], *y], strict=True)
        where = ", ".join(f"{name} = {value + 0.0:g}" for name, value in named)
        w = tuple((np.append(moved, y).round(9) + 0.0).tolist())
        yield f"Move w to {'the middle' if moved is middle else where}".replace("-", "−"), {"w": w}
