"""Conditional density estimation with one bandwidth per column, chosen by the Rodeo walk."""

from . import examples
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
    "held_out",
    "monitor",
    "read_table",
    "select",
    "tune",
]
