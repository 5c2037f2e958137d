"""Pickles of release 0.1.0 have no version, and name that release's private classes.

Stand-ins for those classes let `pickle.load` finish; `upgraded` then makes version 1 of them.
"""

import sys
from types import ModuleType
from typing import Any

import numpy as np

from rodeo_core._rodeo.walk import Probe
from rodeo_core._tables.trend.trees import LEAF, Forest
from rodeo_core.columns import Column


class Attributes:
    """Stands in for a dataclass."""


class Items(tuple[Any, ...]):
    """Stands in for a named tuple."""

    def __new__(cls, *items: Any) -> "Items":
        return super().__new__(cls, items)


_MODULES: dict[str, dict[str, type]] = {
    "_columns": {"Column": Column},
    "_fitted": {"Fitted": Attributes},
    "_kernels": {"Kernel": Attributes},
    "_probes": {"PaperProber": Attributes, "StudentizedProber": Attributes},
    "_sample": {"Sample": Attributes},
    "_sums": {"Tiles": Items},
    "_trend": {"Trend": Attributes},
    "_walk": {"Rules": Attributes, "Probe": Probe},
}
_KERNELS = ("gaussian", "biweight", "gaussian4")
_DROPPED = ("_fitted", "_layouts", "_row_weights", "_sample", "_sklearn_version", "_tiles")


def register() -> None:
    for name, classes in _MODULES.items():
        module = sys.modules[f"rodeo_core.{name}"] = ModuleType(f"rodeo_core.{name}")
        vars(module).update(classes)


def upgraded(old: dict[str, Any], parameters: list[str]) -> dict[str, Any]:
    attributes = {name: value for name, value in old.items() if name not in (*_DROPPED, "columns_")}
    if "_fitted" not in old:
        return {"version": 1, "attributes": attributes, "fit": None}
    fitted = old["_fitted"]
    sample, trend = fitted.sample, fitted.trend
    # `set_params` may have changed the attributes since the fit.
    used = {
        "beta": fitted.rules.beta,
        "walk": fitted.rules.walk,
        "kernel": _KERNELS[fitted.kernel.code],
        "detrend": trend is not None,
    }
    fit = {
        "parameters": {name: used.get(name, old.get(name)) for name in parameters},
        "sample": {
            "columns": [dict(vars(column)) for column in sample.columns],
            **{name: getattr(sample, name) for name in ("rows", "d1", "named")},
        },
        "row_weights": fitted.row_weights,
        "trend": trend
        and {
            "residuals": trend.residuals.rows[:, sample.d1 :],
            "forests": [_average(folds)._asdict() for folds in trend.models],
        },
    }
    return {"version": 1, "attributes": attributes, "fit": fit}


def _average(models: list[Any]) -> Forest:
    """Of scikit-learn's histogram boosting models, read as they were pickled."""
    parts = [Forest.constant(model._baseline_prediction.item()) for model in models]
    parts += [_tree(tree.nodes) for model in models for (tree,) in model._predictors]
    return Forest.sum(parts, 1 / len(models))


def _tree(nodes: Any) -> Forest:
    splits = np.flatnonzero(nodes["is_leaf"] == 0)
    left = np.zeros(len(nodes), np.int32)
    left[splits] = 1 + 2 * np.arange(len(splits))
    order = np.append(0, np.column_stack([nodes["left"][splits], nodes["right"][splits]]))
    order = order.astype(np.int64)
    nodes, leaf = nodes[order], nodes["is_leaf"][order] != 0
    return Forest(
        np.zeros(1, np.int32),
        np.where(leaf, LEAF, nodes["feature_idx"]).astype(np.int32),
        np.where(leaf, nodes["value"], nodes["num_threshold"]),
        left[order],
    )
