"""A model from Python, such as a simulator, in the app and in figures."""

import asyncio
import gc
import json
import time
import weakref
from urllib.parse import parse_qsl
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pandas as pd
import pytest
from simulators import counted, marginal_pdf, own, pdf, simulate
from tables import IMG

import dashboards
from dashboards.screens.explore.inquiry import Inquiry
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.tuning import Sweep
from dashboards.screens.explore.sweeps.words import rates_key
from dashboards.screens.sidebar.data import example_picker
from dashboards.session import links
from dashboards.session.given import Given
from dashboards.session.state import State
from dashboards.session.workspace import Workspace
from dashboards.views.relevance.results import find_shares
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from dashboards.views.walk.results import explore
from dashboards.views.walk.view import Wish
from rodeo_core import RegressionRodeo, StudentizedRodeo, diagnose, examples


def offered(model, n=1000):
    state = State()
    state.offer(Given.of(model, n))
    return state


def shown(model, n=1000, **choices):
    state = offered(model, n)
    state.open_given()
    state.param.update(**choices)
    workspace = Workspace(state)
    workspace.refit()
    workspace.lanes.wait(60)
    return workspace


def fields(state):
    return dict(parse_qsl(links.to_query(state)))


def notes(workspace):
    *_, found = Inquiry(Wish.of(workspace.fit, workspace.state)).findings()
    return json.loads(found.notes)


def test_it_opens_on_the_simulators_rows_and_a_new_sample_costs_one_call():
    model, calls = counted()
    workspace = shown(model)
    notes(workspace)
    workspace.state.next_sample()
    workspace.lanes.wait(60)
    notes(workspace)
    assert calls == [200] + [1000] * 22
    X, _ = simulate(1000, np.random.default_rng(1))
    pd.testing.assert_frame_equal(workspace.fit.dataset.X, pd.DataFrame(X))


@pytest.mark.parametrize(
    ("densities", "lack"), [((), "(pdf)"), ((pdf,), "(marginal_pdf)"), ((pdf, marginal_pdf), "")]
)
def test_explore_shows_what_is_known_and_names_what_is_not(densities, lack):
    workspace = shown(own(*densities), view="error")
    fit = workspace.fit
    scene = Wish.of(fit, workspace.state).view_of(explore(fit, {}, [0, 1, 2], None), [0])
    assert [c["role"] for c in scene["columns"]] == ["does not matter", "matters", "the response"]
    assert ("the truth is" in scene["headline"]) == bool(densities)
    assert scene["view"] == ("slices" if lack else "error") and lack in scene["warnings"]
    said = notes(workspace)
    assert ("ideal" in said["mean"]) == (not lack) and lack in said["theta"]["summary"]


def test_without_a_density_a_misread_column_still_gets_its_cause():
    said = notes(shown(examples.from_simulator(simulate, "noise")))
    assert said["mean"]["lead"] == "Narrowed, though it does not matter."
    assert said["mean"]["cause"] and "20 other samples" in said["mean"]["text"]


def test_a_straight_effect_on_the_mean_is_not_called_a_miss():
    said = notes(shown(own(), estimator="regression"))
    assert "lead" not in said["mean"] and "only where the mean bends" in said["mean"]["summary"]


def test_rates_along_n_ask_a_simulator_for_at_most_twice_its_rows():
    model, calls = counted()
    rates = Rates(sweep := Sweep.of(shown(model).fit, {}, None, "n"))
    list(rates.find())
    assert "up to twice" in rates_key(sweep, rates)
    assert max(calls) == 2000 and rates.at(2000)[:2, 0] == pytest.approx([0, 1], abs=0.15)


@pytest.mark.parametrize("densities", [(), (pdf, marginal_pdf)])
def test_the_papers_estimator_standardizes_and_estimates_an_unknown_f_x(densities):
    fit = shown(own(*densities), 500, estimator="paper").fit
    assert fit.estimator.standardize and fit.uses_known_f_x == bool(densities)
    assert set(find_shares(fit).walks) == {"paper", "studentized"}
    others = find_shares(shown(own(*densities), 500).fit).walks
    assert ("paper" in others) == bool(densities)


def test_two_simulators_share_no_results():
    def shifted(by):
        return examples.from_simulator(lambda n, rng: (rng.random(n), rng.normal(by, 1, n)), [])

    first, second = shown(shifted(0)), shown(shifted(100))
    means = [workspace.fit.dataset.Y["y"].mean() for workspace in (first, second)]
    assert means == pytest.approx([0, 100], abs=0.2)


def test_a_later_fault_is_shown_in_words():
    def brittle(n, rng):
        return simulate(n if n < 1000 else -1, rng)

    workspace = shown(examples.from_simulator(brittle, "mean"))
    assert workspace.fit is None and "simulate(n, rng) raised" in workspace.fitting.error


