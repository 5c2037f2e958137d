"""How often each column is narrowed, along one setting."""

from typing import Any

import pandas as pd

from dashboards.ui.palette import column_colours
from dashboards.views.experiments.marks import End, Panels, along, banded, with_ends
from dashboards.views.experiments.rows import ESTIMATOR_WORDS, SYMBOLS, at, sweeps

_SHARES = {
    "ylabel": "samples that narrow it",
    "ylim": (-0.04, 1.04),
    "yticks": [(share, f"{share:.0%}") for share in (0, 0.25, 0.5, 0.75, 1)],
}


def rates(model: str, rows: pd.DataFrame) -> Panels:
    panels = {}
    for name, over, own in sweeps(rows):
        held = [at(other, own[other].iloc[0]) for other in ("d1", "n") if other != over]
        title = ", ".join([f"{ESTIMATOR_WORDS[name]} along {SYMBOLS[over]}", model, *held])
        panels[title] = _rates(own, over)
    return panels


def _rates(rows: pd.DataFrame, over: str) -> Any:
    layers, ends, colours = [], [], column_colours(list(rows["column"].unique()), [])
    for column, own in rows.groupby("column", sort=False):
        shares = own.set_index(over).sort_index().rename(columns={"narrowed": "middle"})
        dash = "solid" if own["relevant"].iloc[0] else "dotted"
        layers.append(banded(shares, colours[column], dash))
        ends.append(End(shares["middle"].iloc[-1], str(column), colours[column]))
    return with_ends(layers, ends, **along(over, rows[over]), **_SHARES)
