"""The view of the error, held against the core."""

import json
import re
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq

from dashboards.screens.explore.inquiry import Inquiry
from dashboards.session.links import restore, to_query
from dashboards.session.state import Formula, State
from dashboards.ui.packing import pack
from dashboards.views.error.scene import ErrorChoice, error_scene
from dashboards.views.error.verdict import standing
from dashboards.views.walk.results import explore
from dashboards.views.walk.view import Wish
from rodeo_core import ideal

MASKED = {
    "example": "formula",
    "formula": Formula(mean="3*x1^2", sd="0.5"),
    "n": 20_000,
    "w": {"x1": 1.0, "y": 3.0},
}
VALLEY = {"w": {"x1": 0.6}}
DIP = {"d1": 2, "w": {"y": 1.0}, "walk": "direct"}
CASES = [
    {},
    {"example": "a", "stop": "1/n"},
    {"example": "c", "d1": 2, "w": {"x2": 0.95}},
    {"estimator": "studentized", "n": 20_000},
    {"d1": 8},
    {"a": -1},
    {"w": {"y": 3.0}},
    MASKED,
    VALLEY,
]


@pytest.fixture
def drawn(opened):
    """The scene, the walk, and an ideal that the app has not touched."""

    def draw(choice=(), **choices):
        fit = opened(**choices).fit
        result = explore(fit, choices.get("w", {}))
        best = ideal(fit.estimator, *fit.dataset.split(result.point), fit.dataset.truth)
        return error_scene(result, ErrorChoice(*choice)), result, best

    return draw


def pair(scene):
    return [axis["name"] for axis in scene["axes"]]


def bandwidths(scene, best, places):
    """Read off the two log axes, with the other columns at their ideal."""
    places = np.reshape(places, (-1, 2))
    h = np.tile(best.bandwidth, (len(places), 1))
    for axis, along in zip(scene["axes"], places.T, strict=True):
        low, high = axis["range"]
        h[:, best.columns.index(axis["name"])] = low * (high / low) ** along
    return h


def told(scene, result):
    """Once the causes have come."""
    *_, found = Inquiry(Wish(result.fit, result.point, None, view="error")).explanations()
    chapters, reasons = (
        [c["text"] for c in scene["chapters"]],
        json.loads(found.why)["body"]["reasons"],
    )
    return " ".join([*chapters, scene["verdict"]["sentence"], *reasons])


@pytest.mark.parametrize("choices", CASES)
def test_every_frame_agrees_with_the_core(drawn, choices):
    scene, result, best = drawn(**choices)
    path = np.array([step.bandwidth for step in result.trace.steps])
    shown = [best.columns.index(name) for name in pair(scene)]
    places = np.array([*scene["walk"]["places"], scene["ideal"]["at"]])
    assert ((places > 0) & (places < 1)).all() and pack(scene)
    read = bandwidths(scene, best, places)
    np.testing.assert_allclose(read[:, shown], np.vstack([path, best.bandwidth])[:, shown])
    blur, noise = best.split_at(path)
    for part, sizes in {"blur": abs(blur), "noise": noise, "error": best.error_at(path)}.items():
        np.testing.assert_allclose(scene["split"][part]["sizes"], sizes)
    if not best.near_zero:
        is_off = np.abs(np.log(best.error_at(read[:-1]) / best.error_at(path))) > np.log(1.3)
        assert [bool(remark) for remark in scene["walk"]["remarks"]] == is_off.tolist()


@pytest.mark.parametrize("choices", CASES)
def test_the_ground_is_the_exact_error(drawn, choices):
    scene, _, best = drawn(**choices)
    ground = scene["ground"]
    bands = [band for band in ground["bands"] if band["spots"]]
    assert len(bands) >= 3
    for band in bands:
        errors = best.error_at(bandwidths(scene, best, band["spots"][::4]))
        np.testing.assert_allclose(errors, float(band["text"]), rtol=0.15)
    for spots, is_blur in ((ground["blurSpots"], True), (ground["noiseSpots"], False)):
        if spots:
            blur, noise = best.split_at(bandwidths(scene, best, spots[::10]))
            assert ((np.abs(blur) > noise) == is_blur).all()


def test_a_valley_is_shown_only_where_biases_cancel(drawn):
    scene, _, best = drawn(**VALLEY)
    floor = bandwidths(scene, best, scene["ground"]["valleySpots"])
    assert np.median(best.error_at(floor)) < 0.6 * best.error
    assert (floor / best.bandwidth).max(axis=1).min() > 2
    assert drawn()[0]["ground"]["valley"] == []


def test_the_ground_stays_put_while_the_tuning_moves(drawn):
    usual, fine = (drawn(("x1", "x2"), **tuning)[0] for tuning in ({}, {"beta": 0.9}))
    assert usual["ground"] is fine["ground"] and usual["walk"] != fine["walk"]


