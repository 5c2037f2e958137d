"""The Experiments tab."""

import time
from functools import partial
from html import escape

import pandas as pd
import panel as pn

from dashboards.screens.experiments.catalogue import EXPERIMENTS
from dashboards.screens.experiments.grid import FigureGrid
from dashboards.session.runner import fair_cores
from dashboards.session.state import EXPERIMENT_TITLES
from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, button, download, follow, html
from dashboards.ui.controls import buttons, tied
from dashboards.ui.markup import notices
from dashboards.views.experiments.findings import finding
from dashboards.views.experiments.keys import key
from dashboards.views.spreadsheet import to_csv
from rodeo_core.progress import current_watch

_SIZES = {"Quick": "quick", "Paper size": "paper"}


class ExperimentsScreen(pn.viewable.Viewer):
    """A run goes on while other tabs are open. Quick ones start by themselves."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._state, self._runner = workspace.state, workspace.lanes.new()
        self._rows = pd.DataFrame()
        self._shown: tuple[str, str] | None = None
        self._text, self._status, self._grid = html(css_classes=["lesson"]), html(), FigureGrid()
        size = tied(buttons(_SIZES, width=200), self._state, "experiment_size")
        self._start = button("Run", self._run, variant="contained")
        self._download = download("experiment.csv", lambda: to_csv(self._rows))
        bar = box(self._status, size, self._start, self._download, role="toolbar")
        self._finding, self._key = html(), html()
        self._view = box(self._text, bar, self._finding, self._key, self._grid.view, role="stack")
        follow(self._runner, ["status", "error"], self._describe)
        follow(self._state, ["present"], self._fit_projector)
        follow(self._state, ["experiment", "experiment_size", "tab"], self._open)

    def _fit_projector(self) -> None:
        self._grid.fit_projector(self._state.present is not None)

    def _open(self) -> None:
        state = self._state
        if state.tab != "experiments" or self._shown == (state.experiment, state.experiment_size):
            return
        self._shown = state.experiment, state.experiment_size
        experiment = EXPERIMENTS[state.experiment]
        title = EXPERIMENT_TITLES[state.experiment]
        self._text.object = f"<h1>{title}</h1><p>{experiment.question}</p>"
        self._runner.drop()
        self._grid.clear()
        self._finding.object = ""
        self._keep(pd.DataFrame())
        if state.experiment_size == "quick":
            self._run()

    def _describe(self) -> None:
        quick, paper = EXPERIMENTS[self._state.experiment].sizes
        size = quick if self._state.experiment_size == "quick" else paper
        status = {"busy": "Running", "cancelled": "Cancelled, so incomplete"}.get(
            self._runner.status,
            "Finished" if len(self._rows) else "Press Run; it can take a minute or more",
        )
        self._status.object = notices([self._runner.error], "error") or f"<b>{status}:</b> {size}."
        self._start.disabled = self._runner.status == "busy"
        self._download.disabled = self._rows.empty

    def _run(self) -> None:
        name, size = self._state.experiment, self._state.experiment_size
        work = partial(self._compute, name, size, fair_cores())
        self._finding.object = ""
        self._runner.submit(EXPERIMENT_TITLES[name], work, self._conclude)

    def _conclude(self, rows: pd.DataFrame) -> None:
        self._keep(rows)
        self._finding.object = f"<p class='notice info'><b>Found.</b> {escape(finding(rows))}</p>"

    def _compute(self, name: str, size: str, cores: int) -> pd.DataFrame:
        experiment, parts, next_draw = EXPERIMENTS[name], [], time.monotonic() + 1

        def arrived(rows: pd.DataFrame) -> None:
            nonlocal next_draw
            parts.append(rows)
            if (start := time.monotonic()) > next_draw:
                self._draw(name, pd.concat(parts, ignore_index=True))
                # Drawing must not take the time from the experiment itself.
                next_draw = time.monotonic() + max(2, 5 * (time.monotonic() - start))

        sizes = experiment.quick if size == "quick" else {}
        rows = experiment.run(**sizes, on_rows=arrived, n_jobs=cores)
        self._draw(name, rows)
        return rows

    def _draw(self, name: str, rows: pd.DataFrame) -> None:
        """Runs in the worker's thread."""
        from dashboards.views.experiments.rendering import (
            figures,  # HoloViews is slow to import
        )

        titles, plots = figures(rows)
        across = 4 if name == "reconstructions" else 2
        self._runner.preview(partial(self._keep, rows))
        for title, plot in zip(titles, plots, strict=True):
            current_watch().check()
            self._runner.preview(partial(self._grid.place, title, plot, titles, across))

    def _keep(self, rows: pd.DataFrame) -> None:
        self._rows = rows
        self._key.object = "" if rows.empty else f"<p class='muted'>{escape(key(rows))}</p>"
        self._describe()

    def __panel__(self) -> pn.Column:
        return self._view
