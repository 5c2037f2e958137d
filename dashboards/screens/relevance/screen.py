"""The Relevance tab."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from param.parameterized import batch_call_watchers

from dashboards.screens.relevance.assumption_list import AssumptionList
from dashboards.session.datasets import Dataset
from dashboards.session.fits import Fit
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, button, follow, html, show_only
from dashboards.ui.controls import FocusPicker, tied
from dashboards.ui.markup import notices
from dashboards.ui.material import pmui
from dashboards.ui.plotting import plot_pane
from dashboards.ui.resources import styles
from dashboards.views.captions import as_markup, caption_of
from dashboards.views.fit_screen import FitScreen
from dashboards.views.knobs import TUNING_KNOBS, sidebar_tunes, tuning_knob
from dashboards.views.relevance import plots, ranking, sentences
from dashboards.views.relevance.effects import effects_plot
from dashboards.views.relevance.results import (
    Found,
    confirm,
    find_relevance,
    find_shares,
    response_of,
)

_TESTING = "Testing which columns matter…"
_STOPPED = "No verdicts: the test was stopped."
_TUNING_ON_TABLES = "by the walks; their tuning changes nothing above"


def _effects(found: Found) -> str:
    if found.twins is None:
        return ""
    title = markup.title("Effects", hint="click a column for the picture behind its finding")
    title += as_markup(caption_of(found.fit, pooled=True))
    return title + effects_plot(found.twins, response_of(found.fit), found.pairs)


class RelevanceScreen(FitScreen):
    """The shares arrive first. The tests follow in a lane of their own, and dim nothing."""

    tab = "relevance"
    label = "Walking at 200 rows"
    inputs = ("focus",)
    unsuited = (
        "This tab tells which predictors matter, and there are none. Add some in the sidebar, "
        "or see the density of y alone on Explore."
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._found: Found | None = None
        self._tester = workspace.lanes.new()
        self._headline, self._ranking, self._truth = html(), html(), html()
        self._assumptions = AssumptionList(workspace)
        decoys = tied(pmui.Switch(label="Show decoys", margin=0), self.state, "decoys")
        self.state.param.watch(self._show_verdicts, "decoys")
        self._keep = button("Keep only the relevant columns", self._keep_relevant, disabled=True)
        self._along = FocusPicker(self.state, "Column")
        self._map, self._where = box(role="part"), box(role="plot-slot")
        self._effects = html(stylesheets=styles("effects"))
        self._effects_card = box(self._effects, role="card part")
        self._walks_title, self._knobs = html(), box(role="presenter knobs")
        self._tuners = [tuning_knob(workspace, name) for name in TUNING_KNOBS]
        where_title = markup.title("Along one column", "bars are medians")
        map_title = markup.title("Map of bandwidths", hint="click a row to see its walk")
        self._walks = box(
            box(
                box(self._walks_title, decoys, role="toolbar"),
                self._knobs,
                self._ranking,
                self._truth,
                role="card major",
            ),
            box(
                html(map_title + plots.DEPTH),
                self._map,
                box(html(where_title), self._along.widget, role="toolbar"),
                self._where,
                role="card minor",
            ),
            role="cards",
        )
        self._parts = box(role="stack")
        follow(self.state, ["source", "estimator", "tab"], self._arrange)
        answer = box(self._headline, self._keep, role="toolbar")
        self.start(answer, self._assumptions.view, self._parts)
        follow(self._tester, ["status", "error"], self._show_verdicts)
        follow(self.state, ["tab", *self.state.DATA], self._test_if_due)

    def _arrange(self) -> None:
        """A table leads with its effects, and has the tuning beside the walks that it changes."""
        if not self.is_open:
            return
        parts, on_example = [self._effects_card, self._walks], self.state.source == "example"
        show_only(self._parts, dict.fromkeys(parts[::-1] if on_example else parts, True))
        show_only(self._knobs, dict.fromkeys(self._tuners, not sidebar_tunes(self.state)))

    def suits(self, fit: Fit) -> bool:
        return fit.dataset.X.shape[1] > 0

    def prepare(self, fit: Fit) -> Callable[[], Found]:
        # The twins' result outlives a change of tuning, so the verdicts need not leave the screen.
        last = self._found
        tested = (
            last is not None
            and last.twins is not None
            and last.fit.dataset is fit.dataset
            and (fit.judges_pooled or last.fit.method is fit.method)
        )
        return partial(find_relevance if tested else find_shares, fit)

    def show(self, result: Found) -> None:
        last = self._found
        if last is not None and last.fit is result.fit and result.twins is None:
            result = last  # the test may have ended meanwhile
        self._found = result
        self._test_if_due()
        self._show_verdicts()
        self._show_plots(result)

    def _of_this_data(self) -> Found | None:
        found = self._found
        return found if found and found.fit.dataset.request == self.state.data_request() else None

    def _test_if_due(self) -> None:
        found = self._of_this_data()
        if found is None or found.twins is not None or self.state.tab != self.tab:
            self._tester.drop()
        elif self._tester.status == "idle":
            label = "Testing each column"
            self._tester.submit(label, partial(confirm, found), self._take_verdicts)

    def _take_verdicts(self, tested: Found) -> None:
        if self._found is not None and tested.fit is self._found.fit:
            self.show(tested)
        else:  # the tuning has changed since
            self._test_if_due()

    def _show_verdicts(self, *_: Any) -> None:
        if (found := self._found) is None:
            return
        dataset, final = found.fit.dataset, found.final
        stopped = self._tester.status == "cancelled" or bool(self._tester.error)
        awaited = "not tested" if stopped else "testing…"
        waiting = f"<p class='headline'>{_STOPPED if stopped else _TESTING}</p>"
        headline = ranking.headline(final, found.fit) if final else waiting
        caption = as_markup(caption_of(found.fit))
        self._headline.object = headline + notices([self._tester.error], "error") + caption
        self._assumptions.show(dataset, final)
        self._effects_card.visible = found.twins is not None
        self._effects.object = _effects(found)

        if not dataset.is_example:
            self._walks_title.object = markup.title("Where it matters", _TUNING_ON_TABLES)
        else:
            order = (
                "how much each helps to predict" if found.shown.cut else "share of rows narrowed"
            )
            self._walks_title.object = markup.title("Ranking", f"by {order}")
        self._ranking.object = ranking.ranking(
            found.shown, dataset, self.state.decoys, "" if final else awaited
        ) + (ranking.method(final, found.fit) if final else "")
        if dataset.truth:
            aside = "your tuning for the chosen estimator, the defaults for the other"
            if len(found.walks) == 1:
                aside = "the paper's walks are left out: they need f_X, and it is not known"
            title = markup.title("Against the truth", aside)
            self._truth.object = f"<br>{title}{ranking.against_truth(found, awaited)}"
        else:
            warning = found.fit.method.words.shares_on_tables
            self._truth.object = notices([warning] * (not dataset.is_example))
        self._keep.visible = not dataset.is_example
        self._keep.disabled = len(self._relevant()) in (0, dataset.X.shape[1])

    def _relevant(self) -> list[str]:
        """By the final verdicts on the data that is chosen now."""
        found = self._of_this_data()
        return sentences.relevant_columns(found.final) if found and found.final else []

    def _show_plots(self, found: Found) -> None:
        shown, dataset = found.shown, found.fit.dataset
        names, open_row = list(shown.table.index), partial(self._open_row, dataset)
        name = self.state.focus if self.state.focus in names else names[0]
        self._along.offer(names, name)
        column = found.fit.estimator.columns_[dataset.names.index(name)]
        along = plots.along_column(shown, column, dataset.colours[name], open_row)
        self._map.objects = [plot_pane(plots.bandwidth_map(shown, name, dataset.colours, open_row))]
        self._where.objects = [plot_pane(along)]

    def _open_row(self, dataset: Dataset, row: int) -> None:
        self.state.param.update(
            w=dataset.row(row),
            leave_out=row,
            walk="revdir",
            detrend=False,
            step=None,
            tab="explore",
        )

    def _keep_relevant(self) -> None:
        if (choice := self.state.table) is not None and (relevant := self._relevant()):
            kept = tuple(name for name in choice.x if name in relevant)
            # Other columns would make another row the default, so w is pinned where it is.
            fit = self.workspace.fit
            point = fit.dataset.point(self.state.w) if fit else self.state.w
            final = self._found and self._found.final
            grouped = bool(final and final.questions)
            with batch_call_watchers(self.state):
                self.state.choose_roles(replace(choice, x=kept))
                self.state.param.update(w=point, lost_groups=self.state.lost_groups or grouped)
