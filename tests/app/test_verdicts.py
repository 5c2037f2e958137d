"""The twins' verdicts and the pooled model, as the screens use them."""

from threading import Event

import pytest
from tables import FORMULA, IMG, MATHS, hostile_table

from dashboards.screens.relevance import screen as relevance
from dashboards.screens.sidebar.tuning import TuningPanel
from dashboards.session.tables import Upload, open_upload
from dashboards.views.law.results import law_at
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
        return screen._headline.object + screen._effects.object + screen._ranking.object

    def wait_for_shares():
        workspace.lanes.inbox.deliver_while(
            lambda: "busy" in (workspace.fitting.status, screen.runner.status), 60
        )

    wait_for_shares()
    assert text().count('class="share"') == 3 and "Testing" in text() and "<details" not in text()
    screen._tester.cancel()
    release.set()
    screen._keep_relevant()
    assert "the test was stopped" in text() and "<details" not in text()
    assert screen._keep.disabled and workspace.state.table.x == predictors

    screen._tester.resume()
    workspace.lanes.wait(60)
    assert text().count("<details") == 3 and "no evidence" not in text()
    assert "&lt;img" in text() and "<img" not in text()
    effects = screen._effects.object
    workspace.state.a = 2.0
    wait_for_shares()
    assert screen._found.fit.tuning.a == 2 and "2 of 3" in text()
    assert screen._effects.object == effects
    screen._keep_relevant()
    assert workspace.state.table.x == (IMG, MATHS)
    workspace.lanes.close()


def test_a_table_has_the_same_verdicts_under_either_estimator(workspace):
    workspace.state.choose_roles(workspace.state.table.with_role("x", (IMG, "copy")))
    workspace.lanes.wait(60)
    ours = workspace.fit.relevance()
    workspace.state.choose_estimator("paper")
    workspace.lanes.wait(60)
    assert workspace.fit.tuning.estimator == "paper"
    assert workspace.fit.relevance() is ours


def test_the_pooled_model_outlives_the_tuning_and_knows_where_the_data_ends(workspace):
    first = workspace.fit
    model, check = first.model(pooled=True), first.held_out(UNBOUNDED, pooled=True)
    workspace.state.param.update(a=2.0, beta=0.7, h0=0.5)
    workspace.lanes.wait(60)
    fit = workspace.fit
    assert fit is not first and fit.model(True) is model and fit.held_out(UNBOUNDED, True) is check
    assert not law_at(fit, {}, UNBOUNDED, pooled=True).far_from_data
    assert law_at(fit, {IMG: 9.0}, UNBOUNDED, pooled=True).far_from_data


def test_a_table_shows_the_tuning_only_beside_the_walks(workspace):
    state, sidebar = workspace.state, TuningPanel(workspace).__panel__()
    screen = relevance.RelevanceScreen(workspace)
    assert not sidebar.visible and len(screen._knobs) == 3
    assert screen._parts[0] is screen._effects_card
    for tab, law, shown in [
        ("distribution", "pooled", False),
        ("distribution", "walks", True),
        ("explore", "pooled", True),
    ]:
        state.param.update(tab=tab, law=law)
        assert sidebar.visible == shown
    state.param.update(source="example", n=500, tab="relevance")
    assert sidebar.visible and not len(screen._knobs) and screen._parts[0] is screen._walks
    workspace.lanes.close()
