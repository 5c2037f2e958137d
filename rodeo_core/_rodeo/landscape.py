"""The evidence for one column as its bandwidth varies."""

import numpy as np
import pandas as pd

from rodeo_core._base.types import Floats
from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.trace import Trace, evidence


def evidence_landscape(
    fitted: Fitted, point: Floats, trace: Trace, j: int, during: int = 1, size: int = 120
) -> tuple[pd.DataFrame, Floats]:
    """Along the round `during` of the walk. Also each row's bandwidths, on the walk's scale."""
    # Where two tests share this column's bandwidth, the later one decided its move.
    tests = {
        s.trial[j]: (i, s) for i, s in enumerate(trace.steps) if s.round == during and s.tested[j]
    }
    numbers, steps = zip(*(tests[h] for h in sorted(tests)), strict=True)
    visited = np.log([step.trial / trace.unit for step in steps])
    low = min(visited[0, j] - 0.7, np.log(fitted.rules.cap[j]) - 4)
    high = max(visited[-1, j], np.log(fitted.rules.cap[j])) + 0.2
    own = np.append(visited[:, j], np.linspace(low, high, size))
    order = np.argsort(own, kind="stable")
    # The other bandwidths follow the walk, so that each of its tests lies on the curve.
    h = np.exp([np.interp(own, visited[:, j], other) for other in visited.T]).T
    h[:, j] = np.exp(own)
    probe = fitted.probe(np.broadcast_to(point, h.shape), h)
    landscape = {
        "bandwidth": h[:, j] * trace.unit[j],
        "evidence": evidence(probe.z, probe.threshold)[:, j],
        "step": pd.array([*numbers, *[None] * size], dtype="Int64"),
    }
    return pd.DataFrame(landscape).iloc[order].reset_index(drop=True), h[order]
