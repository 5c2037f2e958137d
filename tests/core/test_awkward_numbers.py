"""Inputs on which kernel estimators are known to fail."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from rodeo_core import CDRodeo, StudentizedRodeo

both = pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo])


def table(n=1000):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(n, 2)), columns=["cause", "noise"])
    return X, X["cause"] + 0.5 * rng.normal(size=n)


def awkward(kind):
    X, y = table(10 if kind == "ten rows" else 1000)
    tied = np.arange(len(y)) < 800
    if kind == "tied x":
        X.loc[tied, "cause"] = 0
        y = X["cause"] + (y - table()[0]["cause"])
    elif kind == "tied y":
        y = y.clip(lower=y.quantile(0.8)) - y.quantile(0.8)
    elif kind == "rounded y":
        y = y.round()
    elif kind == "capped y":
        y = y.clip(upper=0.7)
    elif kind == "integers":
        X, y = (X * 30).astype("int8"), (y * 20 + 120).astype("uint8")
    elif kind == "collinear":
        X["twin"] = 2 * X["cause"] + 1
    elif kind == "wild x":
        X.loc[3, "cause"] = 1e6
    elif kind == "wild y":
        y[3] = 1e6
    elif kind == "constant x":
        X["same"] = 4.0
    return X, y


KINDS = [
    "tied x", "tied y", "rounded y", "capped y", "integers", "collinear", "wild x", "wild y",
    "constant x", "ten rows",
]  # fmt: skip


@both
@pytest.mark.parametrize("kind", KINDS)
def test_results_are_finite_and_walks_are_short(Estimator, kind):
    X, y = awkward(kind)
    est = Estimator().fit(X, y)
    density = est.pdf(X[:10], y[:10])
    assert np.isfinite(density).all() and (density > 0).all()
    assert max(len(est.trace(X.iloc[[i]], y[i]).steps) for i in range(5)) < 150
    assert all(np.isfinite(cut.estimate).all() for cut in est.slices(X[:1], y[0], n_grid=5))
    law = est.distribution(X[:5])
    np.testing.assert_allclose(np.trapezoid(law.pdf, law.grid), 1)
    assert (law.quantile(0.5) > y.quantile(0.01) - 1).all()
    assert (law.quantile(0.5) < y.quantile(0.99) + 1).all() or kind == "ten rows"


@pytest.mark.parametrize("kind", KINDS[:-1])
def test_the_cause_is_found_and_the_noise_is_not(kind):
    verdicts = StudentizedRodeo().fit(*awkward(kind)).relevance()["verdict"]
    assert "relevant" in (verdicts["cause"], verdicts.get("twin"))  # nothing tells those two apart
    assert verdicts["noise"] == "no evidence"


def test_ten_rows_are_too_few_to_tell():
    verdicts = StudentizedRodeo().fit(*awkward("ten rows")).relevance()["verdict"]
    assert set(verdicts) == {"unclear"}


@pytest.mark.parametrize("kind", ["wild x", "wild y", "rounded y", "collinear"])
def test_the_density_stays_near_the_truth(kind):
    X, y = awkward(kind)
    x = pd.DataFrame({"cause": [0.0], "noise": 0.0, "twin": 1.0})
    assert StudentizedRodeo().fit(X, y).pdf(x, 0.0) == pytest.approx(norm.pdf(0, 0, 0.5), rel=0.35)


@both
@pytest.mark.parametrize(("offset", "factor"), [(3.5e6, 30), (0, 1e9), (0, 1e-9)])
def test_units_change_only_the_units_of_the_result(Estimator, offset, factor):
    X, y = table()
    moved_X, moved_y = X.assign(cause=offset + factor * X["cause"]), offset + factor * y
    plain, moved = Estimator().fit(X, y), Estimator().fit(moved_X, moved_y)
    expected = plain.pdf(X[:30], y[:30]) / factor
    np.testing.assert_allclose(moved.pdf(moved_X[:30], moved_y[:30]), expected, rtol=1e-3)
    pd.testing.assert_series_equal(moved.relevance()["verdict"], plain.relevance()["verdict"])
    medians = [est.distribution(x[:3]).quantile(0.5) for est, x in [(plain, X), (moved, moved_X)]]
    np.testing.assert_allclose((medians[1] - offset) / factor, medians[0], atol=1e-3)


@both
@pytest.mark.parametrize("far", [50, 1e6, 1e300])
def test_a_query_far_from_all_data_is_finite_and_flagged(Estimator, far):
    est = Estimator().fit(*table())
    assert est.pdf([0, 0], far) < 1e-100
    trace = est.trace([far, -far], 0)
    assert np.isfinite(trace.estimate) and trace.far_from_data
    assert np.isfinite(est.distribution([far, -far]).pdf).all()
    assert all(np.isfinite(cut.estimate).all() for cut in est.slices([far, 0], far, n_grid=5))


@both
def test_infinities_are_refused_by_name(Estimator):
    X, y = table()
    with pytest.raises(ValueError, match="'noise' has 1 infinite"):
        Estimator().fit(X, y).pdf([0, np.inf], 0)
    X.loc[7, "cause"] = -np.inf
    with pytest.raises(ValueError, match=r"'cause' has 1 infinite.*position 7"):
        Estimator().fit(X, y)
