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
from dashboards.ui.components import box, button, download, follow, html, show_only
from dashboards.ui.controls import buttons, tied
from dashboards.ui.markup import notices
from dashboards.ui.material import pmui
from dashboards.views.experiments.caption import file_stem, key_markup
from dashboards.views.experiments.findings import finding
from dashboards.views.experiments.rows import experiment_of, without_studentized
from dashboards.views.spreadsheet import to_csv
from rodeo_core.progress import current_watch

_SIZES = {"Quick": "quick", "Paper size": "paper"}


class ExperimentsScreen(pn.viewable.Viewer):
    """A run goes on while other tabs are open. Quick ones start by themselves."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        state = self._state = workspace.state
        self._runner = workspace.lanes.new()
        # A run measures every estimator, so that hiding one needs no new run.
        self._rows, self._complete = pd.DataFrame(), False
        self._opened: tuple[str, str] | None = None
        self._text, self._status, self._grid = html(css_classes=["lesson"]), html(), FigureGrid()
        switch = pmui.Switch(label="Show our studentized variant", size="small", margin=0)
        self._variant = tied(switch, state, "show_studentized")
        self._size = tied(buttons(_SIZES, width=200), state, "experiment_size")
        self._start = button("Run", self._run, variant="contained")
        self._download = download("Rows as CSV", lambda: to_csv(self._visible(self._rows)))
        self._bar, self._finding, self._key = box(role="toolbar"), html(), html()
        parts = self._text, self._bar, self._finding, self._key, self._grid.view
        self._view = box(*parts, role="stack")
        follow(self._runner, ["status", "error"], self._describe)
        follow(state, ["present"], self._fit_projector)
        follow(state, ["experiment", "experiment_size", "tab"], self._open)
        follow(state, ["show_studentized"], self._redraw)

    def _fit_projector(self) -> None:
        self._grid.fit_projector(self._state.present is not None)

    @property
    def _quick(self) -> bool:
        only_size = EXPERIMENTS[self._state.experiment].paper_size is None
        return only_size or self._state.experiment_size == "quick"

    def _open(self) -> None:
        state = self._state
        if state.tab != "experiments" or self._opened == (state.experiment, state.experiment_size):
            return
        self._opened = state.experiment, state.experiment_size
        experiment, title = EXPERIMENTS[state.experiment], EXPERIMENT_TITLES[state.experiment]
        self._text.object = f"<h1>{title}</h1><p>{experiment.question}</p>"
        controls = {self._variant: experiment.compares, self._size: experiment.paper_size}
        show_only(
            self._bar, {self._status: True, **controls, self._start: True, self._download: True}
        )
        self._runner.drop()
        self._grid.clear()
        self._finding.object, self._complete = "", False
        self._keep(pd.DataFrame())
        if self._quick:
            self._run()

    def _describe(self) -> None:
        experiment = EXPERIMENTS[self._state.experiment]
        size = experiment.quick_size if self._quick else experiment.paper_size
        if self._runner.status == "busy":
            status = "Running"
        elif self._runner.status == "cancelled" or (len(self._rows) and not self._complete):
            status = "Cancelled, so incomplete"
        else:
            status = "Finished" if self._complete else "Press Run; it can take a minute or more"
        self._status.object = notices([self._runner.error], "error") or f"<b>{status}:</b> {size}."
        self._start.disabled = self._runner.status == "busy"
        self._download.disabled = self._rows.empty

    def _run(self) -> None:
        name = self._state.experiment
        work = partial(self._compute, name, self._quick, fair_cores())
        self._finding.object, self._complete = "", False
        self._runner.submit(EXPERIMENT_TITLES[name], work, self._finish)

    def _finish(self, drawn: pd.DataFrame) -> None:
        self._complete = True
        self._describe()
        self._conclude(drawn)

    def _redraw(self) -> None:
        """Show the same rows with or without the variant. A run under way does so itself."""
        if self._rows.empty or (self._runner.status == "busy" and not self._complete):
            return
        self._finding.object = ""
        title = EXPERIMENT_TITLES[self._state.experiment]
        self._runner.submit(title, partial(self._draw, self._rows), self._conclude)

    def _conclude(self, drawn: pd.DataFrame) -> None:
        if not drawn.equals(self._visible(self._rows)):  # the switch moved meanwhile
            self._redraw()
        elif self._complete:
            found = escape(finding(drawn))
            self._finding.object = f"<p class='notice info'><b>Found.</b> {found}</p>"

    def _visible(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows if self._state.show_studentized else without_studentized(rows)

    def _compute(self, name: str, quick: bool, cores: int) -> pd.DataFrame:
        experiment, parts, next_draw = EXPERIMENTS[name], [], time.monotonic() + 1

        def arrived(rows: pd.DataFrame) -> None:
            nonlocal next_draw
            parts.append(rows)
            if (start := time.monotonic()) > next_draw:
                self._draw(pd.concat(parts, ignore_index=True))
                # Drawing must not take the time from the experiment itself.
                next_draw = time.monotonic() + max(2, 5 * (time.monotonic() - start))

        sizes = experiment.quick if quick else {}
        return self._draw(experiment.run(**sizes, on_rows=arrived, n_jobs=cores))

    def _draw(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Runs in the worker's thread, and returns the rows that it drew."""
        from dashboards.views.experiments.rendering import figures  # HoloViews is slow to import

        titles, plots = figures(drawn := self._visible(rows))
        across = 4 if experiment_of(rows) == "reconstructions" else 2
        self._runner.preview(partial(self._keep, rows))
        for title, plot in zip(titles, plots, strict=True):
            current_watch().check()
            self._runner.preview(partial(self._grid.place, title, plot, titles, across))
        return drawn

    def _keep(self, rows: pd.DataFrame) -> None:
        self._rows = rows
        self._key.object = "" if rows.empty else key_markup(rows)
        if not rows.empty:
            self._download.filename = f"{file_stem(rows)}_{self._state.experiment_size}.csv"
        self._describe()

    def __panel__(self) -> pn.Column:
        return self._view
