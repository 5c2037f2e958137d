"""One walk beside the same walk on other samples."""

from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.results import Result, Summary, counted
from rodeo_core._base.types import Data, Floats
from rodeo_core._rodeo.landscape import evidence_landscape
from rodeo_core._walker import Walker
from rodeo_core.diagnosis._causes import Symptoms, explain
from rodeo_core.diagnosis._remedies import Case, Remedy
from rodeo_core.diagnosis._samples import COUNT, Keep, Kept, Recipe, Repeats, Resampled
from rodeo_core.examples import Example
from rodeo_core.progress import portion

# By whether the column is relevant, and whether it was narrowed.
_OUTCOMES = np.array([["rightly ignored", "false alarm"], ["miss", "hit"]])


class Diagnosis(Result):
    """How each predictor was read at one point, and what other samples make of it.

    `diagnose` returns it.

    Attributes
    ----------
    table : DataFrame
        One row per predictor, with these columns:

        - `narrowed`: whether its bandwidth ended below the automatic h0.
        - `outcome`: "hit", "miss", "false alarm" or "rightly ignored". Empty without a truth.
        - `cause`, `reason`: for a wrong reading, one of `CAUSES` and a sentence. Otherwise, or
          if no cause fits, they are empty.
        - `step`: the position in `trace.steps` of the test that decided the reading.
        - `signal`, `noise`: the size of the mean, and the standard deviation, of that test's
          Z/λ over the other samples.
        - `repeats`: the share of the other samples that read the column the same way.
    trace : Trace
        The walk on the estimator's own rows.
    walks : list of ndarray of shape (steps, d)
        Each other sample's bandwidths after each step, in the data's units.
    n_samples : int
        The number of other samples, 20.
    """

    n_samples = COUNT

    def __init__(
        self, est: Walker, w: Floats, left_out: int, truth: Example | None, keep: Keep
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
        """Measure a column's evidence, signal and noise at every bandwidth.

        The other bandwidths follow the round of the walk that decided the column's reading.

        Parameters
        ----------
        column : str
            The name of a predictor or a response.

        Returns
        -------
        DataFrame
            One row per `bandwidth`, in the data's units. `evidence` is |Z|/λ on the estimator's
            own rows, `step` marks the walk's own tests, and `signal` and `noise` are as in
            `table`.
        """
        sample, trace = self._fitted.sample, self.trace
        (j,) = sample.positions([column], sample.d)
        during = trace.steps[trace.deciding_step(j)].round
        curve, h = evidence_landscape(self._fitted, self._w, trace, j, during, size=40)
        ratios = self._repeats.tests(h)[0][:, :, j]
        return curve.assign(signal=np.abs(ratios.mean(axis=0)), noise=ratios.std(axis=0, ddof=1))

    def remedies(self, column: Hashable) -> Iterator[Remedy]:
        """Look for changes that mend a wrong reading, the mildest first.

        Parameters
        ----------
        column : str
            The name of a predictor.

        Returns
        -------
        iterator of Remedy
            Changes that mend the reading in at least 18 of 20 fresh samples, and on the whole
            spoil no other. Each is tried only when it is asked for. There are none if the
            reading is right, or if no truth was given.
        """
        sample = self._fitted.sample
        (j,) = sample.positions([column], sample.d1)
        if self._case is None or self._case.relevant[j] == self.trace.narrowed[j]:
            return iter(())
        return self._case.remedies(j, self.table["cause"].iloc[j])


@checks.y_in_either_case
def diagnose(
    est: Walker,
    x: Data,
    y: Data,
    truth: Example | None = None,
    *,
    leave_out: int | None = None,
    keep: Keep | None = None,
) -> Diagnosis:
    """Repeat the walk at one point on 20 other samples, to see how far its readings hold.

    Parameters
    ----------
    est : CDRodeo or StudentizedRodeo
        A fitted estimator.
    x : array-like of shape (d1,)
        The predictors' values at the point.
    y : float or array-like of shape (d2,)
        The response's value at the point.
    truth : Example, optional
        The model that the rows came from. With it, the other samples are fresh ones with the
        true f_X, and each wrong reading gets a cause. Without it, the rows are resampled.
    leave_out : int, optional
        The position of a row to ignore, such as the one that the point was taken from.
    keep : callable, optional
        A cache for the samples: `keep(key, draw)` must return `draw()`, or what that returned
        for the same key before. By default they are drawn once and stay with `est`.

    Returns
    -------
    Diagnosis
        Its `table` has a row per predictor, and its `remedies` mend wrong readings.

    Raises
    ------
    ValueError
        If `est` has no walk per point, has no predictor or removes the trend, or if `truth`
        has other numbers of columns than `est`.

    Examples
    --------
    >>> from rodeo_core import StudentizedRodeo, diagnose, examples
    >>> model = examples.get("b", d1=2)  # y depends on x1 alone
    >>> est = StudentizedRodeo().fit(*model.sample(2000, seed=0))
    >>> found = diagnose(est, [0, 0], 0, truth=model)
    >>> found.table["outcome"].to_dict()
    {'x1': 'hit', 'x2': 'rightly ignored'}
    """
    if not isinstance(est, Walker):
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

    w = sample.encode_one(x, y)
    found = Diagnosis(est, w, est._left_out(leave_out), truth, keep or sample.derived(Kept, Kept))
    found.trace._from(est, w, leave_out=leave_out, truth=truth)
    return found._from(est, w, leave_out=leave_out, truth=truth)


def _recipe(est: Walker, truth: Example) -> Recipe:
    fitted = est._model
    log = tuple(name for name, c in zip(truth.columns, fitted.sample.columns, strict=True) if c.log)
    standardize = est._parameters["standardize"]
    return Recipe(truth, fitted.sample.n, fitted.row_weights is not None, standardize, log)
