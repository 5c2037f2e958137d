from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dashboards
from dashboards.screens.distribution.joint import JointView
from dashboards.screens.export.predictions import predict_file
from dashboards.session import links
from dashboards.session.models import fit_of
from dashboards.session.state import State
from dashboards.session.tables import Upload, open_upload, with_kinds
from dashboards.session.workspace import Workspace
from dashboards.views.law import joint
from dashboards.views.relevance.results import response_of
from dashboards.views.relevance.sentences import answers
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from rodeo_core import StudentizedRodeo, examples

SPEED, DEPTH = "speed <i>", "depth $$m$$"


@pytest.fixture(scope="module")
def file():
    rng = np.random.default_rng(0)
    x, noise = rng.standard_normal((400, 3)), rng.standard_normal((400, 2))
    frame = pd.DataFrame(x, columns=["push", "load", "junk"]).assign(wet=x[:, 2] > 0)
    frame[DEPTH], frame[SPEED] = 50 - 6 * x[:, 1] + 2 * noise[:, 0], 2 * x[:, 0] + noise[:, 1]
    frame["lane"] = rng.integers(1, 5, 400)
    return Upload("runs.csv", frame.round(3).to_csv(index=False).encode())


@pytest.fixture
def both(file):
    return open_upload(file).with_responses((SPEED, DEPTH)).without(["lane", "wet"])


@pytest.fixture
def workspace(opened, both):
    return opened(source="upload", estimator="studentized", upload=both)


def test_a_link_carries_both_in_their_order(file, both):
    first, second = State(), State()
    links.open_file(first, both)
    assert "y=6-5" in (query := links.to_query(first))
    assert not links.restore(second, dict(parse_qsl(query)))
    links.open_file(second, open_upload(file))
    assert (second.table.y, second.table.x) == ((SPEED, DEPTH), ("push", "load", "junk"))
    assert not second.link_notices and not second.asking


@pytest.mark.parametrize(("y", "cause"), [("7-2", "both be numbers"), ("7-1-5", "no such columns")])
def test_a_link_with_responses_that_do_not_go_together(y, cause):
    state = State()
    (notice,) = links.restore(state, {"data": "sample", "sample": "diamonds", "y": y})
    assert cause in notice and state.table.y == ("price",)


def test_only_measurements_go_together(file):
    choice = open_upload(file)
    assert choice.table.partners(SPEED) == ["push", "load", "junk", DEPTH, "lane"]
    assert choice.table.partners("wet") == []
    relabelled = with_kinds(choice.with_responses((SPEED, "lane")), {"lane": "category"})
    assert relabelled.y == (SPEED,) and "lane" in relabelled.x


def test_the_bounds_on_the_first_response_outlast_a_second(both):
    state = State(source="upload", upload=both.with_responses((SPEED,)), y_low=-20)
    state.choose_roles(both)
    assert not state.pooled
    state.choose_roles(both.with_responses((SPEED,)))
    assert state.pooled and state.y_low == -20 and DEPTH in state.table.x


def test_each_effect_names_its_response(workspace):
    fit = workspace.fit
    told = {one.column: one.effect for one in answers(fit.relevance(), response_of(fit))}
    assert told["push"].startswith(f"{SPEED} changes by +")
    assert told["load"].startswith(f"{DEPTH} (at a fixed {SPEED}) changes by −")


def test_the_exports_carry_the_joint_density(workspace, file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / file.name).write_bytes(file.content)
    fit, ran = workspace.fit, {}
    findings = gather(fit, {"push": 1.0}, None, (None, None), 0.9, workspace.state.pooled)
    exec(script(findings), ran)
    table = findings.tables()["joint"]
    assert list(table) == [SPEED, DEPTH, "pdf"]
    np.testing.assert_allclose(ran["joint"].to_frame(), table)
    assert np.average(table[SPEED], weights=table["pdf"]) == pytest.approx(2, abs=0.6)
    page = report(findings)
    assert "The joint density of speed &lt;i&gt;" in page and "need a single response" in page
    refused = predict_file(fit, file, 0.9, (None, None))
    assert refused.table is None and "notice info" in refused.summary


def test_the_true_regions_hold_what_they_say(opened):
    at = joint.joint_at(opened(example="abc", n=20_000, stop="1/n").fit, {"x1": 1.0})
    # Draws from the conjugate posterior, given a mean of 1 and a variance of 1 in 20 values.
    variance = stats.invgamma.rvs(12, scale=2 + 19 / 2 + 10 / 21, size=20_000, random_state=0)
    mean = np.random.default_rng(1).normal(20 / 21, np.sqrt(variance / 21))
    pdf = examples.get("abc", 3).pdf([1, 0, 0], np.column_stack([mean, np.log(variance)]))
    held = {share: np.mean(pdf >= height) for share, height in at.heights(at.truth).items()}
    assert held == pytest.approx({0.5: 0.5, 0.8: 0.8, 0.95: 0.95}, abs=0.015)
    assert at.labels == ["y1, the mean", "y2, the log variance"] and not joint.doubts(at)


def test_far_from_the_data_the_picture_is_called_a_guess(opened):
    at = joint.joint_at(opened(example="abc", n=2000).fit, {"x1": 1000.0})
    joint.JointPlot(at, of_truth=True)
    assert "is a guess" in joint.doubts(at) and "beyond these axes" in joint.doubts(at)
    assert not joint.table(at, of_truth=True)


def test_three_responses_are_declined_calmly():
    rows = np.random.default_rng(0).standard_normal((200, 4))
    fit = fit_of(StudentizedRodeo().fit(rows[:, :1], rows[:, 1:]))
    with pytest.raises(ValueError, match="one response or two, and here there are 3"):
        joint.joint_at(fit, {})
    view = JointView(Workspace(State()))
    view.show(view.prepare(fit)())
    assert "notice info" in view._notes.object and "there are 3" in view._notes.object


def test_a_notebook_draws_it(tmp_path):
    fitted = StudentizedRodeo().fit(*examples.get("abc", 2).sample(1000, seed=0))
    dashboards.plot(fitted.joint_density([1, 0])).save(tmp_path / "joint.html")
    page = (tmp_path / "joint.html").read_text("utf-8")
    assert "The joint density of y1 and y2" in page and "At x1 = 1 and x2 = 0" in page
