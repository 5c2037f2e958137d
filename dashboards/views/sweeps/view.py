"""Tuning and Map, of which one shows at a time."""

import panel as pn

from dashboards.session.workspace import Workspace
from dashboards.ui.components import box


class SweepView(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._box = box()

    def __panel__(self) -> pn.Column:
        return self._box
