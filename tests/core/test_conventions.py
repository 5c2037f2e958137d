"""What users of scikit-learn and of other table libraries expect."""

import copy
import pickle
import pickletools
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from sklearn.base import is_classifier, is_regressor
from sklearn.ensemble import StackingRegressor, VotingRegressor
from sklearn.inspection import partial_dependence
from sklearn.linear_model import LinearRegression
from sklearn.utils.estimator_checks import parametrize_with_checks

from rodeo_core import (
    CDRodeo,
    PooledRodeo,
    RegressionRodeo,
    RodeoClassifier,
    RodeoSelector,
    StudentizedRodeo,
    held_out,
    select,
    tune,
)

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(300, 2)), columns=["dose", "noise"])
Y = (2 * X["dose"] + 0.5 * rng.normal(size=300)).rename("effect")
both = pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo])

DEPARTURES = {
    "check_fit2d_predict1d": "A flat query is taken as one row.",
    "check_fit1d": "A flat X is taken as one predictor.",
    "check_estimators_empty_data_messages": "An X with no column gives a plain density of y.",
    "check_dtype_object": "Any object can be a level of a category.",
    "check_n_features_in_after_fitting": "The refusal names the columns, in words of its own.",
    "check_supervised_y_2d": "A table of one column is a usual y, and gets no warning.",
}


def departures(estimator):
    met = {"check_supervised_y_2d"} if is_classifier(estimator) else set()
    return {name: why for name, why in DEPARTURES.items() if name not in met}


@parametrize_with_checks(
    [
        CDRodeo(),
        StudentizedRodeo(),
        RegressionRodeo(),
        PooledRodeo(),
        RodeoClassifier(),
        RodeoSelector(),
    ],
    expected_failed_checks=departures,
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_the_pooled_model_is_a_regressor_whose_score_is_still_a_log_density():
    est = PooledRodeo().fit(X, Y)
    assert is_regressor(est)
    assert est.score(X[:9], Y[:9]) == pytest.approx(np.log(est.pdf(X[:9], Y[:9])).mean())
    found = partial_dependence(est, X[:20], ["dose"], grid_resolution=3)
    np.testing.assert_allclose(found["average"][0], 2 * found["grid_values"][0], atol=0.4)


@pytest.mark.parametrize("Ensemble", [VotingRegressor, partial(StackingRegressor, cv=2)])
def test_the_pooled_model_joins_an_ensemble(Ensemble):
    joined = Ensemble([("rodeo", PooledRodeo()), ("line", LinearRegression())]).fit(X, Y)
    np.testing.assert_allclose(joined.predict(X[:9]), 2 * X["dose"][:9], atol=0.4)


@both
def test_a_fitted_estimator_answers_from_its_fit(Estimator):
    def answers(est):
        return [
            est.pdf(X[:5], Y[:5]),
            est.relevance()["share"],
            est.retuned(beta=0.7).pdf(X[:5], Y[:5]),
            held_out(est, 20).pit,
            tune(est, [{"beta": 0.7}], 20)["cde_loss"],
        ]

    est = Estimator().fit(X, Y)
    before = answers(est)
    est.set_params(a=4, h0=0.3, walk="direct", log=["dose"])
    for changed in (est, copy.deepcopy(est)):
        assert changed.a == 4
        np.testing.assert_equal(*([*map(np.asarray, a)] for a in (answers(changed), before)))


@both
def test_a_refused_fit_leaves_the_last_one_whole(Estimator):
    est = Estimator().fit(X, Y)
    before = held_out(est, 20).pit
    with pytest.raises(ValueError, match="beta"):
        est.set_params(beta=3).fit(X[:50], Y[:50])
    np.testing.assert_array_equal(held_out(est, 20).pit, before)


@pytest.mark.parametrize(
    "convert",
    [
        pl.from_pandas,
        pa.Table.from_pandas,
        pa.RecordBatch.from_pandas,
        lambda frame: frame.to_dict("list"),
        lambda frame: frame.to_records(index=False),
    ],
)
def test_other_tables_keep_their_column_names(convert):
    est = StudentizedRodeo().fit(convert(X), pl.from_pandas(Y))
    assert list(est.feature_names_in_) == ["dose", "noise"] and est.columns_[-1].name == "effect"
    expected = StudentizedRodeo().fit(X, Y).pdf(X[:5], Y[:5])
    np.testing.assert_array_equal(est.pdf(convert(X[["noise", "dose"]][:5]), Y[:5]), expected)
    pd.testing.assert_frame_equal(select(convert(X.assign(y=Y)), y="y").X, X)
    with pytest.raises(ValueError, match=r"lacks.*'noise'"):
        est.pdf(convert(X.rename(columns={"noise": "other"})[:5]), Y[:5])


def test_nameless_columns_leave_no_feature_names():
    assert not hasattr(StudentizedRodeo().fit(X, Y).fit(X.to_numpy(), Y), "feature_names_in_")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda est: est.fit(pl.from_pandas(X).lazy(), Y), "collect"),
        (lambda est: est.fit(sparse.csr_array(X), Y), "sparse"),
        (lambda est: est.pdf(pd.Series({"noise": 0.0, "Dose": 1.0}), 0), "lacks.*'dose'"),
        (lambda est: select([[1, 2]], y="y"), "named columns"),
    ],
)
def test_tables_that_would_be_misread_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(StudentizedRodeo().fit(X, Y))


