"""Explore, its views and its exports while the mean of y is chosen."""

import json
import re
from html import unescape

import numpy as np
import pandas as pd
import pytest
from clinic import RESPONSES, clinic, seconds
from screens import on_screen, texts_in

import dashboards
from dashboards.screens.banner import Banner
from dashboards.screens.distribution.screen import DistributionScreen
from dashboards.screens.explore.inquiry import Inquiry
from dashboards.screens.explore.sweeps.plane import Map
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.scenes import map_scene, tuning_scene
from dashboards.screens.explore.sweeps.tuning import Sweep
from dashboards.screens.relevance.screen import RelevanceScreen
from dashboards.session import links
from dashboards.session.datasets import Formula
from dashboards.session.state import State
from dashboards.session.tables import Upload, open_upload
from dashboards.ui.components import Markup
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from dashboards.views.walk.notes import against_the_ideal
from dashboards.views.walk.results import explore
from dashboards.views.walk.view import Wish
from rodeo_core import RegressionRodeo, StudentizedRodeo, diagnose, examples

STRAIGHT = {"example": "formula", "formula": Formula("x1^2 + 2*x2", "0.3"), "n": 2000}
STRAIGHT["w"] = {"x1": 0.0}


@pytest.fixture
def mean(opened):
    return lambda **choices: opened(estimator="regression", **choices)


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    clinic(300).to_csv(path := tmp_path / "clinic.csv", index=False)

    def choices(y, x=None):
        upload = open_upload(Upload.of(path, {})).with_responses((y,))
        others = RESPONSES - {y} if x is None else set(upload.x) - set(x)
        return {"source": "upload", "upload": upload.without(others)}

    return choices


def scene_of(workspace):
    fit, state = workspace.fit, workspace.state
    return Wish.of(fit, state).view_of(explore(fit, state.w), None)


def cards(scene):
    return {column["name"]: column for column in scene["columns"]}


def plain(markup):
    return re.sub("<[^>]*>|[\u2066-\u2069]", "", unescape(markup))


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def banner(workspace):
    return plain(" ".join(pane.object for pane in Banner(workspace).view.select(Markup)))


def test_a_penguin_weighs_what_its_like_do(mean):
    workspace = mean(source="sample", sample="penguins", w={"species": "Gentoo", "sex": "female"})
    scene, dataset = scene_of(workspace), workspace.fit.dataset
    like = dataset.Y[(dataset.X["species"] == "Gentoo") & (dataset.X["sex"] == "female")]
    grams, unit = scene["steps"][-1]["text"].split()
    assert unit == "g" and number(grams) == pytest.approx(like.to_numpy().mean(), abs=30)
    assert "the mean of body_mass_g given" in plain(scene["headline"])
    assert set(cards(scene)) == set(scene["names"]) == {"species", "island", "sex"}
    assert [name for name, _ in scene["settings"]["w"]] == list(dataset.X)
    assert sorted(scene["beneath"]["y"]) == pytest.approx(sorted(dataset.Y["body_mass_g"]))


def test_the_slices_follow_the_true_mean(mean):
    for name, card in cards(scene_of(mean(**STRAIGHT))).items():
        middle = slice(20, 41)
        np.testing.assert_allclose(card["estimates"][-1][middle], card["truth"][middle], atol=0.2)
        assert (np.ptp(card["truth"]) == 0) == (name == "x3")


def test_a_straight_effect_gives_its_slope_and_is_no_miss(mean):
    workspace = mean(**STRAIGHT)
    scene = scene_of(workspace)
    card = cards(scene)["x2"]
    low, high = map(number, card["slope"]["range"].split(" to "))
    assert (card["role"], card["ending"]["word"]) == ("matters", "ignored")
    assert 1.8 < low < 2 < high < 2.2
    assert [one["slope"]["straight"] for one in scene["columns"]] == [False, True, False]
    told = "x2 slopes with no bend seen, and needs no narrowing; x3 was ignored"
    assert told in plain(scene["steps"][-1]["sentence"])
    *_, found = Inquiry(Wish.of(workspace.fit, workspace.state)).findings()
    note = json.loads(found.notes)["x2"]
    assert not note["wrong"] and not re.search("ignor|miss", texts_in(note), re.IGNORECASE)


