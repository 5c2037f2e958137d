"""A walk held against the ideal, as the cards and their notes tell it."""

import json
from types import SimpleNamespace
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from dashboards.screens.explore.inquiry import Inquiry
from dashboards.session import links
from dashboards.session.state import State
from dashboards.ui.packing import pack
from dashboards.views.walk.ideal import ideal_at
from dashboards.views.walk.narration import sentences, warnings
from dashboards.views.walk.notes import alarmed, with_causes
from dashboards.views.walk.results import explore
from dashboards.views.walk.view import Wish
from rodeo_core import ideal
from rodeo_core.diagnosis import Ideal, _diagnosis

MASKED = "example=formula&mean=3*x1^2&sd=0.5&n=20000&w.x1=1&w.y=3"
SMALL = {"d1": 2, "n": 5000}


@pytest.fixture
def linked(opened):
    def open_link(query):
        state = State()
        assert links.restore(state, dict(parse_qsl(query))) == []
        return opened(**state.values_of(*State.DATA, *State.TUNING, "w", "view", "focus"))

    return open_link


def inquiry(workspace):
    return Inquiry(Wish.of(workspace.fit, workspace.state))


def notes(workspace):
    return json.loads([*inquiry(workspace).findings()][-1].notes)


def why(workspace):
    return json.loads([*inquiry(workspace).explanations()][-1].why)["body"]


def best(workspace):
    return ideal_at(workspace.fit, workspace.fit.dataset.point(workspace.state.w))


@pytest.mark.parametrize(
    "change",
    [
        {"a": -1, "beta": 0.5, "h0": 3, "walk": "direct", "stop": "1/n"},
        {"kernel": "biweight"},
        {"estimator": "studentized"},
        {"w": {"x1": 0.5}},
    ],
)
def test_the_cached_ideal_is_that_of_the_fit_and_is_shared_between_tunings(opened, change):
    first, other = best(opened(**SMALL)), opened(**SMALL | change)
    dataset = other.fit.dataset
    own = ideal(other.fit.estimator, *dataset.split(dataset.point(other.state.w)), dataset.truth)
    np.testing.assert_array_equal(best(other).bandwidth, own.bandwidth)
    assert (best(other) is first) == ("a" in change)


def test_a_mystery_has_no_ideal_until_it_is_answered(opened):
    assert best(opened(**SMALL, mystery=3)) is None
    assert best(opened(**SMALL, mystery=3, answer=["x1"])) is not None


def test_a_mystery_is_told_nothing_that_needs_its_truth(opened):
    assert "ideal" in notes(opened(**SMALL, mystery=3, answer=["x1"]))["y"]  # now in the cache
    workspace = opened(**SMALL, mystery=3)
    assert all(set(note) == {"cause", "text"} for note in notes(workspace).values())
    page = json.loads(Wish(workspace.fit, {}, None).whole())["body"]
    assert not any(column["role"] or column["note"] for column in page["columns"])


@pytest.mark.parametrize("example", ["a", "b", "c", "correlated", "spread", "bimodal"])
def test_an_example_opens_with_no_alarm_and_draws_no_samples(linked, example, monkeypatch):
    monkeypatch.setattr(_diagnosis, "other_samples", None)
    workspace = linked(f"example={example}" + "&stop=1/n" * (example == "a"))  # as in the menu
    found = notes(workspace)
    assert list(found) == workspace.fit.dataset.names and alarmed(found) == []
    assert warnings(explore(workspace.fit, {})) == []


def test_columns_that_resist_are_no_misses(linked):
    workspace = linked("example=a&stop=1/n")
    widths = [note["width"] for note in notes(workspace).values()]
    assert widths == ["wide, at little cost"] * 3 + ["about right"] * 2
    assert notes(workspace)["y2"]["summary"].startswith("No bandwidth costs much")
    assert "x1, x2 and x3 resisted" in notes(workspace)["y2"]["summary"]
    assert "x1, x2 and x3 resisted" in sentences(explore(workspace.fit, {}).trace)[-1]


def test_a_stored_link_keeps_its_stop_and_is_offered_that_of_the_paper(linked):
    workspace = linked("example=a")
    note = notes(workspace)["y2"]
    assert workspace.state.stop == "automatic" and note["cause"] == "Stop"
    assert note["remedy"]["changes"] == {"stop": "1/n"}


def test_a_spoilt_estimate_gets_its_cause_and_a_remedy_that_mends_it(linked):
    workspace = linked(MASKED)
    found = notes(workspace)
    assert alarmed(found) == ["y"]
    assert (found["y"]["width"], found["y"]["cause"]) == ("too wide", "Masked")
    before = explore(workspace.fit, workspace.state.w)
    workspace.state.param.update(**found["y"]["remedy"]["changes"])
    workspace.lanes.wait(60)
    after = explore(workspace.fit, workspace.state.w)
    misses = [abs(walk.trace.estimate - walk.true_value) for walk in (before, after)]
    assert misses[1] < misses[0] / 2


