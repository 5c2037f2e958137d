from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from tables import hostile_table

from dashboards.session import shared
from dashboards.session.tables import open_frame
from dashboards.views.walk.view import Wish
from rodeo_core import Cancelled


@pytest.fixture(autouse=True)
def empty(monkeypatch):
    monkeypatch.setattr(shared, "_kept", type(shared._kept)())


def test_visitors_share_examples_and_bundled_tables_but_nothing_of_an_upload(opened):
    upload = open_frame(hostile_table(), hostile_table().columns[-1])
    fit = opened(source="upload", upload=upload, estimator="studentized").fit
    assert Wish(fit, {}, None).whole() and fit.shares()
    assert not shared._kept
    for choices in ({"n": 500}, {"source": "sample", "estimator": "studentized"}):
        first, second = (opened(**choices).fit for _ in range(2))
        assert first.dataset.X is second.dataset.X
        assert Wish(first, {}, None).whole() is Wish(second, {}, None).whole()


def test_every_choice_that_changes_the_view_has_a_result_of_its_own(opened):
    changes = [
        {}, {"seed": 1}, {"a": 3}, {"beta": 0.5}, {"h0": 0.2}, {"walk": "direct"}, {"stop": "1/n"},
        {"kernel": "biweight"}, {"estimator": "studentized"}, {"w": {"x1": 0.5}},
        {"view": "landscape"}, {"view": "landscape", "focus": "y"},
    ]  # fmt: skip
    visitors = [opened(n=500, **change) for change in changes]
    assert len({Wish.of(v.fit, v.state).whole() for v in visitors}) == len(changes)


def test_the_least_recently_used_result_goes_first(monkeypatch):
    monkeypatch.setattr(shared, "MOST_BYTES", 4)
    for key in ("aa", "bb", "aa", "cc"):
        shared.once(None, key, key.upper, len)
    assert [shared.peek(None, key) for key in ("aa", "bb", "cc")] == ["AA", None, "CC"]


def test_one_computes_for_all_and_another_takes_over_if_it_cancels():
    started, go_on, calls = Event(), Event(), []

    def compute():
        calls.append(1)
        if len(calls) == 1:
            started.set()
            go_on.wait()
            raise Cancelled
        return "done"

    with ThreadPoolExecutor(4) as pool:
        first = pool.submit(shared.once, None, "key", compute, len)
        started.wait()
        others = [pool.submit(shared.once, None, "key", compute, len) for _ in range(3)]
        go_on.set()
        assert [other.result() for other in others] == ["done"] * 3
    assert isinstance(first.exception(), Cancelled) and len(calls) == 2