def test_a_slope_that_was_found_is_never_called_ignored(mean):
    """Where the noise grows along a straight column, the ideal is narrow."""
    workspace = mean(example="formula", formula=Formula("2*x1", "0.3*exp(x1)"), n=2000)
    walk = explore(workspace.fit, {})
    lead = against_the_ideal(walk.fit, walk.point, walk.trace)["x1"]["lead"]
    assert lead.startswith("Its slope is found, but it is left too wide")


@pytest.mark.parametrize("example", ["spread", "bimodal"])
def test_a_column_may_matter_to_the_law_alone(mean, example):
    workspace = mean(example=example, n=2000)
    model, roles = workspace.state.model, cards(scene_of(workspace))
    unseen = set(model.relevant) - set(model.relevant_to_mean)
    assert unseen and {n for n, card in roles.items() if "not the mean" in card["role"]} == unseen


def test_a_duration_and_a_yes_come_in_their_own_words(mean, opened, table):
    rows = clinic(300)
    smokers = rows[rows["smoker"] == "Yes"]
    took = scene_of(mean(**table("took", ["smoker"]), w={"smoker": "True"}))
    expected = smokers["took"].map(seconds).mean()
    assert seconds(took["steps"][-1]["text"]) == pytest.approx(expected, abs=15)
    assert all(":" in text for _, text in took["beneath"]["ticks"])
    assert "per day" not in took["headline"]
    cured = scene_of(mean(**table("cured", ["smoker"]), w={"smoker": "True"}))
    assert "the probability of cured = Yes given" in plain(cured["headline"])
    share = 100 * (smokers["cured"] == "Yes").mean()
    assert number(cured["steps"][-1]["text"].removesuffix("%")) == pytest.approx(share, abs=2)
    density = scene_of(opened(estimator="studentized", **table("took", ["smoker"])))
    assert "</b> per day" in density["headline"]


def test_a_slope_along_a_clock_is_per_hour(mean, tmp_path):
    rng = np.random.default_rng(0)
    minutes = rng.integers(480, 1080, 400)
    frame = pd.DataFrame({"arrival": [f"{m // 60:02}:{m % 60:02}" for m in minutes]})
    frame.assign(queue=minutes / 20 + rng.normal(size=400)).to_csv(tmp_path / "q.csv", index=False)
    upload = open_upload(Upload.of(tmp_path / "q.csv", {}))
    (card,) = scene_of(mean(source="upload", upload=upload))["columns"]
    size, per = card["slope"]["text"].split(" ", 1)
    assert per == "per hour" and number(size) == pytest.approx(3, abs=0.15)


@pytest.mark.parametrize(
    "data",
    [
        {"example": "product", "d1": 4, "n": 500, "walk": "direct"},
        {**STRAIGHT, "n": 500, "w": {"x2": -2.0}, "h0": 0.1},
        {"n": 1000, "mystery": 3},
        "took",
        "cured",
        "seen",
    ],
    ids=str,
)
def test_every_view_works_and_none_speaks_of_a_density(mean, table, data):
    x = ["dose", "ward", "seen", "arrival", "lab"]
    workspace = mean(**table(data, x) if isinstance(data, str) else data)
    fit, state, said = workspace.fit, workspace.state, []
    for state.view in ("slices", "error", "landscape"):
        wish = Wish.of(fit, state)
        *_, found = Inquiry(wish).findings()
        said += [json.loads(wish.whole())["body"], found.notes, found.why]
    for swept in ("h0", "n"):
        rates = Rates(sweep := Sweep.of(fit, state.w, None, swept))
        next(rates.find())
        said.append(tuning_scene(sweep, rates))
        assert sweep.values[0] <= sweep.current <= sweep.values[-1]
    found = Map.first(fit, state.w, None, None, None).checked()
    assert {found.across.name, found.up.name} <= set(fit.dataset.X)
    said.append(map_scene(found))
    assert not re.findall(r".{0,60}(?:[dD]ensit|\bnan\b).{0,30}", texts_in(said))


