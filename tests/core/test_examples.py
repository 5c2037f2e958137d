import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid, dblquad

from rodeo_core import examples


@pytest.mark.parametrize("name", [name for name in examples.NAMES if examples.get(name).d2 == 1])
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
    centre, reach = ([0.6, 0.4], 0.35) if name in ("product", "wave") else ([0.2, -0.1], 0.7)
    inside = (np.abs(X - centre) < reach).all(axis=1)
    assert np.mean(inside / model.marginal_pdf(X)) == pytest.approx((2 * reach) ** 2, rel=0.02)


@pytest.mark.parametrize("name", examples.NAMES)
def test_exactly_the_relevant_columns_change_the_density(name):
    model = examples.get(name, 4)
    x, y = np.full(4, 0.3), model.point[4:] + 0.1
    changed = model.pdf(x + 0.2 * np.eye(4), [y]) != model.pdf(x, y)
    assert list(np.array(model.columns[:4])[changed]) == model.relevant


WITH_A_MEAN = [name for name in examples.NAMES if examples.get(name).has_mean]


@pytest.mark.parametrize("name", WITH_A_MEAN)
def test_the_true_mean_leaves_nothing_in_any_stretch_of_any_column(name):
    model = examples.get(name, 3)
    X, Y = model.sample(100_000, seed=0)
    residuals = Y[:, 0] - model.mean(X)
    for values in X.T:
        tenths = residuals[np.argsort(values)].reshape(10, -1)
        assert np.abs(stats.ttest_1samp(tenths, 0, axis=1).statistic).max() < 4.5


@pytest.mark.parametrize("name", WITH_A_MEAN)
def test_exactly_the_columns_relevant_to_the_mean_move_the_samples_mean(name):
    model = examples.get(name, 4)
    X, Y = model.sample(100_000, seed=0)
    # Within thin slabs of x1, or a column that only resembles it would pass for relevant.
    slabs = np.argsort(X[:, 0]).reshape(1000, -1)
    x, y = (part[slabs] - part[slabs].mean(axis=1, keepdims=True) for part in (X, Y))
    products = (x * y).reshape(X.shape)
    products[:, 0] = (X[:, 0] - X[:, 0].mean()) * Y[:, 0]
    moves = np.abs(stats.ttest_1samp(products, 0).statistic) > 4.5
    assert list(np.array(model.columns[:4])[moves]) == model.relevant_to_mean


def test_the_peak_needs_no_predictor():
    model, grid = examples.get("peak"), np.linspace(-6, 7, 13_001)
    X, Y = model.sample(5000, seed=0)
    cdf = cumulative_trapezoid(model.pdf(np.empty((len(grid), 0)), grid), grid, initial=0)
    assert X.shape == (5000, 0) and cdf[-1] == pytest.approx(1)
    assert stats.kstest(np.interp(Y[:, 0], grid, cdf), "uniform").pvalue > 0.001
