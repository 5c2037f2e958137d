"""The screen of the Export tab."""

from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn

from dashboards.screens.export.predictions import PredictionsView
from dashboards.session.fits import Fit
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, download, follow, html, show_only
from dashboards.ui.markup import notices
from dashboards.views.fit_screen import FitScreen
from dashboards.views.report.document import report
from dashboards.views.report.findings import Findings, gather
from dashboards.views.report.snippet import script
from dashboards.views.spreadsheet import to_csv

_TABLES = {
    "relevance": "Each column's finding and effect, and the shares of its four endings.",
    "bandwidths": "The map: every column's bandwidth and ending at each row walked.",
    "slices": "The slices through w, with standard errors and bandwidths.",
    "walk": "Every step of the walk at w, and how each column ended.",
    "distribution": "The density and CDF of y at w's x.",
    "joint": "The joint density of the two responses at w's x.",
    "probabilities": "The probability of each value of y at w's x.",
    "draws": "1,000 random draws of y at that x.",
}


class FilesView(FitScreen):
    tab = "export"
    label = "Gathering the results"
    inputs = ("w", "y_low", "y_high", "level", "law", "along")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._findings: Findings
        self._script, self._omissions = html(), html()
        whole = download(
            "report.html", lambda: report(self._findings).encode(), variant="contained"
        )
        tables = {name: download(f"{name}.csv", partial(self._csv, name)) for name in _TABLES}
        self._rows = {name: _offer(_TABLES[name], file) for name, file in tables.items()}
        code = download("reproduce.py", lambda: script(self._findings).encode())
        self.only_when_fresh = [whole, code, *tables.values()]
        files = box(
            html(markup.title("Report")),
            _offer(
                "Findings in plain words, plots and the method. It opens offline.",
                whole,
            ),
            html("<br>" + markup.title("Tables", "as CSV")),
            *self._rows.values(),
            self._omissions,
            role="card half spaced",
        )
        title = html(markup.title("Python", "reproduces the numbers on screen"))
        python = box(box(title, code, role="toolbar"), self._script, role="card half spaced")
        # They join the page with the first result: a button can miss being enabled as it is drawn.
        self._cards, self._area = [files, python], box(role="cards short")
        self.start(self._area)

    def prepare(self, fit: Fit) -> Callable[[], Findings]:
        state = self.state
        return partial(
            gather,
            fit,
            state.w,
            state.leave_out,
            state.bounds,
            state.level,
            state.pooled,
            state.along,
        )

    def show(self, result: Findings) -> None:
        self._findings, tables = result, result.tables()
        for name, row in self._rows.items():
            row.visible = name in tables
        self._omissions.object = notices(result.omissions, "info")
        self._script.object = f"<pre>{escape(script(result))}</pre>"
        show_only(self._area, dict.fromkeys(self._cards, True))

    def _csv(self, name: str) -> bytes:
        return to_csv(self._findings.tables()[name])


class ExportScreen(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        state, predictions = workspace.state, box(PredictionsView(workspace), role="part")
        follow(
            state, ["source"], lambda: predictions.param.update(visible=state.source != "example")
        )
        self._view = box(predictions, FilesView(workspace), role="stack")

    def __panel__(self) -> pn.Column:
        return self._view


def _offer(about: str, file: pn.viewable.Viewable) -> pn.Column:
    return box(html(about), file, role="toolbar")
