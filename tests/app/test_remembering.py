"""The short cuts through Bokeh, Panel and Param must save work, and change no page."""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import param
import pytest
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.document import Document
from bokeh.models import Div
from bokeh.themes import Theme
from panel.custom import JSComponent
from panel.io.resources import Resources, bundle_resources
from panel.io.state import set_curdoc

from dashboards.page import build_page
from dashboards.session import remembering
from dashboards.ui.component import Component
from dashboards.ui.controls import buttons, folded

_COSTLY = (
    "themed_default",
    "_may_have_unstable_default",
    "_HasProps_to_serializable",
    "_bundle_css",
    "_instantiate_param_obj",
)


def calls_in(work):
    """Its result, and how often it calls each function."""
    calls = Counter()
    sys.setprofile(lambda frame, kind, _: kind == "call" and calls.update([frame.f_code.co_name]))
    try:
        return work(), calls
    finally:
        sys.setprofile(None)


def numbered_afresh(content):
    """As text, with the ids and the automatic names of models in the order of their appearance."""
    places = {}
    return re.sub(
        r"\b(p\d{4,}|[A-Z]\w+\d{5})\b",
        lambda found: str(places.setdefault(found[0], len(places))),
        json.dumps(content),
    )


def served():
    with set_curdoc(document := Document()):
        build_page().server_doc(document)
        styles = bundle_resources(document.roots, Resources(mode="server")).css_files
        return numbered_afresh([document.to_json(deferred=False), list(map(str, styles))])


def compare_pages():
    """In a process of its own, since the patches stay."""
    from dashboards.screens.explore import screen as explore

    explore.ExploreScreen.prepare = lambda *_: lambda: None  # a page that no thread can change
    explore.ExploreScreen.show = lambda *_: None
    while served() != served():  # until the fit arrives with the page
        pass
    plain, before = calls_in(served)
    remembering.remember_answers()
    assert served() == plain
    again, after = calls_in(served)
    assert again == plain
    for name in _COSTLY:
        assert after[name] < 0.7 * before[name], name


def test_a_page_is_the_same_for_less_work():
    code = "import test_remembering as t; t.compare_pages()"
    here = Path(__file__).parent
    start = f"import sys; sys.path.insert(0, {str(here)!r}); {code}"
    subprocess.run([sys.executable, "-c", start], cwd=here.parents[1], check=True)


def test_a_remembered_default_gives_way_to_a_theme_and_is_never_a_list(monkeypatch):
    monkeypatch.setattr(PropertyDescriptor, "_get_default", remembering._default)
    plain, themed = Div(), Div()
    assert plain.text == ""
    Theme(json={"attrs": {"Div": {"text": "themed"}}}).apply_to_model(themed)
    plain.tags.append("own")
    assert (themed.text, Div().text, Div().tags) == ("themed", "", [])


def test_widgets_that_share_their_parameters_never_alter_them():
    with set_curdoc(document := Document()):
        page = build_page()
        page.sidebar[0].extend([choice := buttons({"a": 1}), card := folded("More")])
        page.server_doc(document)
        choice.param.update(options={"b": 2}, value=2, disabled=True)
        card.param.update(collapsed=False, title="Less", objects=[buttons({"c": 3})])
    widgets = [w for w in page.select() if type(w) in remembering.SHARING_PARAMETERS]
    assert set(map(type, widgets)) == set(remembering.SHARING_PARAMETERS)
    for widget in widgets:
        for name, own in widget.param.objects().items():
            shared = type(widget).param[name]
            # `active` is unlocked whenever it is set, and its copy is made at such a moment.
            locks = {"readonly", "constant"} if name == "active" else set()
            for slot in set(own._all_slots_) - {"owner", "watchers", *locks}:
                assert getattr(own, slot) == getattr(shared, slot), (widget, name, slot)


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
