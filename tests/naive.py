"""Both estimators straight from their formulas: float64, one point and one column at a time."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.stats import norm


def gaussian(t):
    return np.exp(-0.5 * t * t) / math.sqrt(2 * math.pi)


def j_function(kernel, t, step=1e-6):
    return kernel(t) + t * (kernel(t + step) - kernel(t - step)) / (2 * step)


def threshold_constant(kernel, d):
    def l2(function):
        return math.sqrt(quad(lambda t: function(t) ** 2, -12, 12, points=[-1, 1], limit=200)[0])

    return 4 * l2(lambda t: j_function(kernel, t)) * l2(kernel) ** (d - 1)


def paper_estimate(rows, w, h, f_x, kernel=gaussian):
    return np.mean(np.prod(kernel((w - rows) / h) / h, axis=1) / f_x)


def derivative(function, h, j):
    step = np.zeros(len(h))
    step[j] = 1e-5 * h[j]
    return (function(h + step) - function(h - step)) / (2 * step[j])


def paper_walk(rows, w, f_x, a, beta, h0, min_volume, kernel=gaussian, walk="revdir"):
    n, d = rows.shape
    constant = threshold_constant(kernel, d)

    def fires(h, j):
        z = derivative(lambda g: paper_estimate(rows, w, g, f_x, kernel), h, j)
        return abs(z) > constant * math.sqrt(math.log(n) ** a / (n * h[j] ** 2 * h.prod()))

    h = np.full(d, h0)
    loud = [j for j in range(d) if fires(h, j)]
    quiet = [j for j in range(d) if j not in loud]
    while walk != "direct" and quiet and h.max() <= beta:
        trial = h.copy()
        trial[quiet] /= beta
        quiet = [j for j in quiet if not fires(trial, j)]
        h[quiet] = trial[quiet]
    while walk != "reverse" and loud and h.prod() >= min_volume:
        loud = [j for j in loud if fires(h, j)]
        h[loud] *= beta
    return paper_estimate(rows, w, h, f_x, kernel), h


def studentized_probe(squares, h, d1):
    """(estimate, Z, standard errors, effective rows) from each row's squared distances."""
    k = np.exp(-0.5 * (squares[:, :d1] / h[:d1] ** 2).sum(axis=1))
    k /= k.sum()
    g = norm.pdf(np.sqrt(squares[:, d1:]), scale=h[d1:]).prod(axis=1)
    estimate = k @ g
    z, errors = [], []
    for j, s in enumerate(squares.T):
        if j < d1:
            terms = k * (g - estimate) * (s - k @ s) / h[j] ** 3
            z.append(terms.sum())
        else:
            u = g * (s / h[j] ** 2 - 1) / h[j]
            z.append(k @ u)
            terms = k * (u - z[-1])
        errors.append(np.linalg.norm(terms))
    return estimate, np.array(z), np.array(errors), estimate**2 / ((k * g) ** 2).sum()


def studentized_walk(squares, d1, a, beta, h0):
    n, d = squares.shape

    def fires(h):
        _, z, errors, _ = studentized_probe(squares, h, d1)
        return set(np.flatnonzero(abs(z) > math.log(n) ** (a / 2) * errors))

    h = np.array([h0] * d1 + [h0 / 2] * (d - d1))
    caps, seen = [4] * d1 + [1] * (d - d1), []
    while len(seen) < 4 and not any(np.allclose(h, old) for old in seen):
        seen.append(h.copy())
        loud = fires(h)
        quiet = set(range(d)) - loud
        while quiet := {j for j in quiet if h[j] / beta <= caps[j] + 1e-9}:
            trial = h.copy()
            trial[list(quiet)] /= beta
            quiet -= fires(trial)
            h[list(quiet)] /= beta
        while loud and studentized_probe(squares, h, d1)[3] >= 10:
            loud &= fires(h)
            h[list(loud)] *= beta
    return studentized_probe(squares, h, d1)[0], h


def local_line(X, y, x, h):
    """The weights (1 + d, n) that give a local line's height and slopes, and the noise's sd."""
    design = np.column_stack([np.ones(len(y)), X - x])
    kernel = np.exp(-0.5 * (((X - x) / h) ** 2).sum(axis=1))
    weights = np.linalg.pinv(np.sqrt(kernel)[:, None] * design) * np.sqrt(kernel)
    residuals, leverage = y - design @ (weights @ y), (design * weights.T).sum(axis=1)
    return weights, np.sqrt(kernel @ residuals**2 / (kernel @ (1 - leverage)))
