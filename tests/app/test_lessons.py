"""Every claim that a lesson makes, against the data of its own figure."""

import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy.signal import find_peaks

from dashboards.session import fits, links
from dashboards.session.datasets import load
from dashboards.session.state import LESSON_NAMES, State
from dashboards.ui.palette import ACCENT, RESPONSES
from dashboards.ui.resources import asset_text
from dashboards.views.glossary import GLOSSARY
from dashboards.views.lessons.catalogue import COURSES, LESSONS, SUCCESSORS
from dashboards.views.lessons.lesson import example
from dashboards.views.lessons.walk_figures import TOO_EARLY
from dashboards.views.walk.results import every_walk, explore
from rodeo_core import ideal
from rodeo_core.trace import ENDINGS

TRUE_PEAK = np.sqrt(2 / np.pi)
NO_FAULT = ("edge", "flat", "weak")


def stops(name, dial):
    return next(one.stops for one in LESSONS[name].dials if one.name == dial)


@cache
def frame(name, **dials):
    """At positions that its dials really have."""
    assert all(value in stops(name, dial) for dial, value in dials.items())
    return LESSONS[name].frame(**dials)


def everywhere(name):
    return [(dials, frame(name, **dials)) for dials in LESSONS[name].positions()]


def opened(query):
    state = State()
    assert links.restore(state, dict(parse_qsl(query))) == []
    return state


def revealed(name):
    return frame(name, **LESSONS[name].reveal)


def data(shown, plot, layer):
    return {k: np.array(v) for k, v in shown["plots"][plot]["layers"][layer]["data"].items()}


def peaks(curve):
    return len(find_peaks(curve, prominence=0.02)[0])


def walk(name, **dials):
    drawn = frame(name, **dials)["walk"]
    return drawn, *drawn["columns"]


def judged(shown):
    """The walk that a frame links to, held against the ideal."""
    state = opened(shown["link"])
    fit = fits.fit(load(state.data_request()), state.tuning())
    x, y = fit.dataset.split(fit.dataset.point(state.w))
    return ideal(fit.estimator, x, y, fit.dataset.truth).judge(fit.estimator.trace(x, y))


def last_estimate(drawn):
    return drawn["steps"][-1]["estimate"]


def test_links_know_every_lesson():
    assert (*LESSONS, *SUCCESSORS) == LESSON_NAMES and all(len(c.lessons) <= 16 for c in COURSES)
    assert set(SUCCESSORS.values()) <= set(LESSONS)


@pytest.mark.parametrize(
    ("query", "lesson"),
    [
        ("tab=learn", "contents"),
        (links.to_query(State(tab="learn", present=[])), "contents"),
        ("tab=learn&present=none", "window"),
        ("tab=learn&dial.first=0.75", "window"),
        ("v=1&tab=learn", "bandwidth"),
    ],
)
def test_learn_opens_on_its_contents_unless_an_old_link_meant_a_first_lesson(query, lesson):
    assert opened(query).lesson == lesson


def test_a_link_holds_the_dials_and_back_leaves_them_behind():
    query = links.to_query(State(tab="learn", lesson="threshold", dials={"h": "0.25"}))
    state = opened(query)
    assert "dial.h=0.25" in query and state.dials == {"h": "0.25"}
    links.turn_to(state, "tab=learn&lesson=z")
    assert (state.lesson, state.dials) == ("z", {})


@pytest.mark.parametrize("name", LESSONS)
def test_text_that_stands_beside_every_frame_states_no_result(name):
    """The answer may: the page names its setting. A question may, if it names its own."""
    text = LESSONS[name].text()
    result = r"\b(x\d|y) (still |now )?(fires?|narrows|widens|is (now )?(quiet|wide|narrow))"
    assert not re.search(result, " ".join(text["body"]))
    assert text["question"].startswith("At ") or not re.search(result, text["question"])


def test_the_plan_of_a_lecture_names_real_lessons_and_dials():
    manual = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    queries = re.findall(r"\?(tab=learn&[^)`\s]*)", manual)
    assert len(queries) > 5
    for query in queries:
        state = opened(query)
        for dial, text in state.dials.items():
            assert text in [str(stop).lower() for stop in stops(state.lesson, dial)]


