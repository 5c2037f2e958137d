"""What stands above every screen: trouble with a link or a fit, and the offer to estimate f_X."""

import panel as pn

from dashboards.session.workspace import Workspace
from dashboards.ui.components import box, button, follow, html, notices, show_only
from dashboards.ui.text import duration


class Banner(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._message = html()
        self._start = button("Estimate f_X", workspace.start_chain, variant="contained")
        self._dismiss = button("Dismiss", lambda: workspace.state.param.update(link_notices=[]))
        self._view = box(role="toolbar banner")
        follow(workspace, ["f_x_wait"], self._update)
        follow(
            workspace.state,
            ["source", "upload", "wanted_file", "tab", "link_notices"],
            self._update,
        )
        for runner in (workspace.fitting, workspace.chain):
            follow(runner, ["error", "status"], self._update)

    def _update(self) -> None:
        workspace, state = self._workspace, self._workspace.state
        meanwhile = " Until then, the known f_X is shown." if state.source == "example" else ""
        if state.data_request() is None and state.wanted_file is not None:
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
        uses_data = state.tab not in ("learn", "experiments")
        about_data = notices(errors, "error") + notices([info], "info") if uses_data else ""
        self._message.object = notices(state.link_notices) + about_data
        offer = uses_data and workspace.f_x_wait is not None
        show_only(
            self._view, {self._message: True, self._dismiss: state.link_notices, self._start: offer}
        )
        self._view.visible = bool(self._message.object)

    def __panel__(self) -> pn.Column:
        return self._view
