"""How a walk's ending is coloured. A narrowed column shows its own colour; the rest are grey."""

from collections.abc import Iterable
from html import escape

import numpy as np

from dashboards.views.endings import IN_ORDER, NARROWED


def narrowed_colour(colour: str, ratio: float) -> str:
    """For h over the automatic h₀: the narrower, the stronger, up to a tenth."""
    depth = np.clip(-np.log10(ratio), 0, 1)
    return f"{colour}{round(255 * (0.4 + 0.6 * depth)):02x}"


def key(colours: Iterable[str]) -> str:
    """The four endings, each with its meaning. `colours` are those of the columns."""
    some = list(colours)[:3]
    bands = (f"{c} {i / len(some):.0%} {(i + 1) / len(some):.0%}" for i, c in enumerate(some))
    own = f"linear-gradient(90deg, {', '.join(bands)})"
    entries = (
        f"<span><i class='swatch' style='background:{own if e is NARROWED else e.background}'></i>"
        f'<abbr title="{escape(e.meaning.capitalize())}.">{e.label}</abbr></span>'
        for e in IN_ORDER
    )
    return f"<p class='key'>{''.join(entries)}</p>"
