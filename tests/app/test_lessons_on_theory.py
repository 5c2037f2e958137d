"""The claims of the lessons on the walk's cost, its rate and its limits, on several seeds."""

import re
from functools import cache
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy.stats import norm

from dashboards.session import fits, links
from dashboards.session.datasets import load
from dashboards.session.state import State
from dashboards.views.lessons.catalogue import LESSONS
from dashboards.views.lessons.greedy_figure import COLUMNS
from dashboards.views.lessons.lesson import example
from dashboards.views.lessons.theorem_figure import ROWS, SMOOTHNESS

SEEDS = (0, 100)  # the one shown, and one whose samples it does not share


@cache
def frame(name, **values):
    return LESSONS[name].frame(**values)


def data(shown, plot, layer):
    return {k: np.array(v) for k, v in shown["plots"][plot]["layers"][layer]["data"].items()}


def numbers(text):
    found = re.findall(r"(?<![\w.])−?\d[\d,]*(?:\.\d+)?", text)
    return [float(one.replace("−", "-").replace(",", "")) for one in found]


def opened(query):
    state = State()
    assert links.restore(state, dict(parse_qsl(query))) == []
    return state


def linked(shown):
    """The estimator, the point and the walk that "Open in Explore" shows."""
    state = opened(shown["link"])
    fit = fits.fit(load(state.data_request()), state.tuning())
    w = fit.dataset.split(fit.dataset.point(state.w))
    return fit.estimator, w, fit.estimator.trace(*w)


def slope(line):
    return np.polyfit(np.log(line["x"]), np.log(line["y"]), 1)[0]


def test_the_board_holds_the_error_that_new_samples_have():
    board = frame("greedy")["board"]
    rng, truth = np.random.default_rng(0), norm.pdf(0, scale=0.4)
    x = rng.normal(size=(60, 20_000))
    y = rng.normal(0.15 * x**2, 0.4)
    for across, up in [(0, 0), (7, 2), (2, 7)]:
        h_x, h_y = float(board["widths"][across]), float(board["widths"][up])
        estimates = (norm.pdf(x, scale=h_x) * norm.pdf(y, scale=h_y) / norm.pdf(x)).mean(axis=1)
        error = 100 * np.sqrt(np.mean((estimates / truth - 1) ** 2))
        assert board["errors"][10 * across + up] == pytest.approx(error, rel=0.25)


def test_the_student_gets_the_walks_tries_and_sees_its_tests():
    shown = frame("greedy", show="walk")
    estimator, w, trace = linked(shown)
    widths, tries = np.array(shown["board"]["widths"], float), data(shown, 0, "tries")
    h = widths[np.column_stack([tries["x"], tries["y"]])]
    tested = {tuple(step.trial.round(6)) for step in trace.steps}
    assert len(h) == len(tested) == shown["board"]["tries"] == numbers(shown["note"])[0]
    assert h[[0, -1]] == pytest.approx(np.array([trace.steps[0].trial, trace.bandwidth]), rel=0.03)
    probe, said = estimator.probe(*w, h), data(shown, 0, "fired")["text"]
    for fires, names in zip(np.abs(probe.z) > probe.threshold, said, strict=True):
        assert all(fires[trace.columns.index(name)] for name in names.split())
    assert set(said) == {"x1", "y", ""} and not frame("greedy")["plots"][0]["layers"]


@pytest.mark.parametrize("seed", [*SEEDS, 1, 2])
def test_the_walk_ends_near_the_least_error_in_about_ten_tries_whatever_d(seed):
    shown = frame("greedy", show="error", d=8, seed=seed)
    errors, end = shown["board"]["errors"].reshape(10, 10), data(shown, 0, "end")
    reached = errors[end["x"][0], end["y"][0]]
    assert errors.min() <= reached < 2 * errors.min() < np.median(errors)
    assert numbers(shown["note"]) == pytest.approx([reached, 100, errors.min()], abs=0.05)
    walk, grid = (data(shown, 1, name)["y"] for name in ("walk", "grid"))
    assert grid.tolist() == [round(np.log(20_000)) ** d for d in COLUMNS] and grid[-1] == 1e8
    assert walk.min() >= 5 and walk.max() <= 15
    assert f"the grid takes 28 hours and the walk {walk[-1]} ms" in shown["finding"]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("s", SMOOTHNESS)
