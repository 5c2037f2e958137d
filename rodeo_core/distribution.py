"""The law of a single response at given x's: a density on a grid, and values with probabilities."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from rodeo_core._base import checks
from rodeo_core._base.results import Result, Summary, brief, counted
from rodeo_core._base.types import Data, Floats, Mask

Bounds = tuple[float | None, float | None]

_MODE_PROMINENCE = 0.1  # of the highest peak; smaller bumps are not reported
_PRINTED = 5  # rows


@dataclass(frozen=True, repr=False)
class Distribution(Result):
    """The law of y at each of m rows, as an estimator's `distribution` returns it.

    A law is a density on a grid and, where y is not continuous, values that have a probability
    of their own. The density's integral by the trapezoid rule and those probabilities add up
    to 1. Everything is in y's units. Dates and durations count in days, and a label is its
    position in the estimator's `columns_[-1].levels`.

    Attributes
    ----------
    grid : ndarray of shape (g,)
        Increasing and unevenly spaced values of y, the same for all rows.
    pdf : ndarray of shape (m, g)
        Each row's density on the grid.
    outside : ndarray of bool, shape (m,)
        The rows far from the data, whose laws are guesses.
    values : ndarray of shape (k,) or None
        The values that have a probability of their own, in order, if there are any.
    probabilities : ndarray of shape (m, k) or None
        Each row's probability of each of `values`.

    Examples
    --------
    >>> from rodeo_core import StudentizedRodeo, examples
    >>> X, Y = examples.get("bimodal", d1=1).sample(2000, seed=0)  # at x = 0, y is near ±1
    >>> law = StudentizedRodeo().fit(X, Y).distribution([[0.0]])
    >>> sorted(law.modes[0].round().tolist())
    [-1.0, 1.0]
    >>> law.hdr(0.8)[0].shape  # two intervals, each with a start and an end
    (2, 2)
    """

    grid: Floats
    pdf: Floats
    outside: Mask | None = None
    values: Floats | None = None
    probabilities: Floats | None = None

    @cached_property
    def is_discrete(self) -> bool:
        """Whether `values` are all that y can take. The density is then zero."""
        return self.values is not None and not self.pdf.any()

    @cached_property
    def cdf(self) -> Floats:
        """Each row's probability of each grid value or less, of shape (m, g)."""
        if self.values is None:
            return self._smooth_cdf
        return self._smooth_cdf + self._stepped[:, np.searchsorted(self.values, self.grid, "right")]

    @property
    def mean(self) -> Floats:
        """Each row's mean of y, of shape (m,)."""
        knots, cdf = self._knots
        return np.diff(cdf) @ (knots[:-1] + np.diff(knots) / 2)

    @property
    def modes(self) -> list[Floats]:
        """Per row, the places of its clear peaks, highest first. Lumps come before the rest."""
        if self.values is None or self.probabilities is None:
            return [_peaks(self.grid, density) for density in self.pdf]
        if self.is_discrete:
            return [_peaks(self.values, chances) for chances in self.probabilities]
        lumps = [
            self.values[np.argsort(-p)[: (p > _MODE_PROMINENCE).sum()]] for p in self.probabilities
        ]
        return [
            np.append(own, _peaks(self.grid, f)) for own, f in zip(lumps, self.pdf, strict=True)
        ]

    def quantile(self, q: Data) -> Floats:
        """Find the values below which y falls with given probabilities.

        Parameters
        ----------
        q : float or array-like of shape (k,)
            Probabilities from 0 to 1. The median is at 0.5.

        Returns
        -------
        ndarray of shape (m,) or (m, k)
            Each row's quantiles, in y's units.

        Raises
        ------
        ValueError
            If a probability lies outside 0 to 1.
        """
        levels = np.asarray(q, dtype=float)
        if not ((levels >= 0) & (levels <= 1)).all():
            raise ValueError(f"q must lie between 0 and 1; got {q!r}.")
        return np.array([self._invert(cdf, levels) for cdf in self._knots[1]])

    def hdr(self, level: float = 0.9) -> list[Floats]:
        """Find each row's highest-density region: the smallest that holds `level` of the mass.

        Parameters
        ----------
        level : float, default=0.9
            The probability that the region holds, between 0 and 1.

        Returns
        -------
        list of m ndarrays of shape (k, 2)
            The start and end of each interval, in y's units. A law with several peaks may need
            several intervals.
        """
        level, regions = checks.number("level", level, 0, 1), []
        knots, cdf = self._knots
        for masses in np.diff(cdf):
            # A value's own probability has no width, so the likeliest of those come first.
            order = np.argsort(-masses / np.maximum(np.diff(knots), 1e-200), kind="stable")
            inside = np.zeros(len(masses) + 2, bool)
            inside[1 + order[: np.searchsorted(np.cumsum(masses[order]), level) + 1]] = True
            if self.is_discrete:  # nothing lies between two neighbouring values
                inside[2:-1:2] = inside[1:-2:2] & inside[3::2]
            regions.append(knots[np.flatnonzero(np.diff(inside))].reshape(-1, 2))
        return regions

    def sample(self, k: int = 1, seed: int | None = None) -> Floats:
        """Draw values of y at random from each row's law.

        Parameters
        ----------
        k : int, default=1
            The number of draws per row.
        seed : int, optional
            Makes the draws repeatable.

        Returns
        -------
        ndarray of shape (m, k)
            The draws, in y's units.
        """
        rng, k = np.random.default_rng(seed), checks.count("k", k)
        return np.array([self._invert(cdf, rng.random(k)) for cdf in self._knots[1]])

    def pdf_at(self, y: Data) -> Floats:
        """Read each row's density at given values of y.

        Parameters
        ----------
        y : float or array-like of shape (m,) or (m, k)
            One value for all rows, one for each row, or k for each row.

        Returns
        -------
        ndarray of shape (m,) or (m, k)
            The density per unit of y, which is 0 beyond the grid. At one of `values`, it is
            that value's probability.
        """
        density = self._read(self.pdf, y, right=0)
        if self.values is None:
            return density
        return np.where(np.isin(self._places(y), self.values), self.probability_at(y), density)

    def cdf_at(self, y: Data) -> Floats:
        """Read each row's probability of y or less.

        Parameters
        ----------
        y : float or array-like of shape (m,) or (m, k)
            One value for all rows, one for each row, or k for each row.

        Returns
        -------
        ndarray of shape (m,) or (m, k)
            Probabilities from 0 to 1.
        """
        return self._read(self._smooth_cdf, y) + self._of_values_up_to(y, "right")

    def probability_at(self, y: Data) -> Floats:
        """Read each row's probability of exactly y.

        Parameters
        ----------
        y : float or array-like of shape (m,) or (m, k)
            One value for all rows, one for each row, or k for each row.

        Returns
        -------
        ndarray of shape (m,) or (m, k)
            Probabilities, which are 0 except at one of `values`.
        """
        return self._of_values_up_to(y, "right") - self._of_values_up_to(y, "left")

    def _summary(self) -> Summary:
        chances = None if self.probabilities is None else self.probabilities[:_PRINTED]
        head = Distribution(self.grid, self.pdf[:_PRINTED], None, self.values, chances)
        table = pd.DataFrame(head.quantile([0.05, 0.5, 0.95]), columns=["5%", "median", "95%"])
        table.insert(0, "mean", head.mean)
        response = self._origin[0].columns_[-1] if self._origin else None
        if self.is_discrete and self.values is not None:
            levels = response.labels if response else ()
            if len(levels) == len(self.values) or len(self.values) == 2:
                labels = levels or [brief(value) for value in self.values]
                table = pd.DataFrame(chances, columns=[f"P({label})" for label in labels])
        far = 0 if self.outside is None else int(self.outside.sum())
        notes = [f"Far from the data, and so a guess: {counted(far, 'row')}."] * bool(far)
        notes += ["Values are in days."] * bool(response and response.unit_name)
        title = (
            f"The law of {response.name if response else 'y'} at {counted(len(self.pdf), 'row')}"
        )
        return Summary(title, table, notes, len(self.pdf))

    @cached_property
    def _stepped(self) -> Floats:
        """(m, k + 1): the probability of the first 0, 1, … values."""
        chances = np.empty((len(self.pdf), 0)) if self.probabilities is None else self.probabilities
        return np.pad(np.cumsum(chances, axis=1), ((0, 0), (1, 0)))

    @cached_property
    def _smooth_cdf(self) -> Floats:
        mass = cumulative_trapezoid(self.pdf, self.grid, initial=0)
        total = mass[:, -1:]
        return np.asarray(mass / np.where(total > 0, total, 1) * (1 - self._stepped[:, -1:]))

    @cached_property
    def _knots(self) -> tuple[Floats, Floats]:
        """The CDF as a broken line. It rises straight up at each of `values`, listed twice."""
        if self.values is None:
            return self.grid, self.cdf
        knots = np.sort(np.append(np.union1d(self.grid, self.values), self.values))
        cdf, before = self.cdf_at(knots[None]), np.flatnonzero(np.diff(knots) == 0)
        cdf[:, before] -= np.diff(self._stepped)
        cdf = np.maximum.accumulate(cdf.clip(0), axis=1)  # rounding must not make it dip
        return knots, cdf / cdf[:, -1:]

    def _places(self, y: Data) -> Floats:
        places = np.asarray(y, dtype=float)
        return np.broadcast_to(places, (len(self.pdf), *places.shape[1:]))

    def _of_values_up_to(self, y: Data, side: Literal["left", "right"]) -> Floats:
        places = self._places(y)
        counts = np.searchsorted([] if self.values is None else self.values, places, side)
        taken = np.take_along_axis(self._stepped, counts.reshape(len(places), -1), axis=1)
        return taken.reshape(places.shape)

    def _read(self, curves: Floats, y: Data, right: float | None = None) -> Floats:
        pairs = zip(self._places(y), curves, strict=True)
        return np.array([np.interp(at, self.grid, curve, 0, right) for at, curve in pairs])

    def _invert(self, cdf: Floats, levels: Floats) -> Floats:
        # The CDF is flat where there is no mass; a level belongs to the first cell that reaches it.
        knots = self._knots[0]
        cell = np.searchsorted(cdf, np.maximum(levels, 1e-300)).clip(1, len(cdf) - 1) - 1
        part = (levels - cdf[cell]) / (cdf[cell + 1] - cdf[cell])
        places = knots[cell] + part * (knots[cell + 1] - knots[cell])
        return np.asarray(knots[cell] if self.is_discrete else places)


def _peaks(places: Floats, heights: Floats) -> Floats:
    from scipy.signal import find_peaks  # slow to import, and needed only here

    padded = np.pad(heights, 1)  # so that a peak on a bound counts
    peaks = find_peaks(padded, prominence=_MODE_PROMINENCE * heights.max())[0] - 1
    return places[peaks[np.argsort(-heights[peaks])]]
