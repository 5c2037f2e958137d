"""What is said and drawn of each column's effect."""

import re
from html import unescape

import numpy as np
import pandas as pd
import pytest

from dashboards.cli import main
from dashboards.views.relevance import sentences
from dashboards.views.relevance.effects import effects_plot
from rodeo_core import PooledRodeo


@pytest.fixture(scope="module")
def table():
    rng, n = np.random.default_rng(0), 500
    X = pd.DataFrame({"dose": rng.normal(size=n), "shake": rng.uniform(size=n)})
    X["smokes"], X["idle"] = rng.random(n) < 0.4, rng.normal(size=n)
    X["<b>soil"] = rng.choice(["clay", "sand", "<i>peat"], n)
    mean = 2 * X["dose"] - 3 * X["smokes"] + 2 * (X["<b>soil"] == "clay")
    return X.assign(y=mean + (0.2 + 2 * X["shake"]) * rng.normal(size=n)).round(3)


@pytest.fixture(scope="module")
def results(table):
    model = PooledRodeo().fit(table.drop(columns="y"), table["y"])
    return model.relevance_map(20), sentences.Response.of(model, table[["y"]])


def test_an_effect_is_told_from_no_to_yes_and_drawn_that_way(results):
    answer = next(a for a in sentences.answers(*results) if a.column == "smokes")
    value, low, high = map(float, re.findall(r"-[\d.]+", answer.effect.replace("−", "-")))
    assert low < value < high and value == pytest.approx(-3, abs=0.4)
    assert answer.effect.endswith("from “False” to “True”.")
    assert answer.size[1] < answer.size[0] < answer.size[2] < 0


def test_each_kind_of_column_reads_as_what_it_is(results):
    page = effects_plot(*results)
    lines = dict(zip(results[0].table.index, page.split("<details")[1:], strict=True))
    assert [name for name in lines if "acts on the spread" in lines[name]] == ["shake"]
    assert "unsigned" in lines["<b>soil"] and "unsigned" not in lines["dose"]
    assert lines["<b>soil"].count("leftover-fit") == 3 and "leftover-spread" in lines["shake"]
    assert not re.search(r"<i>peat|<b>soil|no evidence|\bnan\b", page)


def test_the_command_and_the_report_say_the_same(table, tmp_path, capsys):
    table.head(80).to_csv(path := tmp_path / "table.csv", index=False)
    assert main(["relevance", str(path), "--y", "y"]) == 0
    printed = capsys.readouterr().out.splitlines()[2:12]
    assert main(["report", str(path), "--y", "y", "-o", str(tmp_path / "report.html")]) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8").split("class='effects'")[1]
    text = unescape(re.sub("<.*?>", "", page)).replace("−", "-")
    assert len(printed) == 10
    assert [line for line in printed if line[len("<b>soil  ") :] not in text] == []


def told_of(X, y):
    model = PooledRodeo().fit(X, y)
    found = sentences.answers(model.relevance_map(1), sentences.Response.of(model, y.to_frame()))
    return {answer.column: answer.effect for answer in found}


@pytest.mark.parametrize("slope", [-1, 1])
def test_a_curves_size_is_drawn_on_the_side_of_the_change_that_is_told(slope):
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"water": rng.uniform(-2, 2, 400)})
    y = (slope * (X["water"] + X["water"] ** 2) + 0.3 * rng.normal(size=400)).rename("y")
    model = PooledRodeo().fit(X, y)
    (answer,) = sentences.answers(
        model.relevance_map(1), sentences.Response.of(model, y.to_frame())
    )
    assert not answer.signed and f"changes by {'+' if slope > 0 else '−'}" in answer.effect
    size, low, high = answer.size
    assert low < size < high and np.sign([low, high]).tolist() == [slope, slope]


def test_a_total_and_its_parts_are_told_to_move_together():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(300, 3)), columns=["above", "below", "other"])
    X["total"] = X["above"] + X["below"]
    told = told_of(X, (2 * X["above"] + rng.normal(size=300)).rename("y"))
    assert told["above"].endswith("with total moving along, since above and below fix total.")
    assert told["total"].endswith("with above and below moving along, since they fix total.")
    assert "along" not in told["other"]


def test_an_effect_that_leaves_the_data_says_so():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(900, 2)), columns=["dew", "heat"])
    X["dew"] = 0.85 * X["heat"] + 0.53 * X["dew"]
    y = 400 / (1 + np.exp(1.5 - 2 * X["dew"] + 1.7 * X["heat"])) * rng.lognormal(0, 0.3, len(X))
    assert "takes most rows outside the data" in told_of(X, y.rename("y"))["dew"]
    assert "outside" not in told_of(X[:200], (X["dew"] + rng.normal(size=900))[:200])["dew"]
