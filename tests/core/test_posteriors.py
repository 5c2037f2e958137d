import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid

from rodeo_core import CDRodeo, StudentizedRodeo, examples, select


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


def total_variation(joint, pdf):
    cells = joint.to_frame()
    gap = np.abs(cells["pdf"] - pdf(cells[["y1", "y2"]].to_numpy())).to_numpy()
    return integral(joint, gap.reshape(joint.pdf.shape)) / 2


def integral(joint, values):
    return np.trapezoid(np.trapezoid(values, joint.grids[1]), joint.grids[0])


@pytest.mark.parametrize("name", ["a", "abc"])
def test_the_joint_density_is_near_the_posterior(name):
    model, x = examples.get(name, 3), [1, 0.7, 0]
    X, Y = model.sample(100_000, seed=1)
    paper = CDRodeo(standardize=False, min_volume=1 / len(X)).fit(X, Y, f_x=model.marginal_pdf(X))
    for fitted in (paper, StudentizedRodeo().fit(X, Y)):
        joint = fitted.joint_density(x)
        assert integral(joint, joint.pdf) == pytest.approx(1, abs=0.005)
        assert total_variation(joint, lambda y: model.pdf(x, y)) < 0.12
        assert not joint.outside and fitted.joint_density([40, 40, 40]).outside


@pytest.mark.parametrize("detrend", [False, True])
def test_a_joint_density_keeps_units_logs_and_correlation(detrend):
    rng, covariance = np.random.default_rng(0), [[1, -0.6], [-0.6, 1]]
    x, noise = rng.uniform(-1, 1, 20_000), rng.multivariate_normal([0, 0], covariance, 20_000)
    Y = pd.DataFrame({"mass": 4000 + 300 * (x + noise[:, 0]), "price": np.exp(noise[:, 1] / 2)})
    joint = StudentizedRodeo(log="price", detrend=detrend).fit(x[:, None], Y).joint_density([0.5])

    def truth(y):
        standard = np.column_stack([(y[:, 0] - 4150) / 300, 2 * np.log(y[:, 1])])
        return stats.multivariate_normal.pdf(standard, cov=covariance) / 300 * 2 / y[:, 1]

    assert joint.columns == ("mass", "price")
    assert total_variation(joint, truth) < 0.1
    for grid, rows, other in zip(joint.grids, joint.nearby.T, (1, 0), strict=True):
        margin = np.trapezoid(joint.pdf, joint.grids[other], axis=other)
        ranks = np.interp(rows, grid, cumulative_trapezoid(margin, grid, initial=0))
        assert stats.kstest(ranks, "uniform").pvalue > 0.001


def test_a_joint_density_needs_no_predictor():
    Y = np.random.default_rng(0).standard_normal((5000, 2))
    joint = StudentizedRodeo().fit(None, Y).joint_density(None)
    assert total_variation(joint, stats.multivariate_normal([0, 0]).pdf) < 0.1


def test_a_joint_density_says_what_it_needs():
    X, Y = examples.get("abc", 2).sample(200, seed=0)
    with pytest.raises(ValueError, match="two responses, and this fit has 1"):
        StudentizedRodeo().fit(X, Y[:, 0]).joint_density([0, 0])
    with pytest.raises(ValueError, match="one point, not 3"):
        StudentizedRodeo().fit(X, Y).joint_density(X[:3])
    labelled = pd.DataFrame({"size": Y[:, 0], "ill": Y[:, 1] > 0})
    with pytest.raises(ValueError, match="'ill' holds labels"):
        StudentizedRodeo().fit(X, labelled).joint_density([0, 0])


def test_the_likeliest_regions_are_calibrated_on_few_rows():
    model = examples.get("abc", 4)
    fitted, ranks = StudentizedRodeo().fit(*model.sample(500, seed=2)), []
    for x, y in zip(*model.sample(400, seed=3), strict=True):
        joint = fitted.joint_density(x)
        cell = tuple(np.abs(grid - v).argmin() for grid, v in zip(joint.grids, y, strict=True))
        ranks.append(integral(joint, joint.pdf * (joint.pdf > joint.pdf[cell])))
    assert np.mean(np.less(ranks, 0.5)) == pytest.approx(0.5, abs=0.08)
    assert np.mean(np.less(ranks, 0.95)) == pytest.approx(0.95, abs=0.04)


def test_a_leak_of_the_second_response_is_found():
    frame = pd.DataFrame(np.random.default_rng(0).standard_normal((200, 3)), columns=[*"abu"])
    chosen = select(frame.assign(v=frame["a"] + frame["b"]), ["u", "v"])
    assert chosen.leaks == ["a", "b"] and chosen.warnings[0].startswith("'v' is 'a' plus 'b'")
