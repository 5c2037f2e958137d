"""A table with every kind of column comes out of every screen and export in its own words."""

import io
import json
import pickle
import re
import sys
from dataclasses import replace
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from clinic import AGE, RESPONSES, clinic, seconds
from screens import on_screen, texts_in

from dashboards.cli import main
from dashboards.cli.terminal import sentence
from dashboards.screens.data import DataScreen
from dashboards.screens.distribution.screen import DistributionScreen
from dashboards.screens.explore.sweeps.plane import Map
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.scenes import map_scene, tuning_scene
from dashboards.screens.explore.sweeps.tuning import Sweep
from dashboards.screens.export.predictions import predict_file
from dashboards.screens.export.screen import ExportScreen
from dashboards.screens.question import QuestionScreen
from dashboards.screens.relevance.screen import RelevanceScreen
from dashboards.session import links
from dashboards.session.state import State
from dashboards.session.tables import Upload, open_upload
from dashboards.session.values import parse_value
from dashboards.ui.components import html
from dashboards.views.preview import preview
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from dashboards.views.walk.results import explore
from dashboards.views.walk.view import Wish
from rodeo_core import PooledRodeo, read_table

CLOCK = r"[+−-]?\d+:\d\d"
PYTHONS_WORDS = re.compile(r"\b(True|False)\b|“(yes|no)”|= (yes|no)\b")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    clinic().to_csv(path := tmp_path / "clinic.csv", index=False)
    return path


@pytest.fixture
def asked(opened, file):
    def ask(y, x=None):
        upload = open_upload(Upload.of(file, {})).with_responses((y,))
        upload = upload.without(RESPONSES - {y} if x is None else set(upload.x) - set(x))
        return opened(source="upload", estimator="studentized", upload=upload)

    return ask


def map_of(fit, across, up, focus=None):
    return map_scene(Map.first(fit, {}, focus, across, up))


def ticks_of(scene):
    plot = scene["figures"][0]["plot"]
    return {plot[side]["label"]: [text for _, text in plot[side]["ticks"]] for side in "xy"}


def printed_by(findings, capsys):
    capsys.readouterr()
    exec(script(findings), {})
    return capsys.readouterr().out


