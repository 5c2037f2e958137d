"""A visitor's state as the query of a URL, and back.

Each field is read and checked by itself, so that a bad one costs nothing else. A table's columns
go by position. Of an uploaded file only the name and how to read it go in: no column name,
value or bound. Of a model from Python only a fingerprint goes in.
"""

import math
import re
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, urlencode

import param

from dashboards.session.datasets import CORRELATIONS, FROM_PYTHON, OWN_MODEL
from dashboards.session.state import CONTENTS, MOVED_CASES, State, WantedFile
from dashboards.session.tables import READING_OPTIONS, TableChoice, Upload, open_upload, with_kinds
from dashboards.session.values import (
    parse_bound,
    parse_codes,
    parse_number,
    parse_value,
    value_text,
)
from dashboards.ui.text import shorten
from rodeo_core.clocks import Clock
from rodeo_core.columns import describe

VERSION = "1"

# URL key -> parameter of State. A key absent from a link means that parameter's default,
# which for d1 and n is what the example opens with.
_FIELDS = {
    "tab": "tab", "data": "source", "example": "example", "d1": "d1", "n": "n", "seed": "seed",
    "sample": "sample", "rows": "max_rows", "estimator": "estimator", "a": "a", "beta": "beta",
    "h0": "h0", "fx": "f_x", "stop": "stop", "walk": "walk", "kernel": "kernel", "view": "view",
    "row": "leave_out", "step": "step", "low": "y_low", "high": "y_high", "level": "level",
    "detrend": "detrend", "law": "law", "grouped": "lost_groups", "along": "along",
    "decoys": "decoys", "lesson": "lesson", "experiment": "experiment", "size": "experiment_size",
    "scatter": "show_rows", "tests": "show_tests",
    "own": "own_walks", "present": "present", "sweep": "swept", "independent": "independent",
    "mystery": "mystery", "answer": "answer", "exercise": "exercise", "over": "over",
    "overrule": "overruled", "variant": "show_studentized",
}  # fmt: skip
_ALWAYS = ("data", "estimator")  # their defaults depend on how the server was started
_PRIVATE = ("row", "low", "high")
_ROLES = ("y", "x", "log", "group")
_PAGES = ("tab", "lesson", "exercise", "experiment")
_DIAL = "dial."
_NOT_OURS = ("theme",)
_COLUMNS = ("focus", "across", "up")  # each names one
_FORMULA = ("predictors", "correlation", "mean", "sd")  # the first says where the last must hold
_MODEL = ("example", *_FORMULA)  # what a mystery's link does not spell out
_ALIASES = {("view", "why"): "landscape"}
WATCHED = (
    *_FIELDS.values(),
    *_COLUMNS,
    "formula",
    "w",
    "dials",
    "upload",
    "asking",
    "sample_choices",
    "wanted_file",
)


def to_query(state: State, whole: bool = False) -> str:
    """The `whole` of it, with an upload's w and bounds, is only for the visitor's own browser."""
    uploaded = state.source == "upload"
    private = uploaded and not whole
    fields = {"v": VERSION}
    defaults = state.values_of(*_FIELDS.values(), default=True)
    defaults |= {"d1": state.opening.d1, "n": state.opening.n}
    for key, name in _FIELDS.items():
        value = getattr(state, name)
        always = key in _ALWAYS or (key == "lesson" and state.tab == "learn")
        if (value != defaults[name] or always) and not (private and key in _PRIVATE):
            fields[key] = _exact(value)
    if state.example == FROM_PYTHON:
        del fields["example"]
        if state.from_python:
            fields |= {FROM_PYTHON: state.given.fingerprint, "n": str(state.n)}
    if state.tab == "learn":
        fields |= {_DIAL + name: text for name, text in state.dials.items()}
    if state.source == "example" and state.example == OWN_MODEL:
        fields |= {key: _exact(getattr(state.formula, key)) for key in _FORMULA}
    if uploaded and state.wanted_file is not None:
        wanted = state.wanted_file
        fields |= {"file": wanted.name, **wanted.reading, **wanted.roles}
    elif (choice := state.table) is not None:
        fields |= {"file": choice.table.name} if uploaded else {}
        fields |= _reading(choice)
        names = list(choice.table.kinds)
        unsaid = {
            "y": state.awaits_response,
            "x": choice.awaits_predictors,
            "group": not choice.group,
        }
        fields |= {
            r: "-".join(str(names.index(c) + 1) for c in getattr(choice, r)) or "none"
            for r in _ROLES
            if not unsaid.get(r)
        }
    if not private:
        names = _column_names(state)
        fields |= {key: name for key, name in state.values_of(*_COLUMNS).items() if name in names}
        fields |= {f"w.{name}": _exact(value) for name, value in state.w.items() if name in names}
    if state.mystery is not None:
        model = {"example": state.example} | {k: fields.pop(k) for k in _MODEL if k in fields}
        sealed = _encoded(urlencode(model).encode())
        # With the check first and the model last, a cut anywhere between them is noticed.
        fields = {"v": VERSION, "check": _checksum(sealed)} | fields | {"model": sealed}
    return urlencode(fields)


