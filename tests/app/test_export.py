import csv
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from tables import FORMULA, IMG, YEAR, hostile_table, save_european

from dashboards.session.tables import Upload, open_upload
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from dashboards.views.spreadsheet import to_csv


@pytest.fixture
def upload(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = save_european(hostile_table(), tmp_path / "it's mine.csv")
    return open_upload(Upload.of(path, {"decimal": ","}))


@pytest.mark.parametrize(
    "choices",
    [
        {"n": 2000, "stop": "1/n", "a": 0.5},
        {"n": 1000, "f_x": "estimated", "example": "a", "d1": 2},
        {"source": "sample", "estimator": "studentized", "beta": 0.7, "law": "walks"},
        {"source": "upload", "estimator": "studentized"},
        {"source": "upload", "estimator": "paper"},
    ],
)
def test_the_script_reproduces_the_numbers(opened, upload, choices):
    grouped = replace(upload.with_group(("when",)), log=(YEAR,))
    if choices.get("estimator") == "paper":  # it takes no category
        grouped = replace(grouped, x=(IMG, YEAR))
    workspace = opened(upload=grouped, **choices)
    fit, pooled = workspace.fit, workspace.state.pooled
    findings = gather(fit, fit.dataset.row(5), 5, (-1000.0, None), 0.8, pooled)
    ran = {}
    exec(script(findings), ran)
    assert ran["trace"].estimate == findings.walk.trace.estimate
    pd.testing.assert_frame_equal(ran["relevance"], findings.relevance.table)
    if fit.dataset.Y.shape[1] == 1:
        np.testing.assert_allclose(ran["law"].pdf, findings.law.law.pdf, rtol=1e-9)
        pd.testing.assert_frame_equal(ran["check"].scores, findings.check.scores)
    if pooled:
        told = findings.relevance.effects
        pd.testing.assert_frame_equal(ran["changes"].loc[told.index, told.columns], told)
        pd.testing.assert_series_equal(
            ran["shares"]["share"].sort_index(), findings.walks.table["share"].sort_index()
        )
        np.testing.assert_allclose(ran["curves"][0].median, findings.profiles.curves[0].median)
    page, on_upload = report(findings), choices.get("source") == "upload"
    assert "Which columns matter" in page
    assert ("gain" in ran["relevance"]) == ("source" in choices)
    assert ("pooled" in ran) == ("class='effects'" in page) == ("source" in choices)
    assert ("the pooled model" in page) == on_upload
    assert page.count("stated groups") == on_upload


def test_names_stay_text_in_every_export(opened, upload):
    findings = gather(
        opened(source="upload", estimator="studentized", upload=upload).fit,
        {},
        None,
        (None, None),
        0.9,
        pooled=True,
    )
    cells = set()
    for frame in findings.tables().values():
        cells |= {
            c for row in csv.reader(io.StringIO(to_csv(frame).decode("utf-8-sig"))) for c in row
        }
    assert {f"'{FORMULA}", "'=2+2", IMG, YEAR} <= cells
    assert not any(cell.startswith("=") for cell in cells)
    assert "<img src=x" not in report(findings)


def test_negative_numbers_stay_numbers_in_csv():
    text = to_csv(pd.DataFrame({"-n": [-1.5], "t": [" =A1"]})).decode("utf-8-sig")
    assert text.splitlines() == ['"\'-n","t"', '-1.5,"\' =A1"']
