"""The Data tab: what was read, what each column is, and what was left out."""

import pandas as pd
import panel as pn

from dashboards.session.state import ROW_LIMITS, State
from dashboards.session.tables import TableChoice
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, follow, html, notices
from dashboards.ui.controls import select, tied
from dashboards.ui.text import cell
from dashboards.views.preview import MOST_COLUMNS, preview

_PREVIEW_ROWS = 12
_KINDS = {"number": "number", "date": "date, as days", "category": "category"}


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
        follow(self._state, [*State.DATA, "tab"], self._update)
        follow(workspace, ["fit"], self._update)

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
        self._columns.object = markup.title("Columns") + (
            _columns(choice) if choice else "<p>An example's columns are all numbers.</p>"
        )

    def __panel__(self) -> pn.Column:
        return box(
            box(self._notes, self._limit, role="card"),
            box(self._preview, role="card"),
            box(self._columns, role="card"),
            role="stack",
        )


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
        rows.append([name, _KINDS[table.kinds[name]], role, span, missing, scale, unfit])
    header = ["Column", "Type", "Role", "Values", "Missing", "Scale", "Cannot be y because"]
    return markup.table(header, rows, "wrapping")
