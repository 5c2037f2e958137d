"""One walk beside the same walk on other samples."""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.results import Result, Summary, counted
from rodeo_core._base.types import Data, Floats, Mask
from rodeo_core._rodeo.landscape import evidence_landscape
from rodeo_core._walker import Walker
from rodeo_core.diagnosis._causes import Symptoms, explain
from rodeo_core.diagnosis._ideal import Ideal
from rodeo_core.diagnosis._remedies import Case, Remedy
from rodeo_core.diagnosis._samples import COUNT, Ended, Keep, Kept, Recipe, Repeats, other_samples
from rodeo_core.diagnosis._truth import check_question, relevant_columns, unknown_part
from rodeo_core.diagnosis._widths import CUT_SHORT, Costly, explain_width, last_test
from rodeo_core.examples import Example
from rodeo_core.progress import portion
from rodeo_core.trace import ENDINGS

# By whether the column is relevant, and whether it was narrowed.
_OUTCOMES = np.array([["rightly ignored", "false alarm"], ["miss", "hit"]])
_MAY_BE_TUNING = ("sparse", "chance", "weak", "")  # causes that automatic tuning may disprove
_TOWARDS_THE_IDEAL = 6  # bandwidths at which a signal is looked for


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
        d1, recipe = fitted.sample.d1, None if truth is None else Recipe.of(est, truth)
        with portion(0, 0.5):
            samples = other_samples(est, truth, left_out, keep)
        self._repeats = Repeats(samples, est._tuning(), fitted, w)
        with portion(0.5, 0.9):
            self.walks = [path * trace.unit for path in self._repeats.paths()]
        elsewhere = np.array([trace.below_reference(path[-1])[:d1] for path in self.walks])
        steps, narrowed = list(map(trace.deciding_step, range(len(w)))), trace.narrowed[:d1]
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
            relevant = relevant_columns(fitted, recipe.truth)
            outcomes = _OUTCOMES[relevant.astype(int), narrowed.astype(int)].tolist()
            self._case = Case(est, w, recipe, keep, relevant, elsewhere != relevant)
            for j in np.flatnonzero(relevant != narrowed).tolist():
                signal, noise, repeats = (values[j] for values in measured.values())
                seen = Symptoms(j, narrowed[j], signal, noise, repeats, rows[j], h[j])
                causes[j] = self._explain_reading(self._case, seen)
        cause, reason = ([pair[k] for pair in causes] for k in (0, 1))
        self.table = pd.DataFrame(
            {"outcome": outcomes, "cause": cause, **measured}
            | {"narrowed": narrowed, "step": steps[:d1], "reason": reason},
            pd.Index(trace.columns[:d1], name="column", tupleize_cols=False),
        )

    def _explain_reading(self, case: Case, seen: Symptoms) -> tuple[str, str]:
        j, found = seen.column, explain(seen, self.trace, self._fitted, case.recipe.truth, self._w)
        if found[0] not in _MAY_BE_TUNING:
            return found

        def misread(ended: Ended) -> Mask:
            return np.asarray(ended.narrowed[:, j] != case.relevant[j])

        return case.tuning_at_fault(found[0], misread, case.wrong[:, j].sum()) or found

    @cached_property
    def ideal(self) -> Ideal | None:
        """The ideal bandwidths at this point. None without a truth, or without its densities."""
        case = self._case
        if case is None or unknown_part(self._fitted, case.recipe.truth):
            return None
        return Ideal(case.est, self._w, case.recipe.truth)

    @property
    def error_ratio(self) -> float | None:
        """The error at the walk's bandwidths, over the ideal's. None without an `ideal`.

        It can be under 1, where biases happen to cancel.
        """
        if (best := self.ideal) is None:
            return None
        return float(best.error_at(self.trace.bandwidth) / max(best.error, 1e-300))

    @cached_property
    def bandwidths(self) -> pd.DataFrame:
        """Each bandwidth, y's too, held against the ideal.

        It has the columns of `Ideal.judge`, where `cause` and `reason` now also explain each
        `alarm`, each `costly` bandwidth and each column that was cut short. `repeats` is the share
        of the other samples in which the column ends the same way; or, if it `spoils` the
        estimate, in which the estimate is spoilt too. Without an `ideal`, there are only `ending`,
        `bandwidth` and `repeats`.
        """
        trace, case, best = self.trace, self._case, self.ideal
        alike = (np.array(ENDINGS)[self._ended.endings] == trace.endings).mean(axis=0)
        if case is None or best is None:
            fields = {"ending": trace.endings, "bandwidth": trace.bandwidth, "repeats": alike}
            return pd.DataFrame(fields, pd.Index(trace.columns, name="column", tupleize_cols=False))
        table = best.judge(trace)
        causes = list(zip(table["cause"], table["reason"], strict=True))
        for j, row in enumerate(table.itertuples()):
            if row.spoils:
                alike[j] = best._is_spoilt(np.array([path[-1] for path in self.walks])).mean()
                causes[j] = self._explain_spoiling(case, best, j, alike[j])
            elif row.reading == "wrong":
                causes[j] = tuple(self.table[["cause", "reason"]].iloc[j])
            elif row.ending == "cut short":
                causes[j] = "stop", CUT_SHORT
            elif row.costly and row.reading != "justified":
                causes[j] = self._explain_straying(case, best, j)
        cause, reason = zip(*causes, strict=True)
        return table.assign(cause=cause, reason=reason, repeats=alike)

    @cached_property
    def _ended(self) -> Ended:
        return self._repeats.ended(range(COUNT))

    def _explain_spoiling(self, case: Case, best: Ideal, j: int, repeats: float) -> tuple[str, str]:
        def far_off(ended: Ended) -> Mask:
            return np.asarray(np.abs(ended.estimates - best.truth) > best._tolerance)

        return self._explain_width(case, self._measure(best, j, repeats, spoils=True), far_off)

    def _explain_straying(self, case: Case, best: Ideal, j: int) -> tuple[str, str]:
        """With no spoilt estimate, the fault is to end over halfway from the ideal to this walk."""
        own = np.log(self.trace.bandwidth[j] / best.bandwidth[j])

        def strays(ended: Ended) -> Mask:
            return np.asarray(np.log(ended.bandwidths[:, j] / best.bandwidth[j]) * own > own**2 / 2)

        column = self._measure(best, j, strays(self._ended).mean(), spoils=False)
        return self._explain_width(case, column, strays)

    def _measure(self, best: Ideal, j: int, repeats: float, spoils: bool) -> Costly:
        trace, tested = self.trace, last_test(self.trace, j).trial
        between = np.tile(tested, (_TOWARDS_THE_IDEAL, 1))
        between[:, j] = np.geomspace(best.bandwidth[j], tested[j], len(between), endpoint=False)
        h = np.vstack([tested, trace.bandwidth, between]) / trace.unit
        ratios, rows = self._repeats.tests(h)
        signal, final_signal, *on_the_way = np.abs(ratios[:, :, j].mean(axis=0))
        noise = ratios[:, 0, j].std(ddof=1)
        seen = Symptoms(j, trace.narrowed[j], signal, noise, repeats, rows[0], h[0])
        too_wide = trace.bandwidth[j] > best.bandwidth[j]
        return Costly(seen, too_wide, spoils, final_signal, max(on_the_way))

    def _explain_width(
        self, case: Case, column: Costly, fails: Callable[[Ended], Mask]
    ) -> tuple[str, str]:
        found = explain_width(column, self.trace, self._fitted)
        if found[0] not in _MAY_BE_TUNING:
            return found
        return case.tuning_at_fault(found[0], fails, fails(self._ended).sum()) or found

    def _summary(self) -> Summary:
        table = self.bandwidths
        if self._case is not None and self.ideal is None:
            title = f"A walk beside {self.n_samples} fresh samples, which show how steady it is"
            notes = [f"{name}: {why}" for name, why in self.table["reason"].items() if why]
            lacking = unknown_part(self._fitted, self._case.recipe.truth)
            return Summary(title, table.join(self.table["outcome"]).fillna(""), [*notes, lacking])
        if (ratio := self.error_ratio) is None:
            title = f"A walk beside {self.n_samples} resamples, which show how steady it is"
            return Summary(title, table)
        size = f"{ratio:.1f} times" if ratio > 1.05 else "no more than"
        alarms = counted(int(table["alarm"].sum()), "alarm")
        title = f"A walk with {size} the ideal's error, and {alarms}"
        notes = [f"{name}: {why}" for name, why in table["reason"].items() if why]
        return Summary(title, table[["ending", "bandwidth", "ideal", "width", "cause"]], notes)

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

    def remedies(self, column: Hashable | None = None) -> Iterator[Remedy]:
        """Look for changes that mend a wrong reading or a spoilt estimate, the mildest first.

        Parameters
        ----------
        column : str, optional
            The name of a predictor, whose reading is to be mended. Without it, the estimate is.

        Returns
        -------
        iterator of Remedy
            Changes that mend the reading in at least 18 of 20 fresh samples, and on the whole
            spoil no other; or that halve the estimate's error on them. Each is tried only when
            it is asked for. There are none if nothing is wrong, or if no truth was given.
        """
        if column is None:
            return self._remedies_for_the_estimate()
        sample = self._fitted.sample
        (j,) = sample.positions([column], sample.d1)
        if self._case is None or self._case.relevant[j] == self.trace.narrowed[j]:
            return iter(())
        return self._case.remedies(j, self.table["cause"].iloc[j])

    def _remedies_for_the_estimate(self) -> Iterator[Remedy]:
        case, best, table = self._case, self.ideal, self.bandwidths
        if case is None or best is None or not table["spoils"].any():
            return iter(())
        cause = table["cause"].iloc[table["cost"].argmax()]
        error = float(best.error_at(self.trace.bandwidth))
        if cause != "chance":  # or else the other samples' walks show that there is less to mend
            error = min(error, float(np.sqrt(np.mean((self._ended.estimates - best.truth) ** 2))))
        return case.remedies_for_the_estimate(cause, best.truth, error)


