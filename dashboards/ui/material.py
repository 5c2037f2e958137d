"""Panel's Material components, for the app's pages alone.

Importing them makes them Panel's defaults throughout the process, which would restyle a notebook
or another app on the same server. So the app imports them only here, and puts the defaults back.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import panel as pn
import panel.io.server
from param import Parameterized

__all__ = ["pmui", "use_material_design"]

_DEFAULTS = (
    (pn.Param, "mapping"),
    (pn.Param, "input_widgets"),
    (pn.pane.HoloViews, "default_widgets"),
    (type(pn.state), "_notification_type"),
    (panel.io.server, "BASE_TEMPLATE"),
)


@contextmanager
def _keeping_defaults() -> Iterator[None]:
    # While a page is being built, `pn.config.design` is that page's, not the process's.
    design = Parameterized.__getattribute__(pn.config, "design")
    kept = []
    for owner, name in _DEFAULTS:
        if hasattr(owner, name):
            value = getattr(owner, name)
            kept.append((owner, name, value.copy() if isinstance(value, dict) else value))
    try:
        yield
    finally:
        Parameterized.__setattr__(pn.config, "design", design)
        for owner, name, value in kept:
            setattr(owner, name, value)


with _keeping_defaults():
    import panel_material_ui as pmui


def use_material_design() -> None:
    """On the page that is being built, and on no other."""
    pn.config.design = pmui.MaterialDesign
