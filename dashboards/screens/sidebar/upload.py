"""Taking in a visitor's file, and overriding how it is read."""

from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from dashboards.session.links import open_file, read_file
from dashboards.session.tables import TableChoice, Upload
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, follow, html, notices
from dashboards.ui.controls import caption, folded, select
from dashboards.ui.file_chooser import FileChooser
from rodeo_core.reading import MAX_BYTES

_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac-roman",
              "shift-jis", "gb18030")  # fmt: skip
_OVERRIDES: dict[str, tuple[str, dict[str, Any]]] = {
    "delimiter": (
        "Delimiter",
        {"Comma": ",", "Semicolon": ";", "Tab": "\t", "Bar": "|", "Spaces": " "},
    ),
    "decimal": ("Decimal mark", {"Point: 1,234.5": ".", "Comma: 1.234,5": ","}),
    "header": ("Header", {"None": 0} | {f"Line {line}": line for line in range(1, 31)}),
    "day_first": ("Date order", {"Day first": True, "Month first": False}),
    "encoding": ("Encoding", {name: name for name in _ENCODINGS}),
}
_DETECT = "Detect"


class UploadPanel:
    def __init__(self, workspace: Workspace) -> None:
        self._state, self._runner = workspace.state, workspace.lanes.new()
        # The last file tried, even if it could not be read: an override may rescue it.
        self._upload: Upload | None = self._state.upload and self._state.upload.table.upload
        self._input = FileChooser(
            self._received, MAX_BYTES, sizing_mode="stretch_width", margin=(7, 12)
        )
        self._about, self._problems = caption(), html(margin=(0, 12))
        self._sheet = select("Sheet", [])
        self._sheet.param.watch(self._sheet_chosen, "value")
        self._overrides = {
            option: select(label, [_DETECT, *choices])
            for option, (label, choices) in _OVERRIDES.items()
        }
        for option, widget in self._overrides.items():
            widget.param.watch(partial(self._overridden, option), "value")
        self._folded = folded("How to read the file", *self._overrides.values())
        self._describing = False
        parts = self._input, self._about, self._problems, self._sheet, self._folded
        self.view = box(*parts, role="part")
        follow(self._state, ["upload"], self._describe)
        follow(self._runner, ["error"], self._describe)
        follow(self._input, ["error"], self._describe)

    def _received(self, name: str, content: bytes) -> None:
        self._read(Upload(name, content))

    def _sheet_chosen(self, event: Any) -> None:
        self._read_again("sheet", event.new)

    def _overridden(self, option: str, event: Any) -> None:
        self._read_again(option, _OVERRIDES[option][1].get(event.new))

    def _read_again(self, option: str, value: Any) -> None:
        if self._upload is not None and not self._describing:
            options = {
                k: v for k, v in (self._upload.options | {option: value}).items() if v is not None
            }
            self._read(replace(self._upload, options=options))

    def _read(self, upload: Upload) -> None:
        self._upload, self._input.error = upload, ""
        work = partial(read_file, upload, self._state.upload, self._state.wanted_file)
        self._runner.submit("Reading the file", work, self._open)

    def _open(self, choice: TableChoice) -> None:
        open_file(self._state, choice)
        self._upload = self._state.upload.table.upload  # a link may have had it read another way
        self._describe()

    def _describe(self) -> None:
        table = self._state.upload and self._state.upload.table
        self._about.object = "CSV, TSV, text, Excel, Parquet or npy, with one row per case."
        self._problems.object = notices([self._input.error or self._runner.error], "error")
        self._input.label = "Choose another file" if table else "Choose a file"
        self._folded.visible = self._upload is not None
        self._sheet.visible = bool(
            table and table.upload is self._upload and len(table.read.sheets) > 1
        )
        self._describing = True
        try:
            for option, widget in self._overrides.items():
                chosen = self._upload and self._upload.options.get(option)
                widget.value = next(
                    (k for k, v in _OVERRIDES[option][1].items() if v == chosen), _DETECT
                )
            if table:
                rows, columns = table.read.frame.shape
                self._about.object = (
                    f"<b>{escape(table.name)}</b>: {rows:,} rows, {columns} columns"
                )
                self._problems.object += notices(table.read.doubts[:3])
                self._sheet.param.update(options=table.read.sheets, value=table.read.sheet)
        finally:
            self._describing = False