def unanswered(query: str) -> str:
    """To hand out: a mystery opens as its task."""
    return "&".join(field for field in query.split("&") if not field.startswith("answer="))


def _encoded(model: bytes) -> str:
    """It keeps the answer from a glance, and from nothing more."""
    return urlsafe_b64encode(model).decode().rstrip("=")


def _checksum(sealed: str) -> str:
    return f"{zlib.crc32(sealed.encode()):08x}"


def _unsealed(sealed: str, check: str | None) -> dict[str, str]:
    """The fields in `model`, or none if it is damaged. Links of release 0.3.0 have no `check`."""
    with suppress(ValueError):
        model = urlsafe_b64decode(sealed + "==")
        fields = dict(parse_qsl(model.decode()))
        whole = set(_MODEL if fields.get("example") == OWN_MODEL else _MODEL[:1])
        intact = _encoded(model) == sealed.rstrip("=") and check in (None, _checksum(sealed))
        if intact and set(fields) == whole:
            return fields
    return {}


def _reading(choice: TableChoice) -> dict[str, str]:
    options = choice.table.upload.options if choice.table.upload else {}
    texts = {name: str(options[name]) for name in READING_OPTIONS if name in options}
    if kinds := choice.table.read.kinds:
        places = enumerate(choice.table.kinds, 1)
        texts["kinds"] = "-".join(f"{k}.{kinds[name]}" for k, name in places if name in kinds)
    return texts | ({"missing": ";".join(options["missing"])} if "missing" in options else {})


def _exact(value: Any) -> str:
    if isinstance(value, list):
        return "-".join(value) or "none"
    if isinstance(value, float) and not isinstance(value, Clock) and not math.isnan(value):
        return repr(float(value)).removesuffix(".0")
    return value_text(value)


def _column_names(state: State) -> list[str]:
    if state.source == "example":
        return state.model.columns
    return list(state.table.table.kinds) if state.table else []


