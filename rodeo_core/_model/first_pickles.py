"""Pickles of release 0.1.0 name the private modules of that release."""

import sys

from rodeo_core import columns
from rodeo_core._engine import kernels, probes, sums, walk
from rodeo_core._model import fitted, sample, trend


def register() -> None:
    for module in (columns, kernels, probes, sums, walk, fitted, sample, trend):
        sys.modules[f"rodeo_core._{module.__name__.rpartition('.')[2]}"] = module
