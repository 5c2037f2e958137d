"""The ideal bandwidths at a point of a known model, and a walk held against them."""

from functools import cached_property

import numpy as np
import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.results import Result, Summary, brief
from rodeo_core._base.types import Data, Floats, Ints, Mask
from rodeo_core._walker import Walker
from rodeo_core.diagnosis._error import NODES, ExactError, PaperError, ScaledModel, StudentizedError
from rodeo_core.diagnosis._mean_error import MeanError, ScaledMean
from rodeo_core.diagnosis._truth import (
    NEAR_ZERO,
    check_question,
    of_the_mean,
    relevant_columns,
    typical_density,
    unknown_part,
)
from rodeo_core.examples import Example
from rodeo_core.trace import Trace

_LADDER = 0.88 ** np.arange(60.0)[::-1]  # the bandwidths tried, as shares of the cap
_ROUGH_NODES, _MOST_SWEEPS, _REACH = 1024, 30, 2
_FIRST_BLUR = 0.03  # of the yardstick: where the search starts
_LEVEL = 0.005  # of errors that differ by less, the widest bandwidth's counts as the least
_LITTLE_COST = 1.5  # a factor on the ideal's error
_SOME_COST = 1.15  # from which a column is blamed, where none costs much by itself
_CLOSE = 1.5  # the factor within which a bandwidth is about the ideal's
# Of the ideal's error, and of the truth. A third of the paper's walks have twice the ideal's.
_SPOILT_RATIO, _SPOILT_SHARE = 2.5, 0.1
_ALSO_TO_BLAME = 3.0  # a cost from which a column is named beside the costliest
_NEARLY_NARROW = 1.25  # times the automatic h0


