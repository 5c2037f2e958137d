"""A user's program against release 0.2.0: every name that it added to docs/library.md.

Never edit it to suit a change. Its fits may get better and its results may gain fields, so it
holds them against the known truth of its table, not against that release's numbers.
"""

import numpy as np
import pandas as pd

from rodeo_core import (
    PooledRodeo,
    RodeoSelector,
    StudentizedRodeo,
    effects,
    held_out,
    predict_rows,
    profiles,
    read_table,
    select,
)
from rodeo_core.columns import Column
from rodeo_core.selection import why_not_response

NEW = pd.DataFrame({"dose": [1.0, 2.5], "noise": [0.0, 0.0], "soil": ["sand", "clay"]})
TRUE_MEANS = [13, 20.5]


def table(n=160):
    """y is 10 + 3 dose, and 3 more on clay, give or take 0.5. Five rows lack their noise."""
    rng = np.random.default_rng(0)
    dose, soil = rng.uniform(0.5, 3, n), rng.choice(["clay", "sand"], n)
    y = 10 + 3 * dose + 3 * (soil == "clay") + rng.normal(0, 0.5, n)
    noise = np.append(np.full(5, np.nan), rng.normal(size=n - 5))
    plot = [f"p{i}" for i in rng.integers(40, size=n)]
    frame = pd.DataFrame({"dose": dose, "noise": noise, "soil": soil, "plot": plot, "y": y})
    return frame.assign(log_y=np.log(y))


def chosen():
    return select(table(), y="y", missing="keep", exclude=["log_y"], group="plot")


def choosing():
    frame, kept = table(), chosen()
    assert list(kept.X) == ["dose", "noise", "soil"] and len(kept.Y) == len(kept.groups) == 160
    complete = select(frame, "y", ["dose", "noise", "log_y"], missing="drop")
    assert len(complete.X) == 155 and list(complete.copies) == ["log_y"]
    assert list(complete.warnings) == [] and complete.notes
    assert why_not_response(frame["y"]) is None
    assert isinstance(why_not_response(frame["y"] * 0), str)


def reading():
    text = b"a,b\n1,-9999\n2,5\n-200,6\n4,7\n"
    first = read_table(text, missing=[-200], keep_codes=True)
    assert first.frame.isna().sum().tolist() == [1, 0] and first.frame["b"].min() == -9999
    assert read_table(b"a,b\n-200,1\n3,2\n", like=first).frame["a"].isna().tolist() == [True, False]


def pooled_model():
    rows = chosen()
    est = PooledRodeo(log=None, n_jobs=1).fit(rows.X, y=rows.Y, groups=rows.groups)
    assert all(isinstance(note, str) for note in est.notes_)
    assert [column.name for column in est.columns_] == ["dose", "noise", "soil", "y"]
    soil = est.columns_[2]
    assert isinstance(soil, Column) and (soil.kind, {*soil.levels}) == (
        "category",
        {"clay", "sand"},
    )

    assert np.allclose(est.predict(NEW), TRUE_MEANS, atol=0.6)
    assert np.isclose(est.score(NEW, Y=TRUE_MEANS), np.log(est.pdf(NEW, y=TRUE_MEANS)).mean())
    law = est.distribution(NEW.assign(dose=[1, 50]), bounds=(0, None))
    assert law.outside.tolist() == [False, True] and not law.is_discrete

    ranks, found = est.relevance(), est.relevance_map()
    assert {*ranks} >= {"share", "low", "high", "gain", "z", "verdict", "reason"}
    assert (ranks.loc[["dose", "soil"], "verdict"] == "relevant").all()
    assert ranks.loc["noise", "verdict"] != "relevant" and ranks.loc["dose", "gain"] > 0
    assert found.table.loc["dose", "z"] > found.cut > 0
    assert list(ranks.attrs["notes"]) == [*found.notes, *found.questions]

    check = held_out(est)
    assert 0.7 < check.coverage[0.9] <= 1 and all(isinstance(note, str) for note in check.notes)
    errors = check.errors[["absolute_error", "rms_error", "width"]]
    assert (errors.loc["given x"] < errors.loc["ignoring x"]).all()
    _answers(est)


def _answers(est):
    rows = predict_rows(model=est, rows=NEW, level=0.9)
    assert np.allclose(rows[["mean", "median"]].T, TRUE_MEANS, atol=0.6)
    assert ((rows["low"] < TRUE_MEANS) & (rows["high"] > TRUE_MEANS) & ~rows["outside"]).all()
    assert "peat" in " ".join(predict_rows(est, NEW.assign(soil="peat")).attrs["notes"])

    dose, soil = profiles(model=est, x=NEW[:1], columns=["dose", "soil"], along=False)
    assert np.allclose([dose.mean, dose.median], 10 + 3 * dose.grid, atol=1.2)
    assert (dose.low < dose.high).all() and len(dose.nearby) and {*soil.grid} == {"clay", "sand"}
    assert len(dose.outside) == len(dose.grid) and np.allclose(dose.points["dose"], dose.grid)

    found = effects(model=est, columns=["dose", "soil"])
    dose, soil = found.loc["dose"], found.loc["soil"]
    assert dose["shape"] == "rises" and dose["least"] <= dose["most"]
    assert np.isclose(dose["change"], 3 * (dose["to"] - dose["from"]), rtol=0.2)
    assert (soil["from"], soil["to"]) == ("sand", "clay") and 2.4 < soil["change"] < 3.6


def yes_or_no():
    frame = table()
    est = PooledRodeo().fit(frame[list(NEW)], np.where(frame["y"] > 17, "yes", "no"))
    law = est.distribution(NEW)
    assert law.is_discrete and law.values.tolist() == [0, 1] and not law.pdf.any()
    assert np.allclose([law.probability_at(y=1), law.probabilities[:, 1]], [0, 1], atol=0.25)


def walks():
    rows = chosen()
    est = StudentizedRodeo().fit(rows.X, rows.Y, groups=rows.groups)
    assert np.allclose(est.predict(NEW), TRUE_MEANS, atol=1.5)
    assert est.relevance(confirm=False).loc["dose", "verdict"] == "relevant"
    replay = est.replay(x=NEW.iloc[0], y=13)
    steps = len(replay.trace.steps)
    assert replay.weights(rows=np.arange(7)).shape == (steps, 7)
    assert len(replay.effective_rows) == steps and len(replay.slices(step=0)) == 4


def selector():
    rows = chosen()
    step = RodeoSelector(keep_unclear=False).fit(rows.X, rows.Y, groups=rows.groups)
    assert list(step.transform(NEW)) == list(step.get_feature_names_out()) == ["dose", "soil"]
    assert step.relevance_.loc["dose", "verdict"] == "relevant"


PARTS = (choosing, reading, pooled_model, yes_or_no, walks, selector)
