"""What release 0.2.0 added keeps working. Its files here are never remade."""

import inspect
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from released import program_0_2 as program
from released.opening import opened, unpickled

import dashboards
from dashboards.cli import main
from rodeo_core import RodeoSelector, read_table

HERE = Path(__file__).parent
SELECTORS = json.loads((HERE / "selectors.json").read_text())
LESSONS = (
    *("window", "bumps", "crowding", "bandwidth", "slices", "z", "threshold", "reverse"),
    *("direct", "yourself", "both", "tuning", "failures", "studentized", "twin"),
)


@pytest.mark.parametrize("part", program.PARTS)
def test_a_program_that_uses_every_new_name(part):
    part()


def test_the_arguments_of_show():
    signature = inspect.signature(dashboards.show)
    by_place = signature.bind("a table", "price", port=8000, browser=False)
    assert by_place == signature.bind(frame="a table", y="price", port=8000, browser=False)
    bare = signature.bind("a table")
    bare.apply_defaults()
    assert [bare.arguments[name] for name in ("y", "port", "browser")] == [None, None, True]


@pytest.mark.parametrize("name", SELECTORS)
def test_a_pickled_selector_keeps_its_table_and_its_columns_and_can_be_saved_again(name):
    X = read_table(HERE / "plots.csv").frame.drop(columns="y")
    X = X[["dose", "heat"]].to_numpy() if "array" in name else X
    loaded, expected = unpickled(name), SELECTORS[name]
    for step in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert step.get_params() == expected["parameters"]
        assert step.relevance_.reset_index().to_dict("list") == expected["relevance"]
        assert step.relevance_.attrs == expected["attrs"]
        assert list(step.get_feature_names_out()) == expected["kept"]
        assert step.transform(X).shape == (len(X), len(expected["kept"]))


def test_a_selector_pickled_before_its_fit():
    assert unpickled("0.2.0-selector_unfitted").get_params() == (
        RodeoSelector(keep_unclear=True).get_params()
    )


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    program.table().to_csv("trial.csv", index=False, na_rep="-200")
    program.NEW.to_csv("new.csv", index=False)

    def printed(words):
        assert main(words.split()) == 0
        return capsys.readouterr().out.removeprefix("\ufeff")

    return printed


TRIAL = "trial.csv --y y --exclude log_y --group plot --missing -200 --missing -300 --keep-codes"


def test_the_relevance_command(command):
    rows = {row["column"]: row for row in json.loads(command(f"relevance {TRIAL} --json"))}
    assert rows.keys() == {"dose", "noise", "soil"} and rows["dose"]["verdict"] == "relevant"
    assert rows["dose"].keys() >= {"share", "low", "high", "gain", "z", "reason"}


def test_the_predict_command(command):
    options = "--rows new.csv --level 0.8 --x dose --x soil --log dose --max-rows 120"
    rows = pd.read_csv(io.StringIO(command(f"predict {TRIAL} {options}")))
    assert list(rows)[:8] == [*program.NEW, "mean", "median", "low", "high", "outside"]
    np.testing.assert_allclose(rows["mean"], program.TRUE_MEANS, atol=0.6)


def test_the_report_command(command):
    command(f"report {TRIAL} --x dose -o found.html")
    assert "dose" in Path("found.html").read_text(encoding="utf-8")


def test_the_site_command_takes_a_folder(command, capsys):
    assert main(["site", "trial.csv"]) == 2  # the browser tests write the pages, which is slow
    assert "trial.csv" in capsys.readouterr().err


def test_the_version_flag(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out.startswith("cdrodeo ")


@pytest.mark.parametrize(
    ("query", "meaning"),
    [
        (
            "v=1&data=sample&estimator=studentized",
            {"law": "pooled", "along": False, "own_walks": False, "lost_groups": False,
             "present": None},
        ),
        (
            "v=1&tab=distribution&data=sample&sample=penguins&estimator=studentized&law=walks"
            "&along=True&own=True&grouped=True",
            {"tab": "distribution", "sample": "penguins", "law": "walks", "along": True,
             "own_walks": True, "lost_groups": True},
        ),
        (
            "v=1&data=example&estimator=paper&present=example-d1-n-seed-estimator-a-beta-h0",
            {"present": ["example", "d1", "n", "seed", "estimator", "a", "beta", "h0"]},
        ),
        ("v=1&data=example&estimator=paper&present=none", {"present": []}),
        *[(f"v=1&tab=learn&lesson={name}", {"tab": "learn", "lesson": name}) for name in LESSONS],
    ],
)  # fmt: skip
def test_a_link(query, meaning):
    state = opened(query)
    assert {name: getattr(state, name) for name in meaning} == meaning


def test_a_link_to_a_table_keeps_its_group_and_its_codes():
    table = opened("v=1&data=sample&sample=penguins&y=4&x=1-3&log=none&group=2").table
    assert (table.y, table.x, table.group) == (("body_mass_g",), ("species", "sex"), ("island",))
    query = "v=1&data=upload&file=plots.csv&missing=-200%3B-300&keep_codes=True&y=6&group=3"
    wanted = opened(query).wanted_file
    assert wanted.reading == {"missing": "-200;-300", "keep_codes": "True"}
    assert wanted.roles == {"y": "6", "group": "3"}
