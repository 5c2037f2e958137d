"""Conditional density estimation with one bandwidth per column, chosen by the Rodeo walk."""

from rodeo_core import _first_pickles, examples, experiments
from rodeo_core.classifier import RodeoClassifier
from rodeo_core.diagnosis import diagnose, ideal
from rodeo_core.heldout import held_out, tune
from rodeo_core.paper import CDRodeo
from rodeo_core.pooled import PooledRodeo
from rodeo_core.predictions import predict_rows
from rodeo_core.profiler import effects, interactions, profiles
from rodeo_core.progress import Cancelled, monitor
from rodeo_core.reading import read_table
from rodeo_core.regression import RegressionRodeo
from rodeo_core.selection import select
from rodeo_core.selector import RodeoSelector
from rodeo_core.studentized import StudentizedRodeo

__all__ = [
    "CDRodeo",
    "Cancelled",
    "PooledRodeo",
    "RegressionRodeo",
    "RodeoClassifier",
    "RodeoSelector",
    "StudentizedRodeo",
    "diagnose",
    "effects",
    "examples",
    "experiments",
    "held_out",
    "ideal",
    "interactions",
    "monitor",
    "predict_rows",
    "profiles",
    "read_table",
    "select",
    "tune",
]

_first_pickles.register()
