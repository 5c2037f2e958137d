"""Conditional density estimation with one bandwidth per column, chosen by the Rodeo walk."""

from . import examples
from .paper import CDRodeo
from .progress import Cancelled, monitor
from .reading import read_table
from .studentized import StudentizedRodeo

__all__ = ["CDRodeo", "Cancelled", "StudentizedRodeo", "examples", "monitor", "read_table"]
