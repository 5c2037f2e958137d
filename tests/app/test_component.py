"""The short cuts of our own components must save work, and change no page."""

import sys
from collections import Counter

import param
import pytest
from bokeh.document import Document
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from dashboards.page import build_page
from dashboards.ui.component import Component
from dashboards.ui.components import box


def calls_in(work):
    """Its result, and how often it calls each function."""
    calls = Counter()
    sys.setprofile(lambda frame, kind, _: kind == "call" and calls.update([frame.f_code.co_name]))
    try:
        return work(), calls
    finally:
        sys.setprofile(None)


def test_a_page_never_alters_the_parameters_that_its_boxes_share():
    def slots():
        return {
            (name, slot): getattr(shared, slot)
            for name, shared in kind.param.objects(instance=False).items()
            for slot in set(shared._all_slots_) - {"owner", "watchers"}
        }

    kind = type(box(role="card"))
    before = slots()
    with set_curdoc(document := Document()):
        build_page().server_doc(document)
    assert slots() == before
    assert box(role="card").param.width is kind.param.width


class Plain(JSComponent):
    count = param.Integer()
    _esm = "export function render() {}"


class Lean(Component):
    count = param.Integer()
    _esm = Plain._esm


def use(kind):
    with set_curdoc(document := Document()):
        component = kind(margin=3)
        document.add_root(model := component.get_root(document))
        component.count = 1
        model.data.count += 1
    assert component.count == 2
    return model


@pytest.mark.parametrize(
    ("spared", "left"),
    [
        ("_bundle_path", 0),
        ("dedent", 0),
        ("_synced_params", 2),
        ("_get_modifiers", 2),
        ("_add_busy_event", 0),
        ("_instantiate_param_obj", 0),
    ],
)
def test_a_component_is_spared_work(spared, left):
    _, plain = calls_in(lambda: use(Plain))
    _, lean = calls_in(lambda: use(Lean))
    assert lean[spared] <= left < plain[spared]


def test_a_component_makes_the_model_that_panel_would():
    def described(model):
        values = model.properties_with_values()
        values["stylesheets"] = [getattr(sheet, "url", sheet) for sheet in model.stylesheets]
        return {k: v for k, v in values.items() if k not in ("name", "class_name", "data", "_defs")}

    assert described(use(Lean)) == described(use(Plain))


def test_a_component_works_without_params_short_cut(monkeypatch):
    monkeypatch.delattr(param.parameterized, "no_instance_params")

    class Late(Lean):
        pass

    use(Late)
    assert Late().param.count is not Late.param.count
