"""A small simulator whose posterior is known: the mean of ten normal draws."""

import numpy as np
from scipy import stats

from rodeo_core import examples


def simulate(n, rng):
    theta = rng.normal(50, 10, n)
    data = rng.normal(theta, 10, (10, n))
    return {"noise": rng.normal(size=n), "mean": data.mean(axis=0)}, {"theta": theta}


def pdf(X, Y):
    return stats.norm.pdf(Y["theta"], (50 + 10 * X["mean"]) / 11, 10 / np.sqrt(11))


def marginal_pdf(X):
    return stats.norm.pdf(X["mean"], 50, np.sqrt(110)) * stats.norm.pdf(X["noise"])


def own(*densities, **more):
    return examples.from_simulator(simulate, ["mean"], *densities, **more)


def counted(*densities):
    """With the list to which each call adds its n."""
    calls = []

    def counting(n, rng):
        calls.append(n)
        return simulate(n, rng)

    return examples.from_simulator(counting, ["mean"], *densities), calls
