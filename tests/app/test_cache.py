import gc
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import numpy as np
import pytest
from tables import hostile_table

from dashboards.session import cache, fits
from dashboards.session.cache import Results
from dashboards.session.datasets import ExampleRequest, TableRequest, load
from dashboards.session.footprint import footprint
from dashboards.session.tables import open_frame, open_sample
from dashboards.views.walk.view import Wish
from rodeo_core import Cancelled, CDRodeo


@pytest.fixture(autouse=True)
def empty(monkeypatch):
    for name in ("_recent", "_entries"):
        monkeypatch.setattr(cache, name, type(getattr(cache, name))())


def test_visitors_share_examples_and_bundled_tables_but_nothing_of_an_upload(opened):
    upload = open_frame(hostile_table(), hostile_table().columns[-1])
    fit = opened(source="upload", upload=upload, estimator="studentized").fit
    assert Wish(fit, {}, None).whole() and fit.shares()
    assert cache.total_bytes() == 0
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
    monkeypatch.setattr(cache, "MOST_BYTES", 2500)
    for key in "abac":
        Results().once("text", key, (1000 * key).upper)
    assert [bool(Results().peek("text", key)) for key in "abc"] == [True, False, True]


def test_a_visitor_keeps_the_latest_of_each_kind_however_full_the_cache_is(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 10)
    mine = Results()
    old, new = (weakref.ref(mine.once("array", key, lambda: np.ones(99))) for key in "ab")
    assert old() is None and Results().peek("array", "b") is new() is not None
    del mine
    assert new() is None and cache.total_bytes() == 0


def test_shared_arrays_count_once_and_a_view_counts_as_its_base():
    base = np.ones(100_000)
    assert footprint({"all": base, "some": [base[:5]]}, {}) == pytest.approx(800_000, abs=2000)
    assert footprint(base[:5], {}) == pytest.approx(800_000, abs=2000)


def test_the_cache_counts_what_it_really_holds_and_keeps_its_bound(monkeypatch):
    """Against the allocator's own books."""
    choice = open_sample("diamonds")

    def visit(x):
        fit = fits.fit(
            load(TableRequest(choice.with_role("x", x), 1000)), fits.Tuning("studentized")
        )
        assert fit.pooled() and Wish(fit, {}, None).whole()

    def freed_by_emptying():
        gc.collect()
        before = tracemalloc.get_traced_memory()[0]
        cache._recent.clear()
        gc.collect()
        return before - tracemalloc.get_traced_memory()[0]

    visit(("carat",))  # compiling under the tracer is slow
    cache._recent.clear()
    monkeypatch.setattr(cache, "MOST_BYTES", bound := 6_000_000)
    tracemalloc.start()
    try:
        for other in choice.x[1:5]:
            visit(("carat", other))
        counted, sources = cache.total_bytes(), {entry.address[0] for entry in cache._recent}
        held = freed_by_emptying()
    finally:
        tracemalloc.stop()
    assert 0.3 * counted < held <= counted <= bound and len(sources) < 4


def test_visitors_who_pick_one_example_at_once_fit_it_once_and_know_which_f_x_they_use(monkeypatch):
    fit, fitted, together = CDRodeo.fit, [], Barrier(2)

    def slow_fit(self, *arguments, **named):
        fitted.append(self)
        Event().wait(0.1)
        return fit(self, *arguments, **named)

    def visit(_=None):
        return fits.fit(load(ExampleRequest("b", 2, 2000, 7)), fits.Tuning(f_x="estimated"))

    monkeypatch.setattr(CDRodeo, "fit", slow_fit)
    with ThreadPoolExecutor(2) as pool:
        early = list(pool.map(lambda _: (together.wait(), visit())[1], range(2)))
    assert len(fitted) == 1 and all(one.uses_known_f_x for one in early)
    interim = {Wish(one, {}, None).whole() for one in early}
    fits.estimate_f_x(early[0].dataset, early[0].tuning)
    later = visit()
    assert not later.uses_known_f_x and Wish(later, {}, None).whole() not in interim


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
        first = pool.submit(Results().once, "kind", "key", compute)
        started.wait()
        others = [pool.submit(Results().once, "kind", "key", compute) for _ in range(3)]
        go_on.set()
        assert [other.result() for other in others] == ["done"] * 3
    assert isinstance(first.exception(), Cancelled) and len(calls) == 2
