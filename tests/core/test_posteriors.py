import numpy as np
import pytest
from scipy import stats

from rodeo_core import CDRodeo, StudentizedRodeo, examples


@pytest.mark.parametrize("x", [[0, 0, 0], [1.3, -0.9, 2], [-2, 1.5, -1]])
def test_abc_obeys_bayes_rule(x):
    means, logs = np.linspace(-8, 8, 801), np.linspace(-5, 5, 801)
    mean, log = (axis.ravel() for axis in np.meshgrid(means, logs))
    variance, spread = np.exp(log), np.exp(x[1])
    prior = stats.invgamma.pdf(variance, 2, scale=2) * variance
    prior *= stats.norm.pdf(mean, scale=np.sqrt(variance))
    likelihood = stats.norm.pdf(x[0], mean, np.sqrt(variance / 20)) * stats.norm.pdf(x[2])
    likelihood *= stats.chi2.pdf(spread, 19, scale=variance / 19) * spread
    evidence = np.sum(prior * likelihood) * np.ptp(means[:2]) * np.ptp(logs[:2])

    model = examples.get("abc", 3)
    assert model.marginal_pdf(x)[0] == pytest.approx(evidence, rel=1e-6)
    posterior = model.pdf(x, np.column_stack([mean, log]))
    np.testing.assert_allclose(posterior, prior * likelihood / evidence, rtol=1e-6, atol=1e-12)


def test_abc_simulates_the_law_that_it_states():
    model = examples.get("abc", 3)
    X, Y = model.sample(400_000, seed=0)
    centre, half = np.array([0.5, 0.2, 0, 0.5, 0.2]), np.array([0.4, 0.4, 1, 0.3, 0.3])
    inside = (np.abs(np.hstack([X, Y]) - centre) < half).all(axis=1)
    volume = np.mean(inside / (model.pdf(X, Y) * model.marginal_pdf(X)))
    assert volume == pytest.approx(np.prod(2 * half), rel=0.04)


def test_abc_has_no_mass_and_no_overflow_far_away():
    model = examples.get("abc", 2)
    with np.errstate(over="raise", invalid="raise"):
        far = model.pdf([[0, 0], [0, 0], [0, 1e4], [1e6, 0]], [[0, 1e4], [0, -1e4], [0, 0], [0, 0]])
        assert not far.any() and not model.marginal_pdf([0, 1e4]).any()


@pytest.mark.parametrize("seed", range(3))
def test_the_walks_find_the_two_sufficient_summaries(seed):
    model = examples.get("abc", 4)
    X, Y = model.sample(100_000, seed)
    paper = CDRodeo(standardize=False, min_volume=1 / len(X)).fit(X, Y, f_x=model.marginal_pdf(X))
    for fitted in (paper, StudentizedRodeo().fit(X[:5000], Y[:5000])):
        assert list(fitted.trace(np.zeros(4), [0, 0]).narrowed[:4]) == [True, True, False, False]