class Ideal(Result):
    """The bandwidths of least error at one point, as `ideal` returns them.

    An *error* is the root mean square error of the estimate at fixed bandwidths, over all samples
    of this size. It is made of *blur*, the bias, and *noise*, the standard deviation. Everything
    is in the data's units, and arrays have one entry for each of the d columns, x first.

    Attributes
    ----------
    columns : tuple
        The columns' names.
    bandwidth : ndarray of shape (d,)
        The ideal bandwidths.
    error : float
        The error at them.
    truth : float
        The true density at the point, or the true mean.
    near_zero : bool
        Whether a density is under 5% of the model's typical one, so that shares of it say nothing.
    cap : ndarray of shape (d,)
        The widest bandwidths that a walk may reach, and so the widest that were tried.
    """

    def __init__(self, est: Walker, w: Floats, truth: Example) -> None:
        fitted, sample = est._model, est._model.sample
        self._unit, self._factor = sample.units(w[None])[0], sample.density_factor(w[None])[0]
        self._d1, self._divides = truth.d1, fitted.row_weights is not None
        self._matters = [*relevant_columns(fitted, truth), *[True] * (sample.d - sample.d1)]
        self.columns, self.cap = tuple(sample.names), fitted.rules.cap * self._unit
        self._estimand = "mean" if of_the_mean(fitted) else "density"
        if of_the_mean(fitted):  # its zero is arbitrary, so errors are held against y's noise
            model = ScaledMean(truth, sample.columns)
            self._exact: ExactError = MeanError(model, w, sample.n, fitted.kernel)
            self.truth, self.near_zero = self._exact.truth, False
            self._yardstick = float(model.mean_and_sd(w[None])[1][0])
        else:
            kind = PaperError if self._divides else StudentizedError
            self._exact = kind(ScaledModel(truth, sample.columns), w, sample.n, fitted.kernel)
            self.truth, typical = float(self._exact.truth * self._factor), typical_density(truth)
            self.near_zero = bool(self.truth < NEAR_ZERO * typical)
            self._yardstick = typical if self.near_zero else self.truth
        self._ladders = np.outer(fitted.rules.cap, _LADDER)
        self._blurs = np.array([self._blur_on_the_way_up(j) for j in range(sample.d)])
        self.bandwidth = self._at(self._search()) * self._unit
        self.error = float(self.error_at(self.bandwidth))
        self._does_blur = self._blurs[:, -1] * self._factor > self.error / 2
        self._tolerance = max(_SPOILT_RATIO * self.error, _SPOILT_SHARE * self._yardstick)

    def error_at(self, h: Data) -> Floats:
        """Compute the error at any bandwidths.

        Parameters
        ----------
        h : array-like of shape (..., d)
            One set of bandwidths, or an array of sets.

        Returns
        -------
        ndarray of shape (...)
            The error at each.
        """
        return np.asarray(np.hypot(*self.split_at(h)))[()]

    def split_at(self, h: Data, *, rough: bool = False) -> tuple[Floats, Floats]:
        """Split the error at any bandwidths into blur and noise. Their squares add up to its own.

        Parameters
        ----------
        h : array-like of shape (..., d)
            One set of bandwidths, or an array of sets.
        rough : bool, default=False
            Integrate with a quarter of the points, which is enough for a picture.

        Returns
        -------
        blur : ndarray of shape (...)
            The estimate's mean less the truth. It is negative where smoothing flattens a peak.
        noise : ndarray of shape (...)
            The estimate's standard deviation.
        """
        try:
            h = np.asarray(h, dtype=float)
        except (TypeError, ValueError):
            h = np.empty(0)
        if h.shape[-1:] != self._unit.shape or not h.size or not (np.isfinite(h) & (h > 0)).all():
            raise ValueError(f"h must hold a positive number for each of {list(self.columns)}.")
        scaled = h.reshape(-1, len(self._unit)) / self._unit
        bias, deviation = self._exact(scaled, _ROUGH_NODES if rough else NODES)
        return tuple((part * self._factor).reshape(h.shape[:-1])[()] for part in (bias, deviation))

    @cached_property
    def single(self) -> Floats:
        """The best bandwidths that are all equal on the walk's scale, of shape (d,)."""
        h = np.outer(self._ladders.max(axis=0), np.ones(len(self._unit)))
        return np.asarray(h[self._charged(h).argmin()] * self._unit)

    def judge(self, trace: Trace) -> pd.DataFrame:
        """Hold a walk at this point against the ideal.

        Parameters
        ----------
        trace : Trace
            A walk at the same point, with the same number of rows. Its tuning may be any.

        Returns
        -------
        DataFrame
            One row per column, y too:

            - `matters`, `ending`, `bandwidth`, `ideal`: the truth, and the two bandwidths.
            - `cost`: the factor by which this bandwidth alone would raise the ideal's error.
            - `width`: "too wide" or "too narrow" if it costs over 1.5 or spoils the estimate.
              Otherwise "about right" within a factor of 1.5 of the ideal, and beyond that
              "wide, at little cost" or "narrow, at little cost".
            - `reading`: of a predictor, "right", "wrong", "undecided" if it resisted or was cut
              short, or "justified" if it is wrong but the ideal is as wide, or as narrow.
            - `cause`, `reason`: why a reading is justified. Otherwise they are empty.
            - `costly`: whether it keeps the walk from the ideal: it is too wide or too narrow, or
              none is and it is among those whose small costs add up to over 1.5.
            - `spoils`: whether the bandwidth is to blame for a spoilt estimate: one with over
              2.5 times the ideal's error, and an error of over 10% of the true density. For a
              mean, that is 10% of the noise's deviation.
            - `alarm`: whether it spoils the estimate, or its reading is wrong.
        """
        if trace.columns != self.columns:
            raise ValueError(f"trace must be a walk on the columns {list(self.columns)}.")
        h, ending, matters = trace.bandwidth, np.array(trace.endings), np.array(self._matters)
        cost = self._costs(h)
        spoils = self._is_spoilt(h) & (cost >= min(cost.max(), _ALSO_TO_BLAME))
        costly, is_wide = spoils | (cost > _LITTLE_COST), h > self.bandwidth
        is_close = np.abs(np.log(h / self.bandwidth)) <= np.log(_CLOSE)
        width = np.select(
            [costly & is_wide, costly, is_close, is_wide],
            ["too wide", "too narrow", "about right", "wide, at little cost"],
            "narrow, at little cost",
        )
        if not (costly.any() or self.near_zero) and self.error_at(h) > _LITTLE_COST * self.error:
            costly = cost >= min(cost.max(), _SOME_COST)  # small faults add up
        narrowed = ending == "narrowed"
        # Only real blur excuses narrowing past the ideal. Noise, where rows are few, does not.
        worth_it = (self.bandwidth < _NEARLY_NARROW * trace.reference) & (
            (width != "too narrow") | self._does_blur
        )
        agrees = np.where(narrowed, worth_it, width != "too wide")
        is_y = np.arange(len(h)) >= self._d1
        reading = np.select(
            [is_y, ~narrowed & (ending != "ignored"), narrowed == matters, agrees],
            ["", "undecided", "right", "justified"],
            "wrong",
        )
        table = {"matters": matters, "ending": ending, "bandwidth": h, "ideal": self.bandwidth}
        table |= {"cost": cost, "width": width, "reading": reading, "costly": costly}
        table |= {"spoils": spoils, "alarm": spoils | (reading == "wrong")}
        why = [
            self._why_justified(j) if r == "justified" else ("", "") for j, r in enumerate(reading)
        ]
        table["cause"], table["reason"] = np.transpose(why)
        return pd.DataFrame(table, pd.Index(self.columns, name="column", tupleize_cols=False))

    def _why_justified(self, j: int) -> tuple[str, str]:
        blurs = self._does_blur[j]
        if self._matters[j] and blurs:
            return "weak", "Smoothing along it costs less in blur than narrowing would in noise."
        if self._matters[j]:
            return (
                "flat",
                f"Around w the {self._estimand} hardly bends along it, so wide is best here.",
            )
        if not self._divides:
            return "look-alike", "It travels with a column that matters, so narrowing it cuts blur."
        if blurs:
            return "edge", "The density falls to zero at the data's edge, so narrow is best here."
        return (
            "sparse",
            "Rows thin out along it, and a wide window would give far rows huge weights.",
        )

    def _is_spoilt(self, h: Floats) -> Mask:
        return np.asarray(self.error_at(h) > self._tolerance)

    def _costs(self, h: Floats) -> Floats:
        alone = np.where(np.eye(len(h), dtype=bool), h, self.bandwidth)
        charged = self._charged(np.vstack([alone, self.bandwidth]) / self._unit)
        # Where the truth is near zero, any error is a great many times the ideal's.
        least = max(charged[-1], self.near_zero * 0.01 * self._yardstick / self._factor, 1e-300)
        return np.maximum(charged[:-1] / least, 1)

    def _blur_on_the_way_up(self, j: int) -> Floats:
        """Per rung, the largest bias that column j has caused so far, with the others sharp."""
        h = np.tile(self._ladders[:, 0], (len(_LADDER), 1))
        h[:, j] = self._ladders[j]
        return np.maximum.accumulate(np.abs(self._exact(h, _ROUGH_NODES).bias))

    def _charged(self, h: Floats) -> Floats:
        """The error, if no bias may cancel another. No walk could find such a lucky valley."""
        bias, deviation = self._exact(h, _ROUGH_NODES)
        own = [np.interp(*column) for column in zip(h.T, self._ladders, self._blurs, strict=True)]
        return np.hypot(np.maximum(np.abs(bias), np.sum(own, axis=0)), deviation)

    def _at(self, rungs: Ints) -> Floats:
        return self._ladders[np.arange(len(self._ladders)), rungs]

    def _search(self) -> Ints:
        """One column at a time moves to the best rung nearby, until none gains by moving."""
        allowed = _FIRST_BLUR * self._yardstick / self._factor
        rungs = np.maximum((self._blurs <= allowed).sum(axis=1) - 1, 0)
        for _ in range(_MOST_SWEEPS):
            before = rungs.copy()
            for j in range(len(rungs)):
                # An idle column costs next to nothing to try, and its error may level off.
                reach = len(_LADDER) if self._exact.idle[j] else _REACH
                own = np.unique((rungs[j] + np.arange(-reach, reach + 1)).clip(0, len(_LADDER) - 1))
                tried = np.tile(rungs, (len(own), 1))
                tried[:, j] = own
                errors = self._charged(self._at(tried))
                rungs = tried[errors <= errors.min() * (1 + _LEVEL * self._exact.idle[j])][-1]
            if (rungs == before).all():
                break
        return rungs

    def _summary(self) -> Summary:
        title = f"The ideal bandwidths: an error of {brief(self.error)} in {brief(self.truth)}"
        return Summary(title, pd.DataFrame({"ideal": self.bandwidth}, list(map(str, self.columns))))