def test_a_link_opens_whole_where_the_same_simulator_is_served():
    state = shown(own(), seed=3, a=0.5, w={"mean": 61.0}, tab="relevance").state
    again = offered(own(), n=2000)
    assert links.restore(again, fields(state)) == []
    assert again.from_python and (again.n, again.seed, again.a) == (1000, 3, 0.5)
    assert again.w == {"mean": 61.0}


def test_elsewhere_that_link_says_what_it_lacks():
    link = fields(shown(own(), seed=3, w={"mean": 61.0}, tab="relevance").state)
    plain, other = State(), offered(examples.from_formula("x1"))
    (notice,) = links.restore(plain, link)
    assert "needs a model that was opened from Python" in notice
    assert (plain.example, plain.n, plain.seed, plain.tab) == ("b", 100_000, 0, "relevance")
    (notice,) = links.restore(other, link)
    assert "made with another model" in notice and other.from_python and other.seed == 0


@pytest.mark.parametrize(
    "query",
    [
        "example=python",
        "example=simulator",
        "python=simulators.simulate",
        "given=simulators.simulate",
        "model=ZXhhbXBsZT1weXRob24&mystery=1",  # example=python, sealed
        "example=formula&mean=simulate(x1)",
    ],
)
def test_no_link_or_form_names_a_simulator_even_while_another_page_has_one(query):
    model, calls = counted()
    assert "python" in example_picker(offered(model)).values
    state = State()
    assert links.restore(state, dict(parse_qsl(query)))
    assert state.data_request().given is None and calls == [200]
    assert "python" not in example_picker(state).values
    with pytest.raises(ValueError, match="python"):
        state.example = "python"


def test_the_menu_leads_away_and_back_and_links_follow():
    state = shown(own()).state
    state.choose_data(example="c")
    again = offered(own())
    assert "python" not in fields(state) and links.restore(again, fields(state)) == []
    assert again.data_request() == state.data_request()
    state.choose_data(example="python")
    assert state.model.columns == ["noise", "mean", "theta"] and state.n == 1000


def test_a_built_in_example_keeps_its_name_so_its_links_work_anywhere():
    state, elsewhere = shown(examples.get("spread", 5)).state, State()
    assert links.restore(elsewhere, fields(state)) == []
    assert (repr(elsewhere.model), elsewhere.n) == ("examples.get('spread', d1=5)", 1000)


def test_the_script_starts_from_the_model_and_names_stay_text():
    def named(n, rng):
        X, Y = simulate(n, rng)
        return {IMG: X["mean"], f"{IMG}2": X["noise"]}, {f"{IMG}3": Y["theta"]}

    model = examples.from_simulator(named, f"{IMG}2")
    findings = gather(shown(model, 500).fit, {}, None, (None, None), 0.9, False)
    exec(script(findings), ran := {"model": model})
    assert ran["trace"].estimate == findings.walk.trace.estimate
    assert "<img src=x" not in report(findings) + dashboards.plot(model)._body


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (own, "The ideal needs the true density"),
        (lambda: examples.from_formula("x1^2"), "mean x1^2"),
        (lambda: examples.get("product"), "rows: 750"),
    ],
)
def test_plot_takes_any_example(model, words):
    assert words in dashboards.plot(model())._page()


@pytest.mark.parametrize(("estimator", "y"), [(StudentizedRodeo, 50), (RegressionRodeo, None)])
def test_plot_takes_a_diagnosis_with_no_density(estimator, y):
    model = own()
    found = diagnose(estimator().fit(*model.sample(1000, 0)), [0, 50], y, truth=model)
    assert "The ideal needs" in dashboards.plot(found)._page()
    assert "a walk" in dashboards.plot(found.trace).title


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (own, {"y": "theta"}, "knows its own y"),
        (own, {"n": 10}, "from 500 to 200,000"),
        (lambda: simulate, {}, "from_simulator"),
        (pd.DataFrame, {"n": 1000}, "n is for a model"),
    ],
)
def test_show_refuses_with_the_cause(data, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        dashboards.show(data(), browser=False, **options)


def test_stop_frees_the_simulator():
    async def cell():
        model = own()
        return dashboards.show(model, n=500, browser=False), weakref.ref(model)

    app, model = asyncio.run(cell())
    build_opener(ProxyHandler({})).open(app.url).close()
    app.stop()
    deadline = time.monotonic() + 20  # cancelled work takes a moment to notice
    while model() is not None and time.monotonic() < deadline:
        gc.collect()
        time.sleep(0.05)
    assert model() is None
