"""Small pieces that several screens use."""

from collections.abc import Callable, Iterable, Mapping
from io import BytesIO
from typing import Any

import panel as pn
import param

from dashboards.ui.bidi import isolated_markup
from dashboards.ui.component import Component, sharing_parameters
from dashboards.ui.material import pmui
from dashboards.ui.resources import asset_text, scripts, styles


class Markup(Component):
    """HTML in which users' text has been escaped.

    Panel's own pane lays out every plot on the page again whenever its text changes.
    """

    object = param.String()

    _esm = asset_text("js/markup.js")
    _stylesheets = styles("text")

    def _process_param_change(self, params: dict[str, Any]) -> Any:
        if "object" in params:
            params = params | {"object": isolated_markup(params["object"])}
        return super()._process_param_change(params)


def html(content: str = "", **options: Any) -> Markup:
    return Markup(object=content, **{"sizing_mode": "stretch_width", "margin": 0} | options)


class Veil(Component):
    """Sets `data-look` on its container. Changing a CSS class would lay the page out again."""

    look = param.Selector(objects=["stale", "fresh", "absent"])

    _esm = asset_text("js/veil.js")


@sharing_parameters
class _Box(pn.Column):
    """A page has dozens, and none alters a Parameter object."""


def box(*children: Any, role: str, **options: Any) -> pn.Column:
    """A container whose layout is the class `role` of layout.css."""
    options = {"sizing_mode": "stretch_width", "margin": 0} | options
    return _Box(*children, css_classes=role.split(), stylesheets=styles("layout"), **options)


def button(label: str, action: Callable[[], None], **options: Any) -> pmui.Button:
    options = {"variant": "outlined", "size": "small", "margin": 0} | options
    return pmui.Button(label=label, on_click=lambda _: action(), **options)


def download(name: str, content: Callable[[], bytes], **options: Any) -> pmui.FileDownload:
    """A button that makes the file when it is pressed."""
    options = {"variant": "outlined", "size": "small", "margin": 0, "width": 165} | options
    return pmui.FileDownload(
        label=name, filename=name, callback=lambda: BytesIO(content()), **options
    )


def follow(source: param.Parameterized, names: Iterable[str], update: Callable[[], None]) -> None:
    """Call `update` now, and whenever one of the named parameters changes."""
    source.param.watch(lambda *_: update(), list(names))
    update()


def assign(owner: param.Parameterized, **values: Any) -> None:
    """Set those that differ. For parameters that each move visits: setting one is slow."""
    if changed := {name: new for name, new in values.items() if new != getattr(owner, name)}:
        owner.param.update(**changed)


def show_only(area: pn.Column, wanted: Mapping[Any, Any]) -> None:
    """Fill `area` with the keys whose value is true. Hidden widgets would slow the page's load."""
    children = [child for child, shown in wanted.items() if shown]
    if children != area.objects:
        area.objects = children


def switcher(area: pn.Column, parts: Mapping[str, Callable[[], Any]]) -> Callable[[str], None]:
    """A function that shows one of `parts` in `area`. Each is built when first wanted."""
    built: dict[str, pn.Column] = {}

    def show(wanted: str) -> None:
        with pn.io.hold():
            if wanted not in built:
                built[wanted] = pn.panel(parts[wanted]())
                area.append(built[wanted])
            for name, part in built.items():
                part.visible = name == wanted

    return show


def on_edit(widget: Any, current: Callable[[], Any], change: Callable[[Any], None]) -> None:
    """Call `change` when the visitor, rather than the app, sets the widget's value."""

    def edited(event: Any) -> None:
        if event.new != current():
            with pn.io.hold():
                change(event.new)

    widget.param.watch(edited, "value")


class Knob(Component):
    """A slider with a number field. It may have an automatic state."""

    value = param.Number(None, doc="None: automatic.")
    automatic = param.Number(None, doc="The value that None stands for.")
    label = param.String()
    caption = param.String()
    tooltip = param.String()
    stops = param.List(doc="The slider's positions.")
    limits = param.List(doc="The lowest and highest value that can be typed.")
    whole = param.Boolean(False)
    live = param.Boolean(False, doc="Whether it reports while it is held, or only on release.")

    _debounce = 0  # it paces itself
    _esm = scripts("pace", "knob")
    _stylesheets = styles("controls")

    @classmethod
    def of(cls, owner: param.Parameterized, name: str, **options: Any) -> "Knob":
        """A knob tied to one numeric parameter."""
        parameter = owner.param[name]
        knob = cls(
            limits=list(parameter.bounds),
            whole=isinstance(parameter, param.Integer),
            sizing_mode="stretch_width",
            margin=(3, 12),
            **options,
        )
        follow(owner, [name], lambda: assign(knob, value=getattr(owner, name)))
        on_edit(knob, lambda: getattr(owner, name), lambda value: setattr(owner, name, value))
        return knob
