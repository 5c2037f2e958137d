import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from rodeo_core import PooledRodeo, StudentizedRodeo, interactions
from rodeo_core._tables.evidence.leftovers import Leftovers


def table(kind):
    rng = np.random.default_rng(0)
    X, e = pd.DataFrame(rng.normal(size=(200, 2)), columns=["a", "b"]), rng.normal(size=200)
    y = {
        "rows": X.a + lfilter([1], [1, -0.9], e),
        "family": rng.poisson(np.exp(X.a / 2)),
        "scale": np.exp(X.a + 0.3 * e),
        "outliers": (X.a + e).mask(X.index == 17, 500),
        "none": X.a + e,
    }[kind]
    return X, pd.Series(y, name="out")


@pytest.mark.parametrize("kind", ["rows", "family", "scale", "outliers"])
def test_each_guess_is_listed_and_its_own_argument_overrules_it(kind):
    X, y = table(kind)
    model = PooledRodeo().fit(X, y)
    (guess,) = model.assumptions_
    assert guess.kind == kind and "To overrule this, pass" in str(guess)
    assert pickle.loads(pickle.dumps(model)).assumptions_ == (guess,)
    assert [one.text for one in model.relevance_map(1).assumptions] == [guess.text]
    arguments = dict(guess.overrule)
    groups = arguments.pop("groups", None)
    overruled = PooledRodeo(**arguments).fit(X, y, groups)
    assert kind not in [one.kind for one in overruled.assumptions_]
    assert overruled.score(X, y) != pytest.approx(model.score(X, y), abs=1e-3)


def test_a_plain_table_and_stated_groups_are_no_guesses():
    X, y = table("none")
    assert PooledRodeo().fit(X, y).assumptions_ == ()
    assert PooledRodeo().fit(X, y, groups=np.arange(200) // 5).assumptions_ == ()


def test_where_the_guess_about_rows_changes_a_verdict_the_other_answer_is_given():
    rng = np.random.default_rng(0)
    drift = np.linspace(0, 6, 300)
    slow, noise = lfilter([0.3], [1, -0.95], rng.normal(size=(2, 300)))
    X = pd.DataFrame({"slow": slow + drift, "dose": rng.normal(size=300)})
    y = X["dose"] + drift + noise
    found = PooledRodeo().fit(X, y).relevance_map(1)
    apart = PooledRodeo().fit(X, y, groups=False).relevance(1)["verdict"]
    assert found.table["verdict"]["slow"] != "relevant" == apart["slow"]
    expected = "If the rows were independent, 'slow' would be relevant too."
    assert found.assumptions[0].otherwise == expected and expected in repr(found)


def test_a_log_scale_does_not_hide_what_is_plain_on_the_scale_of_y():
    """`b` acts only where y is large, and the small values of y are noisy in logs."""
    scores = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        X, e = pd.DataFrame(rng.normal(size=(200, 2)), columns=["a", "b"]), rng.normal(size=200)
        y = np.exp(X.a + np.where(X.a < 0, 0.9 * e, 0.15 * e + 0.2 * X.b)).rename("y")
        centred = StudentizedRodeo(log=["y"]).fit(X, y)._table.centred(1)
        scores.append(Leftovers(centred).of(1).z_mean)
    assert np.mean(scores) > 2.2


def test_an_angle_is_noted_by_the_fit_too():
    X, y = table("none")
    assert "angle" in " ".join(PooledRodeo().fit(X, (20 * y % 360).rename("wind")).notes_)


def test_a_log_scale_makes_no_interaction_of_effects_that_add_up_on_the_scale_of_y():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.random((300, 2)), columns=["a", "b"])
    y = ((1 + 4 * X.a + 4 * X.b) * rng.lognormal(0, 0.1, 300)).rename("y")
    assert interactions(PooledRodeo(log=["y"]).fit(X, y)).empty
    assert len(interactions(PooledRodeo(log=["y"]).fit(X, y * np.exp(2 * X.a * X.b)))) == 1
