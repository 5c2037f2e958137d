"""Rows whose own level is known get a law around it, in place of the law around the trend."""

from typing import Any, NamedTuple

import numpy as np

from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.law.centred import Centred
from rodeo_core._tables.law.places import Places, fit_places, one_by_one
from rodeo_core._tables.law.response import Response, fit_response
from rodeo_core._tables.law.subjects import Subjects, fit_subjects
from rodeo_core._tables.law.wandering import Wandering, fit_wandering
from rodeo_core.columns import Column
from rodeo_core.distribution import Distribution
from rodeo_core.progress import in_portions

Level = Wandering | Subjects | Places
# The names are part of the stored format.
_KINDS: dict[str, Any] = {"wandering": Wandering, "subjects": Subjects, "places": Places}


class Levelled(NamedTuple):
    level: Level
    response: Response

    def stored(self) -> dict[str, Any]:
        kind = next(name for name, kind in _KINDS.items() if isinstance(self.level, kind))
        return {"kind": kind, "level": self.level._asdict(), "response": self.response.stored()}

    @classmethod
    def restored(cls, stored: dict[str, Any], column: Column) -> "Levelled":
        level = _KINDS[stored["kind"]](**stored["level"])
        return cls(level, Response.restored(stored["response"], column))


def find_levels(centred: Centred, n_jobs: int | None) -> list[tuple[Level, Floats]]:
    """Each with the table's means around it. The first that claims a row predicts it."""
    found = [
        fit_wandering(centred) if centred.family.has_density else None,
        fit_subjects(centred),
        fit_places(centred, n_jobs),
    ]
    return [one for one in found if one is not None]


def fit_levels(
    centred: Centred,
    found: list[tuple[Level, Floats]],
    n_jobs: int | None,
) -> list[Levelled]:
    def fit(one: tuple[Level, Floats]) -> Levelled:
        (level, means), own = one, centred.neighbours
        rows = centred.around(centred.own_rows(own), means[own])
        if isinstance(level, Places):
            rows = rows._replace(blocks=one_by_one(centred).spaced[own])
        # A group's level is added to the mean, which may then be no possible rate.
        column, follows = centred.sample.columns[-1], isinstance(level, Places)
        response = fit_response(rows, centred.top, column, centred.family, n_jobs, follows)
        if isinstance(level, Wandering) and response.shape:  # y's past values do not follow it
            response = response._replace(shape=response.shape._replace(residual_share=1.0))
        return Levelled(level, response)

    return list(in_portions(fit, found)) if found else []


def joined(parts: list[tuple[Ints, Distribution]]) -> Distribution:
    """Laws on one grid, each at its stated places."""
    if len(parts) == 1:
        return parts[0][1]
    count = sum(len(places) for places, _ in parts)
    grid = np.unique(np.concatenate([law.grid for _, law in parts]))
    listed = [law.values for _, law in parts if law.values is not None]
    values = np.unique(np.concatenate(listed)) if listed else np.empty(0)
    pdf, chances = np.empty((count, len(grid))), np.zeros((count, len(values)))
    for places, law in parts:
        pdf[places] = [np.interp(grid, law.grid, density, 0, 0) for density in law.pdf]
        if law.values is not None:
            chances[np.ix_(places, np.searchsorted(values, law.values))] = law.probabilities
    return Distribution(grid, pdf, None, values, chances) if listed else Distribution(grid, pdf)
