"""Taking in a visitor's file, and overriding how it is read."""

from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from param.parameterized import batch_call_watchers

from dashboards.session import links
from dashboards.session.tables import TableChoice, Upload
from dashboards.session.values import parse_codes
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, follow, html
from dashboards.ui.controls import COMPACT, caption, folded, select
from dashboards.ui.file_chooser import FileChooser
from dashboards.ui.markup import notices
from dashboards.ui.material import pmui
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
_DETECT, _HOW = "Detect", "How to read the file"
_FORMATS = "CSV, TSV, text, Excel, Parquet or npy, with one row per case. It may be a .gz or .zip."


class UploadPanel:
    def __init__(self, workspace: Workspace) -> None:
        self._state, self._runner = workspace.state, workspace.lanes.new()
        # The last file tried, even if it could not be read: an override may rescue it.
        self._upload: Upload | None = self._state.upload and self._state.upload.table.upload
        self._input = FileChooser(
            self._received,
            MAX_BYTES,
            self._recall,
            self._forget,
            sizing_mode="stretch_width",
            margin=(7, 12),
        )
        self._kept = ""  # the settings that the browser kept, until their file arrives
        self._about, self._problems = caption(), html(margin=(0, 12))
        self._sheet = select("Sheet", [])
        self._sheet.param.watch(self._sheet_chosen, "value")
        self._overrides = {
            option: select(label, [_DETECT, *choices])
            for option, (label, choices) in _OVERRIDES.items()
        }
        for option, widget in self._overrides.items():
            widget.param.watch(partial(self._overridden, option), "value")
        self._keep_codes = pmui.Switch(
            label="Keep detected codes as values", size="small", margin=(0, 16)
        )
        self._keep_codes.param.watch(
            lambda e: self._read_again("keep_codes", e.new or None), "value"
        )
        self._missing = pmui.TextInput(
            label="Also means “not measured”", placeholder="-99; n.d.", **COMPACT
        )
        self._missing.param.watch(self._codes_named, "value")
        self._folded = folded(_HOW, self._keep_codes, self._missing, *self._overrides.values())
        self._describing = False
        parts = self._input, self._about, self._problems, self._sheet, self._folded
        self.view = box(*parts, role="part")
        follow(self._state, ["upload"], self._keep_up)
        follow(self._state, ["upload", "asking"], self._describe)
        follow(self._state, links.WATCHED, self._memorize)
        follow(self._runner, ["error"], self._describe)
        follow(self._input, ["error"], self._describe)

    def _keep_up(self) -> None:
        """The Data tab also has the file read again."""
        if self._state.upload is not None:
            self._upload = self._state.upload.table.upload

    def _received(self, name: str, content: bytes) -> None:
        self._read(Upload(name, content, ticket=self._input.ticket))

    def _memorize(self) -> None:
        state = self._state
        if state.source != "upload":
            return
        memo = {}
        if state.upload is not None and (upload := state.upload.table.upload) is not None:
            memo = {
                "ticket": upload.ticket or f"served {upload.name} {len(upload.content)}",
                "served": not upload.ticket,
                "name": upload.name,
                "settings": links.to_query(state, whole=True),
            }
        self._input.param.update(memo=memo, wanted=getattr(state.wanted_file, "name", ""))

    def _recall(self, settings: str, file_follows: bool) -> None:
        state = self._state
        if state.upload is not None:
            if not state.w and state.bounds == (None, None):
                links.recall(state, settings)
            return
        self._kept = settings
        if file_follows:
            links.ask_for_file(state, settings)

    def _forget(self) -> None:
        self._runner.drop()
        self._upload, self._kept = None, ""
        links.close_file(self._state)
        self._describe()

    def _codes_named(self, event: Any) -> None:
        self._read_again("missing", parse_codes(event.new) or None)

    def _sheet_chosen(self, event: Any) -> None:
        self._read_again("sheet", event.new)

    def _overridden(self, option: str, event: Any) -> None:
        self._read_again(option, _OVERRIDES[option][1].get(event.new))

    def _read_again(self, option: str, value: Any) -> None:
        if self._upload is not None and not self._describing:
            options = {
                k: v for k, v in (self._upload.options | {option: value}).items() if v is not None
            }
            if option in ("sheet", "header", "delimiter", "encoding"):  # these rename the columns
                options.pop("kinds", None)
            self._read(replace(self._upload, options=options))

    def _read(self, upload: Upload) -> None:
        self._upload, self._input.error = upload, ""
        work = partial(links.read_file, upload, self._state.upload, self._state.wanted_file)
        self._runner.submit("Reading the file", work, self._open)

    def _open(self, choice: TableChoice) -> None:
        with batch_call_watchers(self._state):
            links.open_file(self._state, choice)
            links.recall(self._state, self._kept)
        self._kept = ""
        self._upload = self._state.upload.table.upload  # a link may have had it read another way
        self._describe()

    def _describe(self) -> None:
        table = self._state.upload and self._state.upload.table
        self._about.object = _FORMATS
        self._problems.object = notices([self._input.error or self._runner.error], "error")
        self._input.label = "Choose another file" if table else "Choose a file"
        self._folded.visible = self._upload is not None
        self._sheet.visible = bool(
            table and table.upload is self._upload and len(table.read.sheets) > 1
        )
        options = self._upload.options if self._upload else {}
        changed = len(options.keys() - {"sheet", "kinds"})
        self._folded.title = _HOW + f" ({changed} set)" * bool(changed)
        self._keep_codes.visible = bool(table and table.read.codes) or "keep_codes" in options
        self._describing = True
        try:
            self._keep_codes.value = bool(options.get("keep_codes"))
            self._missing.value = "; ".join(options.get("missing", ()))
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
                if not self._state.asking:  # the question shows them all
                    # Codes are among the assumptions on Relevance.
                    doubts = [text for text in table.read.doubts if "“not measured”" not in text]
                    self._problems.object += notices(doubts[:3])
                self._sheet.param.update(options=table.read.sheets, value=table.read.sheet)
        finally:
            self._describing = False
