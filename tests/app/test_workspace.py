import threading

import pytest

from dashboards.session import workspace as workspace_module
from dashboards.session.runner import Inbox, Runner
from dashboards.session.state import State
from dashboards.ui.text import number
from dashboards.views.walk.narration import sentences, warnings
from dashboards.views.walk.results import explore, pages


def test_the_newest_request_wins_even_if_an_older_one_finishes():
    inbox, shown, started, release = Inbox(), [], threading.Event(), threading.Event()
    runner = Runner(inbox)
    runner.submit("slow", lambda: (started.set(), release.wait(10), "old")[-1], shown.append)
    started.wait(10)
    runner.submit("quick", lambda: "new", shown.append)
    release.set()
    inbox.deliver_while(lambda: runner.status == "busy", 10)
    assert shown == ["new"]


def test_a_failure_becomes_a_message_without_internals():
    inbox = Inbox()
    runner = Runner(inbox)
    runner.submit("broken", lambda: {}["secret"], print)
    inbox.deliver_while(lambda: runner.status == "busy", 10)
    assert "could not be computed" in runner.error and "secret" not in runner.error


def test_a_long_f_x_estimate_waits_for_consent_and_is_then_kept(opened, monkeypatch):
    monkeypatch.setattr(workspace_module, "_ASK_FIRST", 0.0)
    workspace = opened(n=2000, f_x="both")
    assert workspace.f_x_wait > 0 and workspace.fit.overlay is None
    workspace.start_chain()
    workspace.lanes.wait(60)
    f_x = workspace.fit.overlay.f_x_
    workspace.state.param.update(a=2.0, w={"x1": 0.5})
    workspace.lanes.wait(60)
    assert workspace.fit.overlay.a_ == 2 and workspace.fit.overlay.f_x_ is f_x
    workspace.state.seed = 1
    workspace.lanes.wait(60)
    assert workspace.f_x_wait > 0 and workspace.fit.overlay is None


def test_tables_open_studentized_and_visitors_share_nothing():
    one, other = State(a=2.0), State()
    one.choose_data(source="sample")
    one.choose_roles(one.table.with_responses(("cement",)))
    one.w = {"age": 7}
    assert (one.estimator, one.a) == ("studentized", None)
    assert "compressive_strength" in one.table.x
    assert (other.estimator, other.w, other.sample_choices) == ("paper", {}, {})


@pytest.mark.parametrize(
    ("choices", "w", "expected"),
    [
        ({}, {}, []),
        ({"d1": 12}, {}, ["more than log n"]),
        ({}, {"x2": 30.0}, ["beyond every row in x2"]),
    ],
)
def test_warnings(opened, choices, w, expected):
    found = warnings(explore(opened(**choices).fit, w))
    assert len(found) == len(expected)
    assert all(words in text for words, text in zip(expected, found, strict=True))


def test_each_sentence_carries_its_own_steps_numbers(opened):
    trace = explore(opened(source="sample", estimator="studentized").fit, {}).trace
    for step, sentence in zip(trace.steps[:-1], sentences(trace), strict=False):
        assert step.phase == "start" or any(
            str(name) in sentence and f"λ = {number(threshold, digits)})" in sentence
            for name, threshold in zip(trace.columns, step.threshold, strict=True)
            for digits in (2, 3, 4)
        )


def test_every_column_of_a_wide_table_is_on_some_page():
    assert {j for page in pages(40, 1) for j in page} == set(range(41))
    assert pages(0, 1) == [[0]]


def test_a_look_at_another_source_keeps_w_and_the_bounds():
    state = State()
    state.choose_data(source="sample")
    state.param.update(w={"age": 7}, y_low=0.0)
    state.choose_data(source="example")
    assert (state.w, state.y_low) == ({}, None)
    state.choose_data(source="sample")
    assert (state.w, state.y_low) == ({"age": 7}, 0)
    state.choose_data(sample="diamonds")
    assert (state.w, state.y_low) == ({}, None)
