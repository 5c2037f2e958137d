"""The Data tab: what was read, what each column is, and what was left out."""

from functools import partial

import pandas as pd
import panel as pn

from dashboards.session.state import ROW_LIMITS, State
from dashboards.session.tables import TableChoice, with_kinds
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, follow, html, on_edit
from dashboards.ui.controls import picker, select, tied
from dashboards.ui.markup import notices
from dashboards.ui.text import cell
from dashboards.views.preview import MOST_COLUMNS, preview
from rodeo_core.clocks import form_of

_PREVIEW_ROWS = 12
_KINDS = {
    "number": "number", "category": "category", "date": "date",
    "time": "time of day", "duration": "duration",
}  # fmt: skip
_DETECT = "as detected"


class DataScreen(pn.viewable.Viewer):
    """Unlike the other screens it needs no fit, since it must explain why there is none."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._state = workspace, workspace.state
        self._notes, self._preview, self._columns = html(), html(), html()
        limits = {f"{limit:,}": limit for limit in ROW_LIMITS}
        self._limit = select(
            "Use at most (rows)", limits, sizing_mode=None, width=170, margin=(8, 0)
        )
        tied(self._limit, self._state, "max_rows")
        self._reader, self._problem = workspace.lanes.new(), html()
        self._column = picker("Column", width=200)
        self._kind = picker("Read it as", {_DETECT: _DETECT} | {v: k for k, v in _KINDS.items()})
        self._column.param.watch(lambda _: self._show_kind(), "value")
        on_edit(self._kind, self._set_kind, self._change_kind)
        follow(self._reader, ["error"], self._show_kind)
        follow(self._state, [*State.DATA, "tab"], self._update)
        follow(workspace, ["fit"], self._update)

    def _set_kind(self) -> str:
        choice = self._state.table
        return choice.table.read.kinds.get(self._column.value, _DETECT) if choice else _DETECT

    def _show_kind(self) -> None:
        self._kind.value = self._set_kind()
        self._problem.object = notices([self._reader.error], "error")

    def _change_kind(self, kind: str) -> None:
        choice, name = self._state.table, self._column.value
        if choice is None:
            return

        def show(changed: TableChoice) -> None:
            if self._state.table == choice:
                self._state.choose_kinds(changed, name)

        self._reader.submit("Reading the file", partial(_with_kind, choice, name, kind), show)

    def _update(self) -> None:
        if self._state.tab != "data":
            return
        choice, fit = self._state.table, self._workspace.fit
        self._limit.visible = choice is not None and len(choice.table.read.frame) > ROW_LIMITS[0]
        notes = [*(choice.notes if choice else ()), *(fit.dataset.notes if fit else ())]
        doubts = choice.table.read.doubts if choice else []
        self._notes.object = markup.title("Notes", "everything skipped, converted or guessed") + (
            notices(doubts) + notices([note for note in notes if note not in doubts], "info")
            or "<p>Nothing was skipped or converted.</p>"
        )
        if choice is not None:
            frame = choice.table.read.frame
        else:
            frame = pd.concat([fit.dataset.X, fit.dataset.Y], axis=1) if fit else pd.DataFrame()
        self._preview.object = preview(frame, _PREVIEW_ROWS, rounded=choice is None)
        names = list(frame.columns[:MOST_COLUMNS]) if choice else []
        shown = self._column.value if self._column.value in names else next(iter(names), None)
        self._column.param.update(options=names, value=shown, visible=bool(names))
        self._kind.visible = bool(names)
        self._show_kind()
        self._columns.object = (
            _columns(choice) if choice else "<p>An example's columns are all numbers.</p>"
        )

    def __panel__(self) -> pn.Column:
        return box(
            box(self._notes, self._limit, role="card"),
            box(self._preview, role="card"),
            box(
                box(html(markup.title("Columns")), self._column, self._kind, role="toolbar"),
                self._problem,
                self._columns,
                role="card spaced",
            ),
            role="stack",
        )


def _with_kind(choice: TableChoice, name: str, kind: str) -> TableChoice:
    kinds = choice.table.read.kinds | {name: kind}
    changed = with_kinds(choice, {c: k for c, k in kinds.items() if k != _DETECT})
    if name in choice.y and not choice.guessed and (why := changed.table.not_responses.get(name)):
        raise ValueError(f"{name} could then not be y: {why}. Choose another response first.")
    if len(changed.y) < len(choice.y):
        raise ValueError(
            f"{name} could then not be one of two responses. Choose a single one first."
        )
    return changed


def _columns(choice: TableChoice) -> str:
    table, rows = choice.table, []
    roles = {"response": choice.y, "predictor": choice.x, "group": choice.group}
    for name, values in table.read.frame.iloc[:, :MOST_COLUMNS].items():
        role = next((role for role, names in roles.items() if name in names), "not used")
        if table.kinds[name] == "category":
            span = f"{values.nunique():,} levels"
        else:
            span = f"{cell(values.min())} to {cell(values.max())}" if values.notna().any() else ""
        scale = "log" if name in choice.log else "skewed: try a log scale" * (name in table.skewed)
        missing, unfit = f"{values.isna().sum():,}", table.not_responses.get(name, "")
        rows.append(
            [name, _KINDS[form_of(values) or table.kinds[name]], role, span, missing, scale, unfit]
        )
    header = ["Column", "Kind", "Role", "Values", "Missing", "Scale", "Cannot be y because"]
    return markup.table(header, rows, "wrapping")
