"""An estimator is one declaration, and the rest of the app asks that."""

import ast
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import dashboards
from dashboards.screens.relevance.screen import RelevanceScreen
from dashboards.screens.sidebar.tuning import TuningPanel, estimator_picker
from dashboards.session import estimators, links
from dashboards.session.estimators import ESTIMATORS, STUDENTIZED, Method, Words
from dashboards.session.models import fit_of
from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.views.captions import provenance
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.walk.narration import warnings
from rodeo_core import CDRodeo, StudentizedRodeo, examples

DECLARED = {name for name, value in vars(estimators).items() if isinstance(value, Method)}
CLASSES = {method.model.__name__ for method in ESTIMATORS.values()}


def names_an_estimator(node):
    if isinstance(node, ast.Constant):
        return node.value in ESTIMATORS
    return getattr(node, "id", getattr(node, "attr", None)) in DECLARED | CLASSES


def is_a_test(node):
    if isinstance(node, ast.Call):
        return getattr(node.func, "id", None) in ("isinstance", "issubclass")
    return isinstance(node, ast.Compare | ast.pattern)


def lines_that_ask(code):
    tests = filter(is_a_test, ast.walk(ast.parse(code)))
    return {test.lineno for test in tests if any(map(names_an_estimator, ast.walk(test)))}


@pytest.mark.parametrize(
    "code",
    [
        "state.estimator == 'paper'",
        "name in ('studentized', 'other')",
        "fit.method is estimators.PAPER",
        "name != FOR_TABLES.name",
        "isinstance(model, int | CDRodeo)",
        "match model:\n case StudentizedRodeo(): pass",
    ],
)
def test_each_way_of_asking_is_seen(code):
    assert lines_that_ask(code)


def test_no_line_asks_which_estimator_it_has():
    asking = [
        f"{path}:{line}"
        for path in Path(dashboards.__file__).parent.rglob("*.py")
        for line in lines_that_ask(path.read_text(encoding="utf-8"))
    ]
    assert asking == []


class ThirdRodeo(StudentizedRodeo):
    pass


@pytest.fixture
def third(monkeypatch):
    words = Words(**{name: f"third-{name}" for name in asdict(STUDENTIZED.words)})
    method = replace(
        STUDENTIZED, name="third", label="Third", model=ThirdRodeo, knobs=("kernel",), words=words
    )
    monkeypatch.setitem(ESTIMATORS, method.name, method)
    offered = list(State.param.estimator.objects)
    State.param.estimator.objects = list(ESTIMATORS)  # as on import
    yield method
    State.param.estimator.objects = offered


def test_a_new_declaration_reaches_links_and_the_sidebar(third):
    state = State()
    assert links.restore(state, {"v": "1", "estimator": "third"}) == []
    assert state.method is third
    assert estimator_picker(state).options["Third"] == "third"
    state.param.update(kernel="biweight", stop="1/n", detrend=True)
    panel = TuningPanel(Workspace(state))
    assert panel._about.object == "third-about"
    assert [n for n in ("kernel", "stop", "detrend") if not panel._option(n).disabled] == ["kernel"]
    assert set(state.tuning().arguments(100)) == {"a", "beta", "h0", "walk", "kernel"}


def test_a_new_declaration_is_fitted_and_spoken_of_in_its_own_words(third, opened, monkeypatch):
    monkeypatch.setitem(ESTIMATORS, "third", third := replace(third, knobs=()))
    workspace = opened(estimator="third", n=500, d1=6, detrend=True, tab="relevance")
    fit = workspace.fit
    assert type(fit.estimator) is ThirdRodeo and not fit.estimator.detrend
    assert fit_of(fit.estimator).method is third
    assert "estimator: third-short" in provenance(fit) and "trend" not in provenance(fit)
    findings = gather(fit, {}, None, (None, None), 0.9, pooled=False, with_slices=False)
    assert "third-many_columns" in " ".join(warnings(findings.walk))
    assert "third-in_report" in (page := report(findings)) and "est = ThirdRodeo(" in page
    screen = RelevanceScreen(workspace)
    workspace.lanes.wait(60)
    assert "third-walks" in screen._truth.object


@pytest.mark.parametrize(
    ("model", "judge"), [(CDRodeo, "the paper"), (StudentizedRodeo, "the studentized walks")]
)
def test_untested_verdicts_name_the_walks_that_gave_them(model, judge, tmp_path):
    fitted = model().fit(*examples.get("b", 2).sample(500, seed=0))
    dashboards.plot(fitted.relevance_map(20, confirm=False)).save(path := tmp_path / "map.html")
    assert f", say {judge}" in path.read_text(encoding="utf-8")
