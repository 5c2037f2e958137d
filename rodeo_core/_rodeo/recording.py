"""From a walk's snapshots to its record in the data's units."""

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.endings import endings_of, named
from rodeo_core._rodeo.walk import Rules, Snapshot, Stop
from rodeo_core.columns import GAP
from rodeo_core.trace import Step, Trace


def stop_names(stops: Ints) -> tuple[str, ...]:
    """A step calls both kinds of stop by a test "test"."""
    return tuple("test" if code == Stop.ONE_WAY else Stop(code).name.lower() for code in stops)


def build_trace(
    history: list[Snapshot],
    point: Floats,
    rules: Rules,
    sample: Sample,
    nearest_row: float,
    reference: Floats,
) -> Trace:
    """The trace of a walk whose batch was the one scaled `point`."""
    unit, factor = sample.units(point[None])[0], float(sample.density_factor(point[None])[0])
    steps = tuple(
        Step(
            phase=shot.phase,
            round=shot.round,
            trial=rules.bandwidths(shot.trial[0]) * unit,
            z=shot.probe.z[0] * factor / unit,
            threshold=shot.probe.threshold[0] * factor / unit,
            tested=shot.tested[0],
            bandwidth=rules.bandwidths(shot.levels[0]) * unit,
            reverse_set=shot.growing[0],
            direct_set=shot.shrinking[0],
            stops=stop_names(shot.stops[0]),
            estimate=float(shot.estimate[0]) * factor,
        )
        for shot in history
    )
    end = history[-1]
    return Trace(
        columns=tuple(sample.names),
        steps=steps,
        cap=rules.cap * unit,
        unit=unit,
        standard_error=float(end.probe.error[0]) * factor,
        effective_rows=float(end.probe.rows[0]),
        outside=((point < sample.ranges[0] - 1e-9) & (point != GAP))
        | (point > sample.ranges[-1] + 1e-9),
        nearest_row=nearest_row,
        reference=reference * unit,
        endings=tuple(named(endings_of(end.levels[0], end.stops[0], rules, reference)).tolist()),
    )
