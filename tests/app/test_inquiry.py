import json

import pytest

from dashboards.screens.explore.screen import ExploreScreen
from dashboards.views.walk.inquiry import Inquiry
from dashboards.views.walk.narration import sentences
from dashboards.views.walk.readings import final_reading, misread, verdicts
from dashboards.views.walk.view import Wish
from rodeo_core.diagnosis import _samples

EDGE = {"example": "c", "d1": 2, "w": {"x2": 0.95}}


def walk(workspace):
    dataset = workspace.fit.dataset
    return workspace.fit.estimator.trace(*dataset.split(dataset.point(workspace.state.w)))


def notes(workspace):
    inquiry = Inquiry(Wish.of(workspace.fit, workspace.state))
    list(inquiry.findings())
    return json.loads(inquiry.known().notes or "{}")


@pytest.mark.parametrize(
    ("h0", "column", "words"),
    [(0.05, -1, "widened; counts as narrow"), (2, 0, "narrowed; counts as")],
)
def test_a_card_says_both_how_a_bandwidth_moved_and_how_it_counts(opened, h0, column, words):
    workspace = opened(d1=2, n=20_000, h0=h0)
    trace, automatic = walk(workspace), workspace.fit.estimator.retuned(h0=None).h0_
    assert final_reading(trace, column).startswith(words)
    for j, h in enumerate(trace.bandwidth):
        assert ("as narrow" in final_reading(trace, j)) == (h < automatic)
    assert "automatic h₀" in sentences(trace)[-1]


def test_a_wrong_reading_gets_its_cause_and_a_remedy_that_mends_it(opened):
    workspace = opened(**EDGE)
    assert verdicts(workspace.fit, walk(workspace))["x2"] == "false alarm"
    note = notes(workspace)["x2"]
    assert note["cause"] == "Edge" and "of 20 samples" in note["text"]
    after = opened(**EDGE | note["remedy"]["changes"])
    assert "x2" not in misread(after.fit, walk(after))


def test_a_remedy_spoils_no_reading_that_is_right_on_this_sample(opened):
    w = {"x1": 1.41, "x2": 2.56, "x3": 2.48, "y": 1.52}  # x1 is hit by luck, which a larger a ends
    choices = {"example": "correlated", "d1": 3, "n": 20_000, "seed": 4, "w": w}
    after = opened(**choices | notes(opened(**choices))["x2"]["remedy"]["changes"])
    assert misread(after.fit, walk(after)) == []


def test_a_move_of_w_names_every_coordinate_that_it_changes(opened):
    w = {"x1": 0.14, "x2": 0.81, "x3": 0.17, "y": 0.63}
    remedy = notes(opened(example="bimodal", d1=3, n=20_000, seed=4, w=w))["x1"]["remedy"]
    moved = {name for name, value in remedy["changes"]["w"].items() if value != w[name]}
    assert moved == {name for name in w if f"{name} = " in remedy["label"]} == {"x1", "y"}


def test_visitors_with_other_seeds_share_the_fresh_samples(opened, monkeypatch):
    notes(opened(**EDGE))
    monkeypatch.setattr(_samples, "_Fresh", None)
    other = opened(**EDGE, seed=1)
    assert "x2" in next(Inquiry(Wish.of(other.fit, other.state)).findings()).notes


def test_a_table_says_how_steady_each_reading_is_unless_the_trend_is_removed(opened):
    table = {"source": "sample", "sample": "penguins", "estimator": "studentized"}
    workspace = opened(**table)
    found = notes(workspace)
    assert set(found) == set(workspace.fit.dataset.X)
    assert all(note["text"].endswith("of 20 resamples") for note in found.values())
    assert notes(opened(**table, detrend=True)) == {}


def test_a_new_walk_never_arrives_beside_the_old_diagnosis(opened):
    workspace = opened(**EDGE)
    notes(workspace)
    pane, seen = ExploreScreen(workspace)._pane, []
    pane.param.watch(lambda _: seen.append(pane.notes), "scene")
    workspace.lanes.wait(60)
    assert "Edge" in seen[0]
    workspace.state.w = {"x2": 0.123}
    workspace.lanes.wait(60)
    workspace.lanes.close()
    assert seen[-1] == ""
