"""On an example: the walks' verdicts that go against the model, but with the ideal bandwidths."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui.text import listing
from dashboards.views.relevance.shares import readings
from dashboards.views.walk.ideal import has_ideal, ideal_at
from rodeo_core.progress import in_portions

_ROWS = 6  # per column. The ideal takes a tenth of a second at each.


class Justified(NamedTuple):
    ending: str
    reason: str


def justified(fit: Fit) -> dict[str, Justified]:
    """By column. Slow the first time, if any verdict goes against the model."""
    if not has_ideal(fit):
        return {}
    return fit.dataset.results.once("justified verdicts", fit.identity, partial(_find, fit))


def in_words(fit: Fit) -> str:
    groups: dict[Justified, list[str]] = {}
    for name, why in justified(fit).items():
        groups.setdefault(why, []).append(name)
    told = []
    for (ending, reason), names in groups.items():
        one, y = len(names) == 1, listing(list(fit.dataset.Y))
        fact = f"do{'es' * one} not move {y}" if ending == "narrowed" else f"matter{'s' * one}"
        move = "narrow" if ending == "narrowed" else "ignore"
        told.append(
            f"In truth {listing(names, 4)} {fact}, yet the walks are right to {move} "
            f"{'it' if one else 'them'}. {reason} The ideal bandwidths, worked out at {_ROWS} such "
            "rows, mostly agree."
        )
    return " ".join(told)


def _find(fit: Fit) -> dict[str, Justified]:
    found, dataset = fit.shares(), fit.dataset
    endings = found.endings
    assert endings is not None
    against_the_model = {("relevant", False): "narrowed", ("no evidence", True): "ignored"}
    disputed = {
        str(name): ending
        for name, reading in readings(found).items()
        if (ending := against_the_model.get((reading.kind, name in fit.relevant)))
    }

    @cache
    def judged(row: int) -> pd.DataFrame:
        point = dataset.row(row)
        best = ideal_at(fit, point)
        assert best is not None
        return best.judge(fit.estimator.trace(*fit.split(point), leave_out=row))

    def examine(name: str) -> Justified | None:
        rows = found.rows[np.asarray(endings[name] == disputed[name])][:_ROWS]
        table = pd.DataFrame([judged(int(row)).loc[name] for row in rows])
        if not len(rows) or (agrees := table["reading"] == "justified").sum() <= _ROWS / 2:
            return None
        return Justified(disputed[name], table["reason"][agrees].mode().iloc[0])

    answers = zip(disputed, in_portions(examine, list(disputed)), strict=True)
    return {name: answer for name, answer in answers if answer}
