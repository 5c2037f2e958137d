import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rodeo_core import CDRodeo, StudentizedRodeo, examples, held_out, tune
from rodeo_core.distribution import Distribution
from rodeo_core.heldout import score_law

GRID = np.sinh(np.linspace(-3, 3, 3001))
NORMALS = Distribution(GRID, np.array([stats.norm.pdf(GRID), stats.norm.pdf(GRID, 2, 0.5)]))


def distance(law, truth):
    return np.trapezoid(np.abs(law.pdf[0] - truth), law.grid)


def test_summaries_match_the_closed_forms():
    z = stats.norm.ppf(0.95)
    np.testing.assert_allclose(NORMALS.mean, [0, 2], atol=1e-4)
    np.testing.assert_allclose(NORMALS.quantile([0.05, 0.5]), [[-z, 0], [2 - z / 2, 2]], atol=1e-4)
    np.testing.assert_allclose(NORMALS.hdr(0.9), [[[-z, z]], [[2 - z / 2, 2 + z / 2]]], atol=0.01)
    np.testing.assert_allclose(NORMALS.modes, [[0], [2]], atol=0.01)
    np.testing.assert_allclose(NORMALS.cdf_at([1, 2]), [stats.norm.cdf(1), 0.5], atol=1e-4)
    assert stats.kstest(NORMALS.sample(3000, seed=0)[1], stats.norm(2, 0.5).cdf).pvalue > 0.001


def test_scores_match_the_closed_forms():
    scores = score_law(Distribution(GRID, NORMALS.pdf[:1]), np.array([0.0]), unit=1)
    assert scores["cde_loss"] == pytest.approx(
        0.5 / np.sqrt(np.pi) - 2 * stats.norm.pdf(0), abs=1e-4
    )
    assert scores["log_score"] == pytest.approx(stats.norm.logpdf(0), abs=1e-4)


@pytest.mark.parametrize("paper", [False, True])
def test_two_peaks_give_two_modes_and_a_split_region(paper):
    model = examples.get("bimodal", 2)
    X, Y = model.sample(20_000, seed=0)
    est = CDRodeo().fit(X, Y, model.marginal_pdf(X)) if paper else StudentizedRodeo().fit(X, Y)
    law = est.distribution([0, 0])
    np.testing.assert_allclose(sorted(law.modes[0]), [-1, 1], atol=0.15)
    assert len(law.hdr(0.8)[0]) == 2
    assert distance(law, model.pdf([0, 0], law.grid)) < 0.2


def test_a_narrow_peak_inside_a_wide_range_is_resolved():
    rng = np.random.default_rng(0)
    y = np.where(rng.random(8000) < 0.4, rng.normal(20, 0.1, 8000), rng.normal(0, 10, 8000))
    law = StudentizedRodeo().fit(None, y).distribution(None)
    truth = 0.4 * stats.norm.pdf(law.grid, 20, 0.1) + 0.6 * stats.norm.pdf(law.grid, 0, 10)
    assert law.pdf.max() == pytest.approx(truth.max(), rel=0.25)
    assert distance(law, truth) < 0.2


def test_no_mass_lies_outside_a_stated_bound():
    rng = np.random.default_rng(0)
    est = StudentizedRodeo().fit(rng.normal(size=3000), rng.exponential(size=3000))
    assert est.distribution([0]).cdf_at(0) > 0
    law = est.distribution([0], bounds=(0, None))
    assert law.grid[0] == 0 and law.sample(500, seed=0).min() >= 0
    assert law.pdf[0, 0] == pytest.approx(1, rel=0.25)
    with pytest.raises(ValueError, match="contradict the data"):
        est.distribution([0], bounds=(1, None))


@pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo])
def test_a_log_scale_gives_densities_in_the_original_units(Estimator):
    rng = np.random.default_rng(0)
    size = rng.lognormal(size=5000)
    price = pd.Series(100 * size * rng.lognormal(0, 0.4, 5000), name="price")
    est = Estimator(log=["size", "price"]).fit(pd.DataFrame({"size": size}), price)
    truth = stats.lognorm(0.4, scale=150)
    np.testing.assert_allclose(est.pdf([1.5], [120, 160]), truth.pdf([120, 160]), rtol=0.25)
    assert est.pdf([1.5], [0, -3]).tolist() == [0, 0]
    law = est.distribution([1.5])
    assert distance(law, truth.pdf(law.grid)) < 0.25


def test_the_standard_error_matches_the_spread_over_samples():
    model, estimates, errors = examples.get("correlated", 1), [], []
    for seed in range(60):
        # So strict a test, from so wide a start, leaves the bandwidths where they began.
        est = StudentizedRodeo(a=9, beta=0.1, h0=0.5, standardize=False).fit(
            *model.sample(500, seed)
        )
        trace = est.trace([0], 0)
        estimates.append(trace.estimate)
        errors.append(trace.standard_error)
    assert np.mean(errors) == pytest.approx(np.std(estimates), rel=0.3)


def test_the_held_out_check_tells_signal_from_none():
    X, Y = examples.get("spread", 2).sample(2500, seed=0)
    check = held_out(StudentizedRodeo().fit(X, Y))
    gain = check.scores.loc["given x"] - check.scores.loc["ignoring x"]
    assert gain["cde_loss"] < -0.15 and gain["log_score"] > 0.3
    assert 0.84 < check.coverage[0.9] < 0.96
    shuffled = held_out(StudentizedRodeo().fit(X, Y[::-1])).scores["cde_loss"]
    assert shuffled["given x"] == pytest.approx(shuffled["ignoring x"], abs=0.03)


def test_tuning_rejects_a_test_too_strict_to_fire():
    est = StudentizedRodeo().fit(*examples.get("correlated", 2).sample(1000, seed=0))
    assert tune(est, [{"a": 8.0}, {"a": 1.0}])["a"].tolist() == [1, 8]


def test_two_responses_have_no_distribution():
    est = StudentizedRodeo().fit(*examples.get("a", 1).sample(100, seed=0))
    for call in (lambda: est.distribution([0]), lambda: held_out(est)):
        with pytest.raises(ValueError, match="single response"):
            call()


def test_the_held_out_check_counts_the_rows_on_a_bound():
    rng = np.random.default_rng(0)
    x = rng.normal(size=1500)
    est = StudentizedRodeo().fit(x[:, None], 1e4 * np.maximum(0, x + rng.normal(size=1500)))
    assert held_out(est, bounds=(0, None)).on_bound == pytest.approx(0.5, abs=0.1)
    assert held_out(est).on_bound == 0
