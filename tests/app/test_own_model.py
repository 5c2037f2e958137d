from urllib.parse import parse_qsl

import pytest

from dashboards.screens.sidebar.formula import FormulaFields
from dashboards.session import links
from dashboards.session.datasets import Formula
from dashboards.session.state import State
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script


def opened_from(query):
    state = State()
    return state, links.restore(state, dict(parse_qsl(query)))


def test_a_link_carries_the_model_and_a_place_in_its_last_column():
    state = State(example="formula")
    state.choose_formula(Formula("log(x5 + 2) * (x1 <= 0)", "1", "uniform", -0.3))
    state.w = {"x5": 0.5}
    restored, notices = opened_from(links.to_query(state))
    assert notices == []
    assert (restored.formula, restored.d1, restored.w) == (state.formula, 5, state.w)


@pytest.mark.parametrize(
    ("bad", "said"),
    [
        ("mean=x1+x2", "%2B"),
        ("mean=x13", "x12"),
        ("correlation=1", "0.95"),
        ("predictors=t", "one"),
    ],
)
def test_a_bad_field_of_the_model_falls_back_alone(bad, said):
    state, (notice,) = opened_from(f"example=formula&{bad}&sd=2")
    assert said in notice
    assert state.formula == Formula(sd="2")


def test_a_faulty_formula_stays_as_typed_until_another_field_mends_it():
    state = State(example="formula", a=0.5)
    fields = FormulaFields(state)
    (mean, fault), (law, _) = fields.of_y[0], fields.of_x
    mean.value = "log(x4 + 2)"
    assert "x4 = -" in fault.object
    assert (state.formula, mean.value) == (Formula(), "log(x4 + 2)")
    law.value = "uniform"
    assert (fault.object, state.model.relevant, state.d1, state.a) == ("", ["x4"], 4, 0.5)


@pytest.mark.parametrize("mean", ["(x1<x2) + x1", "0"])
def test_the_script_and_the_report_hold_the_model(opened, mean):
    formula = Formula(mean, "0.5", "uniform", 0.5)
    fit = opened(example="formula", formula=formula, n=1000, d1=2).fit
    findings, ran = gather(fit, {}, None, (None, None), 0.9, False), {}
    exec(script(findings), ran)
    assert ran["trace"].estimate == findings.walk.trace.estimate
    assert f"with mean {mean.replace('<', '&lt;')} and" in report(findings)


def test_only_the_menu_gives_example_a_the_stop_of_the_experiments():
    state = State()
    state.choose_data(example="a")
    assert state.stop == opened_from(links.to_query(state))[0].stop == "1/n"
    state.choose_data(example="b")
    assert state.stop == opened_from("v=1&data=example&example=a")[0].stop == "automatic"


def test_why_is_another_name_for_the_landscape():
    state, notices = opened_from("view=why")
    assert (state.view, notices) == ("landscape", [])
