"""What the Distribution tab shows of two responses."""

from collections.abc import Callable
from functools import partial

from dashboards.screens.distribution.profiler import Profiler
from dashboards.session.fits import Fit
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, html, show_only
from dashboards.ui.markup import notices
from dashboards.ui.plotting import plot_pane
from dashboards.views.captions import law_caption
from dashboards.views.fit_screen import FitScreen
from dashboards.views.law import joint
from dashboards.views.law.joint import Joint, JointPlot, joint_at
from dashboards.views.second_response import WAY_BACK

_SINGLE_ONLY = (
    "The profiler, bounds on y and the check on held-out rows need a single response, so they are "
    "left out."
)


class _Card:
    def __init__(self, of_truth: bool) -> None:
        self._of_truth = of_truth
        self._plot: JointPlot | None = None
        self._title, self._slot, self._table = html(), box(role="plot-slot"), html()
        self.view = box(self._title, self._slot, self._table, role="card half squarish")

    def show(self, result: Joint, anew: bool) -> None:
        self._title.object = joint.heading(result, self._of_truth)
        self._table.object = joint.table(result, self._of_truth)
        if anew or self._plot is None:
            self._plot = JointPlot(result, self._of_truth)
            self._slot.objects = [plot_pane(self._plot.figure)]
        else:
            self._plot.update(result)


class JointView(FitScreen):
    tab = "distribution"
    label = "Estimating the joint density"
    inputs = ("w",)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._shown: Joint | None = None
        self._headline, self._doubts, self._notes = html(), html(), html()
        self._fields, self._cards = Profiler(self.state), box(role="cards")
        self._estimate, self._truth = _Card(of_truth=False), _Card(of_truth=True)
        title = html(markup.title("The point x", "type a value to move it"))
        self._point = box(title, self._fields, self._doubts, role="card part")
        self.start(self._headline, self._point, self._cards, self._notes)

    def suits(self, fit: Fit) -> bool:
        return fit.dataset.has_several_responses

    def prepare(self, fit: Fit) -> Callable[[], Joint | str]:
        if reason := joint.why_not_drawn(fit):
            return lambda: reason
        return partial(joint_at, fit, self.state.w)

    def show(self, result: Joint | str) -> None:
        if isinstance(result, str):
            self._point.visible = self._cards.visible = False
            self._headline.object, self._notes.object = "", notices([result], "info")
            return
        fit, dataset = result.fit, result.fit.dataset
        anew = self._shown is None or self._shown.fit.dataset is not dataset
        self._shown, has_truth = result, result.truth is not None
        answer = f"<p class='headline'>At this x, {joint.answer(result)}.</p>"
        self._headline.object = answer + law_caption(fit, result.point)
        self._fields.show_fields(fit, result.point)
        self._point.visible, self._cards.visible = not dataset.X.empty, True
        self._doubts.object = joint.doubts(result)
        self._estimate.show(result, anew)
        if has_truth:
            self._truth.show(result, anew)
        show_only(self._cards, {self._estimate.view: True, self._truth.view: has_truth})
        self._notes.object = notices(
            [_SINGLE_ONLY + f" {WAY_BACK}" * (not dataset.is_example)], "info"
        )