def test_the_teaching_speaks_of_endings_and_not_of_hits_and_misses():
    assert {*ENDINGS, "ideal"} <= set(GLOSSARY)
    root = Path(__file__).parents[2]
    for path in [*root.glob("assets/[le]*/*.md"), root / "docs" / "teaching.md"]:
        text = path.read_text(encoding="utf-8").replace("nor a miss", "")
        assert not re.search(r"false alarm|\b(misses|a miss|would miss)\b|\bhit\b", text), path.name


def test_a_plot_borrows_no_other_columns_colour():
    def colours(plot):
        return {str(v) for layer in plot["layers"].values() for v in layer["style"].values()}

    assert all(RESPONSES[0] not in colours(plot) for plot in frame("z")["plots"])
    assert ACCENT not in colours(revealed("window")["plots"][2])


@pytest.mark.parametrize("term", GLOSSARY)
def test_a_term_is_explained_where_it_is_first_used(term):
    use = r"\*\*a\*\*|\ba =" if term == "a" else rf"(?<![\w'])(\*\*)?{term}s?(?![\w₀])"
    flags = re.IGNORECASE if term.islower() and len(term) > 1 else 0
    texts = [asset_text(f"lessons/{name}.md").split("\n", 1)[1] for name in LESSONS]
    first = next(found for text in texts if (found := re.search(use, text, flags)))
    assert first[0].startswith("**"), first.string[max(0, first.start() - 40) : first.end() + 20]


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_a_frame_for_every_position_and_is_small(name):
    packed = LESSONS[name].packed()
    content = json.loads(packed)["body"]
    assert len(content["frames"]) == np.prod([len(dial["stops"]) for dial in content["dials"]])
    assert len(content["options"]) > 1 and len(packed) < 2_000_000
    for frame in content["frames"]:  # a saved figure names its rows
        caption = frame["walk"]["caption"]["caption"] if "walk" in frame else frame["caption"]
        assert "n = " in caption and "seed" in caption


def test_why_one_window_fails():
    def error(shown):
        bars, truth = data(shown, 0, "bars"), data(shown, 0, "truth")
        return 0.2 * np.abs(bars["top"] - np.interp(bars["x"], truth["x"], truth["y"])).sum()

    assert "empty" in revealed("window")["finding"] and error(frame("window")) < 0.3
    rescued = error(frame("window", irrelevant=5, first=0.2, others=1))
    for dials, shown in everywhere("window"):
        count = np.count_nonzero(data(shown, 1, "inside")["fill_alpha"])
        expected = 1000 * dials["first"] * dials["others"] ** dials["irrelevant"]
        assert abs(count - expected) < 4 * expected**0.5 + 1
        assert f"{count:,} row" in shown["plots"][0]["title"]
        assert ("empty" in shown["finding"]) == (count == 0)
        if "Enough" in shown["finding"].title():
            assert error(shown) < 0.6
        if dials["irrelevant"] == 5 and dials["first"] == dials["others"]:
            assert error(shown) > 2 * rescued and "enough" not in shown["finding"]


def test_a_bandwidth_is_told_as_the_reach_that_is_drawn():
    lesson = LESSONS["window"]
    assert "either way" in lesson.text()["body"][1]
    assert not any(re.search(r"\bwidth", dial.label.lower()) for dial in lesson.dials)
    shown = frame("window", irrelevant=1, first=0.3, others=0.5)
    for plot, reach in ((1, 0.3), (2, 0.5)):
        assert data(shown, plot, "sides")["x"].tolist() == [-reach, reach]
        assert f"±{reach}" in shown["plots"][plot]["x"]["label"]


def test_no_curve_leaves_its_plot():
    for _, shown in everywhere("bumps"):
        assert data(shown, 1, "sum")["x"].max() < shown["plots"][1]["x"]["range"][1]


