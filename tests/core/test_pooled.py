import pickle
import threading

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rodeo_core import Cancelled, CDRodeo, PooledRodeo, StudentizedRodeo, held_out, monitor, tune
from rodeo_core._base.sample import Sample
from rodeo_core._tables.additive import Basis
from rodeo_core._tables.features import expand, features_of
from rodeo_core._tables.law.sums import densities
from rodeo_core._tables.law.walk import neighbours

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(1500, 3)), columns=["a", "b", "noise"])
SPREAD = 0.4 * np.exp(0.5 * X["b"])
Y = 2 * X["a"] + SPREAD * rng.normal(size=1500)


@pytest.fixture(scope="module")
def model():
    return PooledRodeo().fit(X, Y)


def widths(law):
    return np.diff(law.quantile([0.05, 0.95]))[:, 0]


def test_the_sums_match_a_plain_formula_and_its_finite_differences():
    rng = np.random.default_rng(1)
    x = np.column_stack([rng.normal(size=(200, 2)), 2.0 * rng.integers(0, 4, 200)])
    top, blocks = np.array([np.inf, np.inf, 2]), np.arange(200) // 10
    y = np.sort(rng.standard_t(4, 200))
    rows, h = neighbours(x, top, y, blocks), np.array([0.7, 1.5, 0.9, 0.4])

    def plain(h):
        squares = np.minimum((x[:, None] - x) ** 2, top) / h[:3] ** 2
        k = np.exp(-0.5 * squares.sum(axis=2)) * (abs(blocks[:, None] - blocks) > 1)
        return (k * stats.norm.pdf(y[:, None], y, h[3] / rows.narrowness)).sum(1) / k.sum(1)

    f, slopes = densities(rows, np.float32(x), np.float32(y), blocks, h, np.ones(4, bool))
    solid = plain(h) > 1e-4
    np.testing.assert_allclose(f[solid], plain(h)[solid], rtol=1e-4)
    for j, step in enumerate(1e-5 * np.eye(4)):
        slope = np.log(plain(h * np.exp(step))[solid] / plain(h * np.exp(-step))[solid]) / 2e-5
        np.testing.assert_allclose(slopes[solid, j] / h[j] ** 2, slope, atol=2e-3)


def test_a_fit_in_blocks_is_generalised_least_squares():
    rng, site = np.random.default_rng(2), np.repeat(np.arange(30), 10)
    x = rng.normal(size=300) + rng.normal(size=30)[site]
    y = 3 * x + rng.normal(size=30)[site] + 0.5 * rng.normal(size=300)
    sample = Sample.of(x, y, standardize=False)
    features = features_of(sample)
    basis = Basis(features, expand(features, sample.columns, sample.rows))
    line = basis.on(np.arange(300), site, 0.8).fit(y, curved=False)
    design, inverse = (
        np.c_[x, 0 * x + 1],
        np.linalg.inv(0.2 * np.eye(300) + 0.8 * (site[:, None] == site)),
    )
    slope = np.linalg.solve(design.T @ inverse @ design, design.T @ inverse @ y)[0]
    assert np.diff(line(features, np.array([[0.0], [1.0]])))[0] == pytest.approx(slope, abs=0.002)
    assert abs(np.polyfit(x, y, 1)[0] - slope) > 0.01


def test_the_law_follows_the_mean_and_the_spread(model):
    at = pd.DataFrame({"a": [-1, 0, 1], "b": [-1, 0, 1], "noise": 0})
    law = model.distribution(at)
    np.testing.assert_allclose(law.mean, 2 * at["a"], atol=0.1)
    np.testing.assert_allclose(widths(law), 3.29 * 0.4 * np.exp(0.5 * at["b"]), rtol=0.25)
    np.testing.assert_allclose(model.predict(at), law.mean, atol=0.005)
    np.testing.assert_allclose(model.pdf(at.iloc[1], law.grid), law.pdf[1], atol=0.01)
    assert np.trapezoid(model.pdf(at.iloc[2], law.grid), law.grid) == pytest.approx(1, abs=0.002)
    assert model.pdf(at.iloc[0], 500)[0] > 0
    assert 0.85 < held_out(model).coverage[0.9] < 0.95


def test_two_modes_and_a_bound():
    rng = np.random.default_rng(0)
    x = rng.random(2000)
    y = np.where(rng.random(2000) < x, rng.normal(4, 0.3, 2000), rng.exponential(0.4, 2000)) - 1
    law = PooledRodeo().fit(x, y).distribution([0.25, 0.75], bounds=(-1, None))
    np.testing.assert_allclose(law.cdf_at(1.5), [0.75, 0.25], atol=0.06)
    assert law.grid[0] == -1 and len(law.hdr(0.8)[1]) == 2