def test_the_error_falls_at_the_rate_for_r_columns(s, seed):
    shown = frame("theorem", n=ROWS[-1], s=s, seed=seed)
    walk, single, best = (data(shown, 1, name) for name in ("walk", "single", "ideal"))
    for_r, for_d = -s / (2 * s + 2), -s / (2 * s + 4)
    assert for_r - 0.1 < slope(walk) < (for_r + for_d) / 2 < slope(single)
    assert (best["y"] < walk["y"]).all() and (walk["y"] < 2 * best["y"]).all()
    said = [slope(walk), slope(single), for_r, for_d]
    assert numbers(shown["finding"]) == pytest.approx(said, abs=0.005)
    for name in ("x2", "x3"):
        assert data(shown, 0, f"{name} line")["y"].min() > 0.8
    for name in ("x1", "y"):
        assert slope(data(shown, 0, f"{name} line")) < -0.1
    for plot in shown["plots"]:
        low, high = plot["y"]["range"]
        assert all(low < y < high for one in plot["layers"].values() for y in one["data"]["y"])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_walk_follows_the_smoothness_with_one_tuning_that_the_theorem_allows(seed):
    frames = [frame("theorem", n=ROWS[-1], s=s, seed=seed) for s in SMOOTHNESS]
    for layer in ("x1 line", "ideal"):
        rough, middling, smooth = (data(shown, 0, layer)["y"][-1] for shown in frames)
        assert rough < middling < smooth and smooth > 2 * rough
    for shown in frames:
        told = [data(shown, 0, layer)["y"][-1] for layer in ("x1 line", "ideal")]
        assert numbers(shown["note"])[2:] == pytest.approx(told, rel=0.05)
    estimators, points, _ = zip(*map(linked, frames), strict=True)
    assert all(set((x | y).values()) == {0} for x, y in points)
    assert len({(est.a_, est.h0_, est.beta) for est in estimators}) == 1 and estimators[0].a_ > 1


def estimates_and_truth(case, remedy, seed):
    shown = frame("limits", case=case, remedy=remedy, seed=seed)
    dots, curve = data(shown, 1, "samples"), data(shown, 1, "truth")
    truth = np.interp(dots["x"][0], curve["x"], curve["y"])
    said = [dots["y"].min(), dots["y"].max(), truth]
    assert numbers(shown["finding"])[-3:] == pytest.approx(said, abs=0.005)
    return dots["y"], truth


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("case", ["dip", "masked"])
def test_every_sample_errs_one_way_and_the_remedy_halves_it(case, seed):
    (before, truth), (after, _) = (estimates_and_truth(case, r, seed) for r in (False, True))
    assert before.min() > 2 * truth if case == "dip" else before.max() < 0.8 * truth
    assert np.abs(after - truth).mean() < np.abs(before - truth).mean() / 2
    assert "y: narrowed" in frame("limits", case=case, remedy=True, seed=seed)["finding"]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_dip_is_where_the_blur_peaks(seed):
    shown = frame("limits", case="dip", remedy=False, seed=seed)
    estimator, w, trace = linked(shown)
    start, curve = trace.steps[0].trial, data(shown, 0, "first")
    assert data(shown, 0, "start")["x"] == data(shown, 0, "end")["x"] == start[-1]
    narrower, there, wider = np.interp(start[-1] * np.array([0.6, 1, 1.6]), *curve.values())
    assert there < 1 < min(narrower, wider)
    around = estimator.probe(*w, start * np.array([[1, 1, k] for k in (0.6, 1, 1.6)]))
    assert around.estimate.argmax() == 1 and around.z[0, -1] > 0 > around.z[2, -1]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_masked_signal_is_weak_only_while_x1_is_wide(seed):
    shown, mended = (frame("limits", case="masked", remedy=r, seed=seed) for r in (False, True))
    (start,), (end,) = (data(shown, 0, name)["x"] for name in ("start", "end"))
    wide, narrow = (np.interp(end, *data(shown, 0, n).values()) for n in ("first", "last"))
    assert start < end and wide < 1.5 and narrow > 3

    def narrowest_x1_at_a_test_of_y(trace):
        return min(step.trial[0] for step in trace.steps if step.tested[-1]) / trace.bandwidth[0]

    assert narrowest_x1_at_a_test_of_y(linked(shown)[2]) > 2
    assert narrowest_x1_at_a_test_of_y(linked(mended)[2]) < 1.01


@pytest.mark.parametrize("seed", SEEDS)
def test_the_window_runs_out_of_rows_as_d_nears_log_n(seed):
    def by_d(remedy):
        shown = frame("limits", case="many", remedy=remedy, seed=seed)
        estimates = data(shown, 1, "samples")["y"].reshape(-1, 5)
        errors = np.abs(estimates / norm.pdf(0, scale=0.5) - 1).mean(axis=1)
        return data(shown, 0, "median")["y"], errors, numbers(shown["finding"])[1], linked(shown)[2]

    rows, errors, narrowed, paper = by_d(False)
    assert rows[-2:].max() < rows[0] / 20 and rows[-1] < 50 and narrowed <= 2
    assert errors[:2].max() < 0.1 and errors[-2:].min() > 0.25
    early, late = (example(d1=d - 1, n=20_000, seed=seed)[0].estimator for d in (3, 9))
    assert late.trace([0] * 8, 0).bandwidth[0] > 1.3 * early.trace([0] * 2, 0).bandwidth[0]
    rows, errors, narrowed, studentized = by_d(True)
    assert rows.min() > rows[0] / 2 and errors.max() < 0.1 and narrowed == 5
    assert np.median(studentized.bandwidth[1:-1]) > 3 * paper.cap.max()


@pytest.mark.parametrize("case", ["masked", "many"])
def test_a_link_to_a_case_that_moved_follows_it(case):
    state = opened(f"v=1&tab=learn&lesson=failures&dial.case={case}&dial.remedy=true")
    assert (state.lesson, state.dials) == ("limits", {"case": case, "remedy": "true"})
    assert [dial.name for dial in LESSONS["limits"].dials] == ["case", "remedy"]
    assert case in LESSONS["limits"].dials[0].stops
    assert opened("v=1&tab=learn&lesson=failures&dial.case=edge").lesson == "failures"