def test_a_bump_on_each_row():
    usual, wide = (data(frame("bumps", width=width), 1, "sum") for width in (0.2, 1))
    thin = data(revealed("bumps"), 1, "sum")["x"]
    assert np.trapezoid(usual["x"], usual["y"]) == pytest.approx(1, abs=0.01)
    assert peaks(usual["x"]) == 2 and peaks(thin) > 12 and np.mean(thin < 0.01) > 0.5
    assert wide["x"][len(wide["x"]) // 2] > 0.8 * wide["x"].max()
    bumps = {k: v.reshape(-1, 20)[:, :-1] for k, v in data(frame("bumps"), 1, "bumps").items()}
    total = sum(np.interp(usual["y"], y, x, 0, 0) for x, y in zip(*bumps.values(), strict=True))
    np.testing.assert_allclose(total, usual["x"], atol=0.02)


def test_why_divide():
    def area(**dials):
        curve = data(frame("crowding", **dials), 1, "sum")
        return np.trapezoid(curve["x"], curve["y"])

    assert area(**LESSONS["crowding"].reveal) < area() / 4
    for x in stops("crowding", "x"):
        assert area(x=x) == pytest.approx(np.exp(-x * x / 2) / np.sqrt(2 * np.pi), rel=0.15)
        assert area(x=x, divide=True) == pytest.approx(1, abs=0.15)
    for dials, shown in everywhere("crowding"):
        assert f"area is {area(**dials):.2f}" in shown["finding"]


def test_blur_against_noise():
    spiky, merged = (data(frame("bandwidth", h=h), 0, "estimate")["y"] for h in (0.03, 1))
    assert peaks(spiky) > 6 and peaks(merged) == 1
    errors = [data(frame("bandwidth", h=h), 1, "yours")["y"][0] for h in stops("bandwidth", "h")]
    assert data(revealed("bandwidth"), 1, "yours")["y"][0] == min(errors)
    assert min(errors) < min(errors[0], errors[-1]) / 2


def test_what_a_slice_is():
    along_y, along_x1, along_x2 = (data(frame("slices"), i, "estimate") for i in (1, 2, 3))
    assert np.trapezoid(along_y["y"], along_y["x"]) == pytest.approx(1, abs=0.05)
    assert abs(np.trapezoid(along_x1["y"], along_x1["x"]) - 1) > 0.1
    assert np.ptp(along_x2["y"]) < 0.15 * along_x2["y"].mean()
    for y in (1, 1.5):
        cut = data(frame("slices", y=y), 2, "estimate")
        assert cut["x"][cut["y"].argmax()] == pytest.approx((y / 3) ** (1 / 3), abs=0.08)


def test_an_irrelevant_slice_is_flat_only_where_rows_are_plenty():
    far, dome = (data(frame("slices", x2=x2), 3, "estimate") for x2 in ("far", "edges"))
    assert np.ptp(far["y"]) > 5 * np.ptp(far["y"][np.abs(far["x"]) < 1.5])
    np.testing.assert_allclose(dome["y"][[0, -1]] / dome["y"].max(), 0.5, atol=0.06)


def test_what_z_measures():
    for h in [h for h in stops("z", "h") if h >= 0.25]:
        lines = [data(frame("z", h=h), j, "slope") for j in range(2)]
        x1, x2 = (np.diff(line["y"])[0] / np.diff(line["x"])[0] for line in lines)
        curve = data(frame("z", h=h), 0, "estimate")
        slope = np.interp(h, curve["x"], np.gradient(curve["y"], curve["x"]))
        assert x1 == pytest.approx(slope, abs=0.02) and x1 < -10 * abs(x2)


def test_a_slope_that_is_noise_is_called_so():
    for dials, shown in everywhere("z"):
        assert ("Both slopes could be noise" in shown["finding"]) == (dials["h"] < 0.25)
    for h in (0.13, 0.4):  # the next lesson draws the same samples
        told = float(re.search(r"about ([\d.]*\d)", frame("z", h=h)["finding"])[1])
        assert told == pytest.approx(data(frame("threshold", h=h), 0, "x2")["x"].std(), rel=0.1)


def test_how_large_is_large():
    wide, narrow = frame("threshold"), revealed("threshold")
    limits = [data(shown, 0, "band")["x1"][0] for shown in (wide, narrow)]
    (x1, x2), (narrow_x1, narrow_x2) = (
        [data(shown, 0, name)["x"] for name in ("x1", "x2")] for shown in (wide, narrow)
    )
    assert (np.abs(x1) > limits[0]).all() and (np.abs(x2) < limits[0]).all() and x2.all()
    assert limits[1] > 10 * limits[0] and narrow_x2.std() > 5 * x2.std()
    assert (np.abs(narrow_x1) < limits[1]).all()
    for _, shown in everywhere("threshold"):
        limit = data(shown, 0, "band")["x1"][0]
        first, second = ((np.abs(data(shown, 0, x)["x"]) > limit).sum() for x in ("x1", "x2"))
        assert f"x1 fires in {first} of the 30 samples, and x2 in {second}." in shown["note"]
        assert float(shown["formula"].split("= ")[-1].split("\\")[0]) == pytest.approx(limit, 0.05)


@pytest.mark.parametrize("seed", range(3))
def test_the_reverse_step(seed):
    drawn, x1, x2, y = walk("reverse", seed=seed)
    last = drawn["last"]
    start, end = drawn["steps"][0], drawn["steps"][last]
    assert x1["h"][0] == x2["h"][0] == y["h"][0] == x1["h"][last] == y["h"][last]
    assert x2["tests"][last][1] == "quiet: stopped by the cap"
    assert judged(frame("reverse", seed=seed))["ending"]["x2"] == "ignored"
    before, after = (int(step["rows"].replace(",", "")) for step in (start, end))
    assert after / before == pytest.approx(2, abs=0.2)
    assert end["estimate"] == pytest.approx(start["estimate"], abs=0.01)


def test_the_direct_step():
    drawn, x1, x2, y = walk("direct")
    first = drawn["first"]
    assert [c["tests"][first][0] > 1 for c in (x1, x2, y)] == [True, False, True]
    assert drawn["steps"][first]["estimate"] < last_estimate(drawn) - 0.1 < TRUE_PEAK
    assert [c["readings"][-1] for c in (x1, x2, y)] == ["narrowed", "widened", "narrowed"]
    for column in (x1, y):
        early, late = (np.abs(column["estimates"][t] - column["truth"]).mean() for t in (first, -1))
        assert late < early / 2 and column["tests"][-1][1] == "quiet: stopped"
    for n in stops("direct", "n"):
        table = judged(frame("direct", n=n))
        assert list(table["ending"]) == ["narrowed", "ignored", "narrowed"]
        marked = [column["note"]["ideal"] for column in walk("direct", n=n)[1:]]
        assert marked == pytest.approx(table["ideal"].to_numpy())
        assert (table["bandwidth"] / table["ideal"]).between(1 / 2, 2).all()
    few = walk("direct", n=2000)[0]
    assert (few["path"]["h"][-1][::2] > drawn["path"]["h"][-1][::2]).all()
    assert len(few["steps"]) < len(drawn["steps"])


def test_a_student_who_plays_by_the_rules_does_as_well_as_the_rodeo():
    game = frame("yourself")["game"]
    columns, shape = game["columns"], [len(game["widths"])] * 3

    def at(values, levels):
        return values.reshape(shape)[tuple(levels)]

    def fires(j):
        return at(columns[j]["z"], levels) > at(columns[j]["threshold"], levels)

    levels = [game["start"]] * 3
    assert [fires(j) for j in range(3)] == [True, False, True]
    limit = at(columns[0]["threshold"], levels)
    while levels[1] and not fires(1):
        levels[1] -= 1
    assert at(columns[0]["threshold"], levels) < limit
    while loud := [j for j in (0, 2) if fires(j)]:
        levels = [level + (j in loud) for j, level in enumerate(levels)]
    assert levels == [column["rodeo"] for column in columns]
    best = game["ideal"]
    assert best["widths"] == pytest.approx(judged(frame("yourself"))["ideal"].to_numpy())
    assert best["typical"] < at(game["typical"], levels) < 3 * best["typical"]
    assert game["count"][-1] < 4 and game["typical"][-1] > 3 * at(game["typical"], levels)


def test_why_both_steps():
    walks = {name: walk("both", walk=name) for name in ("direct", "revdir", "reverse")}
    direct, revdir, reverse = (drawn for drawn, *_ in walks.values())
    curve = direct["landscape"]["plot"]["layers"]["curve"]["data"]
    dip, truth = direct["path"]["h"][-1][-1], float(frame("both")["truth"])
    assert np.interp([0.5, 1], curve["x"], curve["y"]).min() > 1
    assert walks["direct"][-1]["tests"][-1][1] == "quiet: stopped" and 0.5 < dip < 1
    assert last_estimate(direct) / truth == pytest.approx(2, abs=0.3)
    assert walks["direct"][-1]["note"]["width"] == "too wide"
    assert revdir["path"]["h"][0][-1] < dip / 2
    assert [c["readings"][-1] for c in walks["revdir"][2:]] == ["widened", "narrowed"]
    assert reverse["path"]["h"][-1][-1] < dip / 2
    assert len(reverse["steps"]) > len(revdir["steps"])
    z = example(d1=2)[0].estimator.probe([0, 0], 1, [[0.8, 1, 1], [0.5, 1, 0.5]]).z[:, 2]
    assert z[0] < 0 < z[1]


def test_the_three_walks_are_told_as_the_player_shows_them():
    for dials, shown in everywhere("both"):
        drawn, told = shown["walk"], shown["walk"]["landscape"]
        last = drawn["steps"][-1]
        assert f"<td>{last['text']}</td><td>{len(drawn['steps']) - 1}</td>" in told["table"]
        if dials["walk"] == "direct":
            fails = last["estimate"] > 1.5 * float(shown["truth"])
            assert fails == ("stops in the dip" in told["finding"]) == (dials["beta"] == 0.8)


def test_the_dip_that_stops_direct_is_not_the_luck_of_one_sample():
    for seed in range(1, 6):
        result = explore(example(**TOO_EARLY, seed=seed)[0], TOO_EARLY["w"])
        walks = every_walk(result)
        direct, revdir = (abs(walks[w].estimate - result.true_value) for w in ("direct", "revdir"))
        assert direct > 2 * revdir


def test_what_the_knobs_do():
    (usual, x1, *_), (strict, *columns) = walk("tuning"), walk("tuning", a=4)
    assert {column["readings"][-1] for column in columns} == {"widened"}
    assert set(judged(revealed("tuning"))["ending"]) == {"ignored"}
    assert last_estimate(strict) < TRUE_PEAK / 2 and x1["h"][0] == columns[0]["h"][0]
    fine, (low, low_x1, *_) = walk("tuning", beta=0.9)[0], walk("tuning", h0=0.05)
    assert len(fine["steps"]) / len(usual["steps"]) == pytest.approx(2, abs=0.2)
    assert low_x1["readings"][-1] == "widened"
    assert 2 / 3 < float(low_x1["h"][-1]) / float(x1["h"][-1]) < 1.5
    for other in (fine, low):
        assert last_estimate(other) == pytest.approx(last_estimate(usual), abs=0.03)
    assert example(a=4)[0].estimator.h0_ != example()[0].estimator.h0_
    fine, coarse = (judged(frame("tuning", a=0, h0=0.05, beta=b)).loc["x2"] for b in (0.8, 0.5))
    assert (fine["ending"], coarse["ending"], coarse["reading"]) == ("ignored", "narrowed", "wrong")


@pytest.mark.parametrize(
    ("case", "column", "ending", "verdict", "cause"),
    [
        ("edge", "x2", "narrowed", "The walk was right", "at the data's edge"),
        ("flat", "x1", "resisted", "Neither a detection nor a miss", "level along it"),
        ("weak", "x1", "resisted", "Neither a detection nor a miss", "its signal is only"),
        ("sparse", "x2", "narrowed", "A wrong reading", "Rows are sparse"),
        ("tuning", "x1", "ignored", "spoils the estimate", "This a sets the threshold"),
    ],
)
def test_when_a_walk_is_wrong_and_that_its_remedy_works(case, column, ending, verdict, cause):
    first, changed = (frame("failures", case=case, remedy=remedy) for remedy in (False, True))
    before, after = (judged(shown).loc[column] for shown in (first, changed))
    assert before["ending"] == ending and f"{column}: {ending}" in first["note"]
    assert verdict in first["finding"] and cause in first["finding"]
    assert ("Remedy:" in first["finding"]) == before["alarm"] == (case not in NO_FAULT)
    assert after["ending"] == ("narrowed" if after["matters"] else "ignored") and not after["alarm"]
    for shown, row in ((first, before), (changed, after)):
        told = re.search(r"The ideal is ([\d.]*\d)", shown["finding"])[1]
        assert float(told) == pytest.approx(row["ideal"], rel=0.05)
        # Noise is the one cause that many samples escape.
        agreeing = int(re.search(r"(\d+) of 20 new", shown["finding"])[1])
        assert agreeing > 10 if shown is first and case == "sparse" else agreeing >= 16
    if "move w" in changed["note"]:
        assert f"= {data(changed, 0, 'w')['x'][0]:g})" in changed["note"]


def test_at_the_edge_the_ideal_is_narrow_too_unless_studentized():
    paper, ours = (judged(frame("failures", remedy=r)).loc["x2"] for r in (False, True))
    assert paper["ideal"] < 0.05 and not paper["matters"] and ours["ideal"] > 1
    assert "ideal is narrow" in (text := LESSONS["failures"].text())["options"][text["right"]]


def test_which_columns_matter():
    for seed in range(3):
        one, all_ = (data(frame("studentized", walks=k, seed=seed), 1, "bars") for k in (1, 200))
        assert one["right"].tolist() == [1, 0, 0, 0]
        assert all_["right"][::2].min() > 0.5 and all_["right"][1::2].max() < 0.1
    for dials, shown in everywhere("studentized"):
        counts = {name: len(data(shown, 0, name)["x"]) for name in ("x1", "x2", "x3", "x4")}
        told = {name: int(k) for name, k in re.findall(r"(x\d) in (\d+)", shown["note"])}
        assert told == {name: k for name, k in counts.items() if k}
        marks = [len(data(shown, 0, word)["x"]) for word in ENDINGS[1:]]
        bars = [data(shown, 1, word) for word in ENDINGS[1:]]
        assert sum(counts.values()) + sum(marks) == 4 * dials["walks"]
        assert [(b["right"] - b["left"]).sum() * dials["walks"] for b in bars] == pytest.approx(
            marks
        )
        assert data(shown, 1, "bars")["right"] * dials["walks"] == pytest.approx([*counts.values()])


def test_the_one_walk_is_right_not_to_narrow_x3():
    for seed in range(3):
        shown = frame("studentized", seed=seed)
        state = opened(shown["link"])
        fit = fits.fit(load(state.data_request()), state.tuning())
        (row,) = np.flatnonzero(fit.dataset.X["x3"] == data(shown, 0, "x1")["x"][0])
        x, y = fit.dataset.split(fit.dataset.row(row))
        trace = fit.estimator.trace(x, y, leave_out=row)
        x3 = ideal(fit.estimator, x, y, fit.dataset.truth).judge(trace).loc["x3"]
        assert x3["ending"] != "narrowed" and x3["width"] == "about right"


@pytest.mark.parametrize(("column", "true_slope"), [("x1", 1), ("x2", 0), ("x3", 0.5)])
def test_the_leftovers_keep_only_a_columns_own_slope(column, true_slope):
    shown = frame("leftovers", column=column)
    raw, left = (np.polyfit(*data(shown, i, "rows").values(), 1)[0] for i in range(2))
    assert raw > 0.8 and left == pytest.approx(true_slope, abs=0.1)
    assert ("adds something" in shown["finding"]) == bool(true_slope)


def test_nothing_or_too_few_rows():
    def verdicts(shown):
        return re.findall(r"<td>(relevant|negligible|too few)", shown["table"])

    few, *_, many = (shown for _, shown in everywhere("effects"))
    ends = data(few, 0, "intervals")
    assert (ends["x0"][1:] < -0.1).all() and (ends["x1"][1:] > 0.1).all()
    assert verdicts(few) == ["relevant", "too few", "too few"]
    assert verdicts(many) == ["relevant", "negligible", "relevant"]
    for _, shown in everywhere("effects"):
        ends = data(shown, 0, "intervals")
        for verdict, low, high in zip(verdicts(shown), ends["x0"], ends["x1"], strict=True):
            assert {"relevant": low > 0, "negligible": -0.1 < low < high < 0.1}.get(verdict, True)
