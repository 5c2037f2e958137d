"""The whole law of y: first which atom it takes, if any, and then where else it lies.

The chances of the atoms come from a third pooled walk, whose values are their classes. Those of
yes and no, and of small counts, follow the trend.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.grids import Axis
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Floats, Ints
from rodeo_core._rodeo.probes import singles
from rodeo_core._tables.families.family import Family
from rodeo_core._tables.families.support import SHARE, Support
from rodeo_core._tables.law import tabulation
from rodeo_core._tables.law.chances import Following, tilted
from rodeo_core._tables.law.shape import ANCHORS, TAIL, Rows, Shape, fit_shape
from rodeo_core._tables.law.sums import run_weights
from rodeo_core._tables.law.walk import CLASS_SPACING, Anchors, Smoother, walk_classes
from rodeo_core._tables.links import Link
from rodeo_core.columns import Column
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import portion

_FEWEST_FOR_A_SHAPE = 5
_CHUNK = 2000
_MOST_RANGES = 10  # of the data, that a law of whole numbers reaches beyond the largest


class Response(NamedTuple):
    column: Column
    support: Support
    usual: Floats  # the share of each class, whatever x is
    chooser: Smoother | None  # of the classes
    shape: Shape | None  # of the values that are no atom
    following: Following | None = None
    link: Link | None = None  # of counts too many to be atoms, whose law gets the trend's mean

    def density(self, rows: Rows, tail: float = TAIL) -> Floats:
        """A probability at an atom. Elsewhere a density of the scaled y."""
        classes = self.classes(rows)
        density, other = np.ones(len(classes)), np.flatnonzero(classes == len(self.support.atoms))
        if self.following is not None:
            return self._chances(rows, tail)[np.arange(len(classes)), classes]
        if self.chooser is not None:
            chances = self.chooser.density(
                rows.points, CLASS_SPACING * classes.astype(float), rows.blocks
            )
            density = (1 - tail) * chances + tail * self.usual[classes]
        if self.shape is not None and rows.blur is not None:
            density[other] *= tabulation.blurred_density(self.shape, rows.take(other), tail)
        elif self.shape is not None:
            density[other] *= self.shape.density(rows.take(other), tail)
        return density

    def classes(self, rows: Rows) -> Ints:
        return self.support.classes(self.column.numbers(rows.y))

    def means(self, rows: Rows, sample: Sample, n_jobs: int | None) -> Floats:
        if self.shape is not None and self.support.is_continuous and self.support.limits != SHARE:
            return tabulation.means(self.shape, rows, self.column, n_jobs)
        chunks = np.array_split(np.arange(len(rows.y)), 1 + len(rows.y) // _CHUNK)
        laws = (self.law(rows.take(some), sample, (None, None), n_jobs) for some in chunks)
        return np.concatenate([one.mean for one in laws])

    def law(self, rows: Rows, sample: Sample, bounds: Bounds, n_jobs: int | None) -> Distribution:
        atoms, axis = self.support.atoms, Axis.of(sample, bounds)
        chances = self._chances(rows)
        if self.shape is None:
            kept = (atoms >= axis.limits[0]) & (atoms <= axis.limits[1])
            return _discrete(atoms[kept], chances[:, :-1][:, kept])
        half = 0.5 * self.support.whole  # a whole number owns the stretch that rounds to it
        low, high = self.support.limits
        low = max(axis.limits[0], -np.inf if low is None else low)
        high = min(axis.limits[1], np.inf if high is None else high)
        if half:  # on a log scale the tail reaches millions of values, too many to list
            least, most = self.column.numbers(sample.ranges[[0, -1], -1])
            low, high = np.ceil(low), np.floor(min(high, most + _MOST_RANGES * (most - least)))
        axis = Axis.between(self.column, low - half, high + half)
        rest = Distribution(*tabulation.tabulate(self.shape, rows, axis, n_jobs))
        if not half:
            rest.pdf[:] *= chances[:, -1:]
            return (
                replace(rest, values=atoms, probabilities=chances[:, :-1]) if len(atoms) else rest
            )
        values = np.union1d(np.arange(*np.round(rest.grid[[0, -1]]) + np.array([0, 1])), atoms)
        values = values[(values >= low) & (values <= high)]
        masses = np.diff(rest.cdf_at(np.append(values - 0.5, values[-1] + 0.5)[None]))
        places = np.searchsorted(values, atoms)
        masses[:, places] = 0
        masses *= chances[:, -1:] / np.maximum(masses.sum(axis=1, keepdims=True), 1e-300)
        masses[:, places] = chances[:, :-1]
        if self.link is not None:  # rounding a density would overstate small rates
            above_least = (self.link.rate_of_mean(rows.mean) - values[0]).clip(1e-3, np.ptp(values))
            masses = tilted(np.log(masses.clip(1e-30)), above_least)
        return _discrete(values, masses)

    def _chances(self, rows: Rows, tail: float = TAIL) -> Floats:
        """(m, atoms + 1)"""
        if self.following is None:
            return self._of_neighbours(rows)
        kernels = None if self.chooser is None else self._of_neighbours(rows)[:, :-1]
        chances = np.pad(self.following.chances(rows.mean, kernels), ((0, 0), (0, 1)))
        return (1 - tail) * chances + tail * self.usual

    def _of_neighbours(self, rows: Rows) -> Floats:
        if self.chooser is None:
            return np.ones((len(rows.y), 1))
        neighbours, h = self.chooser
        ends = np.searchsorted(
            neighbours.values, CLASS_SPACING * np.arange(len(self.usual)), "right"
        )
        chances = run_weights(neighbours, singles(rows.points), rows.blocks, h, ends)
        return (1 - TAIL) * chances / chances.sum(axis=1, keepdims=True) + TAIL * self.usual

    def stored(self) -> dict[str, Any]:
        return {
            "support": self.support._asdict(),
            "usual": self.usual,
            "link": self.link and self.link.stored(),
            "chooser": self.chooser and self.chooser.stored(),
            "shape": self.shape and self.shape.stored(),
            "following": self.following
            and self.following._asdict() | {"link": self.following.link.stored()},
        }

    @classmethod
    def restored(cls, stored: dict[str, Any], column: Column) -> "Response":
        chooser = stored["chooser"] and Smoother.restored(stored["chooser"])
        shape = stored["shape"] and Shape.restored(stored["shape"])
        following = None
        if own := stored.get("following"):
            following = Following(Link.restored(own["link"]), own["poisson_share"])
        link = Link.restored(stored["link"]) if stored.get("link") else None
        support = Support(**stored["support"])
        return cls(column, support, stored["usual"], chooser, shape, following, link)


def _discrete(values: Floats, masses: Floats) -> Distribution:
    probabilities = masses / masses.sum(axis=1, keepdims=True)
    return Distribution(values, np.zeros(masses.shape), None, values, probabilities)


def fit_response(
    rows: Rows,
    top: Floats,
    column: Column,
    family: Family,
    n_jobs: int | None,
    follows: bool = True,
) -> Response:
    """`rows` are in random order. `follows` says that their means can be taken as rates."""
    support = family.support
    classes = support.classes(column.numbers(rows.y))
    counts = np.bincount(classes, minlength=len(support.atoms) + 1) + 1.0
    counts[-1] *= not support.only_atoms
    usual, chooser, shape = counts / counts.sum(), None, None
    link = family.link(column) if follows and rows.points.shape[1] > 1 else None
    if link is not None and family.mean_is_probability:
        return Response(column, support, usual, None, None, Following(link))
    if len(support.atoms):
        some = slice(4 * ANCHORS if usual.max() > 0.9 else ANCHORS)  # rare events need more
        values = CLASS_SPACING * classes.astype(float)
        anchors = Anchors(
            rows.points[some], values[some], rows.blocks[some], TAIL * usual[classes[some]]
        )
        chooser = walk_classes(rows.points, top, values, rows.blocks, anchors)
    if not support.only_atoms:
        other = np.flatnonzero(classes == len(support.atoms))
        step = support.whole / float(column.unit(np.array(np.median(rows.y))))
        with portion(0.3 * bool(chooser), 1):
            shape = fit_shape(
                rows.take(other) if len(other) >= _FEWEST_FOR_A_SHAPE else rows, top, step, n_jobs
            )
    response = Response(column, support, usual, chooser, shape)
    if link is None or not support.only_atoms:
        return response._replace(link=link if support.whole else None)
    if not np.array_equal(support.atoms, np.arange(len(support.atoms))):
        return response  # Poisson's law needs every count from 0 among the atoms
    judges = rows.take(np.arange(min(len(classes), 4 * ANCHORS)))
    kernels = response._of_neighbours(judges)[:, :-1]
    following = Following(link).mixed_for(judges.mean, kernels, classes[: len(kernels)])
    return response._replace(following=following)
