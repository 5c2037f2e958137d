"""Conditional density estimation with one bandwidth per column, chosen by the Rodeo walk."""

from rodeo_core import examples, experiments
from rodeo_core._model import first_pickles
from rodeo_core.heldout import held_out, tune
from rodeo_core.paper import CDRodeo
from rodeo_core.pooled import PooledRodeo
from rodeo_core.progress import Cancelled, monitor
from rodeo_core.reading import read_table
from rodeo_core.selection import select
from rodeo_core.studentized import StudentizedRodeo

__all__ = [
    "CDRodeo",
    "Cancelled",
    "PooledRodeo",
    "StudentizedRodeo",
    "examples",
    "experiments",
    "held_out",
    "monitor",
    "read_table",
    "select",
    "tune",
]

first_pickles.register()