@checks.y_in_either_case
def ideal(est: Walker, x: Data, y: Data = None, truth: Example | None = None) -> Ideal:
    """Find the bandwidths of least error at one point of a known model.

    They are what the paper's theorem holds a walk against. They depend on the estimator, its
    kernel and its number of rows, but not on its tuning. The paper's estimator is taken to use
    the true f_X. Bandwidths at which two large biases happen to cancel do not count, so a lucky
    walk can have a smaller error.

    Parameters
    ----------
    est : CDRodeo, StudentizedRodeo or RegressionRodeo
        An estimator fitted to a sample of `truth`.
    x : array-like of shape (d1,)
        The predictors' values at the point.
    y : float or array-like of shape (d2,), optional
        The response's value at the point. `RegressionRodeo` takes none.
    truth : Example, default=None
        The model that the rows came from. It must be given, by name if y is not.

    Returns
    -------
    Ideal
        The ideal `bandwidth`, its `error`, and `error_at` any others.

    Raises
    ------
    ValueError
        If `est` has no walk per point or removes the trend, or if `truth` has other columns or
        lacks a true density.

    Examples
    --------
    >>> from rodeo_core import StudentizedRodeo, examples, ideal
    >>> model = examples.get("b", d1=2)  # y depends on x1 alone
    >>> est = StudentizedRodeo().fit(*model.sample(5000, seed=0))
    >>> best = ideal(est, [0, 0], 0, truth=model)
    >>> best.judge(est.trace([0, 0], 0))["ending"].tolist()
    ['narrowed', 'ignored', 'narrowed']
    >>> bool(best.error < best.error_at(best.single))
    True
    """
    if truth is None:
        raise ValueError("The ideal needs a truth, such as examples.get('b'). A table has none.")
    check_question(est, truth)
    if reason := unknown_part(est._model, truth):
        raise ValueError(reason)
    return Ideal(est, est._model.sample.encode_one(x, y), truth)
