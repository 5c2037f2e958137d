"""What the walks on a table need of its rows, whatever a, β and h0 are."""

from typing import NamedTuple

import numpy as np

from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats
from rodeo_core._rodeo.sums import Tiles, make_tiles
from rodeo_core.columns import resolution

_NARROWEST = 0.005
_NARROWEST_AT_ATOM = 0.02  # for a response with 5% of its rows on one value


class Layout(NamedTuple):
    tiles: Tiles
    floors: Floats


def layout_of(sample: Sample) -> Layout:
    return sample.derived(Layout, lambda: Layout(make_tiles(sample.rows), _floors(sample)))


def _floors(sample: Sample) -> Floats:
    """Lower bounds for the bandwidths. On tied values the test alone would shrink them for ever."""
    floors = np.empty(sample.d)
    for j, values in enumerate(sample.rows.T):
        ordered = np.sort(values)
        gap = resolution(ordered)
        if sample.columns[j].kind == "category":
            floors[j] = 0.25  # another level then weighs e^-16
        elif sample.fixed_bandwidths[j]:
            floors[j] = sample.fixed_bandwidths[j]
        elif j < sample.d1:
            floors[j] = np.clip(gap / 4, _NARROWEST, 0.5)
        else:
            run = max(2, sample.n // 20)
            has_atom = (ordered[run:] == ordered[:-run]).any()
            # At half the gap, the kernels of a rounded response merge into a smooth curve.
            floors[j] = max(gap / 2, _NARROWEST_AT_ATOM if has_atom else _NARROWEST)
    return floors
