"""What might mend a wrong reading or estimate, and the trial that it must pass first."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Mask
from rodeo_core._walker import Walker
from rodeo_core.diagnosis._samples import COUNT, Ended, Keep, Recipe, Repeats, with_rows
from rodeo_core.paper import CDRodeo
from rodeo_core.studentized import StudentizedRodeo

_MOST_FAILURES = 2
_ROUNDS = (range(4), range(4, 10), range(10, COUNT))  # most that fail, fail early
_MOST_ROWS = 200_000
_MOST_ERROR_LEFT = 0.5  # so that a third is still gained on other samples
_SELDOM = 3  # of the samples
_SYMBOLS = {"a": "a", "h0": "h₀", "beta": "β"}
_AUTOMATIC = {"a": None, "h0": None, "beta": 0.8}

Idea = tuple[str, dict[str, Any]]


@dataclass(frozen=True)
class Remedy:
    """A change that mends a wrong reading or a spoilt estimate, as `Diagnosis.remedies` yields it.

    Attributes
    ----------
    label : str
        The change in words, such as "Walk both ways".
    changes : dict
        New tuning by name, or another "estimator", number of rows "n" or point "w". It is empty
        if drawing another sample is enough.
    mended : int
        How many fresh samples read the column rightly after the change; or, for an estimate,
        come nearer the truth than the error was before.
    tried : int
        How many fresh samples were tried.
    error_left : float or None
        For an estimate, the error after the change over the error before, on those samples.
    """

    label: str
    changes: dict[str, Any]
    mended: int
    tried: int = COUNT
    error_left: float | None = None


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

    def remedies_for_the_estimate(self, cause: str, truth: float, error: float) -> Iterator[Remedy]:
        """`error` is the one that must be halved."""
        allowed = COUNT * (_MOST_ERROR_LEFT * error) ** 2
        for label, changes in _ideas_for_the_estimate(self, cause):
            repeats, errors = self._changed(dict(changes)), np.empty(0)
            for which in _ROUNDS:
                errors = np.append(errors, repeats.ended(which).estimates - truth)
                if errors @ errors > allowed:
                    break
            else:
                left = float(np.sqrt(np.mean(errors**2)) / error)
                yield Remedy(label, changes, int((np.abs(errors) < error).sum()), error_left=left)

    def tuning_at_fault(
        self, cause: str, fails: Callable[[Ended], Mask], failures: int
    ) -> tuple[str, str] | None:
        """The cause and a sentence, if a fault that has `failures` goes with automatic tuning.

        Rows are not too sparse for a test if the automatic one is right nearly always.
        """
        for _, changes in _back_to_automatic(self.est):
            left = int(fails(self._changed(dict(changes)).ended(range(COUNT))).sum())
            if left <= _SELDOM and (cause == "sparse" or failures >= left + _SELDOM):
                return "tuning", (
                    f"{_fault_of(self.est, changes)} With the automatic {_listed(changes)}, "
                    f"{COUNT - left} of {COUNT} other samples go right."
                )
        return None

    def _trial(self, j: int, changes: dict[str, Any]) -> int | None:
        """A remedy must mend this reading nearly always, and on the whole spoil no other."""
        repeats, wrong = self._changed(dict(changes)), np.empty((0, len(self.relevant)), bool)
        for which in _ROUNDS:
            narrowed = repeats.ended(which).narrowed[:, : len(self.relevant)]
            wrong = np.vstack([wrong, narrowed != self.relevant])
            if wrong[:, j].sum() > _MOST_FAILURES:
                return None
        spoilt = np.delete(wrong, j, axis=1).sum() - np.delete(self.wrong, j, axis=1).sum()
        return int(COUNT - wrong[:, j].sum()) if spoilt <= _MOST_FAILURES else None

    def _changed(self, changes: dict[str, Any]) -> Repeats:
        recipe, tuning, fitted, w = self.recipe, self.est._tuning(), self.est._model, self.w
        if "estimator" in changes:
            paper = changes.pop("estimator") == "paper"
            recipe = recipe._replace(
                estimator=CDRodeo if paper else StudentizedRodeo, standardize=not paper
            )
            tuning = {"beta": tuning["beta"], "walk": tuning["walk"], "a": None, "h0": None}
        if "n" in changes:
            recipe = recipe._replace(n=changes.pop("n"))
            tuning = with_rows(tuning, self.recipe.n, recipe.n)
        if "w" in changes:
            values = zip(fitted.sample.columns, changes.pop("w"), strict=True)
            w = np.array([column.scaled(np.array(value)) for column, value in values])
        return Repeats(recipe.samples(self.keep, fitted.n_jobs), tuning | changes, fitted, w)


def _back_to_automatic(est: Walker) -> Iterator[Idea]:
    """Each of a, h0 and β that is set otherwise, and then all of them."""

    def used(one: Walker) -> dict[str, float]:
        return {"a": vars(one)["a_"], "h0": vars(one)["h0_"], "beta": one._model.rules.beta}

    changed = {
        name: value
        for name, value in _AUTOMATIC.items()
        if not np.isclose(used(est)[name], used(est.retuned(**{name: value}))[name])
    }
    for changes in [*({name: v} for name, v in changed.items()), *[changed] * (len(changed) > 1)]:
        yield f"Use the automatic {_listed(changes)}", changes


def _listed(changes: dict[str, Any]) -> str:
    *first, last = (_SYMBOLS[name] for name in changes)
    return f"{', '.join(first)} and {last}" if first else last


def _fault_of(est: Walker, changes: dict[str, Any]) -> str:
    if list(changes) != ["a"]:
        return "The tuning is at fault."
    is_low = vars(est)["a_"] < vars(est.retuned(a=None))["a_"]
    harm = "low that noise fires the test" if is_low else "high that the signal cannot reach it"
    return f"This a sets the threshold so {harm}."


def _plainer(case: Case, cause: str) -> Iterator[Idea]:
    """Changes towards the usual settings."""
    est, n = case.est, case.recipe.n
    if cause == "chance":
        yield "Draw another sample", {}
    yield from _back_to_automatic(est)
    if est._tuning()["walk"] != "revdir":
        yield "Walk both ways", {"walk": "revdir", "h0": None}
    if cause == "stop" and est._model.rules.min_volume > 1.001 / n:
        yield "Stop at 1/n", {"min_volume": 1 / n}


def _other_thresholds(est: Walker, steps: tuple[int, ...]) -> Iterator[Idea]:
    for step in steps:
        a = round(vars(est)["a_"] + step, 1) + 0.0
        yield f"Set a to {a:g}".replace("-", "−"), {"a": a}


def _more_rows(recipe: Recipe) -> Iterator[Idea]:
    """Estimating f_X on every sample would then take a hundred times as long."""
    if 2 * recipe.n <= _MOST_ROWS and not recipe.estimates_f_x:
        more = min(10 * recipe.n, _MOST_ROWS)
        yield f"Use {more:,} rows", {"n": more}


_STUDENTIZED: Idea = "Use the studentized estimator", {"estimator": "studentized"}


def _ideas(case: Case, j: int, cause: str) -> Iterator[Idea]:
    """The smallest changes first."""
    yield from _plainer(case, cause)
    if cause == "flat":
        yield from _moves(case, j)
    elif cause in ("sparse", "chance", "weak"):
        yield from _other_thresholds(case.est, (-1, -2) if case.relevant[j] else (1, 2))
    if case.recipe.estimator is CDRodeo:
        yield _STUDENTIZED
    elif cause == "look-alike" and case.recipe.estimator is StudentizedRodeo:
        yield "Use the paper's estimator", {"estimator": "paper"}
    if cause in ("sparse", "weak", "stop"):
        yield from _more_rows(case.recipe)
    if cause != "flat":
        yield from _moves(case, j)


def _ideas_for_the_estimate(case: Case, cause: str) -> Iterator[Idea]:
    """Moving w would ask another question, so it is no remedy here."""
    yield from _plainer(case, cause)
    if cause in ("sparse", "chance", "weak"):
        yield from _other_thresholds(case.est, (-1, -2) if cause == "weak" else (1, 2))
    if case.recipe.estimator is CDRodeo:
        yield _STUDENTIZED
    if cause in ("masked", "weak"):  # a narrower start tests each column with less blur about
        h0 = float(f"{vars(case.est)['h0_'] / 3:.1g}")
        yield f"Start from h₀ = {h0:g}", {"h0": h0}
    yield from _more_rows(case.recipe)


def _moves(case: Case, j: int) -> Iterator[Idea]:
    """To the middle of the data, and then along column j, each time at the likeliest y."""
    sample, truth = case.est._model.sample, case.recipe.truth
    if sample.d > sample.d1 and not truth.has_pdf:
        return
    some = sample.numbers(sample.rows[:2000])
    x, ys = sample.numbers(case.w[None])[0, : sample.d1], some[:, sample.d1 :]
    middle = np.median(some[:, : sample.d1], axis=0).round(1)
    places = np.quantile(some[:, j], [0.5, 0.16, 0.84]).round(1)
    along = [np.where(np.arange(sample.d1) == j, place, x) for place in places]
    for moved in [*along, middle] if case.relevant[j] else [along[0], middle]:
        if np.allclose(moved, x):
            continue
        likeliest = truth.pdf(np.tile(moved, (len(ys), 1)), ys).argmax() if ys.size else 0
        y = ys[likeliest].round(2)
        named = zip([sample.names[j], *sample.names[sample.d1 :]], [moved[j], *y], strict=True)
        where = ", ".join(f"{name} = {value + 0.0:g}" for name, value in named)
        w = tuple((np.append(moved, y).round(9) + 0.0).tolist())
        yield f"Move w to {'the middle' if moved is middle else where}".replace("-", "−"), {"w": w}
