"""A user's program against release 0.3.0: every name that it added to docs/library.md.

Never edit it to suit a change. It holds its results against the known truth of its table.
"""

from pathlib import Path

import numpy as np

from rodeo_core import (
    CDRodeo,
    PooledRodeo,
    RodeoClassifier,
    diagnose,
    effects,
    examples,
    interactions,
    predict_rows,
    profiles,
    read_table,
    select,
)
from rodeo_core.clocks import Clock

VISITS = Path(__file__).with_name("visits.csv")


def visits():
    """Simulated. `gain` rises by 2 a dose in arm b alone, and row 17 of `typo` is mistyped."""
    return read_table(VISITS, kinds={"patient": "category"}).frame


def findings():
    frame = visits()
    est = PooledRodeo().fit(frame[["dose", "arm", "hour", "noise"]], frame["gain"], groups=False)
    found = est.relevance_map()
    assert (found.table.loc[["dose", "arm", "hour"], "finding"] == "relevant").all()
    assert (
        found.table.loc["noise", "finding"] != "relevant"
        and not found.table.loc["dose", "negligible"]
    )
    arm = effects(est).loc["arm"]
    assert arm["change_low"] < arm["change"] < arm["change_high"] and 2.5 < arm["change"] < 3.5
    assert {*found.effects} >= {"size", "size_low", "size_high", "season"}
    assert len(found.leftovers["dose"]) == len(frame)
    pairs = interactions(model=est)
    assert [{*pair} for pair in pairs.index] == [{"dose", "arm"}] and {*pairs} >= {"z", "phrase"}


def mistyped():
    frame = visits()
    assert list(PooledRodeo().fit(frame[["dose"]], frame["typo"]).outliers_) == [17]


def giving_away():
    frame = visits()[["dose", "noise", "gain"]].eval("rest = gain - dose")
    assert {*select(frame, y="gain", group=False).leaks} == {"dose", "rest"}


def durations():
    frame = visits()
    (days,) = PooledRodeo().fit(frame[["dose"]], frame["stay"]).predict([[1.0]])
    assert abs(24 * days - 2) < 0.1 and str(Clock(7777 / 86400)) == "2:09:37"


def classes():
    frame, new = visits(), {"dose": [0.1, 2.9], "noise": [0, 0]}
    est = RodeoClassifier().fit(frame[list(new)], frame["grade"])
    assert list(est.predict(new)) == ["low", "high"] and {*est.classes_} == {*frame["grade"]}
    assert np.allclose(est.predict_proba(new).sum(axis=1), 1)
    assert est.score(frame[list(new)], frame["grade"]) > 0.6
    assert est.relevance().loc["dose", "verdict"] == "relevant"
    rows = predict_rows(est.model_, new)
    assert list(rows["class"]) == ["low", "high"] and rows["probability_low"].iloc[0] > 0.7
    (along,) = profiles(est.model_, {"dose": [1], "noise": [0]}, ["dose"])
    assert np.shape(along.probabilities) == (len(along.grid), 3)
    assert effects(est.model_).loc["dose", "class"] in ("low", "high")


def own_model():
    own = examples.from_formula(mean="x1", sd="0.3", d1=2, predictors="uniform", correlation=0.2)
    assert own.relevant == ["x1"] and examples.shuffled(own, [1, 0]).relevant == ["x2"]


def diagnosing():
    model = examples.get("c", d1=2)
    X, Y = model.sample(100_000, seed=0)
    est = CDRodeo(standardize=False).fit(X, Y, f_x=model.marginal_pdf(X))
    found = diagnose(est, [0, 0.95], 0, truth=model)
    assert {*found.table} >= {"signal", "noise", "repeats", "narrowed", "reason"}
    assert list(found.table.loc["x2", ["outcome", "cause"]]) == ["false alarm", "edge"]
    assert len(found.walks) == 20 and found.landscape("x2") is not None
    remedy = next(found.remedies("x2"))
    assert remedy.label and remedy.changes and remedy.mended > 0
    assert est.trace([0, 0.95], 0).narrowed[1]


PARTS = (findings, mistyped, giving_away, durations, classes, own_model, diagnosing)
