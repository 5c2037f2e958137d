"""The exact error over two bandwidths, as contours. Places are fractions of the two log axes.

The other bandwidths are held at their ideal. So the ground does not depend on the tuning, and
every walk crosses the same one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator
from numpy.typing import NDArray
from scipy.interpolate import RectBivariateSpline
from scipy.ndimage import distance_transform_edt

from dashboards.ui.arrays import Floats
from dashboards.ui.charts import Spec
from dashboards.ui.plotting import tick_label
from rodeo_core.diagnosis import Ideal

Mask = NDArray[np.bool_]

_KNOTS, _CELLS = 19, 181  # along each axis: where the error is computed, and where it is drawn
_ROUND_LEVELS = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))
_MOST_LEVELS = 10
_TALLEST = 300  # times the lowest contour; above that, all is equally bad
_SPOTS = 40  # places offered for one label


@dataclass(frozen=True)
class Frame:
    """Which two columns, and the range of each one's bandwidth."""

    pair: tuple[int, int]
    low: tuple[float, float]
    high: tuple[float, float]

    @classmethod
    def around(cls, pair: tuple[int, int], marks: Floats, paths: Floats) -> "Frame":
        """With room around the `marks` (m, d), and stretched only if `paths` would leave it."""
        marks, paths = marks[:, pair], paths[:, pair]
        low, high = marks.min(axis=0) / 2.6, marks.max(axis=0) * 1.35
        # It grows by doubling, so that it mostly stays put while a slider moves.
        low /= 2 ** np.ceil(np.log2(1.2 * low / paths.min(axis=0))).clip(0)
        high *= 2 ** np.ceil(np.log2(1.1 * paths.max(axis=0) / high)).clip(0)
        return cls(pair, tuple(low.tolist()), tuple(high.tolist()))

    def places(self, h: Floats) -> Floats:
        """(..., 2), of whole sets of bandwidths (..., d)."""
        return np.log(h[..., self.pair] / self.low) / np.log(np.divide(self.high, self.low))

    def bandwidths(self, places: Floats, others: Floats) -> Floats:
        """Whole sets (..., d) at `places` (..., 2), with the rest taken from `others` (d,)."""
        h = np.tile(others, (*places.shape[:-1], 1))
        h[..., self.pair] = self.low * np.divide(self.high, self.low) ** places
        return h


def ground(best: Ideal, frame: Frame, negligible: float) -> Spec:
    """No contour is drawn for an error under `negligible`."""
    lowest = max(1.15 * best.error, negligible)
    blur, noise = _blur_and_noise(best, frame, lowest)
    error, balance = np.hypot(blur, noise), blur / noise
    levels = _levels(lowest, min(error.max(), _TALLEST * lowest))
    heights = np.log(error)
    reachable = _under_the_cap(best, frame)
    counts = reachable & (error > negligible)
    valley = _valley(blur, noise, max(best.error, negligible), counts)
    return {
        "bands": [
            {
                "level": level,
                "text": tick_label(level),
                "rings": _rings(heights, np.log(level), np.inf),
                "spots": _some(_lines(np.where(reachable, heights, np.nan), np.log(level))),
            }
            for level in levels
        ],
        "noisy": _rings(np.where(error > negligible, balance, np.nan), -1, 1),
        "noiseSpots": _deep_inside(counts & (np.abs(balance) < 0.5)),
        "blurSpots": _deep_inside(counts & (np.abs(balance) > 2)),
        "calmSpots": _deep_inside(reachable & ~counts),
        "valley": [line.ravel() for line in valley],
        "valleySpots": _some(valley),
    }


def _blur_and_noise(best: Ideal, frame: Frame, lowest: float) -> tuple[Floats, Floats]:
    """At each cell, across by up. Unlike the error, both are smooth, so a few knots suffice."""
    knots, cells = np.linspace(0, 1, _KNOTS), np.linspace(0, 1, _CELLS)
    blur, noise = best.split_at(frame.bandwidths(_lattice(knots), best.bandwidth), rough=True)

    def between_knots(values: Floats) -> Floats:
        return np.asarray(RectBivariateSpline(knots, knots, values)(cells, cells))

    # Where the truth is near zero, the blur spans decades. Arcsinh is a log that keeps its sign.
    scale, faintest = max(abs(best.truth), lowest), lowest / 100
    return (
        scale * np.sinh(between_knots(np.arcsinh(blur / scale))),
        np.exp(between_knots(np.log(np.clip(noise, faintest, 1e6 * lowest)))),
    )


def _lattice(along: Floats) -> Floats:
    return np.stack(np.meshgrid(along, along, indexing="ij"), axis=-1)


def _under_the_cap(best: Ideal, frame: Frame) -> Mask:
    cells, (across, up) = np.linspace(0, 1, _CELLS), frame.places(best.cap)
    return np.logical_and.outer(cells <= across, cells <= up)


def _levels(low: float, high: float) -> list[float]:
    """Round numbers, as close together as the eye can follow."""
    decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(max(low, high)))) + 1)
    for leads in _ROUND_LEVELS:
        levels = [float(f"{lead}e{decade}") for decade in decades for lead in leads]
        if len(levels := [level for level in levels if low <= level <= high]) <= _MOST_LEVELS:
            break
    return levels


def _valley(blur: Floats, noise: Floats, least: float, counts: Mask) -> list[Floats]:
    """Where the blur passes through zero, though narrower bandwidths had much of it."""
    ridge = np.maximum.accumulate(np.maximum.accumulate(np.abs(blur), axis=0), axis=1)
    is_deep = counts & (ridge > 2 * np.maximum(noise, least))
    lines = _lines(np.where(is_deep, blur, np.nan), 0)
    return [line for line in lines if len(line) > _CELLS / 15]


def _lines(heights: Floats, level: float) -> list[Floats]:
    found = contour_generator(z=heights.T, line_type="Separate").lines(level)
    return [np.asarray(line) / (_CELLS - 1) for line in found]


def _rings(heights: Floats, low: float, high: float) -> list[Floats]:
    """The outlines and holes of the area between two heights, each as x, y, x, y and so on."""
    found = contour_generator(z=heights.T, fill_type="OuterOffset").filled(low, high)
    return [
        ring.ravel() / (_CELLS - 1)
        for points, at in zip(found[0], found[1], strict=True)
        for ring in np.split(np.asarray(points), np.asarray(at)[1:-1])
    ]


def _some(lines: Sequence[Floats]) -> list[list[float]]:
    points = np.vstack([np.empty((0, 2)), *lines])
    return list(points[:: 1 + len(points) // _SPOTS].round(3).tolist())


def _deep_inside(area: Mask) -> list[list[float]]:
    """Places in an area, the farthest from its edge first. A sliver gets none."""
    stride = 6
    depth = distance_transform_edt(np.pad(area, 1))[1:-1, 1:-1][::stride, ::stride].ravel()
    places = _lattice(np.linspace(0, 1, _CELLS)[::stride]).reshape(-1, 2)
    order = np.argsort(-depth, kind="stable")[: 4 * _SPOTS]
    return list(places[order[depth[order] > stride]].round(3).tolist())
