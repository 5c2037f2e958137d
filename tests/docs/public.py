"""The public API, found from `__all__`, from the manual and from what public calls return."""

import inspect
import pkgutil
import re
from functools import cached_property
from pathlib import Path
from typing import get_args, get_type_hints

import dashboards
import rodeo_core

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

# The manual offers only its attributes. Its methods are the estimators' own business.
_ATTRIBUTES_ONLY = {"Column"}


def is_ours(thing):
    return getattr(thing, "__module__", "").split(".")[0] in ("rodeo_core", "dashboards")


def _exported(module):
    for name in module.__all__:
        thing = getattr(module, name)
        yield from _exported(thing) if inspect.ismodule(thing) else [thing]


def _named_in_the_manual():
    for page in PAGES:
        for name in re.findall(r"\brodeo_core(?:\.[A-Za-z]\w*)+", page.read_text("utf-8")):
            yield pkgutil.resolve_name(name)


def members(cls):
    """The functions behind a class's public methods and properties, inherited ones included."""
    methods, properties = [], []
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        if name.startswith("_") or cls.__name__ in _ATTRIBUTES_ONLY:
            continue
        if isinstance(member, property | cached_property):
            properties.append(member.fget if isinstance(member, property) else member.func)
        else:
            methods.append(getattr(member, "__func__", member))
    methods = [method for method in methods if inspect.isfunction(method)]
    return list(filter(is_ours, methods)), list(filter(is_ours, properties))


def _classes_in(annotation):
    if inspect.isclass(annotation) and is_ours(annotation):
        yield annotation
    for part in get_args(annotation):
        yield from _classes_in(part)


def _leads_to(thing):
    if inspect.isclass(thing):
        yield from members(thing)[0]
        fields = get_type_hints(thing)
        annotations = [fields[name] for name in fields if not name.startswith("_")]
    else:
        annotations = [get_type_hints(thing).get("return")]
    for annotation in annotations:
        yield from _classes_in(annotation)


def _reachable(starts):
    found = list(starts)
    for thing in found:  # it grows as it is read
        found += [new for new in dict.fromkeys(_leads_to(thing)) if new not in found]
    return found


def _callables(things):
    return [thing for thing in dict.fromkeys(things) if callable(thing) and is_ours(thing)]


_OF_THE_CORE, _OF_THE_APP = _callables(_exported(rodeo_core)), _callables(_exported(dashboards))
EXPORTED = [*_OF_THE_CORE, *_OF_THE_APP]
# The app's functions tell in their own docstrings what can be done with what they return.
PUBLIC = [*_reachable(_callables([*_OF_THE_CORE, *_named_in_the_manual()])), *_OF_THE_APP]


def name_of(thing):
    return thing.__qualname__
