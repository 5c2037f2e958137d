"""The record of one walk, in the data's units."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rodeo_core._base.results import Result, Summary, brief, counted
from rodeo_core._base.types import Floats, Mask

ENDINGS = ("narrowed", "resisted", "ignored", "cut short")


@dataclass(frozen=True)
class Step:
    """One test of a walk, and the move that followed it.

    Every array has one entry for each of the d columns, x first, and is in the data's units.

    Attributes
    ----------
    phase : {"start", "reverse", "direct", "end"}
        "start" sorts the columns into two sets, "reverse" widens bandwidths, "direct" narrows
        them, and "end" only records where they ended.
    round : int
        The round of the walk, counted from 1.
    trial : ndarray of shape (d,)
        The bandwidths at which the test was made.
    z : ndarray of shape (d,)
        Z, the derivative of the estimate with respect to each bandwidth.
    threshold : ndarray of shape (d,)
        λ, the size that Z must exceed for a column to fire.
    tested : ndarray of bool, shape (d,)
        The columns whose test counted.
    bandwidth : ndarray of shape (d,)
        The bandwidths after the move.
    reverse_set, direct_set : ndarray of bool, shape (d,)
        The columns that are still to widen, and still to narrow, after the move.
    stops : tuple of str
        Per column, "moving", or what stopped it: "test", "cap", "floor" or "emergency".
    estimate : float
        The density, or the mean, at the point after the move.
    """

    phase: str
    round: int
    trial: Floats
    z: Floats
    threshold: Floats
    tested: Mask
    bandwidth: Floats
    reverse_set: Mask
    direct_set: Mask
    stops: tuple[str, ...]
    estimate: float

    @property
    def evidence(self) -> Floats:
        """|Z|/λ for each column, of shape (d,). A column fires above 1."""
        return evidence(self.z, self.threshold)


@dataclass(frozen=True, repr=False)
class Trace(Result):
    """Every step of the walk at one point, as an estimator's `trace` returns it.

    Every array has one entry for each of the d columns, x first, and is in the data's units.

    Attributes
    ----------
    columns : tuple
        The columns' names.
    steps : tuple of Step
        The tests and moves, in order.
    cap : ndarray of shape (d,)
        The widest that each bandwidth may grow.
    unit : ndarray of shape (d,)
        Divide a bandwidth by this to get it on the walk's own scale, which is that of `h0`.
    standard_error : float
        That of `estimate` at the final bandwidths. It leaves out bias.
    effective_rows : float
        How many equally weighted rows the estimate is worth.
    outside : ndarray of bool, shape (d,)
        The columns in which the point lies beyond every row.
    nearest_row : float
        The distance to the nearest row, in bandwidths no wider than the automatic h0.
    reference : ndarray of shape (d,)
        The automatic h0. A column is read against it, wherever the walk started.
    endings : tuple of str
        How each column's walk ended:

        - "narrowed": its test took it below the automatic h0, or held it there.
        - "resisted": its test stopped it on the way up. That is neither a detection nor a miss.
        - "ignored": its test let it widen to the cap.
        - "cut short": a stop halted it while its test asked for more, so the walk could not tell.
    slope, slope_error : ndarray of shape (d,), or None
        For `RegressionRodeo`, the local line's slope along each column, and its standard error.
        It is an average over the final window. Both are NaN for a category, or at a gap.
    """

    columns: tuple[Hashable, ...]
    steps: tuple[Step, ...]
    cap: Floats
    unit: Floats
    standard_error: float
    effective_rows: float
    outside: Mask
    nearest_row: float
    reference: Floats
    endings: tuple[str, ...] = ()
    slope: Floats | None = None
    slope_error: Floats | None = None

    @property
    def estimate(self) -> float:
        """The density, or the mean, at the point, at the final bandwidths."""
        return self.steps[-1].estimate

    @property
    def bandwidth(self) -> Floats:
        """The final bandwidths, of shape (d,)."""
        return self.steps[-1].bandwidth

    @property
    def stop_reason(self) -> str:
        """`"emergency"` or `"floor"` if that bound cut a column short, else `"settled"`."""
        return next(
            (why for why in ("emergency", "floor") if why in self.steps[-1].stops), "settled"
        )

    @property
    def narrowed(self) -> Mask:
        """A mask (d,) of the columns read as relevant: those that ended below the automatic h0."""
        return self.below_reference(self.bandwidth)

    def below_reference(self, bandwidth: Floats) -> Mask:
        """Tell which of some bandwidths would be read as narrowed.

        Parameters
        ----------
        bandwidth : ndarray of shape (d,)
            Bandwidths in the data's units, such as those of a step.

        Returns
        -------
        ndarray of bool, shape (d,)
            True where a bandwidth is below the automatic h0.
        """
        return relative(bandwidth, self.reference) < 1

    def deciding_step(self, j: int) -> int:
        """Find the test that decided how a column is read.

        Parameters
        ----------
        j : int
            The column's position in `columns`.

        Returns
        -------
        int
            The position in `steps` of the test that last took the column across the automatic
            h0, or else of the last that left it where it is.
        """
        below = [self.below_reference(step.bandwidth)[j] for step in self.steps]
        tests = [t for t, step in enumerate(self.steps) if step.tested[j]]
        crossings = [t for t in tests if t and below[t] != below[t - 1]]
        # A Reverse test can only refuse to widen, which decides nothing above the automatic h0.
        others = [t for t in tests if below[-1] or self.steps[t].phase != "reverse"]
        return (crossings or others)[-1]

    @property
    def readings(self) -> tuple[str, ...]:
        """Per column, against the automatic h0: "narrowed", "widened" or "kept".

        One that the emergency stop left at its start, and that is not narrow, is "held".
        """
        sides = np.sign(relative(self.bandwidth, self.reference) - 1).astype(int)
        unmoved = self.bandwidth >= self.steps[0].bandwidth
        held = (np.array(self.steps[-1].stops) == "emergency") & unmoved & (sides >= 0)
        words = np.array(["kept", "widened", "narrowed"])[sides]
        return tuple(np.where(held, "held", words).tolist())

    @property
    def far_from_data(self) -> bool:
        """Whether the point lies so far from the rows that the estimate is a guess."""
        # Within the data, the nearest row is at most about one bandwidth away in each column.
        return bool(self.outside.any() or self.nearest_row > 2 + np.sqrt(len(self.columns)))

    def _summary(self) -> Summary:
        title = (
            f"A walk of {counted(len(self.steps) - 1, 'step')} ({self.stop_reason}): "
            f"{'density' if self.slope is None else 'mean'} {brief(self.estimate)}, "
            f"standard error {self.standard_error:.2g}"
        )
        table = pd.DataFrame(
            {
                "start": self.steps[0].bandwidth,
                "bandwidth": self.bandwidth,
                "ending": self.endings or self.readings,
            },
            list(map(str, self.columns)),
        )
        if self.slope is not None:
            table = table.assign(slope=self.slope, slope_error=self.slope_error)
        return Summary(title, table, ["The point is far from the data."] * self.far_from_data)

    def to_frame(self) -> pd.DataFrame:
        """Lay the walk out as a table.

        Returns
        -------
        DataFrame
            One row per `step` and `column`, with the attributes of `Step`. Its `stops` are in
            the column `stop`.
        """
        parts = [
            pd.DataFrame({"step": number, "column": list(self.columns), **vars(step)})
            for number, step in enumerate(self.steps)
        ]
        return pd.concat(parts, ignore_index=True).rename(columns={"stops": "stop"})


def relative(bandwidth: Floats, reference: Floats) -> Floats:
    """A bandwidth that comes back to the reference equals it, whatever the rounding."""
    ratios = bandwidth / reference
    return np.where(np.abs(ratios - 1) < 1e-9, 1.0, ratios)


def evidence(z: Floats, threshold: Floats) -> Floats:
    return np.divide(np.abs(z), threshold, out=np.zeros_like(z), where=threshold > 0)
