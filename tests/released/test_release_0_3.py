"""What release 0.3.0 added keeps working. Its files here are never remade."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from released import program_0_3 as program
from released.opening import CLOSE, opened, unpickled

import dashboards
from dashboards.cli import main
from rodeo_core import PooledRodeo, predict_rows

ANSWERS = json.loads(Path(__file__).with_name("answers_0_3.json").read_text())


def queries(names):
    """Known patients and places, on days before and after the last."""
    rows = program.visits()[::40]
    return rows.assign(day=rows["day"] + np.timedelta64(100, "D"), dose=rows["dose"] + 0.05)[names]


def saved_twice(name):
    loaded = unpickled(f"0.3.0-{name}")
    return loaded, pickle.loads(pickle.dumps(loaded))


@pytest.mark.parametrize("part", program.PARTS)
def test_a_program_that_uses_every_new_name(part):
    part()


@pytest.mark.parametrize("name", ANSWERS["pooled"])
def test_a_pickled_model_predicts_the_same_and_can_be_saved_again(name):
    expected = ANSWERS["pooled"][name]
    for est in saved_twice(name):
        rows = predict_rows(est, queries(expected["x"]))
        for column, values in expected["rows"].items():
            np.testing.assert_allclose(rows[column], values, err_msg=column, **CLOSE)


def test_a_pickled_classifier():
    expected = ANSWERS["classifier"]
    for est in saved_twice("classifier"):
        assert list(est.classes_) == expected["classes"]
        found = est.predict_proba(queries(["dose", "arm"]))
        np.testing.assert_allclose(found, expected["probabilities"], **CLOSE)


def test_a_pickled_selector():
    for step in saved_twice("selector"):
        assert step.relevance_.reset_index().to_dict("list") == ANSWERS["selector"]
        assert list(step.transform(queries(["dose", "arm", "noise"]))) == ["dose", "arm"]


def test_a_figure_and_a_report_are_saved(tmp_path):
    frame = program.visits()
    est = PooledRodeo().fit(frame[["dose"]], frame["gain"])
    dashboards.plot(result=est).save(tmp_path / "figure.html")
    dashboards.report(model=est, path=tmp_path / "report.html")
    for name in ("figure.html", "report.html"):
        assert "dose" in (tmp_path / name).read_text(encoding="utf-8")


def test_the_new_flags_and_fields_of_the_command(capsys):
    options = "--y weight --x dose patient --kind patient=category --independent --json"
    assert main(["relevance", str(program.VISITS), *options.split()]) == 0
    rows = {row["column"]: row for row in json.loads(capsys.readouterr().out)}
    assert rows["patient"]["finding"] == "relevant" and not rows["patient"]["signed"]
    assert rows["dose"].keys() >= {
        *("negligible", "shape", "from", "to", "change", "change_low", "change_high", "along"),
        *("season", "size", "size_low", "size_high", "effect", "interactions"),
    }


@pytest.mark.parametrize(
    ("query", "meaning"),
    [
        ("v=1&view=why&focus=x2&tests=True", {"view": "landscape", "show_tests": True}),
        ("v=1&view=tuning&sweep=beta", {"view": "tuning", "swept": "beta"}),
        ("v=1&view=map&across=x2&up=y", {"view": "map", "across": "x2", "up": "y"}),
        (
            "v=1&mystery=7&answer=x1-x3&model=ZXhhbXBsZT1j",
            {"example": "c", "mystery": 7, "answer": ["x1", "x3"]},
        ),
        ("v=1&tab=learn&lesson=bumps&dial.h=0.25", {"dials": {"h": "0.25"}}),
        *[(f"v=1&tab=learn&lesson={name}", {"lesson": name}) for name in ("leftovers", "effects")],
        *[
            (f"v=1&tab=learn&exercise={name}", {"exercise": name})
            for name in ("blind", "alarms", "one", "two", "spread", "edges", "switch", "company")
        ],
        ("v=1&data=sample&independent=True", {"independent": True}),
    ],
)
def test_a_link(query, meaning):
    state = opened(query)
    assert {name: getattr(state, name) for name in meaning} == meaning


def test_a_link_to_a_typed_model():
    query = "v=1&example=formula&d1=3&mean=x1%2Bx3&sd=0.5&predictors=uniform&correlation=0.4"
    state = opened(query)
    assert state.model.relevant == ["x1", "x3"]
    assert (state.formula.predictors, state.formula.correlation) == ("uniform", 0.4)


def test_a_link_that_sets_a_kind():
    table = opened("v=1&data=sample&sample=concrete&kinds=8.category").table.table
    assert table.read.frame["age"].dtype == "category"
