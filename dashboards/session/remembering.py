"""Answers that Bokeh and Panel work out anew for each page, though they never change."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.core.has_props import HasProps, MetaHasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.serialization import Serializer
from panel.io.resources import Resources
from param.parameterized import no_instance_params

# Their instances never alter a Parameter object, so they need no copies of their own.
SHARING_PARAMETERS = (pn.Column, pmui.Button, pmui.Card, pmui.RadioButtonGroup)

_GET_DEFAULT = PropertyDescriptor._get_default
_IS_UNSTABLE = PropertyDescriptor.has_unstable_default
_DEFINE = Serializer._encoders[MetaHasProps]
_ADD_RESOURCES = Resources.extra_resources

_defaults: dict[tuple[type, str], Any] = {}
_unstable: dict[tuple[type, str], bool] = {}
_definitions: dict[type, Any] = {}
_bundle_styles: dict[tuple[str, str | None], list[str]] = {}


def remember_answers() -> None:
    """For the whole process."""
    PropertyDescriptor._get_default = _default
    PropertyDescriptor.has_unstable_default = _is_unstable
    Serializer._encoders[MetaHasProps] = _definition
    Resources.extra_resources = _add_resources
    for widget in SHARING_PARAMETERS:
        no_instance_params(widget)


def _default(descriptor: PropertyDescriptor, model: HasProps) -> Any:
    """Bokeh copies and validates a default each time that it is read."""
    if descriptor.name in vars(model).get("__themed_values__", ()):
        return _GET_DEFAULT(descriptor, model)
    if (key := (type(model), descriptor.name)) in _defaults:
        return _defaults[key]
    value = _GET_DEFAULT(descriptor, model)
    if isinstance(value, str | int | float | None) and not _is_unstable(descriptor, model):
        _defaults[key] = value
    return value


def _is_unstable(descriptor: PropertyDescriptor, model: HasProps) -> bool:
    if (key := (type(model), descriptor.name)) not in _unstable:
        _unstable[key] = _IS_UNSTABLE(descriptor, model)
    return _unstable[key]


def _definition(cls: type[HasProps], serializer: Serializer) -> Any:
    """Each page carries the definition of every component that has been imported."""
    if cls in _definitions:
        serializer.add_ref(cls, {"id": cls.__qualified_model__})
        return _definitions[cls]
    definition = _DEFINE(cls, serializer)
    # One that holds a model must introduce it to each page's serializer.
    if "'id':" not in repr(definition):
        _definitions[cls] = definition
    return definition


def _add_resources(resources: Resources, files: list[str], kind: str) -> None:
    """Panel asks the disk for the stylesheet of each of Material's hundred classes."""
    if kind != "_bundle_css":
        _ADD_RESOURCES(resources, files, kind)
        return
    if (place := (resources.mode, pn.state.rel_path)) not in _bundle_styles:
        found: list[str] = []
        _ADD_RESOURCES(resources, found, kind)
        _bundle_styles[place] = found
    files += [file for file in _bundle_styles[place] if file not in files]
