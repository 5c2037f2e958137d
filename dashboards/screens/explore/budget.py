"""How much work Explore does unasked, and the words with which it offers the rest.

Work is foreseen from the size of the data and the tuning, as rows × columns × steps, summed over
the walks. No clock is read, so a link shows the same on every machine.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from dashboards.session.fits import DEFAULT_BETA, Fit
from dashboards.views.knobs import knob_stops
from dashboards.views.walk.results import columns_of, grid_size
from rodeo_core.diagnosis import Diagnosis

MOST_WORK = 3e10  # for each job: enough for the examples as they open, and for the lessons' links

_SAMPLES = Diagnosis.n_samples
_COARSE_CELLS = 100
_DRAWING = 40  # steps that are added for drawing a sample, since large ones are not all kept
_CAUSE_PASSES, _REMEDY_PASSES = 3, 5  # roughly how often each goes through the other samples


class Job(NamedTuple):
    """Work that adds to what is on screen."""

    label: str  # on its button
    note: str  # what is missing without it
    work: float

    @property
    def is_dear(self) -> bool:
        """Whether it must wait to be asked for."""
        return self.work > MOST_WORK


def offer(job: Job | None) -> dict[str, str]:
    """For assets/js/offer.js to show."""
    return {} if job is None else {"label": job.label, "note": job.note}


def other_samples(fit: Fit) -> Job:
    """The causes of alarms, how steady each ending is, and the band of Why."""
    tell = "how steady it is" if fit.dataset.truth is None else "why it ended so"
    return Job(
        f"Try {_others(fit)}",
        f"Repeating the walk would tell {tell}.",
        _CAUSE_PASSES * _on_other_samples(fit),
    )


def remedies(fit: Fit, searches: int) -> Job:
    """One search is for a column's reading, or for the estimate."""
    return Job(
        "Try remedies",
        f"No remedy has been tried yet. Each is tested on up to {_others(fit)}.",
        searches * _REMEDY_PASSES * _on_other_samples(fit),
    )


def reconstructions(fit: Fit) -> Job:
    """The curve of each slice that has a walk of its own at every point."""
    shown = columns_of(fit)
    count = len(shown) * grid_size(fit, shown)
    note = f"The slices lack the curve with a walk at each of their {count:,} points."
    return Job("Walk at every point", note, count * _walk(fit))


def rates(fit: Fit, swept: str, values: Sequence[float]) -> Job:
    """The endings on other samples, at these values of one setting."""
    return Job(
        "Count the endings",
        f"Counting the endings on {_others(fit)} takes {_SAMPLES * len(values):,} walks.",
        sum(_on_other_samples(fit, **{swept: value}) for value in values),
    )


def first_sweep(fit: Fit, swept: str) -> Job:
    """The walk on this sample, at every position of one slider. Along n there is none."""
    values = [] if swept == "n" else knob_stops(swept, fit.method)
    return Job(
        "Draw the sweep",
        f"This sweep takes {len(values)} walks.",
        sum(_walk(fit, 0, **{swept: value}) for value in values),
    )


def first_map(fit: Fit) -> Job:
    """The coarsest."""
    note = f"A coarse map takes up to {_COARSE_CELLS} walks."
    return Job("Draw the map", note, _COARSE_CELLS * _walk(fit))


def map_cells(fit: Fit, count: int) -> Job:
    """The cells of a map that have not been walked yet."""
    return Job(
        "Fill in the map",
        f"This map is coarse. The full one takes a walk at {count:,} more points.",
        count * _walk(fit),
    )


def _others(fit: Fit) -> str:
    return f"{_SAMPLES} {'resamples' if fit.dataset.truth is None else 'other samples'}"


def _on_other_samples(fit: Fit, **changes: Any) -> float:
    return _SAMPLES * _walk(fit, _DRAWING, **changes)


def _walk(fit: Fit, more_steps: int = 0, **changes: Any) -> float:
    """A walk may cross the range of the slider for h₀, and more if it starts outside."""
    rows: float = changes.pop("n", len(fit.dataset.Y))
    tuning, (low, high) = replace(fit.tuning, **changes), fit.method.starts
    start = tuning.h0 or low
    steps = math.log(min(low, start) / max(high, start), tuning.beta or DEFAULT_BETA)
    return rows * len(fit.names) * (steps + more_steps)
