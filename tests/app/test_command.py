import io
import json
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from tables import FORMULA, IMG, MATHS, hostile_table, save_european, sites_table

from dashboards.cli import main
from rodeo_core import PooledRodeo
from rodeo_core.selection import USUAL_MAX_ROWS


@pytest.fixture
def file(tmp_path):
    return str(save_european(hostile_table().assign(unit="kg"), tmp_path / "table.csv"))


def test_json_goes_to_stdout_and_notes_to_stderr(file, capsys):
    assert main(["relevance", file, "--y", FORMULA, "--json"]) == 0
    out, err = capsys.readouterr()
    frame = hostile_table()
    expected = PooledRodeo().fit(frame.drop(columns=FORMULA), frame[FORMULA]).relevance()
    rows = pd.DataFrame(json.loads(out)).set_index("column")
    assert rows[expected.columns].to_dict("index") == expected.to_dict("index")
    assert {"finding", "change", "change_low", "size_high", "effect"} < set(rows)
    assert {"gain", "z", "reason"} < set(expected)
    assert {r["column"] for r in json.loads(out) if r["verdict"] == "relevant"} == {IMG, MATHS}
    assert "Set aside 'unit'" in err


def test_every_predictor_gets_a_finding_and_an_effect(file, capsys):
    assert main(["relevance", file, "--y", FORMULA, "--x", IMG, "2020"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 6 and lines[0].startswith("1 of 2 columns matters")
    assert lines[2].startswith(IMG) and lines[2].endswith("relevant: shifts the response")
    assert "of the variance" in lines[4] and "changes by" in lines[3] and "changes by" in lines[5]


@pytest.mark.filterwarnings("error")
def test_a_group_is_asked_for_once_and_then_used(tmp_path, capsys):
    frame = sites_table()
    frame.loc[:2, "site"] = None
    frame.to_csv(path := tmp_path / "sites.csv", index=False)
    command = ["relevance", str(path), "--y", "y", "--json"]
    assert main([*command, "--x", "dose", "altitude", "rain"]) == 0
    err = capsys.readouterr().err
    assert err.count("as the group") == err.count("--group") == 1

    assert main([*command, "--group", "site"]) == 0
    out, err = capsys.readouterr()
    relevant = {row["column"]: row["verdict"] == "relevant" for row in json.loads(out)}
    assert relevant == {"dose": True, "altitude": False, "rain": False}
    assert err.count("40 stated groups") == 1 and "'site' lacks 3" in err and "--group" not in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["relevance", "{}", "--y", "power"], "no column 'power'"),
        (["relevance", "{}", "--y", IMG, "--group", "site"], "no column 'site'"),
        (["relevance", "{}", "--y", IMG, "--group", IMG], "both the response and the group"),
        (["relevance", "{}", "--y", IMG, "--x", MATHS, "2020", "--group", MATHS], "3 group(s)"),
        (["relevance", "absent.csv", "--y", "y"], "absent.csv"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_mistakes_get_a_message_and_a_failing_status(file, capsys, arguments, message):
    assert main([file if word == "{}" else word for word in arguments]) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err


def test_a_name_that_the_output_cannot_encode_is_escaped(tmp_path, monkeypatch):
    frame = hostile_table()[[IMG, "2020", FORMULA]].set_axis(["Δx", "é", "y"], axis=1)
    frame.to_csv(path := tmp_path / "greek.csv", index=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(out := io.BytesIO(), "cp1252"))
    assert main(["relevance", str(path), "--y", "y"]) == 0
    sys.stdout.flush()
    lines = out.getvalue().decode("cp1252").splitlines()
    assert [line[:9] for line in lines[2::2]] == ["\\u0394x  ", "é        "]


def test_repeated_options_add_up(file, capsys):
    command = ["relevance", file, "--y", FORMULA, "--json"]
    assert main([*command, "--x", IMG, "--x", "2020", IMG]) == 0
    assert [row["column"] for row in json.loads(capsys.readouterr().out)] == [IMG, "2020"]
    assert main([*command, "--log", IMG, "--log", "2020"]) == 2  # IMG has negative values
    assert IMG in capsys.readouterr().err


def test_a_second_response_is_refused(file, capsys):
    assert main(["relevance", file, "--y", IMG, "--y", FORMULA]) == 2
    assert "one response" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--help"], "cdrodeo relevance"),
        (["relevance", "--help"], f"{USUAL_MAX_ROWS:,}"),
        (["--version"], f"cdrodeo {version('cdrodeo')}"),
    ],
)
def test_help_and_version_load_no_heavy_library(arguments, expected):
    command = [sys.executable, "-X", "importtime", "-m", "dashboards.cli", *arguments]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0 and expected in done.stdout
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported and not imported & {"numpy", "panel", "rodeo_core"}


