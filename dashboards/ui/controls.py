"""Form widgets, in one size and tied to the state."""

from collections.abc import Callable
from typing import Any

import param

from dashboards.ui.components import follow, html, on_edit
from dashboards.ui.material import pmui

COMPACT: dict[str, Any] = {"size": "small", "sizing_mode": "stretch_width", "margin": (7, 12)}
PLAIN_CASE = {"& .MuiButtonBase-root": {"textTransform": "none", "py": 0.4}}


def heading(title: str) -> Any:
    return html(f"<h3>{title}</h3>", margin=(8, 12, 0, 12))


def caption(content: str = "") -> Any:
    return html(content, margin=(0, 12, 5, 12), css_classes=["caption"])


def tied(
    widget: Any, owner: param.Parameterized, name: str, change: Callable[[Any], None] | None = None
) -> Any:
    """Show one parameter in `widget`, and pass edits to `change` (default: set it)."""
    follow(owner, [name], lambda: widget.param.update(value=getattr(owner, name)))
    on_edit(widget, lambda: getattr(owner, name), change or (lambda v: setattr(owner, name, v)))
    return widget


def buttons(options: dict[str, Any], width: int | None = None) -> Any:
    """As wide as the sidebar, or with a `width` of its own for a toolbar."""
    size = {} if width is None else {"sizing_mode": None, "width": width, "margin": 0}
    return pmui.RadioButtonGroup(options=options, sx=PLAIN_CASE, **COMPACT | size)


def select(label: str, options: Any, **more: Any) -> Any:
    return pmui.Select(label=label, options=options, **COMPACT | more)


def multi_select(label: str) -> Any:
    chips = {
        "& .MuiSelect-select": {"maxHeight": 150, "overflowY": "auto !important", "py": 1},
        "& .MuiChip-root": {"height": 22, "fontSize": 12},
    }
    centred = ".MuiInputLabel-root:not(.MuiInputLabel-shrink) { top: -10px }"  # sx misses the label
    return pmui.MultiChoice(
        label=label, sx=chips, stylesheets=[centred], sizing_mode="stretch_width", margin=(7, 12)
    )


def folded(title: str, *content: Any) -> Any:
    """Rarer options, closed until asked for."""
    plain = {
        "& .MuiTypography-root": {"fontSize": 13.5},
        "& .MuiCardHeader-root": {"py": 0.8, "position": "relative"},
        # Only the arrow's button opens a card, so it is stretched over the title.
        "& .MuiCardHeader-action": {"position": "absolute", "inset": 0, "m": 0, "height": "100%"},
        "& .MuiCardHeader-action button": {
            "width": "100%",
            "height": "100%",
            "justifyContent": "flex-end",
            "borderRadius": 0,
            "transform": "none",
        },
        "& .MuiCardHeader-action [aria-expanded=true] svg": {"transform": "rotate(180deg)"},
        "& .MuiCardContent-root": {"p": 0},
    }
    return pmui.Card(
        *content,
        title=title,
        collapsed=True,
        variant="outlined",
        sx=plain,
        sizing_mode="stretch_width",
        margin=(6, 12),
    )


def picker(label: str, options: Any = (), width: int = 180) -> Any:
    """A select for a screen's toolbar."""
    return pmui.Select(
        label=label, options=options or [], size="small", width=width, margin=(6, 0, 0, 0)
    )


class FocusPicker:
    """Picks the column that a screen singles out."""

    def __init__(self, state: param.Parameterized, label: str, width: int = 180) -> None:
        self.widget = picker(label, width=width)
        self._shown: str | None = None
        on_edit(self.widget, lambda: self._shown, lambda name: state.param.update(focus=name))

    def offer(self, names: list[str], shown: str | None) -> None:
        self._shown = shown
        self.widget.param.update(options=names, value=shown)
