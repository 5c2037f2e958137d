"""The lessons' walks."""

from typing import Any

import numpy as np

from dashboards.ui import charts
from dashboards.ui.charts import Spec
from dashboards.ui.text import number
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from dashboards.views.walk.landscape import landscape_scene, survey
from dashboards.views.walk.results import Exploration, explore
from dashboards.views.walk.scene import scene

TOO_EARLY = {"d1": 2, "w": {"y": 1.0}, "walk": "direct", "view": "landscape", "focus": "y"}
CASES: dict[str, dict[str, Any]] = {
    "An edge": {"example": "c", "w": {"x2": 0.95}},
    "Eight x's": {"d1": 8},
    "Straight": {"n": 20_000, "w": {"x1": 0.6}},
    "A bend": {"n": 20_000},
}
_CAUSES = {
    "An edge": "The empty part of x2's window pulls the estimate down, so x2 fires and narrows.",
    "Eight x's": "The emergency stop looks at all nine bandwidths multiplied together (three are "
    "drawn). That is too small at once, so x1 and y fire but may not narrow.",
    "Straight": "Inside its grey window, the slice along x1 is a straight slope, whose high side "
    "cancels its low side. So x1 starts quiet and never narrows, although it matters.",
    "A bend": "The same rows, with w where the slice bends. Nothing cancels, and x1 narrows.",
}
START = 0.34  # the paper's h₀ for three columns of 100,000 rows


def _walk(**settings: Any) -> tuple[Exploration, Spec]:
    fit, link = example(**{"d1": 2} | settings)
    result = explore(fit, settings.get("w", {}), [0, 1, fit.dataset.X.shape[1]])
    return result, {"link": link, "truth": number(result.true_value or 0, 3)}


def _fixed(drawn: Spec, **more: Any) -> Spec:
    """With a w that cannot be dragged."""
    for part in filter(None, [*drawn["columns"], drawn["rows"]]):
        del part["stops"]
    return drawn | more


def _last_reverse_step(result: Exploration) -> int:
    return sum(step.phase == "reverse" for step in result.trace.steps)


def reverse(seed: int) -> Spec:
    result, frame = _walk(seed=seed)
    last = _last_reverse_step(result)
    drawn = _fixed(scene(result, [0]), last=last, complete=True, sliceless=True)
    return frame | {"walk": drawn, "formula": formulas.reverse_step(result)}


def direct(n: int) -> Spec:
    result, frame = _walk(n=n, h0=START)
    drawn = _fixed(scene(result), first=_last_reverse_step(result))
    return frame | {"walk": drawn, "formula": formulas.direct_step(result)}


def both(walk: str) -> Spec:
    result, frame = _walk(**TOO_EARLY | {"walk": walk})
    landscape = landscape_scene(result, survey(result, "y"))
    curve = landscape["plot"]["layers"]["curve"]["data"]
    dip = np.where(curve["x"] > result.fit.estimator.retuned(walk="revdir").h0_, curve["y"], np.inf)
    if dip.min() < 1:
        at = [curve["x"][dip.argmin()]], [dip.min()], ["the dip"]
        landscape["plot"]["layers"]["dip"] = charts.words(*at, text_align="center", y_offset=24)
    drawn = _fixed(scene(result, [0], with_rows=False), landscape=landscape, complete=True)
    return frame | {"walk": drawn}


def tuning(a: float, beta: float, h0: float) -> Spec:
    result, frame = _walk(a=a, beta=beta, h0=h0)
    drawn = _fixed(scene(result, with_rows=False))
    return frame | {"walk": drawn, "formula": formulas.tuning(result)}


def failure(case: str) -> Spec:
    result, frame = _walk(**CASES[case])
    drawn = _fixed(scene(result), secret=True)
    return frame | {"walk": drawn, "cause": _CAUSES[case], "formula": formulas.room(result)}
