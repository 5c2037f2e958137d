"""The claims of `mean`, `beyond` and `posterior`, on the sample that is shown and on others."""

import re
from functools import cache
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy import stats
from scipy.signal import find_peaks

from dashboards.session import fits, links
from dashboards.session.datasets import load
from dashboards.session.state import State
from dashboards.views.lessons.catalogue import LESSONS
from dashboards.views.lessons.mean_figures import LAST_STEP

seeds = pytest.mark.parametrize("seed", range(4))


@cache
def frame(name, **dials):
    return LESSONS[name].frame(**dials)


def data(shown, plot, layer):
    return {k: np.array(v) for k, v in shown["plots"][plot]["layers"][layer]["data"].items()}


def bandwidths(shown):
    return [float(plot["title"].split("= ")[1]) for plot in shown["plots"][:2]]


def linked_walk(shown):
    state = State()
    assert links.restore(state, dict(parse_qsl(shown["link"]))) == []
    fit = fits.fit(load(state.data_request()), state.tuning())
    return fit.estimator.trace(*fit.split(fit.dataset.point(state.w)))


@seeds
@pytest.mark.parametrize("x2", ["nothing", "line"])
def test_the_first_rodeo_narrows_only_where_the_mean_bends(seed, x2):
    first, last = (frame("mean", step=step, x2=x2, seed=seed) for step in (0, LAST_STEP))
    assert bandwidths(last)[0] < bandwidths(first)[0] / 5
    assert bandwidths(last)[1] == bandwidths(first)[1]
    assert bandwidths(last) == pytest.approx(linked_walk(last).bandwidth, rel=0.05)
    of_x1, of_x2 = (data(last, 3, name)["y"] for name in ("x1", "x2"))
    assert of_x1[:-1].min() > 1 >= max(of_x1[-1], *of_x2)
    assert first["finding"] == "x1 fires, so narrow it; x2 is quiet."
    assert last["finding"] == "x1 is quiet; x2 is quiet. The walk has ended."
    before, after = (abs(data(shown, 0, "w")["y"][0] - 1) for shown in (first, last))
    assert after < 0.25 and before > 0.8
    slope = np.polyfit(*data(last, 1, "line").values(), 1)[0]
    assert slope == pytest.approx(0.8 * (x2 == "line"), abs=0.3)


@seeds
def test_z_is_the_drawn_curves_slope_and_fewer_rows_raise_lambda(seed):
    limits, rows = [], []
    for step in range(5):
        shown = frame("mean", step=step, seed=seed)
        curve, dot, wedge = (data(shown, 2, name) for name in ("curve", "w", "noise"))
        z = np.polyfit(*data(shown, 2, "tangent").values(), 1)[0]
        slope = np.interp(dot["x"][0], curve["x"], np.gradient(curve["y"], curve["x"]))
        assert z == pytest.approx(slope, rel=0.05)
        assert data(shown, 0, "w")["y"] == pytest.approx(dot["y"], abs=1e-3)  # plain least squares
        limits.append(np.polyfit(wedge["x"], wedge["y2"], 1)[0])
        assert abs(z) / limits[-1] == pytest.approx(data(shown, 3, "x1")["y"][-1])
        rows.append(data(shown, 0, "heavy")["fill_alpha"].sum(dtype=int))
    assert limits == sorted(limits) and rows == sorted(rows, reverse=True)


def test_the_dial_of_steps_skips_no_step_of_the_walk_that_is_shown():
    for dials in LESSONS["mean"].positions():
        assert data(frame("mean", **dials), 3, "x1")["x"][-1] == dials["step"]


@seeds
@pytest.mark.parametrize("case", ["spread", "peaks"])
def test_only_the_density_sees_a_spread_or_two_peaks(seed, case):
    left, right = (frame("beyond", case=case, x1=x1, seed=seed) for x1 in (-1, 1))
    widths = data(left, 2, "ends")["x"].reshape(4, -1)
    mean_x1, mean_x2, density_x1, density_x2 = np.median(widths, axis=1)
    assert mean_x1 == pytest.approx(mean_x2, rel=0.05) and mean_x1 > 0.95
    assert density_x1 < 0.6 * density_x2 and np.mean(widths[2] < widths[3]) > 0.6
    assert f"{density_x1:.0%} for the density" in left["finding"]
    assert np.abs(data(left, 0, "mean")["y"]).max() < 0.1
    for shown in (left, right):
        estimate, truth = data(shown, 1, "estimate"), data(shown, 1, "truth")
        assert np.trapezoid(np.abs(estimate["y"] - truth["y"]), truth["x"]) < 0.25
        assert estimate["y"].max() < shown["plots"][1]["y"]["range"][1]
    narrow, wide = (data(shown, 1, "estimate")["y"] for shown in (left, right))
    if case == "spread":
        assert narrow.max() > 4 * wide.max()
    else:
        assert len(find_peaks(wide, prominence=0.1)[0]) == 2 and wide[len(wide) // 2] < 0.01


def share_inside(shown):
    return int(re.match(r"\d+", shown["note"])[0]) / 100


@seeds
def test_useless_summaries_spoil_a_posterior_until_a_walk_shapes_the_window(seed):
    few, many = (frame("posterior", useless=useless, seed=seed) for useless in (0, 10))
    tight, loose, prior = data(few, 0, "kept"), data(many, 0, "kept"), data(many, 0, "prior")
    assert len(tight["x"]) == len(loose["x"]) == 200
    for side in "xy":
        assert tight[side].std() < loose[side].std() < prior[side].std()
    assert prior["x"].mean() < loose["x"].mean() < tight["x"].mean()
    assert share_inside(many) < 0.5 and share_inside(few) > 0.85
    reach = data(many, 1, "bars")["right"]
    assert reach == pytest.approx([reach[0]] * 12) and reach[0] > 1.5
    for useless in (2, 5, 10):
        walked = frame("posterior", useless=useless, window="walk", seed=seed)
        reach = data(walked, 1, "bars")["right"]
        assert walked["finding"].endswith("narrowed x1 and x2.")
        assert reach[:2].max() < reach[2:].min() / 3
        assert reach.max() < walked["plots"][1]["x"]["range"][1]
        assert share_inside(walked) > 0.8
    assert linked_walk(walked).endings[:12].count("narrowed") == 2


def test_the_dashes_hold_95_percent_of_the_conjugate_posterior():
    """For 20 values of mean 1 and variance 1, under the example's normal-inverse-gamma prior."""
    rng, shown = np.random.default_rng(0), frame("posterior")
    variance = stats.invgamma(12, scale=2 + 19 / 2 + 10 / 21).rvs(4000, rng)
    draws = rng.normal(20 / 21, np.sqrt(variance / 21)), np.log(variance)
    edge = data(shown, 0, "truth")

    def inside(x, y):
        around = np.angle((edge["x"] - x[:, None]) + 1j * (edge["y"] - y[:, None]))
        return np.mean(np.abs(np.unwrap(around)[:, -1] - around[:, 0]) > np.pi)

    assert inside(*draws) == pytest.approx(0.95, abs=0.012)
    assert inside(*data(shown, 0, "kept").values()) == pytest.approx(share_inside(shown), abs=0.011)