def restore(state: State, query: Mapping[str, str]) -> list[str]:
    """Set `state` from a link's fields. Return a notice for each that could not be used."""
    fields = {
        key: _ALIASES.get((key, text), text)
        for key, text in query.items()
        if key not in _NOT_OURS and not key.startswith("bokeh-")
    }
    notices = []
    if fields.get("tab") == "learn":
        fields.setdefault("lesson", _unnamed_lesson(fields))
        moved = MOVED_CASES.get(fields["lesson"], {})
        fields["lesson"] = moved.get(fields.get(f"{_DIAL}case", ""), fields["lesson"])
    if (version := fields.pop("v", VERSION)) != VERSION:
        notices.append(
            f"This link is of version {shorten(version, 12)!r}; it was read as version {VERSION}."
        )

    if FROM_PYTHON in fields and (lack := _open_given(state, fields.pop(FROM_PYTHON))):
        notices.append(lack)
        fields = {key: text for key, text in fields.items() if key in _PAGES}

    if fields.keys() & {"model", "check"}:
        if model := _unsealed(fields.pop("model", ""), fields.pop("check", None)):
            fields |= model
        else:
            notices.append(
                "This link to a mystery is damaged or cut short, so what you see is not the task "
                "that was set. Ask for the whole link."
            )
            fields = {key: text for key, text in fields.items() if key in _PAGES}

    def attempt(key: str, apply: Callable[[str], None]) -> None:
        if key in fields:
            text = fields.pop(key)
            try:
                apply(text)
            except ValueError as error:
                notices.append(
                    f"The link's {shorten(key, 30)}={shorten(text, 30)} was ignored. {error}"
                )

    attempt("data", partial(_set, state, "source"))
    attempt("example", partial(_set_example, state, "estimator" in fields))
    for key, name in _FIELDS.items():
        attempt(key, partial(_set, state, name))
    for key in _FORMULA:
        attempt(key, partial(_set_formula, state, key))
    if state.source == "example" and not state.from_python:
        state.d1 = state.model.d1
    if state.source == "upload" and "file" in fields:
        roles = {key: fields.pop(key) for key in _ROLES if key in fields}
        reading = {key: fields.pop(key) for key in READING_OPTIONS if key in fields}
        wanted = WantedFile(fields.pop("file"), roles, reading)
        loaded, state.upload, state.wanted_file = state.upload, None, wanted
        if loaded is not None and loaded.table.name == wanted.name:
            open_file(state, loaded)
    if state.source == "sample":
        attempt("kinds", partial(_set_kinds, state))
    for role in _ROLES if state.table else ():
        attempt(role, partial(_set_role, state, role))
    for key in _COLUMNS:
        attempt(key, partial(_set_column, state, key))
    if dials := _take_dials(fields):
        state.dials = dials
    for key in [key for key in fields if key.startswith("w.")]:
        attempt(key, partial(_set_coordinate, state, key[2:]))
    return notices + [
        f"The link's field {shorten(key, 30)!r} is not known here." for key in list(fields)[:5]
    ]


def _unnamed_lesson(fields: Mapping[str, str]) -> str:
    """Earlier releases opened their first lesson, and some links to Learn count on that."""
    if "v" in fields:
        return "bandwidth"  # the first lesson of 0.1.0, the only release to leave it out
    if any(key == "present" or key.startswith(_DIAL) for key in fields):
        return "window"
    return CONTENTS


def turn_to(state: State, query: str) -> None:
    """Back or Forward: go to the page that `query` names, and change nothing else."""
    fields, pages = dict(parse_qsl(query)), state.values_of(*_PAGES, default=True)
    for name in pages.keys() & fields.keys():
        with suppress(ValueError):
            pages[name] = _parse(State.param[name], fields[name])
    state.param.update(**pages, dials=_take_dials(fields))


def _take_dials(fields: dict[str, str]) -> dict[str, str]:
    """The lesson itself says which of them it cannot use."""
    keys = [key for key in fields if key.startswith(_DIAL)]
    return {key.removeprefix(_DIAL): fields.pop(key) for key in keys}


def ask_for_file(state: State, whole: str) -> None:
    """Take up the roles and tuning of a `whole` query, unless a link already asks for its file."""
    fields = dict(parse_qsl(whole, keep_blank_values=True))
    if state.wanted_file is None or state.wanted_file.name != fields.get("file"):
        restore(state, {key: text for key, text in fields.items() if key not in _PAGES})


def recall(state: State, whole: str) -> None:
    """Take w and the bounds from a `whole` query, if it is of the open file and its response."""
    kept, now = (dict(parse_qsl(q, keep_blank_values=True)) for q in (whole, to_query(state)))
    if "y" in now and all(kept.get(key) == now.get(key) for key in ("file", "y", "sheet", "kinds")):
        own = {k: v for k, v in kept.items() if k in (*_PRIVATE, *_COLUMNS) or k.startswith("w.")}
        with param.parameterized.batch_call_watchers(state):
            state.link_notices = [*state.link_notices, *restore(state, own)]


