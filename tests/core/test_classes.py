import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, softmax
from sklearn.metrics import get_scorer

from rodeo_core import (
    PooledRodeo,
    RodeoClassifier,
    StudentizedRodeo,
    effects,
    held_out,
    predict_rows,
)

LABELS = ["a", "b", "c"]


def table(n=300):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(n, 2)), columns=["x", "noise"])
    truth = softmax(np.outer(X.x, [0, 2.5, 0]), axis=1)
    return X, pd.Series([rng.choice(LABELS, p=p) for p in truth], name="kind"), truth


def test_classes_go_from_verdicts_to_predictions():
    X, y, truth = table()
    model = PooledRodeo(n_jobs=1).fit(X, y)
    assert (model.relevance(20)["verdict"] == "relevant").to_dict() == {"x": True, "noise": False}
    assert effects(model).loc["x", ["class", "shape"]].tolist() == ["b", "rises"]
    rows = predict_rows(model, X)
    assert np.abs(rows[[f"probability_{k}" for k in LABELS]].to_numpy() - truth).mean() < 0.06
    assert held_out(model).confusion.sum(axis=1).to_dict() == y.value_counts().to_dict()
    pd.testing.assert_frame_equal(predict_rows(pickle.loads(pickle.dumps(model)), X), rows)
    with pytest.raises(ValueError, match="no mean"):
        model.predict(X)


@pytest.mark.parametrize("seed", range(3))
def test_an_effect_is_not_overstated_where_classes_nearly_separate(seed):
    a, other, luck = np.random.default_rng(seed).normal(size=(3, 200))
    b = 0.75 * a + 0.66 * other
    model = PooledRodeo(n_jobs=1).fit(pd.DataFrame({"a": a, "b": b}), 5 * a - 4 * b > 1.7 * luck)
    found = effects(model).loc["a"]
    truth = (ndtr((5 * found["to"] - 4 * b) / 1.7) - ndtr((5 * found["from"] - 4 * b) / 1.7)).mean()
    assert found["change_low"] < truth < found["change_high"]
    assert found["change"] == pytest.approx(truth, abs=0.1)


def test_a_walk_estimates_the_probability_of_a_class():
    y = table()[1]
    found = StudentizedRodeo().fit(None, y).pdf(None, pd.DataFrame({"kind": LABELS}))
    np.testing.assert_allclose(found, y.value_counts(normalize=True)[LABELS], atol=0.01)


def test_the_classifier_keeps_labels_in_scikit_learns_order():
    X, y, _ = table(120)
    labels = np.where(y == "b", "Yes", "no")  # "Yes" sorts first, yet counts as 1
    model = pickle.loads(pickle.dumps(RodeoClassifier(n_jobs=1).fit(X, labels)))
    assert get_scorer("roc_auc")(model, X, labels) > 0.8
    assert model.score(X, labels) > 0.7


def test_a_rare_class_is_named_and_stays_unlikely():
    X, y, _ = table(90)
    model = RodeoClassifier(n_jobs=1).fit(X, np.append([10], (y[1:] == "b") + 1))
    assert "'10'" in model.model_.notes_[-1]
    assert model.classes_.tolist() == [1, 2, 10]
    assert model.predict_proba(X)[:, 2].mean() < 0.05
