"""The text that a screen or a scene shows."""

import json
from html import unescape

from dashboards.screens.distribution.profiler import Profiler
from dashboards.ui.components import Markup


def on_screen(workspace, screen, **choices):
    workspace.state.param.update(**choices)
    view = screen(workspace).__panel__()
    workspace.lanes.wait(60)
    fields = [json.dumps(one.drawing, ensure_ascii=False) for one in view.select(Profiler)]
    return unescape(" ".join([*(pane.object for pane in view.select(Markup)), *fields]))


def texts_in(data):
    if isinstance(data, dict | list | tuple):
        parts = data.values() if isinstance(data, dict) else data
        return " ".join(map(texts_in, parts))
    return data if isinstance(data, str) else ""