@pytest.mark.parametrize(
    ("levels", "spellings"),
    [
        ([False, True], [1, 1.0, "1", "true", np.True_]),
        (pd.Categorical([0, 1]), [1.0, "1", True]),
        (pd.Categorical([1.0, 2.0]), [2, "2"]),
    ],
)
def test_a_level_is_known_in_any_spelling(levels, spellings):
    picks = np.arange(300) % 2
    est = StudentizedRodeo().fit(pd.DataFrame({"g": pd.Series(levels)[picks]}), 20 * picks + Y / 2)
    for value in spellings:
        assert est.distribution({"g": value}).mean[0] == pytest.approx(20, abs=0.5)
    with pytest.warns(UserWarning, match="'g'.*'7'"):
        est.distribution({"g": 7})


def test_numbers_held_as_text_are_never_silently_categories():
    with pytest.warns(UserWarning, match="'dose'.*read as numbers"):
        est = StudentizedRodeo().fit(X.astype({"dose": str}), Y)
    np.testing.assert_allclose(est.pdf(X[:5], Y[:5]), StudentizedRodeo().fit(X, Y).pdf(X, Y)[:5])
    chosen = select(X.astype(str).assign(y=Y), y="y")
    assert chosen.X.shape[1] == 2 and "read as numbers" in chosen.notes[0]
    with pytest.warns(UserWarning, match="'ward'.*categories"):
        est.fit(X.assign(ward=["1", "2", "3"] * 100), Y)
    assert est.columns_[2].kind == "category"


@both
def test_y_goes_by_either_name(Estimator):
    est, x = Estimator().fit(X, Y=Y), X.iloc[0]
    assert est.pdf(x, y=0.5) == est.pdf(x, Y=0.5) == est.trace(x, Y=0.5).estimate
    assert est.score(X[:5], Y=Y[:5]) == est.score(X[:5], y=Y[:5])
    assert est.bandwidths(x, y=0.5).shape == est.probe(x, y=0.5, bandwidth=1).z.shape
    with pytest.raises(TypeError, match="both"):
        est.pdf(x, y=0, Y=1)


@pytest.mark.parametrize("est", [CDRodeo(), StudentizedRodeo(detrend=True), PooledRodeo()])
def test_a_pickle_names_no_private_class_and_refits_nothing(est, monkeypatch):
    est.fit(X, Y).remark = "mine"
    stored = pickle.dumps(est, protocol=2)
    named = {what for op, what, _ in pickletools.genops(stored) if op.name == "GLOBAL"}
    ours = {name for name in named if name.startswith(("rodeo_core", "sklearn", "pandas"))}
    assert ours == {f"{type(est).__module__} {type(est).__name__}"}
    monkeypatch.delattr("rodeo_core.paper.chain_density")
    monkeypatch.delattr("rodeo_core._tables.table.fit_detrending")
    monkeypatch.delattr("rodeo_core._tables.table.fit_centred")
    loaded = pickle.loads(stored)
    np.testing.assert_array_equal(loaded.pdf(X[:9], Y[:9]), est.pdf(X[:9], Y[:9]))
    assert loaded.remark == "mine" and loaded.columns_ == est.columns_


@pytest.mark.parametrize(
    "rows", [X, X.to_numpy(), X.set_axis([7, 3], axis=1), X.set_axis([("a", 1), ("a", 2)], axis=1)]
)
def test_a_selectors_pickle_holds_only_built_in_types_and_arrays(rows):
    step = RodeoSelector().fit(rows, Y, groups=np.arange(300) // 5)
    step.remark = "mine"
    stored = pickle.dumps(step, protocol=2)
    named = {what for op, what, _ in pickletools.genops(stored) if op.name == "GLOBAL"}
    others = {name for name in named if not name.startswith(("numpy", "_codecs", "__builtin__"))}
    assert others == {"rodeo_core.selector RodeoSelector"}
    loaded = pickle.loads(stored)
    pd.testing.assert_frame_equal(loaded.relevance_, step.relevance_)
    assert loaded.relevance_.attrs == step.relevance_.attrs and loaded.remark == "mine"
    np.testing.assert_array_equal(loaded.transform(rows), np.asarray(X[["dose"]]))


@pytest.mark.parametrize("Estimator", [StudentizedRodeo, RodeoSelector])
def test_a_pickle_from_a_later_release_says_so(Estimator):
    state = Estimator().__getstate__() | {"version": 99}
    with pytest.raises(ValueError, match="later release"):
        Estimator().__setstate__(state)
