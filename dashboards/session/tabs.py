"""The tabs in their order, and what each needs of the page around it."""

from typing import Literal, NamedTuple


class Needs(NamedTuple):
    data: bool = True  # it shows the visitor's data, so the banner and the presenter's knobs apply
    response: bool = True  # it gives way to the question of what to predict, until that is answered
    sidebar: Literal["settings", "experiments"] | None = "settings"
    density: bool = False  # it shows the law of y, even while the mean is chosen
    live_knobs: bool = False  # it answers quickly enough to follow a knob that is being held


TABS = {
    "explore": Needs(live_knobs=True),
    "relevance": Needs(density=True),
    "distribution": Needs(density=True),
    "data": Needs(response=False),
    "export": Needs(),
    "experiments": Needs(data=False, response=False, sidebar="experiments"),
    "learn": Needs(data=False, response=False, sidebar=None),
}
