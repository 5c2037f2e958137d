"""The lessons' walks."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dashboards.ui import charts, markup
from dashboards.ui.charts import Spec
from dashboards.ui.text import number
from dashboards.views.glossary import WALK_NAMES
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from dashboards.views.walk.landscape import landscape_scene
from dashboards.views.walk.notes import against_the_ideal
from dashboards.views.walk.results import Exploration, every_walk, explore
from dashboards.views.walk.scene import scene

TOO_EARLY = {"d1": 2, "w": {"y": 1.0}, "walk": "direct", "view": "landscape", "focus": "y"}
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


def _with_the_ideal(result: Exploration, steps: list[int] | None = None) -> Spec:
    drawn = scene(result, steps, with_rows=False)
    notes = against_the_ideal(result.fit, result.point, result.trace)
    for column in drawn["columns"]:
        column["note"] = notes[column["name"]]
    return drawn


def _last_reverse_step(result: Exploration) -> int:
    return sum(step.phase == "reverse" for step in result.trace.steps)


def _by_step(formula: Callable[[Exploration, int], str], result: Exploration) -> Spec:
    """Its numbers follow the player."""
    each = [formula(result, step) for step in range(len(result.trace.steps))]
    return {"formula": each[-1], "formulas": each}


def reverse(seed: int) -> Spec:
    result, frame = _walk(seed=seed)
    last = _last_reverse_step(result)
    drawn = _fixed(scene(result, [0]), last=last, complete=True, sliceless=True)
    return frame | {"walk": drawn} | _by_step(formulas.reverse_step, result)


def direct(n: int) -> Spec:
    """Every n starts where the Reverse step's lesson did, so that only λ differs."""
    result, frame = _walk(n=n, h0=example(d1=2)[0].estimator.h0_)
    drawn = _fixed(_with_the_ideal(result), first=_last_reverse_step(result))
    return frame | {"walk": drawn} | _by_step(formulas.direct_step, result)


def both(walk: str, beta: float) -> Spec:
    result, frame = _walk(**TOO_EARLY | {"walk": walk, "beta": beta})
    landscape = landscape_scene(result, "y") | _three_walks(result)
    curve = landscape["plot"]["layers"]["curve"]["data"]
    dip = np.where(curve["x"] > result.fit.estimator.retuned(walk="revdir").h0_, curve["y"], np.inf)
    if dip.min() < 1:
        at = [curve["x"][dip.argmin()]], [dip.min()], ["the dip"]
        landscape["plot"]["layers"]["dip"] = charts.words(
            *at, text_align="right", text_baseline="middle", x_offset=-8
        )
    landscape["plot"]["key"] = "dots: the steps"
    drawn = _fixed(_with_the_ideal(result, [0]), landscape=landscape, complete=True)
    for column in drawn["columns"]:
        column["standings"] = None  # the path shows each start, and the plots need the room
    return frame | {"walk": drawn}


def _three_walks(result: Exploration) -> Spec:
    """Steps are counted as the player counts them."""
    walks = every_walk(result)
    rows = [
        [
            WALK_NAMES[name],
            number(walk.estimate, 3),
            len(walk.steps) - 1,
            number(walk.bandwidth[-1]),
        ]
        for name, walk in walks.items()
    ]
    direct, revdir = (walks[name].bandwidth[-1] for name in ("direct", "revdir"))
    outcome = "stops in the dip" if direct > 2 * revdir else "steps over the dip"
    return {
        "table": markup.table(["Walk", "Estimate", "Steps", "h of y"], rows),
        "finding": f"With β = {result.fit.estimator.beta:g}, Direct {outcome}.",
    }


def tuning(a: float, beta: float, h0: float) -> Spec:
    result, frame = _walk(a=a, beta=beta, h0=h0)
    drawn = _fixed(_with_the_ideal(result))
    return frame | {"walk": drawn, "formula": formulas.tuning(result)}