@pytest.mark.parametrize("reason", ["classes", "more than one column", "no predictor"])
def test_without_a_mean_a_density_stands_in_and_the_choice_is_kept(mean, table, reason):
    data = {
        "classes": table("ward", ["dose"]),
        "more than one column": {"example": "a", "n": 500, "d1": 2},
        "no predictor": table("dose", []),
    }
    workspace = mean(a=2.0, **data[reason])
    state = workspace.state
    assert type(workspace.fit.estimator) is StudentizedRodeo and not workspace.fitting.error
    assert reason in banner(workspace) and "settings are kept" in banner(workspace)
    state.param.update(source="example", example="b", n=500)
    workspace.lanes.wait(60)
    assert type(workspace.fit.estimator) is RegressionRodeo and workspace.fit.estimator.a_ == 2
    assert banner(workspace) == ""


def test_the_tabs_about_the_law_show_it_and_give_the_mean_back(mean):
    workspace = mean(n=500, d1=2)
    assert "Studentized walks" in on_screen(workspace, RelevanceScreen, tab="relevance")
    assert "not only its mean" in banner(workspace)
    assert "median" in on_screen(workspace, DistributionScreen, tab="distribution").lower()
    workspace.state.tab = "explore"
    workspace.lanes.wait(60)
    assert type(workspace.fit.estimator) is RegressionRodeo


def test_a_link_keeps_the_mean_on_any_tab():
    state = State()
    assert links.restore(state, {"v": "1", "estimator": "regression", "tab": "relevance"}) == []
    assert "estimator=regression" in links.to_query(state)


@pytest.mark.parametrize("y", [None, "took"])
def test_the_exports_hold_the_mean(mean, table, y):
    workspace = mean(beta=0.7, **table(y, ["dose", "ward", "lab"]) if y else STRAIGHT | {"n": 500})
    fit = workspace.fit
    findings = gather(fit, fit.dataset.row(5), 5, (None, None), 0.9, workspace.state.pooled)
    exec(script(findings), ran := {})
    assert ran["trace"].estimate == findings.walk.trace.estimate
    assert type(ran["mean"]) is RegressionRodeo and ran["mean"].beta == 0.7
    np.testing.assert_allclose(ran["law"].pdf, findings.law.law.pdf, rtol=1e-9)
    tables = findings.tables()
    assert set(tables["slices"]["column"]) == set(fit.dataset.X)
    np.testing.assert_array_equal(tables["walk"]["slope"].tail(3), ran["trace"].slope)
    assert ("estimate_text" in tables["slices"]) == bool(y)
    assert "At w: The regression Rodeo" in (page := report(findings)) and "Its slope is" in page


def test_its_results_are_drawn_in_python(tmp_path):
    model = examples.get("product", 3)
    X, Y = model.sample(500, seed=0)
    fitted, x = RegressionRodeo().fit(pd.DataFrame(X, columns=["p", "q", "r"]), Y), [0.5] * 3
    for result in (fitted.replay(x), fitted.trace(x), diagnose(fitted, x, truth=model)):
        dashboards.plot(result).save(tmp_path / "walk.html")
        assert "the mean of y given" in (page := (tmp_path / "walk.html").read_text())
    assert re.search(r"the truth is \\u003cb>0\.31", page) and '"role":"matters"' in page
    dashboards.report(fitted, tmp_path / "report.html")
    assert "mean = RegressionRodeo()" in (tmp_path / "report.html").read_text()