def open_file(state: State, choice: TableChoice) -> None:
    """Show an uploaded table, or ask what to predict from it.

    A link's file gets the link's roles and tuning, and a file read anew keeps its tuning.
    """
    wanted, problems = state.wanted_file, []
    known = state.upload is not None and state.upload.table.is_same_file(choice.table)
    if wanted is not None and wanted.name == choice.table.name:
        known = True
        try:
            choice = _read_as(choice, wanted.reading)
        except ValueError as error:
            problems.append(f"The link's way of reading does not suit this file. {error}")
        choice = choice.with_group(())  # a link without that field has none
        for role, text in wanted.roles.items():
            try:
                choice = _with_role(choice, role, text)
            except ValueError as error:
                problems.append(f"The link's choice of {role} does not suit this file. {error}")
    state.choose_data(
        source="upload",
        upload=choice,
        asking=choice.guessed,
        wanted_file=None,
        link_notices=problems,
        **state.values_of(*State.SETTINGS) if known and state.source == "upload" else {},
        **{"tab": "relevance"} if choice.guessed and not known else {},
    )


def close_file(state: State) -> None:
    state.choose_data(source="upload", upload=None, asking=False, wanted_file=None, link_notices=[])


def read_file(upload: Upload, before: TableChoice | None, wanted: WantedFile | None) -> TableChoice:
    """Read an upload the link's way if that works, so that `open_file` need not read it again."""
    if wanted is not None and wanted.name == upload.name and wanted.reading:
        with suppress(ValueError):
            return open_upload(_with_reading(upload, wanted.reading), before)
    return open_upload(upload, before)


def _read_as(choice: TableChoice, reading: Mapping[str, str]) -> TableChoice:
    upload = choice.table.upload
    if upload is None or reading.items() <= _reading(choice).items():
        return choice
    return open_upload(_with_reading(upload, reading))


def _with_reading(upload: Upload, reading: Mapping[str, str]) -> Upload:
    options: dict[str, Any] = dict(reading)
    if "header" in options:
        options["header"] = _parse(param.Integer(bounds=(0, 10**6)), options["header"])
    for name in options.keys() & {"day_first", "keep_codes"}:
        options[name] = _parse(param.Boolean(), options[name])
    if "missing" in options:
        options["missing"] = parse_codes(options["missing"])
    if "kinds" in options:
        options["kinds"] = _parse_kinds(options["kinds"])
    return replace(upload, options=upload.options | options)


def _parse_kinds(text: str) -> dict[int, str]:
    found = [re.fullmatch(r"([1-9][0-9]{0,5})\.(\w+)", part) for part in text.split("-")]
    if not all(found):
        raise ValueError("Kinds are written as in 2.category-5.number.")
    return {int(one[1]) - 1: one[2] for one in found if one}


def _set_kinds(state: State, text: str) -> None:
    if state.table is not None:
        state.choose_roles(with_kinds(state.table, _parse_kinds(text)), keep_bounds=True)


def _open_given(state: State, fingerprint: str) -> str:
    """The server's own model, if it has one. Return what the link lacks here, if anything."""
    if FROM_PYTHON not in state.param.example.objects:
        return (
            "This link needs a model that was opened from Python, such as a simulator, and no "
            "link can carry one. Run dashboards.show(model), and put this link's part from the ? "
            "after that address. An example is shown instead, without the link's settings."
        )
    state.open_given()
    if fingerprint == state.given.fingerprint:
        return ""
    return "This link was made with another model from Python, so its settings were left out."


def _set_example(state: State, names_estimator: bool, text: str) -> None:
    """Only a link that names no estimator takes the example's, and its tuning."""
    example = _parse(State.param.example, text)
    settings = state.settings_for(example)
    if names_estimator or state.source != "example":
        settings = {name: value for name, value in settings.items() if name not in State.TUNING}
    state.param.update(example=example, **settings)


