"""The yardstick for speed: each walk in vectorised NumPy, one point at a time."""

import numpy as np

from rodeo_core._base.types import Floats, Mask
from rodeo_core._rodeo.kernels import GAUSSIAN
from rodeo_core._rodeo.paper_rules import default_a, default_h0, default_min_volume

BETA = 0.8


def paper(rows: Floats, w: Floats, f_x: Floats) -> float:
    n, d = rows.shape
    a = default_a(d)
    level = GAUSSIAN.threshold_constant(d) * np.sqrt(np.log(n) ** a / n)
    distances = np.square(rows - w)

    def test(h: Floats) -> tuple[float, Mask]:
        terms = np.exp(distances @ (-0.5 / h**2)) / f_x
        factor, total = np.prod(GAUSSIAN.peak / h) / n, terms.sum()
        h_times_z = factor * (terms @ distances / h**2 - total)
        return factor * total, np.abs(h_times_z) > level / np.sqrt(h.prod())

    h = np.full(d, default_h0(n, d, a))
    loud = test(h)[1]
    quiet = ~loud
    while quiet.any() and h.max() <= BETA:
        quiet &= ~test(h / BETA**quiet)[1]
        h /= BETA**quiet
    while loud.any() and h.prod() >= default_min_volume(n, a):
        loud &= test(h)[1]
        h *= BETA**loud
    return test(h)[0]


def studentized(rows: Floats, w: Floats) -> float:
    """For standardized rows whose last column is y."""
    x_distances, y_distances = np.square(rows[:, :-1] - w[:-1]), np.square(rows[:, -1] - w[-1])
    level = np.sqrt(np.log(len(rows)))

    def test(h: Floats) -> tuple[float, Mask, float]:
        exponent = x_distances @ (-0.5 / h[:-1] ** 2)
        k = np.exp(exponent - exponent.max())
        k /= k.sum()
        q = k * np.exp(y_distances * (-0.5 / h[-1] ** 2))
        total = q.sum()
        contrast, spread = q - total * k, x_distances - k @ x_distances
        y_terms = q * (y_distances / h[-1] ** 2 - 1)
        z = np.append(contrast @ spread, y_terms.sum())
        variances = np.append(contrast**2 @ spread**2, np.square(y_terms - k * z[-1]).sum())
        return (
            total * GAUSSIAN.peak / h[-1],
            z**2 > level**2 * variances,
            total**2 / (q @ q + 1e-300),
        )

    h, caps = np.append(np.ones(len(w) - 1), 0.5), np.append(np.full(len(w) - 1, 4.0), 1.0)
    visited: list[Floats] = []
    while len(visited) < 4 and not any(np.allclose(h, old) for old in visited):
        visited.append(h.copy())
        loud = test(h)[1]
        quiet = ~loud
        while (quiet := quiet & (h <= BETA * caps)).any():
            quiet &= ~test(h / BETA**quiet)[1]
            h /= BETA**quiet
        while (loud := loud & (h * BETA >= 0.005)).any():
            _, fires, support = test(h)
            loud &= fires & (support >= 10)
            h *= BETA**loud
    return test(h)[0]


def regression(X: Floats, y: Floats, x: Floats) -> float:
    """For standardized predictors."""
    design, distances = np.column_stack([np.ones(len(y)), X - x]), np.square(X - x)
    level, fewest = np.sqrt(np.log(len(y))), max(10, 2 * design.shape[1])

    def test(h: Floats) -> tuple[float, Mask, float]:
        exponent = distances @ (-0.5 / h**2)
        k = np.exp(exponent - exponent.max())
        weighted = design.T * k
        fit = np.linalg.inv(weighted @ design) @ weighted
        line = fit @ y
        variance = k @ (y - design @ line) ** 2 / (k.sum() - np.vdot(weighted, fit))
        z_weights = fit[0] * distances.T
        z_weights -= z_weights @ design @ fit
        squares = np.einsum("ij,ij->i", z_weights, z_weights)
        return line[0], (z_weights @ y) ** 2 > level**2 * variance * squares, k.sum() ** 2 / (k @ k)

    h = np.full(len(x), 3.0)
    loud = test(h)[1]
    quiet = ~loud
    while (quiet := quiet & (h <= BETA * 8)).any():
        quiet &= ~test(h / BETA**quiet)[1]
        h /= BETA**quiet
    while (loud := loud & (h * BETA >= 0.005)).any():
        _, fires, support = test(h)
        loud &= fires & (support >= fewest)
        h *= BETA**loud
    return test(h)[0]