def test_every_kind_of_column_through_every_screen_and_export(asked, file, capsys):
    workspace = asked("took")
    fit = workspace.fit
    assert fit.dataset.X.shape[1] == 11
    said = {
        "question": on_screen(workspace, QuestionScreen, asking=True),
        "data": on_screen(workspace, DataScreen, asking=False, tab="data"),
        "relevance": on_screen(workspace, RelevanceScreen, tab="relevance"),
        "distribution": on_screen(workspace, DistributionScreen, tab="distribution"),
    }
    for name in ("question", "data"):
        assert "<td>Yes</td>" in said[name] and "<td>FALSE</td>" in said[name]
    assert '["No", "Yes"]' in said["distribution"] and '["FALSE", "TRUE"]' in said["distribution"]
    assert re.search(f"took has a median of <b>{CLOCK}", said["distribution"])

    findings = gather(fit, {}, None, (None, None), 0.9, pooled=True)
    page = unescape(report(findings))
    said["report"] = page[page.index("Which columns matter") : page.index("To reproduce this")]
    assert main(["relevance", str(file), "--y", "took", "--exclude", "cured", "paid"]) == 0
    said["command"] = capsys.readouterr().out
    assert "taken for a share" not in said["relevance"]  # though it is under 1, in days
    assert "pooled.relevance()" in on_screen(workspace, ExportScreen, tab="export")
    change = rf"({CLOCK}) \({CLOCK} to {CLOCK}\)"
    for text in (said["relevance"], said["report"], said["command"]):
        insured = re.search(f"by {change} as insured goes from “FALSE” to “TRUE”", text)
        assert seconds(insured[1]) == pytest.approx(240, abs=45)
        gap = re.search(f"differs by {change} where lab is missing", text)
        assert seconds(gap[1]) == pytest.approx(300, abs=45)
        assert re.search(f"as waited goes from {CLOCK} to {CLOCK}", text)
        assert re.search(r"as arrival goes from \d\d:\d\d to \d\d:\d\d", text)
        assert re.search(r"as seen goes from 202\d-\d\d-\d\d to", text)
        assert "as arm goes from 1 to 2" in text
        assert "up and down" not in text
        assert re.search(f"from No to Yes, took changes by {change} where dose", text)
    assert f"as <bdi>{AGE}</bdi> goes" in said["report"]

    walk = explore(fit, {}, list(range(12)))
    view = Wish(fit, {}, None).view_of(walk, None)
    said["explore"], cards = texts_in(view), {card["name"]: card for card in view["columns"]}
    assert cards["smoker"]["options"] == ["No", "Yes"]
    assert [text for _, text in cards["insured"]["stops"]] == ["FALSE", "TRUE"]
    assert all(re.fullmatch(r"202\d-\d\d-\d\d", text) for _, text in cards["seen"]["stops"])
    told = " ".join(step["sentence"] for step in view["steps"])
    widths = re.findall(r"\d: (?:took|waited|arrival) [^;]*? (?:from|at) ([\d.:]+\d)", told)
    assert widths and all(":" in width for width in widths)
    assert f"\u2068{AGE}\u2069" in texts_in(view["path"]["labels"])

    sides = fit.dataset.names
    maps = [map_of(fit, *pair, focus=AGE) for pair in zip(sides[::2], sides[1::2], strict=True)]
    ticks = {name: texts for scene in maps for name, texts in ticks_of(scene).items()}
    assert (ticks["smoker"], ticks["insured"]) == (["No", "Yes"], ["FALSE", "TRUE"])
    assert ticks["arm"] == ["1", "2"] and all(text.isdigit() for text in ticks["visits"])
    assert all(re.fullmatch(r"202\d-\d\d", text) for text in ticks["seen"])
    for name in ("took", "waited", "arrival"):
        assert ticks[name] and all(re.fullmatch(rf"{CLOCK}(:\d\d)?", text) for text in ticks[name])
    assert f"points so far, <bdi>{AGE}</bdi> " in maps[0]["lead"]
    assert maps[0]["figures"][0]["plot"]["title"] == f"How \u2068{AGE}\u2069 ends"
    assert maps[0]["figures"][1]["plot"]["key"] == "per day of took"
    sweep = replace(Sweep.of(fit, {}, None, "a"), shown=[fit.dataset.names.index(AGE)])
    tuning = tuning_scene(sweep, Rates(sweep))
    assert f", <bdi>{AGE}</bdi> " in tuning["lead"]
    assert tuning["figures"][1]["plot"]["key"] == "per day of took"
    said["map"], said["tuning"] = texts_in(maps), texts_in(tuning)

    tables = findings.tables()
    draws = tables["draws"]
    np.testing.assert_allclose(draws["y_text"].map(seconds), 86400 * draws["y"], atol=0.51)
    assert set(draws["unit"]) == set(tables["distribution"]["unit"]) == {"days"}
    rows = tables["relevance"].set_index("column")
    assert sorted(rows.loc["smoker", ["from_text", "to_text"]]) == ["No", "Yes"]
    assert sorted(rows.loc["smoker", ["from", "to"]]) == ["False", "True"]
    waited = rows.loc["waited"]
    assert seconds(waited["to_text"]) == pytest.approx(86400 * waited["to"])
    assert (waited["unit"], waited["change_unit"], rows["unit"]["dose"]) == ("days", "days", "")
    for name, field in (("slices", "grid_text"), ("bandwidths", "value_text")):
        texts = tables[name].groupby("column")[field].agg(set)
        assert texts["smoker"] == {"No", "Yes"}
        assert all(re.fullmatch(r"\d\d:\d\d(:[\d.]+)?", text) for text in texts["arrival"])
    assert set(tables["walk"].query("unit == 'days'")["column"]) == {
        "seen",
        "arrival",
        "waited",
        "took",
    }

    said["script"] = printed = printed_by(findings, capsys)
    assert "no evidence" not in printed
    for name, finding in findings.relevance.table["finding"].items():
        assert re.search(f"^{name}: {finding}. .* changes by {CLOCK}", printed, re.M)
    assert "From FALSE to TRUE" in printed and re.search(f"^took: .*{CLOCK}", printed, re.M)

    predicted = predict_file(fit, Upload.of(file, {}), 0.9, (None, None))
    said["predictions"] = re.sub("<td>(True|False)</td></tr>", "", predicted.summary)  # `outside`
    assert predicted.table["median"].str.fullmatch(r"(\d:)?\d\d:\d\d").all()
    assert set(predicted.table["insured"]) == {"TRUE", "FALSE"}
    with pytest.raises(ValueError, match=f"runs from {CLOCK}.* to {CLOCK}"):
        fit.pooled().distribution(fit.dataset.X[:1], bounds=(0.03, None))
    assert {
        name: found[0] for name, text in said.items() if (found := PYTHONS_WORDS.search(text))
    } == {}