@checks.y_in_either_case
def diagnose(
    est: Walker,
    x: Data,
    y: Data = None,
    truth: Example | None = None,
    *,
    leave_out: int | None = None,
    keep: Keep | None = None,
) -> Diagnosis:
    """Repeat the walk at one point on 20 other samples, to see how far its readings hold.

    Parameters
    ----------
    est : CDRodeo, StudentizedRodeo or RegressionRodeo
        A fitted estimator.
    x : array-like of shape (d1,)
        The predictors' values at the point.
    y : float or array-like of shape (d2,), optional
        The response's value at the point. `RegressionRodeo` takes none.
    truth : Example, optional
        The model that the rows came from. With it, the other samples are fresh ones, with the
        true f_X if it is known, and each wrong reading gets a cause. Without it, the rows are
        resampled.
    leave_out : int, optional
        The position of a row to ignore, such as the one that the point was taken from.
    keep : callable, optional
        A cache for the samples: `keep(key, draw)` must return `draw()`, or what that returned
        for the same key before. By default they are drawn once and stay with `est`.

    Returns
    -------
    Diagnosis
        Its `bandwidths` hold the walk against the ideal, its `table` tells how each predictor
        was read, and its `remedies` mend what went wrong.

    Raises
    ------
    ValueError
        If `est` has no walk per point or removes the trend, or if `truth` has other numbers of
        columns than `est`.

    Examples
    --------
    >>> from rodeo_core import StudentizedRodeo, diagnose, examples
    >>> model = examples.get("b", d1=2)  # y depends on x1 alone
    >>> est = StudentizedRodeo().fit(*model.sample(2000, seed=0))
    >>> found = diagnose(est, [0, 0], 0, truth=model)
    >>> found.table["outcome"].to_dict()
    {'x1': 'hit', 'x2': 'rightly ignored'}
    """
    check_question(est, truth)
    sample = est._rows
    w = est._model.sample.encode_one(x, y)
    found = Diagnosis(est, w, est._left_out(leave_out), truth, keep or sample.derived(Kept, Kept))
    found.trace._from(est, w, leave_out=leave_out, truth=truth)
    return found._from(est, w, leave_out=leave_out, truth=truth)
