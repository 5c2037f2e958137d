"""The twins' verdicts and the pooled model, as the screens use them."""

import math
from threading import Event

import pandas as pd
import pytest
from tables import FORMULA, IMG, MATHS, hostile_table

from dashboards.screens import relevance
from dashboards.session.tables import Upload, open_upload
from dashboards.views.law.results import law_at
from dashboards.views.relevance import ranking
from dashboards.views.relevance.results import confirm

UNBOUNDED = (None, None)


@pytest.fixture
def workspace(opened):
    frame = hostile_table(300)[[IMG, MATHS, FORMULA]]
    frame.insert(2, "copy", frame[IMG] + 0.5 * frame[IMG].to_numpy()[::-1])
    upload = open_upload(Upload("table.csv", frame.to_csv(index=False).encode()))
    return opened(source="upload", upload=upload, estimator="studentized", tab="relevance")


def test_no_verdict_shows_before_the_twin_test_ends(workspace, monkeypatch):
    release = Event()
    monkeypatch.setattr(relevance, "confirm", lambda found: release.wait(60) and confirm(found))
    screen, predictors = relevance.RelevanceScreen(workspace), workspace.state.table.x

    def text():
        return screen._headline.object + screen._ranking.object

    def wait_for_shares():
        workspace.lanes._inbox.deliver_while(
            lambda: "busy" in (workspace.fitting.status, screen.runner.status), 60
        )

    wait_for_shares()
    assert text().count("testing…") == 3 and 'class="verdict' not in text()
    screen._tester.cancel()
    release.set()
    screen._keep_relevant()
    assert text().count("not tested") == 3 and 'class="verdict' not in text()
    assert screen._keep.disabled and workspace.state.table.x == predictors

    screen._tester.resume()
    workspace.lanes.wait(60)
    assert "stands in for &lt;img" in text() and "<img" not in text()
    workspace.state.a = 2.0
    wait_for_shares()
    assert screen._found.fit.tuning.a == 2 and "2 of 3" in text()
    screen._keep_relevant()
    assert workspace.state.table.x == (IMG, MATHS)
    workspace.lanes.close()


def test_a_table_has_the_same_verdicts_under_either_estimator(workspace):
    workspace.state.choose_roles(workspace.state.table.with_role("x", (IMG, "copy")))
    workspace.lanes.wait(60)
    ours = workspace.fit.relevance().table
    workspace.state.choose_estimator("paper")
    workspace.lanes.wait(60)
    assert workspace.fit.tuning.estimator == "paper"
    same = ["gain", "z", "verdict"]
    pd.testing.assert_frame_equal(workspace.fit.relevance().table[same], ours[same])


def test_the_pooled_model_outlives_the_tuning_and_knows_where_the_data_ends(workspace):
    first = workspace.fit
    model, check = first.model(pooled=True), first.held_out(UNBOUNDED, pooled=True)
    workspace.state.param.update(a=2.0, beta=0.7, h0=0.5)
    workspace.lanes.wait(60)
    fit = workspace.fit
    assert fit is not first and fit.model(True) is model and fit.held_out(UNBOUNDED, True) is check
    assert not law_at(fit, {}, UNBOUNDED, pooled=True).far_from_data
    assert law_at(fit, {IMG: 9.0}, UNBOUNDED, pooled=True).far_from_data


@pytest.mark.parametrize(
    ("times", "verdict", "reason", "words"),
    [
        (2.31, "relevant", "shifts the response", "2.3× as wide"),
        (1.12, "relevant", "shifts the response", "12% wider"),
        (1.002, "relevant", "shifts the response", "under 1% wider"),
        (1.5, "relevant", "changes the spread or shape, counted together with b", "less sharp"),
        (1.5, "unclear", "falls just short", ""),
    ],
)
def test_a_gain_in_words(times, verdict, reason, words):
    row = pd.Series({"gain": math.log(times), "verdict": verdict, "reason": reason})
    assert ranking.without_it(row) == words
