import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from rodeo_core import CDRodeo, StudentizedRodeo, examples, select


@pytest.mark.parametrize("name", ["b", "correlated", "spread", "bimodal"])
def test_exactly_the_true_columns_are_called_relevant(name):
    model = examples.get(name, 6)
    table = StudentizedRodeo().fit(*model.sample(3000, seed=0)).relevance()
    assert sorted(table.index[table["verdict"] == "relevant"]) == model.relevant
    assert table["gain"][: len(model.relevant)].is_monotonic_decreasing


def test_the_share_counts_walks_that_leave_their_own_row_out():
    X, Y = examples.get("spread", 3).sample(600, seed=0)
    est = StudentizedRodeo().fit(X, Y)
    found = est.relevance_map(n_points=25, seed=3)
    traces = [est.trace(X[i], Y[i], leave_out=i) for i in found.rows]
    narrowed = np.array([t.bandwidth < t.steps[0].bandwidth * 0.999 for t in traces])[:, :3]
    table = found.table.sort_index()
    np.testing.assert_allclose(table["share"], narrowed.mean(axis=0))
    interval = binomtest(int(narrowed[:, 1].sum()), 25).proportion_ci(method="wilson")
    np.testing.assert_allclose(table.loc["x2", ["low", "high"]].astype(float), interval, atol=1e-4)
    i = found.rows[0]
    without = StudentizedRodeo(standardize=False).fit(np.delete(X, i, 0), np.delete(Y, i, 0))
    left_out = StudentizedRodeo(standardize=False).fit(X, Y).trace(X[i], Y[i], leave_out=i)
    assert left_out.steps[0].estimate == pytest.approx(
        without.trace(X[i], Y[i]).steps[0].estimate, rel=1e-5
    )


def test_decoys_raise_the_bar_when_the_test_is_lax():
    rng = np.random.default_rng(0)
    found = (
        StudentizedRodeo(a=-1)
        .fit(rng.normal(size=(800, 4)), rng.normal(size=800))
        .relevance_map(confirm=False)
    )
    assert found.table["share"].max() > 0.2 and found.yardstick > 0.2
    assert (found.table["verdict"] == "relevant").sum() <= 1


def test_it_says_where_a_column_matters():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"load": rng.uniform(-3, 3, 4000), "site": rng.choice(["n", "s"], 4000)})
    y = 2 * np.maximum(X["load"] - 1, 0) + 0.3 * rng.normal(size=4000)
    found = StudentizedRodeo().fit(X, y).relevance_map(400)
    where = found.where("load")
    assert where["ratio"].iloc[0] > 3 * where["ratio"].iloc[-1]
    assert where["rows"].sum() == 400
    assert list(found.where("site")["first"]) == ["n", "s"]


def test_categories_rare_flags_and_dates_can_be_found():
    rng, n = np.random.default_rng(0), 3000
    days = rng.integers(0, 700, n)
    X = pd.DataFrame(
        {
            "shift": rng.choice(["day", "night", "late"], n),
            "flag": (rng.random(n) < 0.08).astype(int),
            "date": pd.Timestamp("2022-01-01") + pd.to_timedelta(days, unit="D"),
            "coin": rng.random(n) < 0.5,
        }
    )
    y = (X["shift"] == "night") * 1.5 + 3 * X["flag"] + days / 250 + 0.5 * rng.normal(size=n)
    verdicts = StudentizedRodeo().fit(X, y).relevance()["verdict"]
    assert set(verdicts.index[verdicts == "relevant"]) == {"shift", "flag", "date"}


def test_the_papers_estimator_has_relevance_too():
    model = examples.get("b", 2)
    X, Y = model.sample(30_000, seed=0)
    table = CDRodeo(standardize=False).fit(X, Y, model.marginal_pdf(X)).relevance()
    assert list(table.index) == ["x1", "x2"] and table["verdict"]["x1"] == "relevant"


def test_select_sets_columns_aside_and_drops_rows_only_for_chosen_columns():
    rng, n = np.random.default_rng(0), 40
    frame = pd.DataFrame(
        {
            "row": np.arange(n),
            "customer_id": rng.permutation(900)[:n],
            "name": [f"item {i}" for i in range(n)],
            "year": 1980 + np.arange(n),
            "unit": "kg",
            "gappy": np.where(np.arange(n) < 3, np.nan, rng.normal(size=n)),
            "y": rng.normal(size=n),
        }
    )
    chosen = select(frame, ["y"])
    assert list(chosen.X) == ["year", "gappy"] and len(chosen.Y) == 37
    assert len(chosen.notes) == 5 and "Dropped 3 of 40 rows" in chosen.notes[-1]
    assert len(select(frame, "y", ["year"]).Y) == 40
    assert "random 20 of the 37" in select(frame, ["y"], max_rows=20).notes[-1]
    with pytest.raises(ValueError, match="no column 'Y'"):
        select(frame, ["Y"])
