from urllib.parse import parse_qsl

import pytest

from dashboards.screens.sidebar.data import example_picker, predictors_knob
from dashboards.session import links
from dashboards.session.state import State
from dashboards.views.knobs import rows_knob
from rodeo_core import examples


def linked(query):
    state = State()
    return state, links.restore(state, dict(parse_qsl(query)))


def chosen(*names):
    state = State()
    for name in names:
        state.choose_data(example=name)
    return state


def settings(state):
    return state.values_of(*links.WATCHED)


@pytest.mark.parametrize(
    ("name", "d1", "n"), [("product", 10, 750), ("wave", 20, 750), ("peak", 0, 200)]
)
def test_an_example_opens_as_it_is_usually_told(name, d1, n):
    request = chosen(name).data_request()
    assert (request.d1, request.n) == (d1, n) and examples.get(name).d1 == d1
    assert chosen(name).method.of_mean == (name != "peak")


@pytest.mark.parametrize("name", ["product", "wave", "peak", "abc"])
def test_a_bare_link_opens_as_the_menu_does_and_the_way_back_is_as_at_first(name):
    state, notices = linked(f"example={name}")
    assert notices == [] and settings(state) == settings(chosen("wave", "peak", "c", name))
    assert settings(chosen(name, "b")) == settings(State())


@pytest.mark.parametrize("name", ["product", "wave", "peak"])
@pytest.mark.parametrize("changes", [{}, {"d1": 3, "n": 500, "h0": None}, {"estimator": "paper"}])
def test_a_link_keeps_what_was_changed_after_the_opening(name, changes):
    state = chosen(name)
    state.param.update(**changes)
    restored, notices = linked(links.to_query(state))
    assert notices == [] and settings(restored) == settings(state)


def test_examples_that_open_alike_keep_the_visitors_settings():
    state = State(d1=6, n=2000, estimator="studentized")
    state.choose_data(example="spread")
    assert (state.d1, state.n, state.estimator) == (6, 2000, "studentized")


@pytest.mark.parametrize(
    ("example", "field"),
    [("b", "d1=13"), ("b", "d1=0"), ("b", "n=200"), ("wave", "n=100000"), ("wave", "d1=21")],
)
def test_a_link_cannot_pass_its_examples_limits(example, field):
    state, notices = linked(f"{field}&example={example}")
    assert len(notices) == 1 and settings(state) == settings(chosen(example))


def test_the_menu_offers_every_example_and_the_knobs_follow_it():
    state = State()
    menu, d1, n = example_picker(state), predictors_knob(state), rows_knob(state)
    assert set(menu.values) == set(State.param.example.objects)
    menu.value = "wave"
    assert (d1.value, d1.limits, n.value, n.limits) == (20, [2, 20], 750, [500, 50_000])
    menu.value = "peak"
    assert (d1.value, d1.limits, n.value, n.stops[0]) == (0, [0, 12], 200, 200)


def test_a_mystery_has_a_predictor_to_ask_about():
    state, _ = linked("example=peak&mystery=3")
    assert state.d1 == state.model.d1 == 1
    state.choose_data(example="b")
    state.mystery = 3
    state.choose_data(example="peak")
    assert (state.d1, state.mystery) == (0, None)
