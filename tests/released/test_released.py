"""What users wrote and stored with a release keeps working. Its files here are never remade."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from released import program
from released.opening import CLOSE, opened, unpickled

from dashboards.session.tables import sample_path
from rodeo_core import StudentizedRodeo, read_table

HERE = Path(__file__).parent
ANSWERS = json.loads((HERE / "answers.json").read_text())


def test_a_program_that_uses_every_documented_name():
    results = program.run(sample_path("concrete"))
    assert results.keys() == ANSWERS["program"].keys()
    for name, expected in ANSWERS["program"].items():
        found = np.asarray(results[name], float).ravel()
        np.testing.assert_allclose(found, expected, err_msg=name, **CLOSE)


@pytest.mark.parametrize("name", ANSWERS["snippets"])
def test_an_exported_snippet(name, monkeypatch):
    monkeypatch.chdir(HERE)
    ran = {}
    exec((HERE / "snippets" / f"{name}.txt").read_text(), ran)
    found = [ran["trace"].estimate, *ran["law"].mean, *ran["relevance"].sort_index()["share"]]
    np.testing.assert_allclose(found, ANSWERS["snippets"][name], **CLOSE)


@pytest.mark.parametrize("name", ANSWERS["pickles"])
def test_a_pickled_estimator_gives_the_same_densities_and_can_be_saved_again(name):
    rows = read_table(HERE / "plots.csv").frame[:12]
    y = rows.pop("y")
    X = rows[["dose", "heat"]] if "paper" in name else rows
    X = X.assign(heat=X["heat"] + 0.05)
    loaded, expected = unpickled(name), ANSWERS["pickles"][name]
    for est in (loaded, pickle.loads(pickle.dumps(loaded))):
        np.testing.assert_allclose(est.pdf(X, y), expected["pdf"], **CLOSE)
        np.testing.assert_allclose(est.distribution(X).quantile(0.5), expected["median"], **CLOSE)
    ranked = loaded if "pooled" in name else loaded.retuned(a=2)
    assert len(ranked.relevance()) == X.shape[1]


def test_an_estimator_pickled_before_its_fit():
    assert unpickled("0.1.0-unfitted").get_params() == StudentizedRodeo(2, 0.7).get_params()


def test_the_command():
    options = "--y y --x dose heat --log dose --max-rows 100 --json --decimal . --header 1"
    command = [sys.executable, "-m", "dashboards.cli", "relevance", HERE / "plots.csv"]
    printed = subprocess.check_output([*command, *options.split()], cwd=HERE.parents[1])
    rows = json.loads(printed)
    assert {row["column"] for row in rows} == {"dose", "heat"}
    assert all(row.keys() >= {"column", "share", "low", "high", "verdict"} for row in rows)


@pytest.mark.parametrize(
    ("query", "meaning"),
    [
        (
            "v=1&data=example&estimator=paper",
            {"tab": "explore", "example": "b", "d1": 3, "n": 100_000, "seed": 0, "a": None,
             "beta": None, "h0": None, "f_x": "known", "stop": "automatic", "walk": "revdir",
             "kernel": "gaussian", "detrend": False, "w": {}, "step": None, "view": "slices",
             "level": 0.9, "max_rows": 100_000, "decoys": False, "sample": "concrete"},
        ),
        (
            "v=1&example=c&d1=5&a=0.5&w.x1=0.4&step=3&theme=dark",
            {"example": "c", "d1": 5, "a": 0.5, "w": {"x1": 0.4}, "step": 3},
        ),
        (
            "v=1&tab=distribution&data=sample&sample=diamonds&estimator=studentized&rows=5000"
            "&detrend=True&low=0&high=50000&level=0.8&row=7&focus=cut&w.cut=Very+Good&w.carat=1.5",
            {"tab": "distribution", "source": "sample", "sample": "diamonds", "max_rows": 5000,
             "detrend": True, "bounds": (0, 50_000), "level": 0.8, "leave_out": 7, "focus": "cut",
             "w": {"cut": "Very Good", "carat": 1.5}},
        ),
        ("v=1&tab=learn&data=example&estimator=paper", {"tab": "learn", "lesson": "bandwidth"}),
        *[
            (f"v=1&tab=learn&lesson={name}", {"tab": "learn", "lesson": name})
            for name in ("z", "reverse", "direct", "both", "tuning", "failures", "studentized")
        ],
        (
            "v=1&tab=experiments&experiment=n&size=paper",
            {"tab": "experiments", "experiment": "n", "experiment_size": "paper"},
        ),
    ],
)  # fmt: skip
def test_a_version_1_link(query, meaning):
    state = opened(query)
    assert {name: getattr(state, name) for name in meaning} == meaning


def test_a_version_1_link_to_a_table_keeps_its_columns():
    table = opened("v=1&data=sample&estimator=studentized&y=8&x=1-4&log=1").table
    assert (table.y, table.x, table.log) == (("age",), ("cement", "water"), ("cement",))
    wanted = opened("v=1&data=upload&file=plots.csv&decimal=.&y=2&x=1-3&log=none").wanted_file
    assert (wanted.name, wanted.reading) == ("plots.csv", {"decimal": "."})
    assert wanted.roles == {"y": "2", "x": "1-3", "log": "none"}
