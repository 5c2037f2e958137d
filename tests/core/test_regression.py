"""The regression Rodeo, against plain weighted regressions and simulated samples."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from naive import local_line

from rodeo_core import (
    RegressionRodeo,
    diagnose,
    effects,
    examples,
    held_out,
    ideal,
    predict_rows,
    tune,
)
from rodeo_core.diagnosis import ending_rates, plane_spans, tuning_path, walk_plane


def curved(n, d, seed=0):
    rng = np.random.default_rng(seed)
    X = 50 + rng.normal(size=(n, d)) * np.arange(1, d + 1)
    return X, 4000 + 30 * (X[:, 0] - 50) ** 2 + 10 * X[:, -1] + 20 * rng.normal(size=n), rng


@pytest.mark.parametrize(("n", "d"), [(60, 1), (300, 3), (1024, 4), (2500, 9)])
def test_the_probe_is_a_plain_weighted_regression(n, d):
    X, y, rng = curved(n, d)
    est = RegressionRodeo(a=0).fit(X, y)
    points, h = X[:4] + 0.1, X.std(axis=0) * rng.uniform(0.8, 3, (4, d))
    probe = est.probe(points, bandwidth=h)
    for k, (point, own) in enumerate(zip(points, h, strict=True)):
        weights, deviation = local_line(X, y, point, own)
        assert probe.estimate[k] == pytest.approx(weights[0] @ y, abs=0.01)
        assert probe.error[k] == pytest.approx(deviation * np.linalg.norm(weights[0]), rel=1e-3)
        for j, step in enumerate(np.diag(1e-4 * own)):
            up, down = (local_line(X, y, point, own + s)[0][0] for s in (step, -step))
            derivative = (up - down) / (2 * step[j])
            error = deviation * np.linalg.norm(derivative)
            assert probe.z[k, j] == pytest.approx(derivative @ y, abs=0.01 * error)
            assert probe.threshold[k, j] == pytest.approx(error, rel=2e-3)


@pytest.mark.parametrize("n", [25, 400])
def test_z_is_the_derivative_with_categories_gaps_and_few_rows(n):
    X, y, rng = curved(n, 10)
    X = pd.DataFrame(X).add_prefix("x").assign(kind=rng.choice([*"abc"], n))
    X.loc[::5, "x0"] = np.nan
    est = RegressionRodeo().fit(X, y + 40 * (X["kind"] == "a"))
    for row in (X[:1], X[1:2]):
        h = est.trace(row).reference * 0.7
        probe, steps = est.probe(row, bandwidth=h), np.diag(0.02 * h)
        up, down = (est.probe(row, bandwidth=h + s).estimate for s in (steps, -steps))
        assert probe.z[0] * h == pytest.approx((up - down) / 0.04, rel=0.01, abs=0.03)


def test_a_left_out_row_is_as_if_it_were_not_there():
    X, y, _ = curved(200, 2)
    walk = RegressionRodeo().fit(X, y).trace(X[7], leave_out=7)
    weights, deviation = local_line(
        np.delete(X, 7, 0), rest := np.delete(y, 7), X[7], walk.bandwidth
    )
    assert [walk.estimate, *walk.slope] == pytest.approx(weights @ rest, abs=0.01)
    errors = deviation * np.linalg.norm(weights[1:], axis=1)
    assert walk.slope_error == pytest.approx(errors, rel=1e-3)


@pytest.mark.parametrize("name", ["product", "wave"])
def test_the_usual_examples_are_read_rightly_at_the_centre(name):
    model = examples.get(name)
    fits = (RegressionRodeo().fit(*model.sample(750, seed)) for seed in range(100, 200))
    narrowed = np.mean([est.trace(model.point[:-1]).narrowed for est in fits], axis=0)
    assert narrowed[:2].min() >= 0.9 and narrowed[2:].mean() <= 0.02


@pytest.mark.parametrize("noise", [0, 1])
def test_a_straight_effect_ends_wide_with_its_slope_and_is_still_relevant(noise):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(400, 2)) * [100, 1], columns=["length", "idle"])
    est = RegressionRodeo().fit(X, 0.05 * X["length"] + noise * rng.normal(size=400))
    walk = est.trace({"length": 50, "idle": 0})
    assert walk.endings == ("ignored", "ignored")
    assert walk.slope[0] == pytest.approx(0.05, abs=3 * walk.slope_error[0])
    assert est.relevance()["verdict"]["length"] == "relevant"
    assert est.relevance(confirm=False)["verdict"]["length"] == "unclear"


def test_the_mean_is_in_the_units_of_y_itself():
    X, y, rng = curved(500, 2)
    plain, logged = (RegressionRodeo(log=log).fit(X, y).predict(X[:9]) for log in (None, "y"))
    assert logged == pytest.approx(plain, rel=1e-5)
    labels = np.where(y + 10 * rng.normal(size=500) > np.median(y), "yes", "no")
    est = RegressionRodeo().fit(X, labels)
    chances = est.predict(X)
    assert chances.min() == pytest.approx(0) and chances.max() == pytest.approx(1)
    assert est.score(X, labels) == pytest.approx(
        1 - 4 * np.mean((chances - (labels == "yes")) ** 2), abs=0.01
    )


def test_a_date_a_constant_a_copy_and_a_far_point_give_finite_answers():
    X, y, _ = curved(120, 2)
    X = pd.DataFrame(X, columns=["a", "b"]).assign(same=1.0, copy=lambda X: X["a"])
    est = RegressionRodeo().fit(X := X.assign(day=pd.date_range("2020", periods=120)), y)
    assert est.score(X, y) > 0.7
    far = est.trace(X[:1].assign(b=1e6, same=2.0))
    assert far.far_from_data and np.isfinite([far.estimate, far.standard_error]).all()


def test_more_columns_than_rows_give_tame_predictions():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(60, 50)), rng.normal(size=60)
    assert np.abs(RegressionRodeo().fit(X[:30], y[:30]).predict(X[30:])).max() < 2


def test_what_has_no_mean_and_what_needs_a_density_are_refused():
    X, y, rng = curved(60, 2)
    for given, message in [
        ((X, rng.choice([*"abc"], 60)), "no mean"),
        ((X[:, 0], X), "single response"),
        ((None, y), "at least one predictor"),
    ]:
        with pytest.raises(ValueError, match=message):
            RegressionRodeo().fit(*given)
    est = RegressionRodeo().fit(X, y)
    with pytest.raises(ValueError, match="give no y"):
        est.trace(X[0], y[0])
    for needs_a_law in (held_out, tune, effects, partial(predict_rows, rows=X)):
        with pytest.raises(ValueError, match="RegressionRodeo"):
            needs_a_law(est)


def test_a_pickle_and_the_sweeps_give_the_walks_own_estimate():
    X, y, _ = curved(300, 2)
    est, x = RegressionRodeo(a=0.5).fit(X, y), [50.0, 50.0]
    grids = dict(zip(("x1", "x2"), np.transpose([x, X[0]]), strict=True))
    same = [
        pickle.loads(pickle.dumps(est)).predict(x)[0],
        tuning_path(est, x, None, "a", [0.5]).estimate[0],
        walk_plane(est, x, None, grids).estimate[0, 0],
        est.replay(x).trace.estimate,
    ]
    assert same == pytest.approx([est.trace(x).estimate] * 4)
    assert plane_spans(est, x, None, ["x1"])[0] == pytest.approx([X[:, 0].min(), X[:, 0].max()])
    assert ending_rates(est, x, None, "n", [150, 300])[:, 0, 0].min() > 0.8


@pytest.mark.parametrize(
    ("model", "n", "x", "h"),
    [
        (examples.get("product"), 750, [0.5] * 10, [0.3, 0.3] + [2] * 8),
        (examples.get("wave"), 750, [0.5] * 20, [0.2, 0.08] + [1] * 18),
        (examples.get("product", 5), 750, [0.9, 0.8, 0.1, 0.95, 0.5], [0.5, 0.5, 0.4, 2, 0.3]),
        (examples.get("correlated", 4), 1000, [0.5, 0, 0, 0], [0.5, 1, 8, 8]),
        (examples.from_formula("x1^2", "exp(x2)", 3), 1000, [0, 1, 1], [0.8, 1, 2]),
    ],
)
def test_the_exact_error_is_that_of_simulated_samples(model, n, x, h):
    fits = [RegressionRodeo().fit(*model.sample(n, seed)) for seed in range(200)]
    estimates = np.array([est.probe(x, bandwidth=h).estimate[0] for est in fits])
    best = ideal(fits[0], x, truth=model)
    blur, noise = best.split_at(h)
    assert best.truth == pytest.approx(model.mean(x)[0]) and abs(blur) > noise / 2
    assert estimates.mean() - best.truth == pytest.approx(blur, rel=0.1, abs=0.3 * noise)
    assert estimates.std() == pytest.approx(noise, rel=0.18)


def test_a_diagnosis_asks_what_matters_to_the_mean():
    model = examples.from_formula("x1^2 + 2 * x2", "0.3 * exp(x3 / 3)", 4)
    found = diagnose(RegressionRodeo().fit(*model.sample(2000, 0)), [0, 0, 0, 0], truth=model)
    table = found.bandwidths
    assert table["matters"].tolist() == [True, True, False, False]
    assert table["reading"].tolist() == ["right", "justified", "right", "right"]
    assert found.table["cause"]["x2"] == "flat" and "mean slopes" in found.table["reason"]["x2"]
    assert not table["alarm"].any()


def test_a_mean_that_nothing_moves_is_best_estimated_from_every_row():
    model = examples.get("peak", 2)
    best = ideal(RegressionRodeo().fit(*model.sample(400, 0)), [0, 0], truth=model)
    assert best.bandwidth == pytest.approx(best.cap)
    assert best.error == pytest.approx(model.sample(10**5, 1)[1].std() / 20, rel=0.02)


def test_a_start_too_narrow_for_a_direct_walk_is_told_and_mended():
    model = examples.get("product", 6)
    est = RegressionRodeo(walk="direct", h0=0.35).fit(*model.sample(750, 0))
    found = diagnose(est, [0.5] * 6, truth=model)
    assert found.error_ratio > 2.5 and next(found.remedies()).error_left < 0.5


def test_a_straight_effect_is_called_flat_where_the_true_mean_is_not_known():
    own = examples.from_simulator(
        lambda n, rng: curved(n, 2, rng.integers(2**31))[:2], ["x1", "x2"]
    )
    found = diagnose(RegressionRodeo().fit(*own.sample(500, 0)), [50, 50], truth=own)
    assert found.table["cause"].tolist() == ["", "flat"]


def test_a_category_that_only_travels_with_a_cause_is_released():
    rng = np.random.default_rng(0)
    kind = rng.integers(3, size=400)
    home = np.where(rng.random(400) < 0.7, kind, rng.integers(3, size=400))
    X = pd.DataFrame({"kind": kind, "home": home}).astype(str)
    est = RegressionRodeo().fit(X, 3 * (kind == 0) + rng.normal(size=400))
    assert est.trace({"kind": "0", "home": "0"}).narrowed.tolist() == [True, False]


def test_a_walk_that_stops_where_z_changes_sign_is_told_so_and_mended():
    model = examples.from_formula("x1^2 + 2 * x2", "0.3")
    found = diagnose(RegressionRodeo().fit(*model.sample(2000, 0)), [1, 0, 0], truth=model)
    assert found.error_ratio > 5 and "in a dip" in found.bandwidths["reason"]["x1"]
    assert next(found.remedies()).error_left < 0.5
