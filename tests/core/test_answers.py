"""Profiles, effects, tables of predictions, and the selector."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

from rodeo_core import PooledRodeo, RodeoSelector, effects, predict_rows, profiles

rng, N = np.random.default_rng(0), 1000
X = pd.DataFrame(rng.normal(size=(N, 3)), columns=["up", "hill", "down"])
X["copy"], X["site"] = X["up"] + 0.1 * rng.normal(size=N), rng.choice(["a", "b", "c"], N)
Y = 2 * X["up"] - X["hill"] ** 2 - X["down"] + X["site"].map({"a": 0, "b": 3, "c": 1})
Y += 0.3 * rng.normal(size=N)
POINT = {"up": 0.0, "hill": 0.0, "down": 0.0, "copy": 0.0, "site": "a"}


@pytest.fixture(scope="module")
def model():
    return PooledRodeo().fit(X, Y)


def test_a_profile_is_the_law_along_one_column(model):
    hill, site = profiles(model, POINT, ["hill", "site"], level=0.8)
    law = model.distribution(hill.points)
    np.testing.assert_allclose(
        [hill.low, hill.median, hill.high], law.quantile([0.1, 0.5, 0.9]).T, atol=0.01
    )
    np.testing.assert_allclose(hill.median, -(hill.grid**2), atol=0.2, rtol=0.1)
    np.testing.assert_allclose(site.mean, [0, 3, 1], atol=0.15)
    assert list(site.grid) == ["a", "b", "c"] and 0 in hill.grid.round(9)
    assert (X["site"][X["hill"].round(9).isin(hill.nearby["x"].round(9))] == "a").all()


def test_a_column_leaves_the_data_unless_its_near_duplicate_moves_along(model):
    (alone,), (together,) = (profiles(model, POINT, ["up"], along=flag) for flag in (False, True))
    assert (
        alone.outside[abs(alone.grid) > 1].all() and not alone.outside[abs(alone.grid) < 0.1].any()
    )
    assert not together.outside.any() and np.ptp(together.points["hill"]) == 0
    np.testing.assert_allclose(together.points["copy"], together.grid, atol=0.2)


def test_effects_say_which_way_and_how_far(model):
    table = effects(model, ["up", "hill", "down", "site"])
    assert list(table["shape"]) == ["rises", "peaks", "falls", "differs"]
    np.testing.assert_allclose(table["change"], [2 * 2.56, 1.64, -2.56, 3], rtol=0.15)
    assert table["along"]["up"] == ("copy",) and list(table.loc["site", ["from", "to"]]) == [
        "a",
        "b",
    ]


def test_new_rows_match_by_name_and_keep_their_order(model):
    new = X[::-1].assign(extra="ignored").iloc[:30, ::-1].copy()
    table, law = predict_rows(model, new, level=0.5), model.distribution(new)
    assert list(table) == ["mean", "median", "low", "high", "outside"] and table.index.equals(
        new.index
    )
    np.testing.assert_allclose(
        table[["low", "median", "high"]], law.quantile([0.25, 0.5, 0.75]), atol=0.01
    )


def test_what_new_rows_lack_or_add_is_named(model):
    new = pd.DataFrame(
        [POINT, POINT | {"site": "z"}, POINT | {"hill": None}, POINT | {"site": "B "}]
    )
    table = predict_rows(model, new)
    assert table["outside"].tolist() == [False, True, True, False] and table.notna().all(axis=None)
    assert "'hill' is missing" in table.attrs["notes"][0] and "'z'" in table.attrs["notes"][1]
    with pytest.raises(ValueError, match="lack the column 'down'"):
        predict_rows(model, new.drop(columns="down"))
    with pytest.raises(ValueError, match=r"'up'.*row 2 has 'n/a'"):
        predict_rows(model, new.assign(up=["1", "n/a", "2", "3"]))


def test_the_selector_keeps_the_relevant_columns_in_a_pipeline():
    selector = RodeoSelector().fit(X, Y)
    kept = ["up", "hill", "down", "site"]
    assert list(selector.get_feature_names_out()) == kept
    pd.testing.assert_frame_equal(selector.transform(X.iloc[:, ::-1]), X[kept])
    x, y = X.iloc[:300, :3].to_numpy(), X["down"][:300] + np.sin(np.arange(300) ** 2)
    pipeline = make_pipeline(RodeoSelector(), LinearRegression()).fit(x, y)
    assert pipeline[-1].coef_ == pytest.approx([1], abs=0.15) and pipeline.score(x, y) > 0.5
