import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

import rodeo_core
from rodeo_core import (
    PooledRodeo,
    RodeoClassifier,
    StudentizedRodeo,
    effects,
    held_out,
    interactions,
    predict_rows,
    profiles,
)
from rodeo_core._base.sample import Sample
from rodeo_core._tables.families.choice import choose_family

RESPONSES = {
    "continuous": [
        lambda a, e, rng: a + e,
        lambda a, e, rng: (50 + 8 * a + 3 * e).round(),
        lambda a, e, rng: (12 + 2 * a + 2 * e).round().clip(0),
    ],
    "yes/no": [lambda a, e, rng: a + e > 0, lambda a, e, rng: np.where(a > e, 1.5, 7)],
    "count": [
        lambda a, e, rng: rng.poisson(3 * np.exp(0.45 * a)),
        lambda a, e, rng: rng.poisson(20 * np.exp(0.4 * a)),
        lambda a, e, rng: rng.poisson(5 * np.exp(0.5 * a) * rng.gamma(2, 0.5, len(a))).clip(0, 150),
    ],
    "lumped": [
        lambda a, e, rng: np.maximum(a + e, 0),
        lambda a, e, rng: (3 + a + e).round().clip(1, 5),
    ],
    "classes": [lambda a, e, rng: np.array(["p", "q", "r"])[np.digitize(a + e, [-1, 1])]],
}


