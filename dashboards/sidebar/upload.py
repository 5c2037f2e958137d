"""Taking in a visitor's file."""

from html import escape
from typing import Any

import panel_material_ui as pmui

from ..components import box, follow, html, notices
from ..tables import TableChoice, open_upload
from ..workspace import Workspace
from .controls import COMPACT, caption


class UploadPanel:
    def __init__(self, workspace: Workspace) -> None:
        self._state, self._runner = workspace.state, workspace.new_runner()
        self._input = pmui.FileInput(label="Choose a file", variant="outlined", **COMPACT)
        self._input.param.watch(self._read, "value", onlychanged=False)
        self._about, self._error = caption(), html(margin=(0, 12))
        self.view = box(self._input, self._about, self._error, role="part")
        follow(self._state, ["upload"], self._describe)
        follow(self._runner, ["error"], self._describe)

    def _read(self, event: Any) -> None:
        if event.new is not None:
            name, content = self._input.filename, event.new
            self._runner.submit("Reading the file", lambda: open_upload(name, content), self._open)

    def _open(self, choice: TableChoice) -> None:
        self._state.choose_data(source="upload", upload=choice)

    def _describe(self) -> None:
        self._error.object = notices([self._runner.error], "error")
        if self._state.upload is None:
            self._about.object = "A CSV file."
        else:
            table = self._state.upload.table
            rows, columns = table.frame.shape
            self._about.object = f"<b>{escape(table.name)}</b>: {rows:,} rows, {columns} columns"