def test_a_skewed_response_needs_no_option():
    model = PooledRodeo().fit(X[["a"]], np.exp(3 * X["a"] + 1.5 * X["noise"]))
    truth = stats.lognorm(1.5, scale=np.exp(-3))
    found = model.distribution([-1]).quantile([0.05, 0.5, 0.95])[0]
    np.testing.assert_allclose(np.log(found), np.log(truth.ppf([0.05, 0.5, 0.95])), atol=0.35)
    assert model.predict([-1])[0] == pytest.approx(truth.mean(), rel=0.35)
    assert "log scale" in model.notes_[0] and model.pdf([-1], [0, -2]).tolist() == [0, 0]


def test_hundreds_of_levels():
    rng = np.random.default_rng(0)
    place = rng.integers(0, 400, 1500)
    table = X[["a"]].assign(place=[f"p{i}" for i in place])
    model = PooledRodeo().fit(table, X["a"] / 2 + 2 * rng.normal(size=400)[place] + X["b"] / 2)
    assert np.median(widths(model.distribution(table[:100]))) < 2.4
    assert list(model.relevance().query("verdict == 'relevant'").index) == ["place", "a"]


@pytest.mark.parametrize(
    ("step", "effect"),
    [
        ("2D", lambda t: 2 * np.sin(2 * np.pi * t.day_of_year / 365)),
        ("1D", lambda t: 3.0 * (t.day_of_week == 2)),
        ("1h", lambda t: 3.0 * t.hour.isin([8, 17])),
    ],
)
def test_a_date_offers_its_cycles_and_stays_one_column(step, effect):
    times = pd.date_range("2015-01-01", periods=1500, freq=step)
    table = X[["a"]].assign(when=times)
    model = PooledRodeo().fit(table, np.asarray(effect(times)) + X["noise"] / 2)
    np.testing.assert_allclose(model.predict(table[:200]), effect(times)[:200], atol=0.4)
    assert (model.relevance()["verdict"] == "relevant").to_dict() == {"when": True, "a": False}


@pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo, PooledRodeo])
def test_queries_far_from_the_data_are_marked(Estimator):
    table = X.assign(b=X["a"] + 0.1 * X["b"])
    est = Estimator().fit(table[:1000], Y[:1000])
    queries = [[1, 1, 0], [1, 1, 100], [6, 6, 0], [1, -1, 0]]
    assert est.distribution(queries).outside.tolist() == [False, True, True, True]
    law = est.distribution(table[1000:1200])
    assert law.outside.mean() < 0.03
    np.testing.assert_allclose(est.predict(table[1000:1200]), law.mean, atol=0.01)


def test_a_level_never_seen_is_marked():
    model = PooledRodeo().fit(X[:200].assign(site=["n", "s"] * 100), Y[:200])
    with pytest.warns(UserWarning, match="'w'"):
        law = model.distribution({"a": [0, 0], "b": [0, 0], "noise": [0, 0], "site": ["n", "w"]})
    assert law.outside.tolist() == [False, True]


def test_laws_too_narrow_for_one_grid_say_so(monkeypatch):
    model = PooledRodeo().fit(X[["a"]], X["a"] + 1e-4 * X["b"])
    assert widths(model.distribution(X[["a"]][:50])).max() < 2e-3
    monkeypatch.setattr("rodeo_core._tables.law.tabulation._MOST_CELLS", 1000)
    with pytest.warns(UserWarning, match="fewer rows"):
        model.distribution(X[["a"]])


def test_it_reports_progress_can_be_cancelled_and_repeats_on_any_workers(model):
    seen, cancel = [], threading.Event()
    with monitor(seen.append), joblib.parallel_config(n_jobs=1):
        again = PooledRodeo().fit(X, Y)
    assert seen == sorted(seen) and seen[-1] == pytest.approx(1) and len(set(seen)) > 4
    for other in (again, pickle.loads(pickle.dumps(model))):
        np.testing.assert_array_equal(other.pdf(X[:20], Y[:20]), model.pdf(X[:20], Y[:20]))
    with pytest.raises(Cancelled), monitor(lambda done: done > 0.3 and cancel.set(), cancel):
        again.relevance()


def test_without_x_it_is_a_plain_density():
    law = PooledRodeo().fit(None, X["a"]).distribution(None)
    assert np.trapezoid(abs(law.pdf[0] - stats.norm.pdf(law.grid)), law.grid) < 0.1


def test_what_it_cannot_do_is_refused_by_name(model):
    with pytest.raises(ValueError, match="single response"):
        PooledRodeo().fit(X, X[["a", "b"]].add_prefix("y"))
    with pytest.raises(ValueError, match="nothing to tune"):
        tune(model)
