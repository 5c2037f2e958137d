"""A numeric response: its trend, the pooled law around that, and laws around known levels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np

from rodeo_core._base.angles import angle_warning
from rodeo_core._base.sample import Sample
from rodeo_core._base.threads import serial_blas
from rodeo_core._base.types import Floats, Ints, Mask
from rodeo_core._tables.families.choice import restored_family
from rodeo_core._tables.guesses import scale_note
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.law.levels import Levelled, find_levels, fit_levels, joined
from rodeo_core._tables.law.response import Response, fit_response
from rodeo_core._tables.law.shape import Rows
from rodeo_core._tables.law.wandering import Wandering
from rodeo_core._tables.models.model import HeldRows, Model
from rodeo_core._tables.table import Table
from rodeo_core._tables.trend.outliers import Outliers
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.progress import portion

_CHUNK = 250


@dataclass(frozen=True)
class NumericModel(Model):
    table: Table
    centred: Centred
    response: Response
    levels: list[Levelled]
    n_jobs: int | None

    @classmethod
    def fit(cls, table: Table, n_jobs: int | None) -> Self:
        with portion(0, 0.6):
            centred = table.centred(n_jobs)
        rows, column = centred.own_rows(centred.neighbours), centred.sample.columns[-1]
        with portion(0.6, start := 0.7 if table.blocks.coordinates else 0.6):
            found = find_levels(centred, n_jobs)
        with portion(start, done := 0.85 if found else 1):
            response = fit_response(rows, centred.top, column, table.family, n_jobs)
        with portion(done, 1):
            levels = fit_levels(centred, found, n_jobs)
        return cls(table, centred, response, levels, n_jobs)

    def stored(self) -> dict[str, Any]:
        return {
            "family": self.table.family.name,
            "centred": self.centred.stored(),
            "response": self.response.stored(),
            "levels": [one.stored() for one in self.levels],
        }

    @classmethod
    def restored(cls, stored: dict[str, Any], sample: Sample, n_jobs: int | None) -> Self:
        family = restored_family(sample, stored.get("family"), stored["response"]["support"])
        centred = Centred.restored(stored["centred"], sample, family)
        column = centred.sample.columns[-1]
        levels = [Levelled.restored(one, column) for one in stored.get("levels", ())]
        response = Response.restored(stored["response"], column)
        return cls(Table.around(sample, centred), centred, response, levels, n_jobs)

    def notes(self) -> list[str]:
        sample = self.table.sample
        levels = [one.level.note(self.centred) for one in self.levels]
        angle = angle_warning(sample.response_values(), sample.columns[-1].name)
        notes = scale_note(self.table), *self.table.family.notes, *levels, angle
        return list(filter(None, notes))

    @property
    def outliers(self) -> Outliers:
        return self.centred.outliers

    def _cases(self, x: Floats, y: Floats | None = None) -> Iterator[tuple[Ints, Response, Rows]]:
        """The rows by the law that predicts them, with their places in x."""
        y, left = np.zeros(len(x)) if y is None else y, np.ones(len(x), bool)
        for level, response in self.levels:
            if len(at := np.flatnonzero(left & level.claims(x))):
                left[at] = False
                yield at, response, level.rows(self.centred, x[at], y[at])
        if len(at := np.flatnonzero(left)):
            yield at, self.response, self.centred.rows(x[at], y[at])

    def forecasts(self, x: Floats) -> Mask:
        levels = (one.level for one in self.levels if isinstance(one.level, Wandering))
        return next((level.claims(x) for level in levels), super().forecasts(x))

    def alike_together(self, x: Floats) -> Ints:
        return np.argsort(self.centred.rows(x, np.zeros(len(x))).mean)

    def density(self, points: Floats) -> tuple[Floats, Floats]:
        column, family = self.response.column, self.table.family
        x, y = points[:, :-1], self.table.sample.columns[-1].numbers(points[:, -1])
        if family.support.whole and (column.log or self.response.link):
            # The rounded law may then be far from the kernels' own density.
            chunks = np.array_split(np.arange(len(x)), -(-len(x) // _CHUNK))
            chances = [self.law(x[at], (None, None)).pdf_at(y[at].round(6)) for at in chunks]
            return np.concatenate(chances), np.ones(len(x))
        scaled, density = column.scaled(y), np.empty(len(x))
        for at, response, rows in self._cases(x, scaled):
            density[at] = response.density(rows)
        possible = family.support.allows(y) & (not column.log or y + column.offset > 1e-300)
        factor = self.centred.sample.density_factor(np.column_stack([x, scaled]))
        return density * possible, np.where(family.off_atoms(column.numbers(scaled)), factor, 1)

    def means(self, x: Floats) -> Floats:
        means = np.empty(len(x))
        for at, response, rows in self._cases(x):
            means[at] = response.means(rows, self.centred.sample, self.n_jobs)
        return means

    def law(self, x: Floats, bounds: Bounds) -> Distribution:
        sample, n_jobs = self.centred.sample, self.n_jobs
        return joined(
            [(at, own.law(rows, sample, bounds, n_jobs)) for at, own, rows in self._cases(x)]
        )

    def cross_fitted(self, count: int, seed: int | None, bounds: Bounds) -> list[HeldRows]:
        """A row of the table has its out-of-fold mean, and no neighbour from its own block."""
        centred, response, n_jobs = self.centred, self.response, self.n_jobs
        # The first rows chose the bandwidths, so the last are the better judges.
        scored = centred.ordinary_rows(seed)[-count:]
        # Rows with like means share a short grid, which keeps narrow laws sharp.
        scored = scored[np.argsort(centred.trend.out_of_fold[scored].round(6), kind="stable")]
        y = centred.sample.rows[:, -1]
        flat = Rows(np.zeros((len(y), 1)), np.full(len(y), np.median(y)), y, centred.blocks.spaced)
        with serial_blas():
            some, top = flat.take(centred.neighbours), centred.top[-1:]
            blind = fit_response(some, top, response.column, centred.family, n_jobs)

        def laws(rows: Ints) -> tuple[Distribution, Distribution]:
            with portion(0, 0.5):
                given = response.law(centred.own_rows(rows), centred.sample, bounds, n_jobs)
            with portion(0.5, 1):
                return given, blind.law(flat.take(rows), centred.sample, bounds, n_jobs)

        chunks = np.array_split(scored, -(-len(scored) // _CHUNK))
        return [(rows, partial(laws, rows)) for rows in chunks]
