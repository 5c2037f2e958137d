"""Conditional density estimation with one bandwidth per column, chosen by the Rodeo walk."""

from . import examples, experiments
from .heldout import held_out, tune
from .paper import CDRodeo
from .progress import Cancelled, monitor
from .reading import read_table
from .selection import select
from .studentized import StudentizedRodeo

__all__ = [
    "CDRodeo",
    "Cancelled",
    "StudentizedRodeo",
    "examples",
    "experiments",
    "held_out",
    "monitor",
    "read_table",
    "select",
    "tune",
]
