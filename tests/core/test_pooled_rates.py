import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit

from rodeo_core import PooledRodeo
from rodeo_core._tables.law.chances import tilted


def test_a_tilted_poisson_law_is_the_poisson_law_of_that_mean():
    counts, means = np.arange(40), np.array([1e-4, 0.3, 9])
    found = tilted(np.tile(stats.poisson.logpmf(counts, 2), (3, 1)), means)
    np.testing.assert_allclose(found, stats.poisson.pmf(counts, means[:, None]), atol=1e-5)


def test_counts_are_proportional_to_exposure():
    rng = np.random.default_rng(5)
    X = pd.DataFrame({"risk": rng.normal(size=2000), "years": rng.uniform(0.05, 1, 2000)})
    mean = X["years"] * np.exp(0.5 * X["risk"])
    model = PooledRodeo().fit(X, y := rng.poisson(mean))
    found, law = model.predict(X), model.distribution(X)
    for rows in (X["years"] < 0.15, mean > mean.quantile(0.95)):
        assert found[rows].sum() / mean[rows].sum() == pytest.approx(1, abs=0.3)
    assert np.abs(law.probabilities[:, 0] - np.exp(-mean)).mean() < 0.03
    np.testing.assert_allclose(model.pdf(X, y), law.probabilities[np.arange(2000), y], atol=1e-5)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).pdf(X, y), model.pdf(X, y))


def test_the_riskiest_rows_get_their_risk():
    rng = np.random.default_rng(5)
    X = pd.DataFrame(rng.normal(size=(3000, 2)), columns=["risk", "noise"])
    risk = expit(1.2 * X["risk"] - 4)
    model = PooledRodeo().fit(X, rng.random(3000) < risk)
    top = risk > risk.quantile(0.95)
    assert model.predict(X[top]).mean() == pytest.approx(risk[top].mean(), rel=0.3)
    centred = model._model.centred
    np.testing.assert_allclose(centred.trend_with({}), centred.trend.out_of_fold, atol=1e-8)
    assert list(model.relevance().query("verdict == 'relevant'").index) == ["risk"]
