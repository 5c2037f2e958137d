"""Gaps in the predictors, and responses that are not continuous."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from rodeo_core import CDRodeo, PooledRodeo, StudentizedRodeo, held_out
from rodeo_core.distribution import Distribution

N = 2000


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="module")
def gappy():
    rng, n = np.random.default_rng(0), 700
    X = pd.DataFrame({"size": rng.lognormal(size=n), "idle": rng.normal(size=n)})
    X["kind"] = rng.choice(["p", "q"], n)
    X["day"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 900, n), "D")
    X = X.mask(rng.random(X.shape) < 0.25)
    y = np.log(X["size"]).fillna(4) + 2 * X["kind"].isna() + 0.3 * rng.normal(size=n)
    return X, y.rename("y")


@pytest.mark.parametrize("Estimator", [StudentizedRodeo, PooledRodeo])
def test_being_missing_is_information_like_any_other(gappy, Estimator):
    est = Estimator(log=["size"]).fit(*gappy)
    rows = {"size": [1, None, 1], "idle": [None, 0, 0], "kind": ["p", "p", None], "day": [None] * 3}
    law = est.distribution(rows)
    np.testing.assert_allclose(law.mean, [0, 4, 2], atol=0.35)
    assert not law.outside.any()
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(est)).predict(rows), est.predict(rows))


def test_walks_and_verdicts_cope_with_gaps(gappy):
    X, y = gappy
    est, point = StudentizedRodeo(log=["size"]).fit(X, y), dict.fromkeys(X)
    found, trace = est.relevance_map(), est.trace(point, 6)
    assert list(found.table.query("verdict == 'relevant'").index) == ["size", "kind"]
    assert all(found.where(name)["rows"].sum() == 200 for name in X)
    assert np.isfinite(trace.bandwidth).all() and trace.estimate > 0.3 and not trace.outside.any()
    assert all(pd.notna(cut.to_frame()).all(axis=None) for cut in est.slices(point, 6, n_grid=5))


def test_gaps_where_none_can_be_are_named(gappy):
    X, y = gappy
    with pytest.raises(ValueError, match="complete rows, and 'size'"):
        CDRodeo().fit(X[["size"]], y)
    with pytest.raises(ValueError, match="'idle' is empty"):
        PooledRodeo().fit(X.assign(idle=np.nan), y)
    whole = X[["idle"]].fillna(0)
    with pytest.raises(ValueError, match="'idle' has 1 missing"):
        StudentizedRodeo().fit(whole, y).pdf({"idle": np.nan}, 0)
    with pytest.warns(UserWarning, match="'idle' is missing"):
        assert PooledRodeo().fit(whole, y).distribution({"idle": np.nan}).outside[0]


def test_summaries_of_a_discrete_law_match_scipys():
    truth, values = stats.binom(8, 0.3), np.arange(9.0)
    law = Distribution(values, np.zeros((1, 9)), None, values, truth.pmf(values)[None])
    levels, places = [0.01, 0.3, 0.5, 0.97], np.array([[-1, 0, 2, 2.5, 9]])
    np.testing.assert_array_equal(law.quantile(levels)[0], truth.ppf(levels))
    np.testing.assert_allclose(law.cdf_at(places), truth.cdf(places))
    np.testing.assert_allclose(law.pdf_at(places), truth.pmf(places))
    np.testing.assert_allclose([*law.mean, *law.cdf[0]], [2.4, *truth.cdf(values)])
    assert law.modes[0].tolist() == [2] and law.hdr(0.7)[0].tolist() == [[1, 3]]
    assert set(law.sample(300, seed=0)[0]) <= set(values)


def test_summaries_of_a_law_with_a_lump_match_the_closed_forms():
    grid = np.linspace(0, 30, 6001)
    law = Distribution(grid, 0.6 * np.exp(-grid)[None], None, np.zeros(1), np.array([[0.4]]))
    np.testing.assert_allclose(law.quantile([0.1, 0.4, 0.7])[0], [0, 0, np.log(2)], atol=1e-4)
    np.testing.assert_allclose(law.cdf_at([[-1e-9, 0, 1]])[0], [0, 0.4, 1 - 0.6 / np.e], atol=1e-4)
    np.testing.assert_allclose(law.hdr(0.7)[0], [[0, np.log(2)]], atol=0.01)
    assert law.mean[0] == pytest.approx(0.6, abs=1e-4) and not law.is_discrete


@pytest.mark.parametrize("words", [(0, 1), (False, True), ("no", "yes"), ("none", "defaulted")])
def test_yes_or_no_gets_a_probability_whatever_the_bounds(rng, words):
    x, at = rng.normal(size=N), np.array([-1.0, 0, 1])
    model = PooledRodeo().fit(x, np.array(words)[1 * (rng.random(N) < special.expit(1.5 * x - 3))])
    law = model.distribution(at, bounds=(0, 1))
    np.testing.assert_allclose(law.mean, special.expit(1.5 * at - 3), rtol=0.25, atol=0.01)
    np.testing.assert_allclose(model.predict(at), law.mean)
    np.testing.assert_allclose(model.pdf(at, [words[1]]), law.probabilities[:, 1], rtol=1e-3)
    assert law.values.tolist() == [0, 1] and model.pdf(at, 0.5).tolist() == [0, 0, 0]


@pytest.mark.parametrize("rate", [0.7, 25])
def test_counts_stay_whole_and_never_negative(rng, rate):
    x = rng.normal(size=N)
    model = PooledRodeo().fit(x, rng.poisson(rate * np.exp(0.4 * x)))
    law = model.distribution([0])
    assert law.is_discrete and law.values[0] >= 0 and (law.sample(200, 0) % 1 == 0).all()
    np.testing.assert_allclose(law.cdf[0], stats.poisson.cdf(law.values, rate), atol=0.06)
    bounded = model.distribution([0], bounds=(0, None))
    np.testing.assert_allclose(bounded.probabilities, law.probabilities)


def test_ratings_take_only_their_own_values(rng):
    x = rng.normal(size=600)
    law = (
        PooledRodeo()
        .fit(x, np.round(6 + 3 * x + rng.normal(size=600)).clip(2, 10) / 2)
        .distribution([2])
    )
    assert law.values.tolist() == [*np.arange(2, 11) / 2] and law.quantile(0.5)[0] == 5


def test_lumps_at_zero_and_at_a_cap(rng):
    x = rng.normal(size=N)
    model = PooledRodeo().fit(x, (10.1 * (x + rng.normal(size=N))).clip(0, 15.15))
    law, truth = model.distribution([0.5]), stats.norm(5.05, 10.1)
    assert law.values.tolist() == [0, 15.15] and law.quantile([0, 0.1, 0.95]).tolist() == [
        [0, 0, 15.15]
    ]
    np.testing.assert_allclose(law.cdf_at([[0, 7, 15.14]]), truth.cdf([[0, 7, 15.14]]), atol=0.05)
    check = held_out(model, bounds=(0, None))
    assert check.coverage[0.9] >= 0.9 and check.on_bound == 0
    assert stats.kstest(check.pit, "uniform").pvalue > 0.01
    assert (check.errors.loc["given x"] < 0.9 * check.errors.loc["ignoring x"]).all()


def test_a_skewed_response_with_many_zeros(rng):
    x = rng.normal(size=N)
    y = np.exp(5 + 1.5 * x + rng.normal(size=N)) * (rng.random(N) < 0.6)
    low, middle = PooledRodeo().fit(x, y).distribution([-1]).quantile([0.3, 0.7])[0]
    assert low == 0 and middle == pytest.approx(np.exp(3.5), rel=0.3)


def test_the_walks_own_law_warns_that_it_blurs_such_values(rng):
    est = StudentizedRodeo().fit(rng.normal(size=200), rng.poisson(1, 200))
    with pytest.warns(UserWarning, match="PooledRodeo"):
        est.distribution([0])
