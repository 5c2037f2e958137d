import json

import pytest

from dashboards.screens.explore.inquiry import Inquiry
from dashboards.screens.explore.remedies import first_remedy
from dashboards.screens.explore.screen import ExploreScreen
from dashboards.views.walk.ideal import ideal_at
from dashboards.views.walk.narration import sentences
from dashboards.views.walk.readings import final_reading
from dashboards.views.walk.view import Wish
from rodeo_core.diagnosis import _samples, diagnose

SPARSE = {"n": 20_000, "seed": 4, "w": {"x1": 0.19, "x2": -2.23, "x3": 1.7, "y": 0.09}}


def walk(workspace):
    dataset = workspace.fit.dataset
    return workspace.fit.estimator.trace(*dataset.split(dataset.point(workspace.state.w)))


def misread(workspace):
    fit = workspace.fit
    table = ideal_at(fit, fit.dataset.point(workspace.state.w)).judge(walk(workspace))
    return list(table.index[table["reading"] == "wrong"])


def notes(workspace):
    inquiry = Inquiry(Wish.of(workspace.fit, workspace.state))
    list(inquiry.findings())
    return json.loads(inquiry.known().notes or "{}")


@pytest.mark.parametrize(
    ("h0", "column", "words"),
    [(0.05, -1, "narrowed (from 0.050, below"), (2, 0, "narrowed (from 2.0, below")],
)
def test_a_card_says_both_how_a_bandwidth_moved_and_how_it_counts(opened, h0, column, words):
    workspace = opened(d1=2, n=20_000, h0=h0)
    trace, automatic = walk(workspace), workspace.fit.estimator.retuned(h0=None).h0_
    assert final_reading(trace, column).startswith(words)
    for j, h in enumerate(trace.bandwidth):
        assert ("below the automatic" in final_reading(trace, j)) == (h < automatic)
    assert "automatic h₀" in sentences(trace)[-1]


def test_a_wrong_reading_gets_its_cause_and_a_remedy_that_mends_it(opened):
    workspace = opened(**SPARSE)
    assert misread(workspace) == ["x2"]
    note = notes(workspace)["x2"]
    assert note["cause"] == "Sparse" and "of 20 other samples" in note["text"]
    after = opened(**SPARSE | note["remedy"]["changes"])
    assert "x2" not in misread(after)


def test_a_remedy_spoils_no_reading_that_is_right_on_this_sample(opened):
    w = {"x1": -0.25, "x2": -0.9, "x3": 2.8, "y": 1.0}  # a larger a mends x3, but loses x1
    choices = {"example": "bimodal", "d1": 3, "n": 20_000, "seed": 4, "w": w}
    after = opened(**choices | notes(opened(**choices))["x3"]["remedy"]["changes"])
    assert misread(after) == []


def test_a_move_of_w_names_every_coordinate_that_it_changes(opened):
    w = {"x1": 0.14, "x2": 0.81, "x3": 0.17, "y": 0.63}
    fit = opened(example="bimodal", d1=3, n=20_000, seed=4).fit
    found = diagnose(fit.estimator, *fit.dataset.split(w), fit.dataset.truth)
    remedy = first_remedy(found, fit, w, "x1")
    moved = {name for name, value in remedy["changes"]["w"].items() if value != w[name]}
    assert moved == {name for name in w if f"{name} = " in remedy["label"]} == {"x1", "y"}


def test_visitors_with_other_seeds_share_the_fresh_samples(opened, monkeypatch):
    notes(opened(**SPARSE))
    monkeypatch.setattr(_samples, "_Fresh", None)
    other = opened(**SPARSE | {"seed": 1, "view": "landscape"})
    assert "picture" in [*Inquiry(Wish.of(other.fit, other.state)).explanations()][-1].why


def test_a_table_says_how_steady_each_reading_is_unless_the_trend_is_removed(opened):
    table = {"source": "sample", "sample": "penguins", "estimator": "studentized"}
    workspace = opened(**table)
    found = notes(workspace)
    assert set(found) == set(workspace.fit.dataset.names)
    assert all(note["text"].endswith("of 20 resamples") for note in found.values())
    assert notes(opened(**table, detrend=True)) == {}


def test_a_new_walk_never_arrives_beside_the_old_diagnosis(opened):
    workspace = opened(**SPARSE)
    notes(workspace)
    pane, seen = ExploreScreen(workspace)._pane, []
    pane.param.watch(lambda _: seen.append(pane.notes), "scene")
    workspace.lanes.wait(60)
    assert "Sparse" in seen[0]
    workspace.state.w = {"x2": 0.123}
    workspace.lanes.wait(60)
    workspace.lanes.close()
    assert seen[-1] == ""
