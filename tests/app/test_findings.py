import re

import numpy as np
import pandas as pd
import pytest

from dashboards.cli import main
from dashboards.screens.export.predictions import predict_file
from dashboards.session.tables import Upload, open_upload
from dashboards.views.law.outcome import Outcome
from dashboards.views.law.verdict import check_in_words
from rodeo_core.columns import Column
from rodeo_core.heldout import HeldOut


@pytest.fixture
def visits(tmp_path):
    """A count whose mean rises by 8 over the middle 80% of dose."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"dose": rng.uniform(0, 10, 300), "ward": rng.choice(["a", "b"], 300)})
    frame["visits"] = rng.poisson(1 + frame["dose"])
    frame.loc[::20, "dose"] = np.nan
    frame.round(2).to_csv(tmp_path / "visits.csv", index=False)
    return tmp_path / "visits.csv"


def test_the_report_command_states_the_true_effect_first(visits):
    output = visits.with_suffix(".html")
    assert main(["report", str(visits), "--y", "visits", "-o", str(visits)]) == 2
    assert main(["report", str(visits), "--y", "visits", "-o", str(output)]) == 0
    findings = output.read_text(encoding="utf-8").split("Appendix: the method")[0]
    assert float(re.search(r"changes by \+([\d.]+)", findings)[1]) == pytest.approx(8, abs=1.5)
    assert "Predictors with gaps: dose (15)" in findings
    assert "All 300 rows were used" in findings and "less error than knowing nothing" in findings


def test_an_effect_that_turns_round_in_some_rows_is_not_given_as_one_number(tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"age": rng.uniform(0, 10, 400), "treated": rng.choice(["yes", "no"], 400)}
    )
    frame["pain"] = (frame["treated"] == "yes") * (frame["age"] - 3) + rng.normal(0, 0.5, 400)
    frame.to_csv(tmp_path / "trial.csv", index=False)
    output = tmp_path / "report.html"
    assert main(["report", str(tmp_path / "trial.csv"), "--y", "pain", "-o", str(output)]) == 0
    told = output.read_text(encoding="utf-8").split("treated and age interact")[1][:400]
    younger, older = re.findall(r"by ([+−][\d.]+) \(", told)[:2]
    assert "where age is" in told and younger.startswith("−") and float(older) > 4


def test_a_missing_column_and_an_unseen_level_are_named(opened, visits):
    choice = open_upload(Upload.of(visits, {})).with_responses(("visits",))
    fit = opened(source="upload", estimator="studentized", upload=choice).fit
    lacking, novel = (
        predict_file(fit, Upload("new.csv", text), 0.9, (None, None))
        for text in (b"dose,id\n1,4\n2,5\n", b"dose,ward\n1,a\n2,<c>\n")
    )
    assert lacking.table is None and "lack the column &#x27;ward" in lacking.summary
    assert len(novel.table) == 2 and "not seen in fit: [&#x27;&lt;c&gt;" in novel.summary
    assert "<c>" not in novel.summary


def checked(pit, pit_range=None):
    errors = pd.DataFrame({"absolute_error": [1.0, 4.0], "rms_error": [1.0, 2.0]})
    return HeldOut(pd.DataFrame({"log_score": [0, -1]}), pit, 0, (), errors, pit_range)


@pytest.mark.parametrize(
    ("inside", "outside", "verdict"),
    [
        (264, 36, "can be trusted"),
        (86, 16, "may be right"),
        (240, 60, "too narrow"),
        (297, 3, "wider than"),
        (17, 3, "cannot be judged"),
    ],
)
def test_coverage_is_judged_against_its_sampling_error(inside, outside, verdict):
    check = checked(np.repeat([0.5, 0.99], [inside, outside]))
    words = check_in_words(check, Outcome(Column("y"), None, False), 0.9)
    assert verdict in words and "50% less error" in words


@pytest.mark.parametrize(("cases", "verdict"), [(62, "face value"), (100, "too low")])
def test_probabilities_are_judged_by_the_cases_that_came(cases, verdict):
    ranges = np.repeat([[0.8, 1], [0, 0.8]], [cases, 300 - cases], axis=0)
    outcome = Outcome(Column("y"), np.array([0.0, 1.0]), True)
    words = check_in_words(checked(ranges.mean(axis=1), ranges), outcome, 0.9)
    assert verdict in words and "foresaw 60 cases" in words
