"""An effect is the model's own, and says where it cannot be had."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rodeo_core import PooledRodeo, effects, predict_rows


def normal_table(n, names, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(rng.normal(size=(n, len(names))), columns=list(names)), rng


def predicted_change(model, X, name):
    row = effects(model).loc[name]
    first, last = (model.predict(X.assign(**{name: row[end]})) for end in ("from", "to"))
    return row, (last - first).mean()


def test_a_change_that_leaves_the_data_says_so_and_holds_the_models_reading():
    X, rng = normal_table(900, ["dew", "heat"])
    X["dew"] = 0.85 * X["heat"] + 0.53 * X["dew"]
    y = 400 / (1 + np.exp(1.5 - 2 * X["dew"] + 1.7 * X["heat"])) * rng.lognormal(0, 0.3, len(X))
    row, predicted = predicted_change(PooledRodeo().fit(X, y), X, "dew")
    assert row["extrapolated"] and row["change_low"] < predicted < row["change_high"]
    assert row["change"] == pytest.approx(310, rel=0.25)  # the true change where heat is typical


def test_a_step_on_a_log_scale_is_told_as_the_model_predicts_it():
    X, rng = normal_table(500, "ab")
    y = np.exp(2 * (X.a > 1) + X.b + 0.2 * rng.normal(size=len(X)))
    row, predicted = predicted_change(PooledRodeo().fit(X, y), X, "a")
    assert row["change_low"] < predicted < row["change_high"] and not row["extrapolated"]


def test_predictions_for_known_groups_have_the_slope_within_groups():
    rng = np.random.default_rng(0)
    site, level = np.repeat(np.arange(30), 20), rng.normal(size=30)
    X = pd.DataFrame({"site": [f"s{k}" for k in site], "x": 2 * level[site] + rng.normal(size=600)})
    fitted = PooledRodeo().fit(X, 5 * level[site] - X.x + rng.normal(size=600))
    for model in (fitted, pickle.loads(pickle.dumps(fitted))):
        up, down = (model.predict(X.assign(x=X.x + step)) for step in (0.5, -0.5))
        assert (up - down).mean() == pytest.approx(-1, abs=0.15)


def test_a_total_moves_along_with_its_parts():
    X, rng = normal_table(400, ["above", "below", "other"])
    X["total"] = X["above"] + X["below"]
    model = PooledRodeo().fit(X, 2 * X["above"] + X["other"] + rng.normal(size=400))
    found, changes = model.relevance(1)["finding"], effects(model)
    assert found["above"] == "relevant" != found["below"]
    assert changes["along"].to_dict() == {
        "above": ("total",),
        "below": ("total",),
        "other": (),
        "total": ("above", "below"),
    }
    slopes = changes["change"] / (changes["to"] - changes["from"])
    assert slopes.astype(float).tolist() == pytest.approx([2, 0, 1, 1], abs=0.25)


def test_a_gap_that_two_categories_share_hides_no_effect():
    rng = np.random.default_rng(0)
    job, gap = rng.integers(0, 4, 600), rng.random(600) < 0.15
    X = pd.DataFrame({"job": np.array([*"abcd"])[job], "sector": rng.choice([*"pq"], 600)})
    row = effects(PooledRodeo().fit(X.mask(np.c_[gap, gap]), job + rng.normal(size=600))).loc["job"]
    assert (row["from"], row["to"]) == ("a", "d") and row["change"] == pytest.approx(3, abs=0.4)


def test_where_only_the_gaps_matter_their_effect_is_told():
    X, rng = normal_table(400, ["a", "lab"])
    gap = rng.random(400) < 0.3
    model = PooledRodeo().fit(
        X.mask(np.c_[gap & False, gap]), X.a + 1.5 * gap + rng.normal(size=400)
    )
    told = effects(model)["gaps"]
    assert float(told["lab"].split()[0]) == pytest.approx(1.5, abs=0.35) and not told["a"]
    assert "its gaps" in model.relevance(1)["reason"]["lab"]


def test_with_more_columns_than_rows_the_finding_is_too_few_rows():
    X, rng = normal_table(40, range(50))
    found = PooledRodeo().fit(X, rng.normal(size=40)).relevance(1)["finding"]
    assert set(found) == {"too few rows to tell"}


def test_intervals_hold_their_level_under_heavy_tails():
    covered = []
    for seed in range(4):
        X, rng = normal_table(700, "ab", seed)
        rows = predict_rows(
            PooledRodeo().fit(X[:600], 2 * X.a[:600] + rng.standard_t(3, 600)), X[600:]
        )
        low, high = (stats.t.cdf(rows[end] - 2 * X.a[600:], 3) for end in ("low", "high"))
        covered.append((high - low).mean())
    assert np.mean(covered) == pytest.approx(0.9, abs=0.02)


def test_a_share_stays_within_0_and_1():
    X, rng = normal_table(400, "ab")
    mean = 1 / (1 + np.exp(-1.5 * X.a - 1))
    model = PooledRodeo().fit(X, rng.beta(8 * mean, 8 * (1 - mean)))
    rows = predict_rows(model, 1.5 * X)
    assert rows["low"].min() >= 0 and 0.99 < rows["high"].max() <= 1
    assert model.predict(1.5 * X).max() < 1


def test_a_y_that_varies_only_in_its_last_digits():
    X, rng = normal_table(300, "ab")
    model = PooledRodeo().fit(X, 1.7e12 + X.a + 0.5 * rng.normal(size=300))
    ends = model.distribution({"a": [1.0], "b": [0.0]}).quantile([0.05, 0.95])[0] - 1.7e12
    assert ends == pytest.approx([0.18, 1.82], abs=0.2)
