"""The pooled law and its check on awkward rows: outliers, ties, later dates, known subjects."""

import pickle

import numpy as np
import pandas as pd
import pytest

from rodeo_core import PooledRodeo, held_out, predict_rows
from rodeo_core._base.sample import Sample
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.families.support import support_of


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def fitted(X, y):
    return PooledRodeo(n_jobs=1).fit(X, y)


def assert_consistent(model, rows):
    """Laws, means, densities and a pickle all tell the same."""
    law = model.distribution(rows)
    np.testing.assert_allclose(model.predict(rows), law.mean, atol=0.03)
    at = law.quantile(0.4)
    np.testing.assert_allclose(model.pdf(rows, at), law.pdf_at(at), rtol=0.03)
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(model)).pdf(rows, at), model.pdf(rows, at)
    )


def test_the_check_scores_every_row_of_a_small_table_in_any_order(rng):
    table = pd.DataFrame({"a": rng.normal(size=54), "b": rng.choice([*"pqr"], 54)})
    y, order = table["a"] + rng.normal(size=54), rng.permutation(54)
    first, second = held_out(fitted(table, y)), held_out(fitted(table.iloc[order], y.iloc[order]))
    assert len(first.pit) == 54
    np.testing.assert_allclose(first.pit, second.pit, atol=1e-3)
    np.testing.assert_allclose(first.errors, second.errors, rtol=1e-3)


def test_the_check_hides_a_rows_whole_group(rng):
    site = np.repeat(np.arange(20), 8)
    x, y = rng.normal(size=(20, 2))[site], rng.normal(size=20)[site] + rng.normal(0, 0.05, 160)
    errors = held_out(PooledRodeo(n_jobs=1).fit(x, y, groups=site)).errors["rms_error"]
    assert errors["given x"] > 0.7 * y.std() and errors["ignoring x"] > y.std()


def test_a_mistyped_y_is_named_and_not_learned_from(rng):
    x = pd.DataFrame({"a": rng.normal(size=200)}, index=range(100, 300))
    y = 50 + 5 * x["a"] + rng.normal(size=200)
    y[107] *= 100
    model = fitted(x, y)
    assert model.outliers_.tolist() == [7] and "row 108" in model.notes_[-1]
    np.testing.assert_allclose(model.predict([-1, 1]), [45, 55], atol=0.5)
    assert held_out(model).errors.loc["given x", "rms_error"] < 1.3
    assert_consistent(model, x[:2])


@pytest.mark.parametrize("freedom", [1, 3])
def test_a_heavy_tail_is_no_typing_error(rng, freedom):
    covered = []
    for x, errors in zip(rng.normal(size=(4, 500)), rng.standard_t(freedom, (4, 500)), strict=True):
        y = x + errors
        model = fitted(x[:300], y[:300])
        assert not len(model.outliers_)
        covered.append(abs(model.distribution(x[300:]).cdf_at(y[300:]) - 0.5) < 0.45)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.07)


@pytest.mark.parametrize(("ties", "lumps"), [((8, 7), []), ((40, 3), [46])])
def test_a_few_tied_prices_are_no_lump(rng, ties, lumps):
    y = np.append(rng.normal(48, 8, 130), np.repeat([46.0, 52.0], ties))
    assert support_of(Sample.of(None, y, True)).atoms.tolist() == lumps


@pytest.mark.parametrize("pace", [0, 0.3])
def test_intervals_widen_beyond_the_last_date_only_if_the_level_wanders(rng, pace):
    table = pd.DataFrame({"x": rng.normal(size=250), "day": pd.date_range("2020", periods=250)})
    level = pace * rng.normal(size=250).cumsum()
    model = fitted(table[:200], (level + table["x"] + rng.normal(0, 0.5, 250))[:200])
    rows = table.iloc[[100, 200, 215, 249]].assign(x=0.0)
    found = predict_rows(model, rows)
    truth = 3.29 * np.sqrt(0.25 + pace**2 * np.array([2, 17, 51]))
    np.testing.assert_allclose((found["high"] - found["low"])[1:], truth, rtol=0.35)
    assert found["mean"].iloc[1] == pytest.approx(level[199], abs=0.8)
    assert found["outside"].tolist()[:2] == [False, pace > 0]
    assert any("wanders" in note for note in found.attrs["notes"]) == (pace > 0)
    assert_consistent(model, rows)


def test_a_known_subject_has_its_own_level_and_a_narrower_law(rng, monkeypatch):
    subject, levels = np.repeat(np.arange(30), 8), rng.normal(0, 2, 30)
    monkeypatch.setattr(
        "rodeo_core._tables.table.find_blocks", lambda _: Blocks(subject, icc=0.9, owner=1)
    )
    table = pd.DataFrame({"x": rng.normal(size=240), "who": [f"s{k}" for k in subject]})
    model = fitted(table, table["x"] + levels[subject] + rng.normal(0, 0.5, 240))
    rows = pd.DataFrame({"x": 0.0, "who": ["new", *(f"s{k}" for k in range(30))]})
    found = predict_rows(model, rows)
    widths = found["high"] - found["low"]
    assert np.abs(found["mean"][1:] - levels).mean() < 0.3
    assert widths[1:].median() == pytest.approx(3.29 * 0.53, rel=0.25) and widths[0] > 4
    assert_consistent(model, rows[1:4])


def test_a_place_among_known_ones_is_predicted_with_their_help(rng, monkeypatch):
    at = rng.uniform(0, 4, (400, 2))
    patch = np.unique(at[:300] // 1 @ [4, 1], return_inverse=True)[1]
    monkeypatch.setattr(
        "rodeo_core._tables.table.find_blocks", lambda _: Blocks(patch, coordinates=(0, 1))
    )
    y = rng.normal(size=16)[(at // 1 @ [4, 1]).astype(int)] + rng.normal(0, 0.1, 400)
    model = fitted(at[:300], y[:300])
    found = predict_rows(model, at[300:])
    assert (found["high"] - found["low"]).mean() < 0.7 * held_out(model).errors["width"].iloc[0]
    assert np.mean((found["low"] <= y[300:]) & (y[300:] <= found["high"])) > 0.8
    assert_consistent(model, at[300:303])
