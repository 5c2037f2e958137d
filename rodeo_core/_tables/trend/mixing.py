"""Stacking: candidates mixed by their out-of-fold error."""

from typing import Any

import numpy as np
from scipy.optimize import minimize, nnls

from rodeo_core._base.types import Floats
from rodeo_core._tables.additive import (
    Additive,
)
from rodeo_core._tables.links import Link
from rodeo_core._tables.trend.stack import Learner
from rodeo_core._tables.trend.trees import Forest

_LEAST_WEIGHT = 0.02


def mixing_weights(guesses: Floats, y: Floats) -> Floats:
    """Non-negative, with a sum of 1. Slight ones become 0, which saves their trees' time."""
    errors = guesses - y[:, None]
    sizes = np.abs(errors).mean(axis=1) + 1e-12
    errors *= np.sqrt(np.minimum(1, 2 * np.quantile(sizes, 0.9) / sizes))[:, None]
    root: Any = np.linalg.qr(errors / (np.linalg.norm(errors, axis=0).min() + 1e-12), mode="r")
    weights = nnls(np.vstack([root, np.ones(root.shape[1])]), np.eye(len(root) + 1)[-1])[0]
    weights[weights < _LEAST_WEIGHT * weights.sum()] = 0
    return weights / weights.sum()


def score_weights(scores: Floats, events: Floats, link: Link) -> tuple[Floats, float]:
    """As `_mixing_weights`, by deviance. Also a shift, as averaging scores biases the rate."""
    design, k = np.column_stack([scores, np.ones(len(events))]), scores.shape[1]
    size = link.variance(np.full(len(events), events.mean())).sum()

    def loss(weights: Floats) -> tuple[float, Floats]:
        rates = link.rate(design @ weights)
        return link.loss(events, rates) / size, (rates - events) @ design / size

    found = minimize(
        loss,
        np.append(np.full(k, 1 / k), 0),
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * k + [(-1, 1)],
        constraints={"type": "eq", "fun": lambda weights: weights[:k].sum() - 1},
    ).x
    weights = np.where(found[:k] < _LEAST_WEIGHT, 0, found[:k])
    return weights / weights.sum(), float(found[k])


def mixed(candidates: list[Learner], weights: Floats) -> Learner:
    kept = [(weight, c) for weight, c in zip(weights, candidates, strict=True) if weight]
    tables = [
        np.sum([weight * c.additive.tables[j] for weight, c in kept], axis=0)
        for j in range(len(candidates[0].additive.tables))
    ]
    intercept = float(sum(weight * c.additive.intercept for weight, c in kept))
    forest = Forest.sum([Forest.sum([c.forest], weight) for weight, c in kept])
    # The candidates that have interactions all have the same ones.
    smooth = max(candidates, key=lambda candidate: len(candidate.interactions.weights))
    interactions = smooth.interactions.times(
        sum(weight for weight, c in kept if len(c.interactions.weights))
    )
    return Learner(Additive(intercept, tables), interactions, forest, smooth.codings)
