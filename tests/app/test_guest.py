"""The app shares its process with a notebook, or with other apps, and leaves them as they were."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


def alone(check):
    """In a process of its own, in which nothing of the app has been imported."""
    code = f"import runpy; runpy.run_path({__file__!r})[{check.__name__!r}]()"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def panels_settings():
    import panel as pn
    import panel.io.server

    return {
        "design": pn.config.design,
        "sizing": pn.config.respect_explicit_sizing,
        "widgets of parameters": (dict(pn.Param.mapping), dict(pn.Param.input_widgets)),
        "widgets of HoloViews": dict(pn.pane.HoloViews.default_widgets),
        "notifications": pn.state._notification_type,
        "template": panel.io.server.BASE_TEMPLATE,
    }


def visit():
    """What `panel serve app.py` does for a visitor. Returns the page, and its document."""
    from bokeh.document import Document
    from panel.io.state import set_curdoc

    from dashboards.page import build_page
    from dashboards.session.hosting import own_the_process

    own_the_process()
    with set_curdoc(document := Document()):
        (page := build_page()).server_doc(document)
    return page, document


def plot_in_a_notebook():
    before = panels_settings()
    import dashboards
    from rodeo_core import CDRodeo, examples

    X, Y = (model := examples.get("b", 2)).sample(100, seed=0)
    dashboards.plot(CDRodeo().fit(X, Y, model.marginal_pdf(X)).trace(X[0], Y[0]))
    assert panels_settings() == before
    assert "panel_material_ui" not in sys.modules


def serve_beside_a_plain_app():
    import panel as pn

    before = panels_settings()
    page, _ = visit()
    assert panels_settings() == before
    assert {part.design.__name__ for part in page.select()} == {"MaterialDesign"}
    one, other = pn.Column(), pn.Column()
    one.param.width.bounds = (0, 10)
    other.width = 500


def serve_beside_an_app_with_arrays():
    import param
    from bokeh.core.json_encoder import serialize_json
    from panel.custom import JSComponent

    class Wave(JSComponent):
        samples = param.Array(default=np.zeros(3))

    def named_buffers(content):
        if isinstance(content, dict) and content.get("type") == "bytes":
            return {content["data"]["id"]}
        parts = content.values() if isinstance(content, dict) else content
        return (
            set().union(*map(named_buffers, parts)) if isinstance(content, dict | list) else set()
        )

    for _ in range(2):
        sent = visit()[1].to_json()
        named = named_buffers(json.loads(serialize_json(sent)))
        assert named and named <= {buffer.id for buffer in sent.buffers}


@pytest.mark.parametrize(
    "check", [plot_in_a_notebook, serve_beside_a_plain_app, serve_beside_an_app_with_arrays]
)
def test_others_in_the_process_are_left_alone(check):
    alone(check)
