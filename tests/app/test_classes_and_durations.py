"""A response of several classes, and one that is a duration, through the command and the app."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from dashboards.cli import main
from dashboards.screens.distribution.screen import DistributionScreen
from dashboards.screens.export.predictions import predict_file
from dashboards.screens.export.screen import FilesView
from dashboards.screens.question import QuestionScreen
from dashboards.session.tables import Upload, open_upload
from dashboards.ui.components import Markup
from dashboards.ui.material import pmui
from dashboards.views.relevance.added_variable import added_variable_plot
from dashboards.views.relevance.results import response_of
from dashboards.views.relevance.sentences import answers
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from dashboards.views.walk.results import explore
from dashboards.views.walk.view import Wish

MEDALS = ["bronze", "gold", "silver"]


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    age, club = rng.uniform(20, 70, 120).round(1), rng.integers(1, 4, 120)
    seconds = (1500 + 20 * age + 60 * rng.normal(size=120)).astype(int)
    medal = pd.cut(age + 6 * rng.normal(size=120), [0, 37, 53, 99], labels=MEDALS)
    took = [f"0:{s // 60}:{s % 60:02}" for s in seconds]
    table = pd.DataFrame({"age": age, "club": club, "medal": medal, "took": took, "old": age > 50})
    table.to_csv(tmp_path / "race.csv", index=False)
    return tmp_path / "race.csv"


@pytest.fixture
def asked(opened, file):
    def ask(y, **choices):
        upload = open_upload(Upload.of(file, {})).with_responses((y,))
        upload = upload.without({"medal", "took", "old"} - {y})
        return opened(source="upload", estimator="studentized", upload=upload, **choices)

    return ask


def words(view):
    return " ".join(pane.object for pane in view.__panel__().select(Markup))


def test_the_command_answers_in_classes(file, capsys):
    question = [str(file), "--y", "medal", "--x", "age", "club"]
    assert main(["relevance", *question]) == 0
    assert re.search("probability of medal = (bronze|silver)", capsys.readouterr().out)
    assert main(["predict", *question, "--rows", str(file)]) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert (rows["class"] == rows["medal"]).mean() > 0.7
    np.testing.assert_allclose(rows[[f"probability_{k}" for k in MEDALS]].sum(axis=1), 1, 1e-3)


def test_the_command_answers_in_durations_and_takes_a_kind(file, capsys):
    question = [str(file), "--y", "took", "--x", "age", "club", "--kind", "club=category"]
    assert main(["relevance", *question]) == 0
    out = capsys.readouterr().out
    assert re.search(r"took changes by \+1\d:\d\d ", out) and "as club goes from “" in out
    assert main(["predict", *question, "--rows", str(file)]) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out))
    errors = pd.to_timedelta("0:" + rows["median"]) - pd.to_timedelta(rows["took"])
    assert errors.abs().mean() < pd.Timedelta(seconds=70)


def test_the_app_writes_durations_as_durations(asked, file):
    fit = asked("took").fit
    table = predict_file(fit, Upload.of(file, {}), 0.9, (None, None)).table
    written = table[["mean", "median", "low", "high"]].stack()
    assert [text for text in written if not re.fullmatch(r"\d\d:\d\d", text)] == []
    found, response = fit.relevance(), response_of(fit)
    plot = added_variable_plot(found.leftovers["age"], answers(found, response)[0])
    assert ">−5:00<" in plot and ">5:00<" in plot
    assert re.search(
        r"median of \d\d:\d\d\.?\d*\.", words(QuestionScreen(asked("took", asking=True)))
    )


def test_explore_shows_the_probability_of_every_class(asked):
    fit = asked("medal").fit
    walk = explore(fit, {"medal": "gold"})
    view = Wish(fit, {"medal": "gold"}, None).view_of(walk, None)
    assert "the probability of medal = gold given" in view["headline"]
    along = view["columns"][-1]
    chances = dict(zip((label for _, label in along["ticks"]), along["estimates"][-1], strict=True))
    assert along["levels"] and sum(chances.values()) == pytest.approx(1, abs=0.01)
    assert chances["gold"] == pytest.approx(walk.trace.estimate, rel=1e-4)


def test_classes_are_asked_for_and_exported_by_name(asked):
    assert "It has 3 classes" in words(QuestionScreen(asked("medal", asking=True)))
    workspace = asked("medal", tab="export")
    files = FilesView(workspace)
    workspace.lanes.wait(60)
    assert "law.probabilities" in words(files)
    findings, ran = gather(workspace.fit, {}, None, (None, None), 0.9, pooled=True), {}
    tables = findings.tables()
    assert not findings.omissions and set(tables["draws"]["y"]) <= set(MEDALS)
    along = tables["slices"].query("column == 'medal'")
    assert sorted(tables["probabilities"]["y"]) == sorted(along["grid"]) == MEDALS
    exec(script(findings), ran)
    assert ran["trace"].estimate == findings.walk.trace.estimate
    np.testing.assert_allclose(ran["law"].probabilities[0], tables["probabilities"]["probability"])


@pytest.mark.parametrize(("y", "offered"), [("medal", False), ("old", False), ("took", True)])
def test_bounds_are_offered_only_for_a_quantity(asked, y, offered):
    workspace = asked(y, tab="distribution")
    (bars,) = DistributionScreen(workspace).__panel__().objects
    workspace.lanes.wait(60)
    (bar,) = [b for b in bars if any(w.label == "y is at most" for w in b.select(pmui.TextInput))]
    assert bar.visible == offered
