"""What the server does, and leaves undone, to keep up with a class."""

import json
import time
from contextlib import contextmanager
from queue import SimpleQueue
from threading import Event, Lock, Semaphore, get_ident
from types import SimpleNamespace

import pytest

from dashboards.screens.explore.screen import ExploreScreen
from dashboards.screens.status import StatusBar
from dashboards.session import runner
from dashboards.session.runner import Inbox, Lanes, Runner
from rodeo_core.progress import current_watch

EDGE = {"example": "c", "d1": 2, "w": {"x2": 0.95}}


def finish(workspace):
    workspace.lanes.inbox.deliver_while(lambda: workspace.lanes.working, 120)


def test_a_move_that_another_visitor_has_made_starts_no_thread(opened, monkeypatch):
    first, second = opened(**EDGE, a=0.7), opened(**EDGE, a=1.7)
    theirs, ours = ExploreScreen(first)._pane, ExploreScreen(second)._pane
    finish(first)
    finish(second)
    assert ours.scene != theirs.scene
    monkeypatch.setattr(runner, "Thread", None)
    second.state.a = 0.7
    finish(second)
    assert "Edge" in theirs.notes and not ours.diagnosing
    assert (ours.scene, ours.notes) == (theirs.scene, theirs.notes)


def test_a_new_move_is_not_computed_on_the_pages_thread(opened):
    screen = ExploreScreen(workspace := opened(**EDGE, a=0.7))
    finish(workspace)
    assert screen.is_at_hand(workspace.fit)
    assert not screen.is_at_hand(opened(**EDGE, a=0.7123).fit)
    workspace.state.w = {"x2": 0.4321}
    assert not screen.is_at_hand(workspace.fit)
    workspace.lanes.close()


def test_the_newest_request_wins_over_one_that_is_at_hand():
    lane, shown = Runner(inbox := Inbox()), []
    lane.submit("known", lambda: "old", shown.append, at_hand=True)
    lane.submit("new", lambda: "new", shown.append)
    inbox.deliver_while(lambda: lane.status == "busy", 60)
    assert shown == ["new"]


def test_the_status_bar_hears_only_of_work_that_lasts(monkeypatch):
    lanes, due, told, release = Lanes(), [], [], Event()
    monkeypatch.setattr(lanes.inbox, "after", lambda _, call: due.append(call))
    lane, bar = lanes.new(), StatusBar(lanes)
    bar.param.watch(lambda event: told.append(event.new), "status")
    lane.submit("quick", lambda: 1, print)
    lanes.wait(60)
    due.pop()()
    assert told == []
    lane.submit("slow", release.wait, print)
    due.pop()()
    lanes.inbox.deliver_while(lambda: not told, 60)
    release.set()
    lanes.wait(60)
    assert told == ["busy", "idle"] and bar.label == "slow"


@contextmanager
def backlog(inbox):
    """The server's thread leaves every callback waiting, until the block ends."""
    inbox._loop = SimpleNamespace(add_callback=lambda _: None)
    yield
    inbox._loop.add_callback = lambda callback: callback()


@pytest.mark.parametrize("cause", ["first answers", "later steps", "backlog"])
def test_work_that_gives_way_pauses_while_the_server_is_busy(monkeypatch, cause):
    pauses, started, go_on, done = SimpleQueue(), Event(), Event(), Event()
    for name in ("_PLACES", "_LATER_PLACES"):
        monkeypatch.setattr(runner, name, Semaphore(1))
    monkeypatch.setattr(runner, "_alone", lambda: False)
    workers = []

    def sleep(seconds):
        if get_ident() in workers:  # earlier tests may have left diagnoses running
            pauses.put(seconds)
        time.sleep(seconds)

    monkeypatch.setattr(runner, "time", SimpleNamespace(monotonic=time.monotonic, sleep=sleep))

    def work():
        with runner.giving_way(Lock()):
            workers.append(get_ident())
            started.set()
            go_on.wait()
            current_watch().report(0.5)
            done.set()

    Runner(inbox := Inbox(), later=True).submit("diagnosis", work, print)
    assert started.wait(60)
    places = {"first answers": runner._PLACES, "later steps": runner._LATER_PLACES}
    with places.get(cause) or backlog(inbox):
        go_on.set()
        for _ in range(3):
            pauses.get(timeout=60)
        assert not done.is_set()
    assert done.wait(60)


def test_a_diagnosis_waits_for_walks_and_can_be_cancelled_meanwhile(opened, monkeypatch):
    workspace = opened(d1=8, seed=321)  # the stop spoils its estimate, so a diagnosis is due
    screen, asked = ExploreScreen(workspace), SimpleQueue()
    monkeypatch.setattr(runner, "_walks_are_waiting", lambda: asked.put(None) or True)
    workspace.lanes.wait(60)
    for _ in range(3):
        asked.get(timeout=60)
    assert screen._pane.scene and screen._pane.diagnosing
    notes = json.loads(screen.prepare(workspace.fit)()[-1].known().notes)
    assert notes["x1"]["spoils"] and not notes["x1"].get("cause")  # the ideal waits for nobody
    workspace.lanes.close()
    assert screen._diagnosis._turn.acquire(timeout=60)
