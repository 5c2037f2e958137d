import json

import pytest
from tables import FORMULA, IMG, MATHS, hostile_table, save_european

from dashboards.cli import main
from rodeo_core import StudentizedRodeo


@pytest.fixture
def file(tmp_path):
    return str(save_european(hostile_table().assign(unit="kg"), tmp_path / "table.csv"))


def test_json_goes_to_stdout_and_notes_to_stderr(file, capsys):
    assert main(["relevance", file, "--y", FORMULA, "--json"]) == 0
    out, err = capsys.readouterr()
    frame = hostile_table()
    expected = StudentizedRodeo().fit(frame.drop(columns=FORMULA), frame[FORMULA]).relevance()
    assert [(r["column"], r["share"], r["verdict"]) for r in json.loads(out)] == list(
        expected[["share", "verdict"]].itertuples(name=None)
    )
    assert {r["column"] for r in json.loads(out) if r["verdict"] == "relevant"} == {IMG, MATHS}
    assert "Set aside 'unit'" in err


def test_the_table_has_a_line_per_predictor(file, capsys):
    assert main(["relevance", file, "--y", FORMULA, "--x", IMG, "2020"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 3 and lines[1].startswith(IMG) and lines[2].endswith("no evidence")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["relevance", "{}", "--y", "power"], "no column 'power'"),
        (["relevance", "{}", "--y", MATHS], "numeric response"),
        (["relevance", "absent.csv", "--y", "y"], "absent.csv"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_mistakes_get_a_message_and_a_failing_status(file, capsys, arguments, message):
    assert main([file if word == "{}" else word for word in arguments]) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err
