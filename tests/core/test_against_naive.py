import math

import naive
import numpy as np
import pandas as pd
import pytest

from rodeo_core import CDRodeo, StudentizedRodeo, examples


def draw(name, d1, n=1500, m=12):
    model = examples.get(name, d1)
    return model, *model.sample(n, seed=1), *model.sample(m, seed=2)


@pytest.mark.parametrize("name", ["a", "b", "c"])
@pytest.mark.parametrize(("a", "beta", "h0"), [(None, 0.8, None), (-0.5, 0.6, 0.9), (2, 0.9, 0.15)])
def test_paper_estimator_matches_the_naive_walk(name, a, beta, h0):
    model, X, Y, X0, Y0 = draw(name, 2)
    f_x = model.marginal_pdf(X)
    est = CDRodeo(a, beta, h0, standardize=False).fit(X, Y, f_x=f_x)
    rows, volume = np.hstack([X, Y]), math.log(len(X)) ** (1 + est.a_) / len(X)
    expected = [
        naive.paper_walk(rows, w, f_x, est.a_, beta, est.h0_, volume) for w in np.hstack([X0, Y0])
    ]
    np.testing.assert_allclose(est.bandwidths(X0, Y0), [h for _, h in expected], rtol=1e-9)
    np.testing.assert_allclose(est.pdf(X0, Y0), [f for f, _ in expected], rtol=1e-4)


@pytest.mark.parametrize("name", ["a", "correlated", "bimodal"])
@pytest.mark.parametrize(("a", "beta", "h0"), [(1.0, 0.8, 1.0), (0.3, 0.65, 0.6)])
def test_studentized_estimator_matches_the_naive_walk(name, a, beta, h0):
    _, X, Y, X0, Y0 = draw(name, 3)
    est = StudentizedRodeo(a, beta, h0).fit(X, Y)
    rows, scales = np.hstack([X, Y]), np.array([column.scale for column in est.columns_])
    expected = [
        naive.studentized_walk(((rows - w) / scales) ** 2, 3, a, beta, h0)
        for w in np.hstack([X0, Y0])
    ]
    np.testing.assert_allclose(est.bandwidths(X0, Y0), [h * scales for _, h in expected], rtol=1e-9)
    np.testing.assert_allclose(
        est.pdf(X0, Y0) * scales[3:].prod(), [f for f, _ in expected], rtol=1e-4
    )


@pytest.mark.parametrize("paper", [True, False])
def test_every_step_has_z_as_the_derivative_of_the_estimate_in_the_datas_units(paper):
    model, X, Y, X0, Y0 = draw("a", 2)
    units = np.array([10.0, 0.1, 3.0, 7.0])
    rows, w = np.hstack([X, Y]) * units + 5, np.append(X0[0], Y0[0]) * units + 5
    f_x = model.marginal_pdf(X) / units[:2].prod()

    def estimate(h):
        if paper:
            return naive.paper_estimate(rows, w, h, f_x)
        return naive.studentized_probe((rows - w) ** 2, h, 2)[0]

    data = rows[:, :2], rows[:, 2:]
    est = CDRodeo(a=-1).fit(*data, f_x=f_x) if paper else StudentizedRodeo().fit(*data)
    steps = est.trace(w[:2], w[2:]).steps
    assert len(steps) > 3
    for step in steps:
        slopes = [naive.derivative(estimate, step.trial, j) for j in range(4)]
        np.testing.assert_allclose(step.z / step.threshold, slopes / step.threshold, atol=1e-3)
        assert step.estimate == pytest.approx(estimate(step.bandwidth), rel=1e-4)


def test_a_categorical_column_has_squared_distance_two_between_levels():
    rng = np.random.default_rng(0)
    level, x = rng.integers(4, size=900), rng.normal(size=900)
    y = x + (level == 2) + 0.5 * rng.normal(size=900)
    frame = pd.DataFrame({"group": np.array(list("pqrs"))[level], "x": x})
    first = StudentizedRodeo(standardize=False).fit(frame, y).trace(["r", 0.2], 1.0).steps[0]
    squares = np.column_stack([2.0 * (level != 2), (x - 0.2) ** 2, (y - 1) ** 2])
    estimate, z, errors, _ = naive.studentized_probe(squares, first.trial, 2)
    assert first.estimate == pytest.approx(estimate, rel=1e-5)
    np.testing.assert_allclose(first.z, z, rtol=1e-3)
    np.testing.assert_allclose(first.threshold, math.log(900) ** 0.5 * errors, rtol=1e-3)


def test_the_chain_leaves_each_row_out_and_floors_each_factor():
    _, X, Y, _, _ = draw("correlated", 2, n=120)
    n, density = len(X), np.ones(len(X))
    for d, a in [(1, -1.0), (2, 0.0)]:
        h0 = naive.threshold_constant(naive.gaussian, d) ** (2 / d)
        h0 = min(1, h0 * (math.log(n) ** a / n) ** (1 / (5 * d)))
        factors = []
        for i in range(n):
            # An infinite f_X removes row i; the mean is then over n − 1 rows.
            f_x = np.where(np.arange(n) == i, np.inf, density * (n - 1) / n)
            volume = math.log(n) ** (1 + a) / n
            factors.append(naive.paper_walk(X[:, :d], X[i, :d], f_x, a, 0.8, h0, volume)[0])
        density = density * np.maximum(factors, n**-0.5)
    np.testing.assert_allclose(CDRodeo(standardize=False).fit(X, Y).f_x_, density, rtol=1e-4)


def test_the_papers_defaults():
    model, X, Y, _, _ = draw("b", 3, n=100_000)
    est = CDRodeo(standardize=False).fit(X, Y, f_x=model.marginal_pdf(X))
    assert est.a_ == pytest.approx(math.log(3))
    assert est.h0_ == pytest.approx(0.337662, abs=1e-6)
    assert CDRodeo().fit(None, Y).a_ == -1


@pytest.mark.parametrize(
    ("name", "d", "min_volume", "estimate", "h_x1", "h_other", "h_y"),
    [
        ("b", 2, None, 0.79, 0.16, None, 0.08),
        ("b", 4, None, 0.78, 0.17, (0.82, 0.82), 0.09),
        ("b", 9, None, 0.63, 0.32, (0.45, 0.63), 0.32),
        ("b", 9, 1e-5, 0.85, 0.15, (0.45, 0.63), 0.11),
        ("b", 13, None, 0.42, 0.31, (0.31, 0.46), 0.31),
        ("c", 4, None, 0.75, 0.17, (0.34, 0.34), 0.14),
    ],
)
def test_reference_results_at_the_origin(name, d, min_volume, estimate, h_x1, h_other, h_y):
    """Medians over 12 samples of 100,000 rows, as an independent NumPy version gives them."""
    model, results = examples.get(name, d - 1), []
    for seed in range(12):
        X, Y = model.sample(100_000, seed)
        est = CDRodeo(min_volume=min_volume, standardize=False).fit(X, Y, model.marginal_pdf(X))
        trace = est.trace(np.zeros(d - 1), 0)
        results.append([trace.estimate, *trace.bandwidth])
    f, *h = np.median(results, axis=0)
    np.testing.assert_allclose([f, h[0], h[-1]], [estimate, h_x1, h_y], atol=0.011)
    assert all(h_other[0] - 0.011 < value < h_other[1] + 0.011 for value in h[1:-1])
