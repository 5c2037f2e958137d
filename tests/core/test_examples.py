import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid, dblquad

from rodeo_core import examples


@pytest.mark.parametrize("name", [name for name in examples.NAMES if name != "a"])
def test_the_sampler_follows_the_true_density(name):
    model = examples.get(name, 3)
    X, Y = model.sample(300, seed=0)
    grid, ranks = np.linspace(-25, 25, 5001), []
    for x, y in zip(X, Y[:, 0], strict=True):
        cdf = cumulative_trapezoid(model.pdf(x[None], y + grid), grid, initial=0)
        assert cdf[-1] == pytest.approx(1, abs=1e-3)
        ranks.append(cdf[2500])
    assert stats.kstest(ranks, "uniform").pvalue > 0.001


def test_example_a_obeys_bayes_rule():
    model, x = examples.get("a", 2), np.array([0.3, -0.8])

    def joint(mean, variance):
        sd = np.sqrt(variance)
        prior = 3**4 / 6 * variance**-5 * np.exp(-3 / variance)
        return prior * np.prod(
            np.exp(-0.5 * (np.append(x - mean, mean) / sd) ** 2) / (sd * 2.5066283)
        )

    marginal = dblquad(joint, 1e-3, 60, -12, 12)[0]
    assert model.marginal_pdf(x)[0] == pytest.approx(marginal, rel=1e-4)
    assert model.pdf(x, [0.2, 0.9])[0] == pytest.approx(joint(0.2, 0.9) / marginal, rel=1e-4)
    assert model.pdf(x, [0.2, -1])[0] == 0


@pytest.mark.parametrize("name", examples.NAMES)
def test_the_sampler_follows_the_true_marginal(name):
    model = examples.get(name, 2)
    X, _ = model.sample(200_000, seed=0)
    inside = (np.abs(X - [0.2, -0.1]) < 0.7).all(axis=1)
    assert np.mean(inside / model.marginal_pdf(X)) == pytest.approx(1.4**2, rel=0.02)


@pytest.mark.parametrize("name", examples.NAMES)
def test_exactly_the_relevant_columns_change_the_density(name):
    model = examples.get(name, 4)
    x, y = np.full(4, 0.3), model.point[4:] + 0.1
    changed = model.pdf(x + 0.2 * np.eye(4), [y]) != model.pdf(x, y)
    assert list(np.array(model.columns[:4])[changed]) == model.relevant