@pytest.mark.parametrize(
    ("query", "column", "cause"),
    [(MASKED, "y", "Masked"), ("d1=8", "y", "Stop"), ("a=-1", "x3", "Tuning")],
)
def test_the_error_view_gives_the_cause_that_the_card_gives(linked, query, column, cause):
    workspace = linked(f"{query}&view=error")
    *_, found = inquiry(workspace).explanations()
    card = json.loads(found.notes)[column]
    line = next(line for line in why(workspace)["reasons"] if column in line)
    assert card["cause"] == cause and card["text"].startswith(
        line.partition(f" {cause}: ")[2] or "?"
    )


def test_a_bandwidth_that_sounds_no_alarm_has_its_cause_in_the_error_view_alone(linked):
    workspace = linked("example=c&d1=2&w.x2=0.95&view=error")
    assert alarmed(notes(workspace)) == [] and "cause" not in notes(workspace)["y"]
    assert any(line.startswith("y is") and ": " in line for line in why(workspace)["reasons"])


def test_the_diagnosis_uses_the_cached_ideal(linked, monkeypatch):
    workspace = linked(f"{MASKED}&seed=3")
    best(workspace)
    monkeypatch.setattr(Ideal, "__init__", None)
    *_, found = inquiry(workspace).explanations()
    assert json.loads(found.notes)["y"]["cause"] == "Masked"


def test_a_bandwidth_far_from_its_ideal_is_never_about_right(linked):
    workspace = linked("d1=8")
    found = json.loads(next(inquiry(workspace).explanations()).notes)
    assert explore(workspace.fit, {}).trace.bandwidth[5] < found["x6"]["ideal"] / 3
    widths = [found[name]["width"] for name in ("x1", "x6", "x7")]
    assert widths == ["too wide", "narrow, at little cost", "about right"]


def test_a_threshold_that_is_too_low_is_blamed_and_put_back(linked):
    note = notes(linked("a=-1"))["x3"]
    assert note["cause"] == "Tuning" and note["remedy"]["changes"] == {"a": None}
    assert why(linked("a=-1&view=why"))["picture"].endswith("with this tuning.")


def test_the_ideal_stays_marked_while_the_tuning_moves(opened):
    bandwidths = best(opened(**SMALL)).bandwidth.tolist()
    marks = json.loads(inquiry(opened(**SMALL, a=0.123)).known().notes)
    assert [note["ideal"] for note in marks.values()] == bandwidths


@pytest.mark.parametrize("column", ["x1", "x2", "x3", "y"])
def test_why_speaks_of_the_band_that_it_draws(linked, column):
    found = why(linked(f"n=20000&w.x1=0.6&w.x2=2.6&view=why&focus={column}"))
    assert found["signal"] + 2 * found["noise"] > 1  # sparse: every band crosses the line
    assert "No signal" not in found["picture"] and "|Z|/λ is" in found["sentence"]


def test_why_opens_on_a_masked_response_and_rings_its_quiet_test(linked):
    found = why(linked(f"{MASKED}&view=why"))
    assert (found["column"], found["picture"]) == ("y", "A masked signal.")
    assert "below the line" in found["sentence"]


def test_where_a_stop_decided_the_walk_could_not_tell(opened):
    workspace = opened(source="sample", estimator="paper", view="landscape")
    workspace.start_chain()
    workspace.lanes.wait(60)
    walk = explore(workspace.fit, {})
    cut = [
        n for n, e in zip(walk.trace.columns, walk.trace.endings, strict=True) if e == "cut short"
    ]
    assert cut and all(notes(workspace)[name]["cause"] == "Could not tell" for name in cut)
    assert "could not tell for" in sentences(walk.trace)[-1]
    assert "emergency stop" in sentences(walk.trace)[-1] and "emergency" not in pack(warnings(walk))
    workspace.state.focus = cut[0]
    assert why(workspace)["picture"].startswith("Could not tell")


def test_what_has_just_happened_is_not_said_to_happen_in_no_sample(opened):
    fit = opened(**SMALL).fit
    unlucky = pd.DataFrame({"cause": "chance", "reason": "Unlucky.", "repeats": [0.0, 0.05, 1.0]})
    alarms = {"x1": {"wrong": True}, "x2": {"wrong": True}}
    said = with_causes(alarms, SimpleNamespace(bandwidths=unlucky), fit)
    assert said["x1"]["text"] == "Unlucky. It is not seen in 20 other samples."
    assert said["x2"]["text"] == "Unlucky. It recurs in 1 of 20 other samples."