def test_rivals_end_at_their_own_errors(drawn):
    scene, result, best = drawn((None, None, ("direct",)), **MASKED)
    x, y = result.fit.dataset.split(result.point)
    ends = [
        result.fit.estimator.retuned(walk=w).trace(x, y).bandwidth for w in ("direct", "reverse")
    ]
    for rival, h in zip(scene["rivals"], [*ends, best.single], strict=True):
        assert float(rival["text"]) == pytest.approx(best.error_at(h), rel=0.05)
        np.testing.assert_allclose(bandwidths(scene, best, rival["places"])[-1, ::3], h[::3])
    assert [rival["shown"] for rival in scene["rivals"]] == [True, False, False]


@pytest.mark.parametrize(
    ("choices", "columns", "heading", "reason"),
    [
        ({}, ["x1", "x2"], "Near", "x2 and x3 are quiet and widen up to the cap"),
        (MASKED, ["x1", "y"], "Far", "y is too wide.*Masked: While x1 was still wide"),
        (
            {"d1": 8},
            ["x1", "y"],
            "Far",
            "emergency stop allows no move.*Stop: A stop ended its walk",
        ),
        ({"a": -1}, ["x2", "x3"], "Far", "x3 is too narrow.*Tuning: .*so low"),
        (CASES[2], ["x2", "y"], "Short", "x2 does not matter, yet the walk was right.*edge"),
        (DIP, ["x1", "y"], "Far", "y is too wide [^.]*[^x]* quiet in a dip"),
        (MASKED, ["x1", "y"], "Far", "x1 is too wide.*Weak: [^.]*fell quiet early"),
        (
            {"w": {"y": 3.0}},
            ["x1", "x2"],
            "The truth is nearly zero",
            "ratio of errors means nothing",
        ),
        ({"estimator": "studentized"}, ["x1", "x2"], "Near", "tested again, and none moves"),
    ],
)
def test_it_shows_and_says_what_happened(drawn, choices, columns, heading, reason):
    scene, result, _ = drawn(**choices)
    assert pair(scene) == columns and scene["verdict"]["heading"].startswith(heading)
    assert re.search(reason, told(scene, result))


@pytest.mark.parametrize(("ratio", "heading"), [(2.4, "Short of"), (2.7, "Far from")])
def test_a_walk_is_far_from_the_ideal_just_when_its_estimate_is_spoilt(drawn, ratio, heading):
    _, result, best = drawn(n=5000)

    def with_y(h):
        return np.append(best.bandwidth[:-1], h)

    h = brentq(lambda h: best.error_at(with_y(h)) - ratio * best.error, best.bandwidth[-1], 1)
    walk = {name: getattr(result.trace, name) for name in ("columns", "endings", "reference")}
    judged = best.judge(SimpleNamespace(bandwidth=with_y(h), **walk))
    assert judged["alarm"].any() == (heading == "Far from")
    assert standing(best, ratio * best.error, judged)[0] == f"{heading} the ideal"


def test_a_column_is_marked_at_the_corner_where_it_halted(drawn):
    walk = drawn(**CASES[2])[0]["walk"]
    heights = [up for _, up in walk["places"]]
    assert walk["turns"][1]["at"] == heights.index(heights[-1]) < len(heights) - 5


def test_less_error_than_the_ideal_is_called_luck(drawn):
    scene, result, best = drawn(n=20_000, w={"x1": 0.6, "x2": 2.6})
    assert best.error_at(result.trace.bandwidth) < best.error
    assert "luck" in scene["verdict"]["heading"] and "times" not in told(scene, result)


def test_the_count_of_tries_leaves_out_repeats(drawn):
    scene, result, _ = drawn()
    # One at the start and one per step, but the first Direct step tests where Reverse ended.
    phases = [step.phase for step in result.trace.steps]
    calls = 1 + phases.count("reverse") + phases.count("direct") - 1
    tried, values, columns, grid = map(int, re.findall(r"\d+", scene["effort"].replace(",", "")))
    assert (tried, columns, grid) == (calls, 4, values**4)


@pytest.mark.parametrize(
    ("choice", "columns"),
    [
        (("y", "x3"), ["y", "x3"]),
        (("y", "y"), ["y", "x2"]),
        ((None, "x1"), ["x2", "x1"]),
        (("x9", None), ["x1", "x2"]),
    ],
)
def test_any_choice_of_columns_gives_a_pair(drawn, choice, columns):
    assert pair(drawn(choice)[0]) == columns


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"source": "sample", "estimator": "studentized"}, "a table lacks"),
        ({"mystery": 1, "n": 2000}, "give the mystery away"),
        ({"estimator": "studentized", "detrend": True, "n": 2000}, "trend removed"),
    ],
)
def test_without_a_truth_the_slices_open_and_say_why(opened, choices, cause):
    visitor = opened(view="error", **choices)
    wish = Wish.of(visitor.fit, visitor.state)
    shown = wish.view_of(explore(visitor.fit, {}), [0])
    assert shown["view"] == "slices" and "error" not in shown and not shown["hasIdeal"]
    assert cause in shown["warnings"]


def test_the_link_holds_the_pair_and_the_overlays():
    state = State()
    query = {"view": "error", "across": "y", "up": "x2", "over": "direct-single"}
    assert restore(state, query) == [] and state.over == ["direct", "single"]
    assert all(f"{key}={text}" in to_query(state) for key, text in query.items())
    assert "over" not in to_query(State())
