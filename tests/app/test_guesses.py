import json
import re
import sys
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from tables import guessed_table

from dashboards.cli import main
from dashboards.screens.banner import Banner
from dashboards.screens.relevance.screen import RelevanceScreen
from dashboards.screens.sidebar.roles import RolesPanel
from dashboards.session import links
from dashboards.session.state import State
from dashboards.session.tables import Upload, open_upload, with_kinds
from dashboards.ui.components import Markup
from dashboards.ui.material import pmui
from dashboards.views.law.results import law_at
from rodeo_core import PooledRodeo, effects

# By kind: words of the guess, its button, its flag, and its argument in the script.
GUESSES = {
    "rows": ("resemble their neighbours", "Treat as independent", "--independent", "group=False"),
    "family": ("taken for a count", "Treat as continuous", "--continuous", "family='continuous'"),
    "scale": ("modelled on a log scale", "Use its own scale", "--no-auto-log", "auto_log=False"),
    "outliers": ("is 500 in row 18", "Learn from every row", "--keep-outliers", "outliers=True"),
    "codes": ("-9999 in 'b'", "Keep as values", "--keep-codes", "keep_codes=True"),
}


def upload_of(frame):
    return open_upload(Upload("table.csv", frame.to_csv(index=False).encode()))


def visit(opened, frame):
    choice = upload_of(frame).with_responses(("out",))
    return opened(source="upload", estimator="studentized", upload=choice, tab="relevance")


def text_of(view):
    return unescape(" ".join(part.object for part in view.select(Markup) if part.visible))


def press(view, label, workspace):
    (button,) = (one for one in view.select(pmui.Button) if one.label == label)
    button.clicks += 1
    workspace.lanes.wait(120)


def saved(frame, tmp_path):
    frame.to_csv(path := tmp_path / "table.csv", index=False)
    return [str(path), "--y", "out"]


@pytest.mark.parametrize("kind", GUESSES)
def test_a_click_overrules_each_guess_the_link_keeps_that_and_a_click_undoes_it(opened, kind):
    words, label, *_ = GUESSES[kind]
    workspace = visit(opened, guessed_table(kind))
    view = RelevanceScreen(workspace).__panel__()
    workspace.lanes.wait(120)
    before, guessed = text_of(view), workspace.fit.relevance().effects["change"]
    assert before.count(words) == 1 and before.index("matter") < before.index(words)
    assert "not from the walks" in before

    press(view, label, workspace)
    overruled = workspace.fit.relevance().effects["change"]
    assert words not in text_of(view) and "as you chose" in text_of(view)
    assert not np.allclose(overruled.sort_index(), guessed.sort_index())

    again = State()
    assert not links.restore(again, dict(parse_qsl(links.to_query(workspace.state))))
    links.open_file(again, upload_of(guessed_table(kind)))
    fit = opened(**again.values_of(*State.DATA, "estimator")).fit
    assert fit.relevance().effects["change"].equals(overruled)

    press(view, "Undo", workspace)
    assert text_of(view) == before


def rounded_table():
    frame = guessed_table("none")
    return frame.assign(out=(frame["out"] + 10).round().astype(int))


def test_a_click_takes_whole_numbers_for_counts_and_their_kind_for_classes(opened):
    workspace = visit(opened, rounded_table())
    view = RelevanceScreen(workspace).__panel__()
    workspace.lanes.wait(120)
    before, state = text_of(view), workspace.state
    assert workspace.fit.pooled().family_ == "continuous" and "as a category" in before
    press(view, "Treat as counts", workspace)
    assert workspace.fit.pooled().family_ == "count" and "a count, as you chose" in text_of(view)
    assert dict(parse_qsl(links.to_query(state)))["overrule"] == "count"
    press(view, "Undo", workspace)
    assert text_of(view) == before

    state.choose_kinds(with_kinds(state.table, {"out": "category"}), "out")
    workspace.lanes.wait(120)
    assert workspace.fit.pooled().family_ == "classes"


def test_the_command_and_the_report_take_whole_numbers_for_counts(tmp_path, capsys):
    frame = rounded_table()
    table = saved(frame, tmp_path)
    assert "--count" in report_of(table, tmp_path)
    assert "add --continuous or --count." in capsys.readouterr().err
    assert "family='count'" in report_of([*table, "--count"], tmp_path)
    capsys.readouterr()
    assert main(["relevance", *table, "--count", "--json"]) == 0
    told = {row["column"]: row["change"] for row in json.loads(capsys.readouterr().out)}
    model = PooledRodeo(family="count").fit(frame[["a", "b"]], frame["out"])
    assert told == pytest.approx(effects(model)["change"].to_dict())
    assert main(["relevance", *table, "--kind", "out=category"]) == 0
    assert "the probability of out = " in capsys.readouterr().out

    negative = saved(frame.assign(out=frame["out"] - 10), tmp_path)
    assert main(["relevance", *negative]) == 0 and "--count" not in capsys.readouterr().err
    assert main(["relevance", *negative, "--count"]) == 2
    assert "whole numbers from 0 up" in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["scale", "codes", "none"])
def test_each_record_of_the_json_holds_the_assumptions(kind, tmp_path, capsys):
    assert main(["relevance", *saved(guessed_table(kind), tmp_path), "--json"]) == 0
    first, second = (row["assumptions"] for row in json.loads(capsys.readouterr().out))
    assert first == second and len(first) == (kind != "none")
    for guess in first:
        words, _, flag, _ = GUESSES[kind]
        assert words in guess.pop("text")
        assert guess == {"kind": kind, "otherwise": "", "flags": [flag]}


def test_the_note_on_a_log_scale_is_the_assumption_itself():
    frame = guessed_table("scale")
    model = PooledRodeo().fit(frame[["a", "b"]], frame["out"])
    assert model.notes_ == [guess.text for guess in model.assumptions_] != []


