"""The pure walks, the other kernels and the landscape."""

import math

import naive
import numpy as np
import pytest
from scipy.integrate import quad

from rodeo_core import CDRodeo, StudentizedRodeo, examples, tune
from rodeo_core._rodeo.kernels import KERNELS

FORMULAS = {
    "gaussian": naive.gaussian,
    "biweight": lambda t: 15 / 16 * np.maximum(1 - t * t, 0) ** 2,
    "gaussian4": lambda t: (3 - t * t) / 2 * naive.gaussian(t),
}
MODEL = examples.get("c", 2)
X, Y = MODEL.sample(3000, seed=0)
X0, Y0 = MODEL.sample(10, seed=1)
F_X = MODEL.marginal_pdf(X)
PAPER = CDRodeo(standardize=False).fit(X, Y, F_X)


@pytest.mark.parametrize("name", KERNELS)
def test_each_kernel_has_its_own_constants_and_order(name):
    kernel, formula = KERNELS[name], FORMULAS[name]
    moments = [quad(lambda t, p=p: t**p * formula(t), -12, 12, points=[-1, 1])[0] for p in range(5)]
    assert moments[0] == pytest.approx(1)
    assert kernel.order == next(p for p in range(1, 5) if abs(moments[p]) > 1e-8)
    for d in (1, 4):
        assert kernel.threshold_constant(d) == pytest.approx(
            naive.threshold_constant(formula, d), rel=1e-5
        )
    t = np.linspace(-3, 3, 13)
    np.testing.assert_allclose(kernel.peak * kernel.profile(t), formula(t), atol=1e-12)


@pytest.mark.parametrize(
    ("kernel", "walk"),
    [
        ("biweight", "revdir"),
        ("gaussian4", "revdir"),
        ("gaussian", "direct"),
        ("gaussian", "reverse"),
    ],
)
def test_variants_match_the_naive_walk(kernel, walk):
    est = PAPER.retuned(kernel=kernel, walk=walk)
    if walk == "direct":
        assert (est.h0_, est.min_volume_) == (1, pytest.approx(math.log(3000) / 3000))
    settings = est.a_, 0.8, est.h0_, est.min_volume_, FORMULAS[kernel], walk
    expected = [naive.paper_walk(np.hstack([X, Y]), w, F_X, *settings) for w in np.hstack([X0, Y0])]
    np.testing.assert_allclose(est.bandwidths(X0, Y0), [h for _, h in expected], rtol=1e-9)
    np.testing.assert_allclose(est.pdf(X0, Y0), [f for f, _ in expected], rtol=1e-4)


@pytest.mark.parametrize("kernel", KERNELS)
def test_probe_gives_the_estimate_and_its_derivatives(kernel):
    h, w = np.array([0.3, 0.5, 0.4]), np.append(X0[0], Y0[0])
    probe = CDRodeo(kernel=kernel).fit(X, Y, F_X).probe(w[:2], w[2], h)

    def estimate(g):
        return naive.paper_estimate(np.hstack([X, Y]), w, g, F_X, FORMULAS[kernel])

    assert probe.estimate[0] == pytest.approx(estimate(h), rel=1e-5)
    np.testing.assert_allclose(
        probe.z[0], [naive.derivative(estimate, h, j) for j in range(3)], atol=1e-4
    )


def test_a_kernel_of_order_four_can_go_negative_but_a_law_cannot():
    est = PAPER.retuned(kernel="gaussian4")
    assert est.pdf([0, 0], np.linspace(1, 4, 60)).min() < 0
    assert est.distribution([0, 0]).pdf.min() >= 0


@pytest.mark.parametrize(("walk", "sign"), [("direct", -1), ("reverse", 1)])
def test_pure_studentized_walks_move_one_way(walk, sign):
    steps = StudentizedRodeo(h0=None, walk=walk).fit(X, Y).trace([0, 0], 0).steps
    moves = sign * np.diff([step.bandwidth for step in steps], axis=0)
    assert (moves >= 0).all() and moves.any()


@pytest.mark.parametrize("walk", ["revdir", "direct", "reverse"])
@pytest.mark.parametrize("j", range(3))
def test_the_walk_lies_on_its_landscape(walk, j):
    est = PAPER.retuned(walk=walk)
    trace = est.trace([0.1, 0], 0)
    tests = est.landscape([0.1, 0], 0, trace.columns[j]).dropna()
    steps = [trace.steps[number] for number in tests["step"]]
    assert steps
    np.testing.assert_allclose(tests["bandwidth"], [step.trial[j] for step in steps])
    np.testing.assert_allclose(tests["evidence"], [step.evidence[j] for step in steps], atol=1e-4)


def test_the_binned_chain_stays_close_to_the_exact_one():
    x, y = examples.get("correlated", 2).sample(20_000, seed=0)
    binned, exact = (CDRodeo(exact_chain=flag).fit(x, y).f_x_ for flag in (False, True))
    median, tail = np.quantile(np.abs(binned / exact - 1), [0.5, 0.95])
    assert 0 < median < 0.01 and tail < 0.05


def steep_table(n, seed):
    x = np.random.default_rng(seed).normal(size=(n, 5))
    return x[:, :4], x[:, :3].sum(axis=1) + 0.3 * x[:, 4]


def test_removing_a_steep_trend_sharpens_the_density_and_leaves_relevance_alone():
    plain = StudentizedRodeo().fit(*steep_table(2000, 0))
    detrended, (x, y) = plain.retuned(detrend=True), steep_table(100, 1)
    assert detrended.score(x, y) > plain.score(x, y) + 0.2
    assert detrended.trace(x[0], y[0]).estimate == detrended.pdf(x[:1], y[:1])[0]
    law = detrended.distribution([0.5, 0.5, -0.3, 0])
    np.testing.assert_allclose(law.quantile([0.16, 0.84])[0], [0.4, 1.0], atol=0.25)
    assert detrended.relevance().equals(plain.relevance())
    assert tune(plain, n_test=60)["detrend"][0]
