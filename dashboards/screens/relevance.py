"""The Relevance tab."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import panel_material_ui as pmui

from dashboards.session.fits import Fit
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, button, html, notices
from dashboards.ui.controls import FocusPicker, tied
from dashboards.ui.plotting import plot_pane
from dashboards.views.fit_screen import FitScreen
from dashboards.views.relevance import plots, ranking
from dashboards.views.relevance.results import ESTIMATORS, Found, find_relevance

_PAPER_ON_TABLES = (
    "At ordinary table sizes the paper's estimator cannot tell relevant columns from irrelevant "
    "ones. Switch to Studentized for an answer you can use."
)


class RelevanceScreen(FitScreen):
    tab = "relevance"
    label = "Walking at 200 rows"
    inputs = ("focus",)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._headline, self._ranking, self._truth = html(), html(), html()
        decoys = tied(pmui.Switch(label="Show decoys", margin=0), self.state, "decoys")
        self.state.param.watch(self._show_ranking, "decoys")
        self._keep = button("Keep only the relevant columns", self._keep_relevant)
        self._along = FocusPicker(self.state, "Column")
        self._map, self._where = box(role="part"), box(role="plot-slot")
        where_title = markup.title("Where it matters", "dots are rows; grey bars, their medians")
        map_title = markup.title("Map of bandwidths", "click a row, here or below, to see its walk")
        self.start(
            box(self._headline, decoys, self._keep, role="toolbar"),
            box(
                box(self._ranking, self._truth, role="card half"),
                box(
                    html(map_title + plots.KEY),
                    self._map,
                    box(html(where_title), self._along.widget, role="toolbar"),
                    self._where,
                    role="card half",
                ),
                role="cards",
            ),
        )

    def prepare(self, fit: Fit) -> Callable[[], Found]:
        return partial(find_relevance, fit)

    def show(self, result: Found) -> None:
        self._fit, maps = result
        dataset, kind = self._fit.dataset, self._fit.tuning.estimator
        self._found = maps[kind]
        self._headline.object = f"<p class='headline'>{ranking.headline(self._found, dataset)}</p>"
        if dataset.truth:
            aside = "your tuning for the chosen estimator, the defaults for the other"
            named = {ESTIMATORS[k]: found for k, found in maps.items()}
            self._truth.object = "<br>" + markup.title("Against the truth", aside)
            self._truth.object += ranking.against_truth(named, dataset)
        else:
            self._truth.object = notices([_PAPER_ON_TABLES] * (kind == "paper"))
        self._keep.visible = dataset.truth is None
        self._keep.disabled = len(self._relevant()) in (0, dataset.X.shape[1])
        self._show_ranking()
        self._show_plots()

    def _relevant(self) -> list[str]:
        return list(self._found.table.query("verdict == 'relevant'").index)

    def _show_ranking(self, *_: Any) -> None:
        self._ranking.object = (
            markup.title("Ranking", "a column matters at a row if the walk there narrows it")
            + ranking.ranking(self._found, self._fit.dataset, self.state.decoys)
            + f"<p class='muted'>{ranking.CAVEATS}</p>"
        )

    def _show_plots(self) -> None:
        names, dataset = list(self._found.table.index), self._fit.dataset
        name = self.state.focus if self.state.focus in names else names[0]
        self._along.offer(names, name)
        column = self._fit.estimator.columns_[dataset.names.index(name)]
        along = plots.along_column(self._found, column, dataset.colours[name], self._open_row)
        self._map.objects = [plot_pane(plots.bandwidth_map(self._found, name, self._open_row))]
        self._where.objects = [plot_pane(along)]

    def _open_row(self, row: int) -> None:
        self.state.param.update(
            w=self._fit.dataset.row(row),
            leave_out=row,
            walk="revdir",
            detrend=False,
            step=None,
            tab="explore",
        )

    def _keep_relevant(self) -> None:
        if (choice := self.state.table) is not None:
            kept = tuple(name for name in choice.x if name in self._relevant())
            # Other columns would make another row the default, so w is pinned where it is.
            fit = self.workspace.fit
            point = fit.dataset.point(self.state.w) if fit else self.state.w
            self.state.choose_roles(replace(choice, x=kept))
            self.state.w = point