def test_what_was_overruled_of_one_response_does_not_pass_to_the_next():
    state = State()
    links.restore(state, {"v": "1", "data": "sample", "y": "1", "overrule": "family-scale"})
    assert state.data_request().overruled == ("family", "scale")
    state.choose_roles(state.table.with_responses((state.table.x[0],)))
    assert state.data_request().overruled == ()


@pytest.mark.parametrize("kind", GUESSES)
def test_the_command_lists_each_guess_once_and_its_flag_overrules_it(kind, tmp_path, capsys):
    words, _, flag, _ = GUESSES[kind]
    table = saved(guessed_table(kind), tmp_path)
    for command in (["relevance", *table], ["predict", *table, "--rows", table[0]]):
        assert main(command) == 0
        out, err = capsys.readouterr()
        assert err.count(words) == 1 and f"add {flag}." in err and "lies far" not in err
        assert main([*command, flag]) == 0
        other, err = capsys.readouterr()
        assert words not in err and other != out


def test_a_flag_gives_the_answer_of_its_argument(tmp_path, capsys):
    frame = guessed_table("outliers")
    assert main(["relevance", *saved(frame, tmp_path), "--keep-outliers", "--json"]) == 0
    told = {row["column"]: row["change"] for row in json.loads(capsys.readouterr().out)}
    model = PooledRodeo(keep_outliers=True).fit(frame[["a", "b"]], frame["out"])
    assert told == pytest.approx(effects(model)["change"].to_dict())


def report_of(arguments, tmp_path):
    path = tmp_path / "report.html"
    assert main(["report", *arguments, "-o", str(path)]) == 0
    body = path.read_text(encoding="utf-8").partition("</header>")[2]
    return unescape(re.sub(r"<script.*?</script>", "", body, flags=re.DOTALL))


@pytest.mark.parametrize("kind", GUESSES)
def test_the_report_lists_each_guess_once_and_its_script_holds_the_overrule(kind, tmp_path):
    words, _, flag, argument = GUESSES[kind]
    table = saved(guessed_table(kind), tmp_path)
    text = report_of(table, tmp_path)
    assert text.count(words) == 1 and flag in text and "lies far" not in text
    text = report_of([*table, flag], tmp_path)
    assert words not in text and text.count("as you chose") == 1
    assert argument in text.partition("To reproduce this")[2]


def test_codes_that_were_named_or_lie_in_unused_columns_are_no_assumptions(tmp_path, capsys):
    table = saved(guessed_table("codes"), tmp_path)
    for more in (["--x", "a"], ["--missing", "-9999"]):
        assert main(["relevance", *table, *more]) == 0
        assert "--keep-codes" not in capsys.readouterr().err


def test_the_other_answer_is_given_everywhere(opened, tmp_path, capsys):
    rng, drift = np.random.default_rng(0), np.linspace(0, 6, 300)
    slow, noise = lfilter([0.3], [1, -0.95], rng.normal(size=(2, 300)))
    frame = pd.DataFrame({"slow": slow + drift, "dose": rng.normal(size=300)})
    frame["out"] = frame["dose"] + drift + noise
    other = "If the rows were independent, 'slow' would be relevant too."
    workspace = visit(opened, frame)
    view = RelevanceScreen(workspace).__panel__()
    workspace.lanes.wait(120)
    assert other in text_of(view) and other in report_of(saved(frame, tmp_path), tmp_path)
    capsys.readouterr()
    assert main(["relevance", *saved(frame, tmp_path)]) == 0
    assert other in capsys.readouterr().err


def test_a_warning_is_given_once_and_before_the_answer(opened, tmp_path, capsys, monkeypatch):
    frame = guessed_table("none").assign(out=lambda rows: (20 * rows["out"] % 360).round(1))
    table, workspace = saved(frame, tmp_path), visit(opened, frame)
    (warning,) = workspace.fit.dataset.warnings
    assert "angle" in warning and warning in text_of(Banner(workspace).view)
    assert warning not in law_at(workspace.fit, {}, (None, None), pooled=True).notes
    text = report_of(table, tmp_path)
    assert text.count(warning) == 1 and text.index(warning) < text.index("class='headline'")
    capsys.readouterr()
    with monkeypatch.context() as patch:
        patch.setattr("sys.stderr", sys.stdout)
        for command, answer in (
            (["relevance", *table], "for out"),
            (["predict", *table, "--rows", table[0]], "median"),
        ):
            assert main(command) == 0
            text = capsys.readouterr().out
            assert text.count(warning) == 1 and text.index(warning) < text.index(answer)


def test_of_too_many_predictors_the_visitor_chooses_and_is_told_of_the_rest(opened):
    rows = np.random.default_rng(0).normal(size=(40, 211)).round(2)
    frame = pd.DataFrame(rows, columns=[*(f"g{k}" for k in range(210)), "out"])
    workspace = visit(opened, frame)
    state, banner = workspace.state, Banner(workspace).view
    assert workspace.fit is None and "210 possible predictors" in text_of(banner)
    assert "x" not in dict(parse_qsl(links.to_query(state)))

    (predictors, _) = RolesPanel(workspace).view.select(pmui.MultiChoice)
    whole, predictors.value = state.table, [*predictors.value, "g205"]
    workspace.lanes.wait(120)
    assert list(workspace.fit.dataset.X) == ["g205"] and "209 columns" in text_of(banner)

    state.choose_roles(whole)
    workspace.lanes.wait(120)
    press(banner, "Use the first 199", workspace)
    assert list(workspace.fit.dataset.X) == list(frame)[:199]
    assert "11 columns" in text_of(banner) and "g199" in text_of(banner)
