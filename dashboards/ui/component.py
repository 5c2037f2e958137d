"""The base of the app's own components."""

from functools import cached_property
from typing import Any, TypeVar

from panel.custom import JSComponent
from param import parameterized

_Class = TypeVar("_Class", bound=type)


def sharing_parameters(cls: _Class) -> _Class:
    """Spare the instances of one of our own classes their copies of its Parameter objects.

    A change to such an object, to its bounds say, then reaches every instance. So this is never
    for a library's class, which other apps in the process use too.
    """
    if hasattr(parameterized, "no_instance_params"):
        parameterized.no_instance_params(cls)
    return cls


class Component(JSComponent):
    """Spares each instance what Panel does for components in general.

    Its `_esm` is the finished script, and an instance may not alter its Parameter objects.
    """

    _bundle_path = None  # or each instance searches the disk for a compiled script, three times

    def __init__(self, **params: Any) -> None:
        sharing_parameters(type(self))  # a subclass does not inherit it
        super().__init__(**params)

    @property
    def _busy__ignore(self) -> Any:
        """No page reads the server-wide busy flag, so no change need raise it."""
        return self.param

    @cached_property
    def _synced_params(self) -> Any:
        """Panel makes this list once for each parameter."""
        return super()._synced_params

    @classmethod
    def _render_esm(cls, *_: Any, **__: Any) -> str:
        return str(cls._esm)

    def _update_properties(self, *events: Any, doc: Any) -> Any:
        """Panel looks up the theme's stylesheets for any change."""
        changes = {event.name: event.new for event in events}
        if "stylesheets" in changes or not hasattr(self, "_process_param_change"):
            return super()._update_properties(*events, doc=doc)
        return self._process_param_change(changes)