@pytest.fixture
def patients(tmp_path):
    rng, n = np.random.default_rng(0), 300
    dose = rng.normal(size=n).round(2)
    frame = pd.DataFrame({"dose": dose, "ward": rng.choice(["007", "east", "west"], n)})
    frame["cured"] = np.where(3 * dose + rng.logistic(size=n) > 0, "yes", "no")
    frame["billed"] = np.where(frame.cured == "yes", 50, 20)
    frame.loc[:9, "dose"], frame.loc[200:, "ward"] = -9999, None
    frame.to_csv(path := tmp_path / "patients.csv", index=False)
    return str(path)


def test_gaps_and_codes_cost_no_rows_of_a_yes_no_response(patients, capsys):
    assert main(["relevance", patients, "--y", "cured", "--exclude", "billed", "--json"]) == 0
    out, err = capsys.readouterr()
    relevant = {row["column"]: row["verdict"] == "relevant" for row in json.loads(out)}
    assert relevant == {"dose": True, "ward": False}
    assert "from 300 rows" in err and "-9999" in err and "Warning" not in err


def test_named_codes_and_a_copy_of_y_are_told(patients, capsys):
    command = ["relevance", patients, "--y", "billed", "--x", "cured", "--keep-codes"]
    assert main([*command, "--missing", "-200", "-99,9", "-1e9"]) == 0
    err = capsys.readouterr().err
    assert "-9999" not in err and "No cell holds “-200”, “-99,9” and “-1e9”" in err
    assert "Warning: 'cured' is nearly a copy of 'billed'" in err.partition("Learning from")[0]


def test_predictions_stand_beside_the_new_rows_as_they_were_written(patients, tmp_path, capsys):
    rows = [["=1+1", "007", "-1.50"], ["b", "EAST", "1.5"], ["c", "roof", "-9999"], ["d", "", "40"]]
    (new := tmp_path / "new.csv").write_text("\n".join(map(";".join, [["who;ward;dose"], *rows])))
    command = ["predict", patients, "--y", "cured", "--rows", str(new)]
    assert main(command) == 2
    assert "new.csv lacks the column 'billed'" in capsys.readouterr().err

    assert main([*command, "--exclude", "billed"]) == 0
    out, err = capsys.readouterr()
    table = pd.read_csv(io.StringIO(out), dtype=str, keep_default_na=False)
    added = ["mean", "median", "low", "high", "outside", "class"]
    added += ["probability_False", "probability_True", "class_text"]
    assert list(table) == ["who", "ward", "dose", *added]
    assert table["class_text"][:2].tolist() == ["no", "yes"]
    assert table.iloc[:, :3].to_numpy().tolist() == [["'=1+1", *rows[0][1:]], *rows[1:]]
    low, high, unknown, _ = table["mean"].astype(float)
    assert low < 0.1 and high > 0.9 and low < unknown < high
    assert table["outside"][[0, 1, 3]].tolist() == ["False", "False", "True"]
    assert "['roof']" in err and "outside the data" in err
