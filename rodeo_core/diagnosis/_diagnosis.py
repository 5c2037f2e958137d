"""One walk beside the same walk on other samples."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.results import Result, Summary, counted
from rodeo_core._base.types import Data, Floats
from rodeo_core._rodeo.estimator import Rodeo
from rodeo_core._rodeo.landscape import evidence_landscape
from rodeo_core.diagnosis._causes import Symptoms, explain
from rodeo_core.diagnosis._remedies import Case, Remedy
from rodeo_core.diagnosis._samples import COUNT, Keep, Recipe, Repeats, Resampled
from rodeo_core.examples import Example
from rodeo_core.progress import portion

# By whether the column is relevant, and whether it was narrowed.
_OUTCOMES = np.array([["rightly ignored", "false alarm"], ["miss", "hit"]])


class Diagnosis(Result):
    """How each predictor was read at one point, and what other samples make of it.

    `table` has a row per predictor:

    narrowed : whether its bandwidth ended below the automatic h0.
    outcome : "hit", "miss", "false alarm" or "rightly ignored". Empty without a truth.
    cause, reason : of a wrong reading, one of `CAUSES` and a sentence. Otherwise empty.
    signal, noise : the size of the mean, and the deviation, of Z/λ over the other samples, in
        the test that decided the reading. That is the test at `step` of `trace`.
    repeats : the share of the `n_samples` other samples that read it the same way.

    `walks` holds each other sample's bandwidths, (steps, d), in the data's units.
    """

    n_samples = COUNT

    def __init__(
        self, est: Rodeo, w: Floats, left_out: int, truth: Example | None, keep: Keep
    ) -> None:
        self._fitted, self._w, self._case = fitted, _, _ = est._model, w, None
        self.trace = trace = fitted.trace(w, left_out)
        d1, recipe = fitted.sample.d1, None if truth is None else _recipe(est, truth)
        with portion(0, 0.5):
            if recipe is None:
                key = "resampled", type(est), left_out
                samples = keep(key, partial(Resampled, est, left_out, fitted.n_jobs))
            else:
                samples = recipe.samples(keep, fitted.n_jobs)
        self._repeats = Repeats(samples, est._tuning(), fitted, w)
        with portion(0.5, 0.9):
            self.walks = [path * trace.unit for path in self._repeats.paths()]
        elsewhere = np.array([trace.below_reference(path[-1])[:d1] for path in self.walks])
        steps, narrowed = [trace.deciding_step(j) for j in range(d1)], trace.narrowed[:d1]
        h = np.array([trace.steps[t].trial / trace.unit for t in steps])
        with portion(0.9, 1):
            ratios, rows = self._repeats.tests(h)
        own = ratios[:, range(d1), range(d1)]
        measured = {
            "signal": np.abs(own.mean(axis=0)),
            "noise": own.std(axis=0, ddof=1),
            "repeats": (elsewhere == narrowed).mean(axis=0),
        }
        outcomes, causes = [""] * d1, [("", "")] * d1
        if recipe is not None:
            relevant = np.isin(recipe.truth.columns[:d1], recipe.truth.relevant)
            outcomes = _OUTCOMES[relevant.astype(int), narrowed.astype(int)].tolist()
            for j in np.flatnonzero(relevant != narrowed).tolist():
                signal, noise, repeats = (values[j] for values in measured.values())
                seen = Symptoms(j, narrowed[j], signal, noise, repeats, rows[j], h[j])
                causes[j] = explain(seen, trace, fitted, recipe.truth, w)
            self._case = Case(est, w, recipe, keep, relevant, elsewhere != relevant)
        cause, reason = zip(*causes, strict=True)
        self.table = pd.DataFrame(
            {"outcome": outcomes, "cause": cause, **measured}
            | {"narrowed": narrowed, "step": steps, "reason": reason},
            pd.Index(trace.columns[:d1], name="column", tupleize_cols=False),
        )

    def _summary(self) -> Summary:
        table = self.table[["outcome", "cause", "narrowed", "signal", "noise", "repeats"]].round(2)
        if self._case is None:
            title = f"A walk beside {self.n_samples} resamples, which show how steady it is"
            return Summary(title, table.drop(columns=["outcome", "cause"]))
        wrong = self.table[self.table["outcome"].isin(["miss", "false alarm"])]
        title = f"A walk that misreads {len(wrong)} of {counted(len(table), 'predictor')}"
        return Summary(
            title, table, [f"{name}: {why}" for name, why in wrong["reason"].items() if why]
        )

    def landscape(self, column: Hashable) -> pd.DataFrame:
        """As the estimator's `landscape`, with the other samples' `signal` and `noise`.

        It follows the round of the walk that decided the column's reading.
        """
        sample, trace = self._fitted.sample, self.trace
        (j,) = sample.positions([column], sample.d)
        during = trace.steps[trace.deciding_step(j)].round
        curve, h = evidence_landscape(self._fitted, self._w, trace, j, during, size=40)
        ratios = self._repeats.tests(h)[0][:, :, j]
        return curve.assign(signal=np.abs(ratios.mean(axis=0)), noise=ratios.std(axis=0, ddof=1))

    def remedies(self, column: Hashable) -> Iterator[Remedy]:
        """Changes that mend a wrong reading in at least 18 of 20 fresh samples, mildest first.

        Each is tried only when it is asked for. None of them spoils the other readings.
        """
        sample = self._fitted.sample
        (j,) = sample.positions([column], sample.d1)
        if self._case is None or self._case.relevant[j] == self.trace.narrowed[j]:
            return iter(())
        return self._case.remedies(j, self.table["cause"].iloc[j])


@checks.y_in_either_case
def diagnose(
    est: Rodeo,
    x: Data,
    y: Data,
    truth: Example | None = None,
    *,
    leave_out: int | None = None,
    keep: Keep | None = None,
) -> Diagnosis:
    """Repeat the walk at (x, y) on fresh samples of `truth`, or else on resampled rows.

    Fresh samples use the true f_X. They are drawn once and stay with `est`, unless
    `keep(key, draw)` is given to store them elsewhere.
    """
    if not isinstance(est, Rodeo):
        raise ValueError(f"{type(est).__name__} has no walk per point to diagnose.")
    sample = est._rows
    if not sample.d1:
        raise ValueError("A diagnosis needs at least one predictor column.")
    if est._model.trend is not None:
        raise ValueError("With the trend removed, a walk does not read which columns matter.")
    if truth is not None and not isinstance(truth, Example):
        raise ValueError("truth must be an example, such as examples.get('b').")
    if truth is not None and (truth.d1, truth.d2) != (sample.d1, sample.d - sample.d1):
        raise ValueError(
            f"truth has {truth.d1} predictor(s) and {truth.d2} response(s), but the estimator was "
            f"fitted to {sample.d1} and {sample.d - sample.d1}."
        )

    def with_the_rows(key: Hashable, draw: Callable[[], Any]) -> Any:
        return sample.derived(("samples", key), draw)

    w = sample.encode_one(x, y)
    found = Diagnosis(est, w, est._left_out(leave_out), truth, keep or with_the_rows)
    found.trace._from(est, w, leave_out=leave_out, truth=truth)
    return found._from(est, w, leave_out=leave_out, truth=truth)


def _recipe(est: Rodeo, truth: Example) -> Recipe:
    fitted = est._model
    log = tuple(name for name, c in zip(truth.columns, fitted.sample.columns, strict=True) if c.log)
    standardize = est._parameters["standardize"]
    return Recipe(truth, fitted.sample.n, fitted.row_weights is not None, standardize, log)
