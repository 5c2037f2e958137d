"""What stands above every screen: trouble with a link, the data or a fit, and what to do."""

from dataclasses import replace
from functools import cache
from typing import Any

from dashboards.session.datasets import Dataset
from dashboards.session.state import State
from dashboards.session.tables import MOST_PREDICTORS
from dashboards.session.workspace import Workspace
from dashboards.ui.components import assign, box, button, follow, html, show_only
from dashboards.ui.markup import notices
from dashboards.ui.text import duration
from dashboards.views.knobs import in_place_of_the_mean, unseen_tuning


class Banner:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._message, self._button = cache(html), cache(button)  # most visitors see none
        self.view = box(role="toolbar banner")
        follow(workspace, ["f_x_wait", "fit"], self._update)
        follow(
            workspace.state,
            [*State.DATA, *State.TUNING, "wanted_file", "tab", "view", "link_notices"],
            self._update,
        )
        for runner in (workspace.fitting, workspace.chain):
            follow(runner, ["error", "status"], self._update)

    def _dataset(self) -> Dataset | None:
        fit = self._workspace.fit
        current = fit is not None and fit.dataset.request == self._workspace.state.data_request()
        return fit.dataset if current else None

    def _dismiss(self) -> None:
        self._workspace.state.link_notices = []

    def _leave_out_copies(self) -> None:
        state = self._workspace.state
        if (dataset := self._dataset()) is not None and state.table is not None:
            state.choose_roles(state.table.without(dataset.copies))

    def _use_the_first(self) -> None:
        state = self._workspace.state
        if (choice := state.table) is not None:
            state.choose_roles(replace(choice, x=choice.x[:MOST_PREDICTORS]))

    def _update(self) -> None:
        workspace, state = self._workspace, self._workspace.state
        meanwhile = " Until then, the known f_X is shown." * state.knows_f_x
        if state.awaits_response:
            info = ""
        elif state.data_request() is None and state.wanted_file is not None:
            info = f"This link needs the file {state.wanted_file.name}. Choose it in the sidebar."
        elif state.data_request() is None:
            info = (
                "Choose a file in the sidebar. It goes only to the computer that serves this page."
            )
        elif workspace.f_x_wait is not None:
            info = (
                f"Estimating f_X at every row should take about {duration(workspace.f_x_wait)}. "
                f"It is done once for this data.{meanwhile}"
            )
        elif workspace.chain.status != "idle":
            info = f"The estimate of f_X is not ready yet.{meanwhile}"
        else:
            info = ""
        errors = [workspace.fitting.error, workspace.chain.error]
        uses_data = state.needs.data
        # Tuning has its own way back, since a notice here would push its plots down at a click.
        tuning = "" if (state.tab, state.view) == ("explore", "tuning") else unseen_tuning(state)
        infos = [info, in_place_of_the_mean(state), tuning]
        about_data = notices(errors, "error") + notices(infos, "info") if uses_data else ""
        dataset = self._dataset() if uses_data else None
        warnings, copies = (dataset.warnings, dataset.copies) if dataset else ((), ())
        if message := notices([*state.link_notices, *warnings]) + about_data:
            assign(self._message(), object=message)
            offers_f_x = uses_data and workspace.f_x_wait is not None
            parts = [self._message(), *self._buttons(len(copies), offers_f_x, bool(tuning))]
            show_only(self.view, dict.fromkeys(parts, True))
        assign(self.view, visible=bool(message))

    def _buttons(self, copies: int, offers_f_x: bool, tuned: bool) -> list[Any]:
        workspace, state = self._workspace, self._workspace.state
        leave = "Leave them out" if copies > 1 else "Leave it out"
        refused = state.needs.data and workspace.fitting.error
        too_wide = refused and state.table and len(state.table.x) > MOST_PREDICTORS
        offers = [
            (too_wide, f"Use the first {MOST_PREDICTORS}", self._use_the_first, "outlined"),
            (state.link_notices, "Dismiss", self._dismiss, "outlined"),
            (copies, leave, self._leave_out_copies, "contained"),
            (offers_f_x, "Estimate f_X", workspace.start_chain, "contained"),
            (tuned, "Back to automatic", state.reset_tuning, "outlined"),
        ]
        return [self._button(text, act, variant=look) for due, text, act, look in offers if due]