def _set(state: State, name: str, text: str) -> None:
    if state.from_python and name in ("d1", "mystery", "answer"):
        raise ValueError("A model from Python keeps its own columns.")
    bounds = {"d1": state.opening.d1_bounds, "n": state.opening.n_bounds}.get(name)
    parameter = param.Integer(bounds[0], bounds=bounds) if bounds else State.param[name]
    is_bound = name in ("y_low", "y_high") and ":" in text
    value = parse_bound(text) if is_bound else _parse(parameter, text)
    if name == "source":
        state.choose_data(source=value)
    else:
        setattr(state, name, value)


def _parse(parameter: Any, text: str) -> Any:
    if isinstance(parameter, param.ListSelector):
        if not set(named := text.split("-")) <= {*parameter.objects, "none"}:
            raise ValueError(f"It must be none, or some of {'-'.join(parameter.objects)}.")
        return [name for name in parameter.objects if name in named]
    if isinstance(parameter, param.Selector | param.Boolean):
        options = {str(option): option for option in getattr(parameter, "objects", (True, False))}
        if text not in options:
            raise ValueError(f"It must be one of {', '.join(options)}.")
        return options[text]
    low, high = parameter.bounds or (-math.inf, math.inf)
    whole = isinstance(parameter, param.Integer)
    with suppress(ValueError):
        if low <= (value := parse_number(text)) <= high and (value == int(value) or not whole):
            return int(value) if whole else value
    span = f" from {low:,} to {high:,}" if parameter.bounds else ""
    raise ValueError(f"It must be a {'whole ' * whole}number{span}.")


def _set_formula(state: State, key: str, text: str) -> None:
    if state.example != OWN_MODEL:
        raise ValueError(f"It needs example={OWN_MODEL}.")
    value: Any = text
    if key == "correlation":
        value = float(_parse(param.Number(bounds=CORRELATIONS), text))
    elif key == "predictors":
        value = _parse(param.Selector(objects=["normal", "uniform"]), text)
    try:
        state.formula = replace(state.formula, **{key: value})
    except ValueError as error:
        fault = str(error).removeprefix(f"{key}: ")
        lost_plus = " " in text and "+" not in text and "missing" in fault
        raise ValueError(fault + " In a link, write + as %2B." * lost_plus) from None


def _set_role(state: State, role: str, text: str) -> None:
    state.choose_roles(_with_role(state.table, role, text), keep_bounds=True)


def _with_role(choice: Any, role: str, text: str) -> TableChoice:
    table = choice.table
    names = {str(place): name for place, name in enumerate(table.kinds, 1)}
    allowed = {
        "y": [*table.numeric, *table.responses],
        "x": [c for c in table.kinds if c not in choice.y],
        "log": table.positive,
        "group": [c for c in table.kinds if c not in choice.y],
    }
    chosen = tuple(
        dict.fromkeys(names.get(place, "") for place in text.split("-") if text != "none")
    )
    counts = {"y": [1, 2], "group": [0, 1]}.get(role, [len(chosen)])
    if not set(chosen) <= set(allowed[role]) or len(chosen) not in counts:
        raise ValueError("The table has no such columns for that role.")
    if role == "y" and not set(chosen[1:]) <= set(table.partners(chosen[0])):
        raise ValueError("Two responses must both be numbers, each with more than two values.")
    return choice.with_role(role, chosen)


def _known_column(state: State, name: str) -> str:
    if name not in _column_names(state):
        raise ValueError("The data has no such column.")
    return name


def _set_column(state: State, key: str, name: str) -> None:
    setattr(state, key, _known_column(state, name))


def _set_coordinate(state: State, name: str, text: str) -> None:
    name, choice = _known_column(state, name), state.table
    if choice is None:
        value = parse_number(text)
    else:
        values = choice.table.read.frame[name]
        values = values.dropna() if name in choice.y else values
        value = parse_value(describe(values, standardize=False, log=name in choice.log), text)
    state.w = state.w | {name: value}