@pytest.mark.parametrize(("y", "no", "yes"), [("cured", "No", "Yes"), ("paid", "1", "2")])
def test_a_yes_or_no_gets_probabilities_in_its_own_words(asked, file, capsys, y, no, yes):
    workspace = asked(y, ["smoker", "lab"])
    fit = workspace.fit
    relevance = on_screen(workspace, RelevanceScreen, tab="relevance")
    assert f"the probability of {y} = {yes} changes by" in relevance
    points = re.search(r"differs by \+(\d+) percentage points \(\+\d+ to \+\d+\) where", relevance)
    rates = (clinic()[y].astype(str) == yes).groupby(clinic()["lab"].isna()).mean()
    assert int(points[1]) == pytest.approx(100 * (rates[True] - rates[False]), abs=10)
    assert f"{y} = {yes} is" in on_screen(workspace, DistributionScreen, tab="distribution")
    assert f"{no} in" in on_screen(workspace, QuestionScreen, asking=True)

    findings = gather(fit, {}, None, (None, None), 0.9, pooled=True)
    chances = findings.tables()["probabilities"]
    assert chances["y"].tolist() == ([0, 1] if y == "cured" else [1, 2])
    assert chances["y_text"].tolist() == [no, yes]
    assert f"'{yes}': 0." in printed_by(findings, capsys)
    assert not PYTHONS_WORDS.search(texts_in(Wish(fit, {}, None).view_of(findings.walk, None)))
    assert ticks_of(map_of(fit, "lab", y))[y] == [no, yes]

    summary = predict_file(fit, Upload.of(file, {}), 0.9, (None, None)).summary
    assert f"probability of {y} = {yes}" in summary and "interval" not in summary
    assert main(["predict", str(file), "--y", y, "--x", "smoker", "lab", "--rows", str(file)]) == 0
    out, err = capsys.readouterr()
    rows = pd.read_csv(io.StringIO(out), dtype={"class_text": str, y: str})
    assert f"probability of {y} = {yes}" in err and "interval" not in err
    assert (rows["class_text"] == rows[y]).mean() > 0.7
    chance = rows["probability_True" if y == "cured" else "probability_2"]
    assert chance.mean() == pytest.approx((rows[y] == yes).mean(), abs=0.03)


def test_a_reload_keeps_the_row_out_of_its_own_walk(asked):
    workspace = asked("took")
    state, dataset = workspace.state, workspace.fit.dataset
    for row in range(8):
        state.param.update(w=dataset.row(row), leave_out=row)
        again = State(source="upload", upload=state.upload)
        links.recall(again, query := links.to_query(state, whole=True))
        assert dict(parse_qsl(query))["w.smoker"] in ("True", "False")  # a stored format
        assert again.leave_out == row and dataset.is_row(dataset.point(again.w), row)
    other = "False" if dataset.row(7)["smoker"] else "True"
    assert not dataset.is_row(dataset.point(again.w | {"smoker": other}), 7)


def test_a_column_keeps_its_words_in_a_pickle_and_reads_them():
    frame = read_table(
        b"raucht,y\n" + b"WAHR,3\nFALSCH,1\nWAHR,4\nFALSCH,2\n" * 5, name="t.csv"
    ).frame
    assert frame["raucht"].dtype == bool
    model = pickle.loads(pickle.dumps(PooledRodeo().fit(frame[["raucht"]], frame["y"])))
    column = model.columns_[0]
    assert (column.levels, column.labels) == (("False", "True"), ("FALSCH", "WAHR"))
    assert parse_value(column, "WAHR") == parse_value(column, "True") == "True"
    assert model.predict({"raucht": ["WAHR"]}) == model.predict({"raucht": [True]})


def test_right_to_left_names_are_isolated_in_text_but_not_in_tags():
    pane = html(f"<p title='{AGE}'>{AGE} = 3 (1 to 5), ضغط الدم 7</p>")
    sent = pane._process_param_change({"object": pane.object})["object"]
    assert sent == f"<p title='{AGE}'><bdi>{AGE}</bdi> = 3 (1 to 5), <bdi>ضغط الدم</bdi> 7</p>"


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminals_sentences_isolate_a_name(file, capsys, monkeypatch, is_terminal):
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: is_terminal)
    table = [str(file), "--y", "took", "--x", AGE]
    name = f"\u2068{AGE}\u2069" if is_terminal else AGE
    assert main(["relevance", *table]) == 0
    assert f"as {name} goes from" in capsys.readouterr().out
    assert main(["relevance", *table, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["column"] == AGE
    assert main(["predict", *table, "--rows", str(file)]) == 0
    assert f',"{AGE}",' in capsys.readouterr().out
    assert main(["relevance", *table, "--y", AGE]) == 2
    assert name in capsys.readouterr().err


def test_a_terminal_that_lacks_the_isolating_marks_gets_the_bare_name(monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding="cp1255")
    monkeypatch.setattr(terminal, "isatty", lambda: True)
    assert sentence(f"{AGE} = 3", terminal) == f"{AGE} = 3"


def test_a_workbooks_booleans_are_written_as_a_spreadsheet_shows_them(tmp_path):
    pd.DataFrame({"paid": [True, False, True], "y": [1, 2, 4]}).to_excel(tmp_path / "t.xlsx")
    assert "<td>FALSE</td>" in preview(read_table(tmp_path / "t.xlsx").frame, 3)