def predictors(n, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(rng.normal(size=(n, 2)), columns=["a", "b"]), rng


@pytest.mark.parametrize("n", [500, 2000, 20_000])
@pytest.mark.parametrize(
    ("name", "draw"), [(name, draw) for name, draws in RESPONSES.items() for draw in draws]
)
def test_the_family_does_not_hang_on_the_number_of_rows(name, draw, n):
    for seed in range(3):
        X, rng = predictors(n, seed)
        y = draw(X["a"].to_numpy(), rng.normal(size=n), rng)
        assert choose_family(Sample.of(X, y, standardize=True)).name == name


@pytest.mark.parametrize("step", [1, 10])
def test_rounding_hides_no_interaction(step):
    X, rng = predictors(600)
    y = 100 + 8 * X.a + 8 * X.b + 4 * X.a * X.b + 3 * rng.normal(size=len(X))
    exact, rounded = (
        interactions(PooledRodeo().fit(X, v))["z"].tolist() for v in (y, (y / step).round())
    )
    # Rounding to tens doubles the variance of the noise.
    assert rounded == pytest.approx(exact, rel=0.05 if step == 1 else 0.3) and exact[0] > 10


def test_large_counts_whose_effects_multiply_have_no_interaction():
    X, rng = predictors(1000)
    y = rng.poisson(20 * np.exp(0.25 * X.a + 0.25 * X.b))
    assert interactions(PooledRodeo().fit(X, y)).empty
    assert len(interactions(PooledRodeo(family="continuous").fit(X, y - 100))) == 1


def test_counts_of_many_values_keep_their_link_and_their_law():
    X, rng = predictors(3500)
    rate = 3 * np.exp(0.6 * X.a)
    y = rng.poisson(rate)
    assert len(np.unique(y[500:])) > 20
    model = PooledRodeo().fit(X[500:], y[500:])
    assert model.score(X[:500], y[:500]) == pytest.approx(
        poisson.logpmf(y[:500], rate[:500]).mean(), abs=0.05
    )
    assert model.predict({"a": [-3.0], "b": [0.0]}) == pytest.approx(3 * np.exp(-1.8), rel=0.2)


def test_whole_numbers_on_a_log_scale_have_a_short_law_whose_probabilities_are_the_pdf():
    X, rng = predictors(900)
    y = np.ceil(4 * np.exp(0.5 * X.a + rng.normal(size=len(X)))).clip(1, 190).rename("days")
    model = PooledRodeo(log=["days"]).fit(X, y)
    law = model.distribution(X[:20])
    assert len(law.values) < 3000
    assert model.pdf(X[:20], y[:20]) == pytest.approx(law.probability_at(y[:20]), rel=0.02)


def test_a_stated_family_overrules_the_choice_and_survives_pickling():
    X, rng = predictors(200)
    y = 1 + np.digitize(X.a + 0.3 * rng.normal(size=len(X)), [-0.5, 0.5])
    assert PooledRodeo().fit(X, y).family_ == "lumped"
    for name in ("continuous", "count", "lumped", "classes"):
        model = pickle.loads(pickle.dumps(PooledRodeo(family=name).fit(X, y)))
        assert model.family_ == model.family == name
        assert model.distribution(X[:1]).is_discrete == (name != "continuous")
    high = {"a": [2.0], "b": [0.0]}
    assert predict_rows(model, high)["class"].item() == "3"
    assert model.pdf(high, [3]) > 0.9 > 0.1 > model.pdf(high, [2])


@pytest.mark.parametrize(
    ("name", "y", "needs"),
    [
        ("yes/no", np.arange(60) % 3, "exactly two values"),
        ("count", np.arange(60) - 5, "whole numbers from 0 up"),
        ("count", np.arange(60) / 7, "whole numbers from 0 up"),
        ("lumped", np.arange(60) / 7, "5 rows or more share"),
        ("continuous", ["p", "q", "r"] * 20, "numbers, not labels"),
        ("classes", np.arange(60) % 2, "three or more values"),
        ("gaussian", np.arange(60), "family must be one of"),
    ],
)
def test_a_family_that_cannot_be_is_refused(name, y, needs):
    with pytest.raises(ValueError, match=needs):
        PooledRodeo(family=name).fit(predictors(60)[0], y)


def test_labels_that_are_numbers_are_not_read_as_positions():
    X, _ = predictors(200)
    y = pd.Series(1 + np.digitize(X.a, [-0.5, 0.5]), name="grade").astype("category")
    assert PooledRodeo().fit(X, y).score(X, y) > np.log(0.7)


def test_a_classifier_goes_wherever_its_model_does():
    X, rng = predictors(120)
    model = RodeoClassifier().fit(X, np.where(X.a > rng.normal(size=len(X)), "up", "down"))
    for ask in (
        effects,
        interactions,
        lambda m: held_out(m).scores,
        lambda m: predict_rows(m, X[:3]),
        lambda m: profiles(m, X[:1])[0].probabilities,
    ):
        pd.testing.assert_frame_equal(ask(model), ask(model.model_))
    with pytest.raises(ValueError, match="got StudentizedRodeo"):
        effects(StudentizedRodeo().fit(X, X.a + X.b))


@pytest.mark.parametrize("kind", [StudentizedRodeo, PooledRodeo, RodeoClassifier])
def test_a_nameless_response_does_not_answer_to_a_predictors_name(kind):
    X, _ = predictors(60)
    y = np.sign(X.b).to_numpy() if kind is RodeoClassifier else X.b.to_numpy() + X.a.to_numpy()
    model = kind(log=["y"]).fit(pd.DataFrame({"y": np.exp(X.a)}), y)
    columns = getattr(model, "model_", model).columns_
    assert [(column.name, column.log) for column in columns] == [("y", True), ("y_", False)]


def test_only_the_families_and_their_laws_ask_what_kind_y_is():
    root = Path(rodeo_core.__file__).parent
    asks = re.compile(
        r"\.(has_classes|only_atoms|atoms)\b|support\.(whole)\b|family_?(\.name)? (==|in) [^\"]"
    )
    asking = {
        path.relative_to(root).as_posix()
        for path in root.rglob("*.py")
        if path.parent.name != "families" and asks.search(path.read_text(encoding="utf-8"))
    }
    encoding = {"columns.py", "_base/sample.py"}
    assert asking == encoding | {"_tables/law/response.py", "_tables/models/numeric.py"}
