"""The record of one walk, in the data's units."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rodeo_core._base.results import Result, Summary, brief, counted
from rodeo_core._base.types import Floats, Mask


@dataclass(frozen=True)
class Step:
    """One test and the move that followed. Arrays hold one entry per column, x first."""

    phase: str  # "start", "reverse", "direct" or "end"
    round: int
    trial: Floats  # the bandwidths at which z and threshold were computed
    z: Floats
    threshold: Floats
    tested: Mask  # the columns whose test counted
    bandwidth: Floats  # from here on: the state after the move
    reverse_set: Mask
    direct_set: Mask
    stops: tuple[str, ...]  # "moving", "test", "cap", "floor" or "emergency"
    estimate: float

    @property
    def evidence(self) -> Floats:
        """|Z|/λ. A column fires above 1."""
        return evidence(self.z, self.threshold)


@dataclass(frozen=True, repr=False)
class Trace(Result):
    """Every step of the walk at one point. Divide a bandwidth by `unit` for the walk's scale."""

    columns: tuple[Hashable, ...]
    steps: tuple[Step, ...]
    cap: Floats
    unit: Floats
    standard_error: float
    effective_rows: float
    outside: Mask  # the columns in which the point lies beyond every row
    nearest_row: float  # its distance, in final bandwidths capped at the starting ones
    reference: Floats  # the automatic h0, against which a column is read wherever it started

    @property
    def estimate(self) -> float:
        return self.steps[-1].estimate

    @property
    def bandwidth(self) -> Floats:
        return self.steps[-1].bandwidth

    @property
    def stop_reason(self) -> str:
        """`"emergency"` or `"floor"` if that bound cut a column short, else `"settled"`."""
        return next(
            (why for why in ("emergency", "floor") if why in self.steps[-1].stops), "settled"
        )

    @property
    def narrowed(self) -> Mask:
        """The columns read as relevant: those that ended below the automatic h0."""
        return self.below_reference(self.bandwidth)

    def below_reference(self, bandwidth: Floats) -> Mask:
        return relative(bandwidth, self.reference) < 1

    def deciding_step(self, j: int) -> int:
        """The test that last took column j across the automatic h0, or else last left it be."""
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
        # Within the data, the nearest row is at most about one bandwidth away in each column.
        return bool(self.outside.any() or self.nearest_row > 2 + np.sqrt(len(self.columns)))

    def _summary(self) -> Summary:
        title = (
            f"A walk of {counted(len(self.steps) - 1, 'step')} ({self.stop_reason}): density "
            f"{brief(self.estimate)}, standard error {self.standard_error:.2g}"
        )
        table = pd.DataFrame(
            {
                "start": self.steps[0].bandwidth,
                "bandwidth": self.bandwidth,
                "reading": self.readings,
            },
            list(map(str, self.columns)),
        )
        return Summary(title, table, ["The point is far from the data."] * self.far_from_data)

    def to_frame(self) -> pd.DataFrame:
        """One row per step and column."""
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
