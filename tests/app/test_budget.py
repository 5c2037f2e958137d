"""Explore does unasked only the work that fits its budget, and offers the rest."""

import json

import numpy as np
import pytest

from dashboards.screens.explore import budget
from dashboards.screens.explore.screen import ExploreScreen
from dashboards.screens.explore.sweeps.view import SweepView
from dashboards.session import fits
from dashboards.session.datasets import ExampleRequest, load
from dashboards.session.openings import opening_of
from dashboards.views.lessons import theorem_figure
from dashboards.views.walk.results import Exploration
from rodeo_core import examples
from rodeo_core.diagnosis import _samples

# x2 is narrowed, though it does not matter. No other test leaves these walks in the cache.
MISREAD = {"n": 20_000, "seed": 4, "w": {"x1": 0.19, "x2": -2.23, "x3": 1.7, "y": 0.0901}}


def at_rest(workspace):
    lanes = workspace.lanes
    lanes.inbox.deliver_while(lambda: lanes.working, 120)
    assert not lanes.working and not any(runner.error for runner in lanes.runners)


def shown(workspace, screen):
    screen = screen(workspace)
    at_rest(workspace)
    return screen


def accept(screen):
    screen._pane._handle_msg({"go": "offer"})
    at_rest(screen.workspace)


@pytest.fixture
def no_budget(monkeypatch):
    monkeypatch.setattr(budget, "MOST_WORK", 0)


@pytest.mark.parametrize("view", ["slices", "landscape"])
def test_a_dear_link_draws_no_other_sample(opened, monkeypatch, view):
    monkeypatch.setattr(_samples.Repeats, "__init__", lambda *_: 1 / 0)
    monkeypatch.setattr("dashboards.views.walk.view.Wish.first_answer", lambda *_: ("", True))
    workspace = opened(d1=12, n=200_000, beta=0.97, h0=0.001, view=view)
    pane = shown(workspace, ExploreScreen)._pane
    assert pane.offer["label"] == "Try 20 other samples" and not pane.diagnosing
    assert "other samples" not in pane.notes and "ideal" in pane.notes and not pane.why


def test_causes_and_then_remedies_come_on_request(opened, no_budget):
    screen = shown(opened(**MISREAD), ExploreScreen)
    pane = screen._pane
    assert json.loads(pane.notes)["x2"].keys() & {"wrong", "cause", "remedy"} == {"wrong"}
    accept(screen)
    note = json.loads(pane.notes)["x2"]
    assert note["cause"] == "Sparse" and "remedy" not in note
    assert pane.offer["label"] == "Try remedies"
    accept(screen)
    assert json.loads(pane.notes)["x2"]["remedy"]["changes"] and not pane.offer

    later = shown(opened(**MISREAD), ExploreScreen)._pane
    assert later.notes == pane.notes and not later.offer


def test_a_request_holds_for_one_walk(opened, no_budget):
    table = {"source": "sample", "sample": "penguins", "estimator": "studentized", "a": 0.123}
    screen = shown(workspace := opened(**table), ExploreScreen)
    assert screen._pane.offer["label"] == "Try 20 resamples"
    accept(screen)
    assert "of 20 resamples" in screen._pane.notes and not screen._pane.offer
    workspace.state.a = 0.234
    accept(screen)  # a late click, meant for the walk before
    assert "resamples" not in screen._pane.notes and screen._pane.offer


def test_slices_get_a_walk_per_point_on_request(opened, no_budget, monkeypatch):
    made, reconstruct = [], Exploration._reconstruct
    monkeypatch.setattr(Exploration, "_reconstruct", lambda one: made.append(1) or reconstruct(one))
    screen = shown(opened(d1=1, n=505), ExploreScreen)
    assert not made and "122 points" in screen._pane.slices_offer["note"]
    screen._hear({"go": "reconstruct"})
    at_rest(screen.workspace)
    assert made and not screen._pane.slices_offer


def test_a_walk_with_nothing_to_explain_offers_nothing(opened, no_budget):
    pane = shown(opened(w={"x1": 0.001}), ExploreScreen)._pane
    assert "summary" in pane.notes and not pane.offer


@pytest.mark.parametrize("view", ["map", "tuning"])
def test_a_dear_link_sweeps_nothing(opened, view):
    workspace = opened(d1=12, n=200_000, beta=0.97, h0=0.001, view=view)
    pane = shown(workspace, SweepView)._pane
    assert not pane.scene and pane.offer["label"].startswith("Draw the")


def test_the_map_is_drawn_and_then_filled_in_on_request(opened, no_budget):
    view = shown(opened(d1=1, n=503, view="map"), SweepView)
    accept(view)
    walked = view._shown.plane.walked
    assert view._shown.stride == 4 and not view._shown.checks
    assert f"{(~walked).sum():,} more points" in view._pane.offer["note"]
    accept(view)
    assert view._shown.plane.walked.all() and not view._pane.offer
    view._hear({"click": [0.3, 0.3]})
    at_rest(view.workspace)
    assert view.state.w and view._shown.plane.walked.all() and not view._pane.offer


@pytest.mark.parametrize("swept", ["a", "beta", "h0", "n"])
def test_rates_are_not_counted_until_they_are_asked_for(opened, no_budget, monkeypatch, swept):
    counted = []

    def ending_rates(*arguments, **_):
        counted.extend(arguments[4])
        return [[[1, 0, 0, 0]] * 2]

    monkeypatch.setattr("dashboards.screens.explore.sweeps.rates.ending_rates", ending_rates)
    view = shown(opened(d1=1, n=504, view="tuning", swept=swept), SweepView)
    if swept != "n":
        accept(view)  # the walks on this sample
    note = view._pane.offer["note"]
    assert not counted and "not counted yet" in view._pane.scene
    accept(view)
    assert f"{20 * len(counted)} walks" in note and not view._pane.offer
    assert "not counted yet" not in view._pane.scene


@pytest.mark.parametrize("name", examples.NAMES)
def test_an_example_as_it_opens_can_afford_everything(name):
    opening = opening_of(name)
    dataset = load(ExampleRequest(name, opening.d1, opening.n, 0))
    fit = fits.fit(dataset, fits.Tuning(opening.estimator, **opening.tuning))
    jobs = (
        budget.other_samples(fit),
        budget.remedies(fit, searches=len(fit.names)),
        budget.reconstructions(fit),
        budget.first_map(fit),
        budget.first_sweep(fit, "beta"),
        budget.map_cells(fit, 37 * 37),
        budget.rates(fit, "beta", np.linspace(0.3, 0.95, 16)),
    )
    assert not any(job.is_dear for job in jobs)


@pytest.mark.parametrize(
    ("d1", "n", "beta"), [(3, max(theorem_figure.ROWS), 0.9), (12, 20_000, None)]
)
def test_the_dearest_lessons_can_afford_a_remedy_for_every_column(d1, n, beta):
    fit = fits.fit(load(ExampleRequest("b", d1, n, 0)), fits.Tuning(beta=beta))
    assert not budget.other_samples(fit).is_dear and not budget.reconstructions(fit).is_dear
    assert not budget.remedies(fit, searches=d1 + 1).is_dear
