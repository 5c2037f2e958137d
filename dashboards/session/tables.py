"""A table a visitor has opened, and the roles its columns play."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dashboards.ui.resources import ASSETS
from dashboards.ui.text import listing
from rodeo_core import read_table
from rodeo_core.clocks import form_of
from rodeo_core.columns import kind_of
from rodeo_core.reading import MAX_BYTES, Table
from rodeo_core.selection import (
    MAX_COLUMNS,
    can_take_log,
    is_skewed,
    why_not_response,
    why_set_aside,
)

MOST_PREDICTORS = MAX_COLUMNS - 1
READING_OPTIONS = (
    *("sheet", "delimiter", "decimal", "encoding", "header", "day_first"),
    *("missing", "keep_codes", "kinds"),
)


class SampleTable(NamedTuple):
    title: str
    response: str
    log: tuple[str, ...]
    credit: str


SAMPLES = {
    "concrete": SampleTable(
        "Concrete strength",
        "compressive_strength",
        (),
        "Strength in MPa of 1,030 mixes (kg/m³; age in days). I-Cheng Yeh (1998), "
        "UCI Machine Learning Repository, CC BY 4.0.",
    ),
    "diamonds": SampleTable(
        "Diamond prices",
        "price",
        ("carat", "price"),
        "Prices in USD of 10,000 diamonds (x, y, z in mm). From the R package ggplot2 (MIT).",
    ),
    "penguins": SampleTable(
        "Penguin weights",
        "body_mass_g",
        (),
        "Weights of 333 penguins. Gorman, Williams and Fraser (2014), from the R package "
        "palmerpenguins by Horst, Hill and Gorman (CC0).",
    ),
}


@dataclass(frozen=True)
class Upload:
    """A visitor's file, and how they asked for it to be read."""

    name: str
    content: bytes = field(repr=False)
    options: dict[str, Any] = field(default_factory=dict)
    ticket: str = ""  # what the visitor's browser calls this file; empty if the server opened it

    @classmethod
    def of(cls, path: Path, options: dict[str, Any]) -> "Upload":
        if not path.is_file():
            raise ValueError(f"There is no file {path}.")
        with path.open("rb") as file:  # one byte more than the reader accepts is enough to refuse
            return cls(path.name, file.read(min(path.stat().st_size, MAX_BYTES + 1)), options)

    @classmethod
    def of_frame(cls, frame: pd.DataFrame) -> "Upload":
        """As a Parquet file in memory, so that it is read, linked and exported like any other."""
        if not isinstance(frame, pd.DataFrame):
            raise ValueError(f"A pandas DataFrame is needed, not a {type(frame).__name__}.")
        frame = frame.set_axis([str(name) for name in frame.columns], axis=1)
        if len(twice := frame.columns[frame.columns.duplicated()]):
            raise ValueError(f"Two columns are named {twice[0]!r}. Rename one.")
        # Parquet cannot hold a mixture of types, nor levels such as intervals.
        texts = [name for name, values in frame.items() if _needs_text(values)]
        file = BytesIO()
        frame.astype(dict.fromkeys(texts, "string")).to_parquet(file, index=False)
        # Without their kind, durations would be read as numbers of seconds.
        kinds = {name: form_of(v) for name, v in frame.items() if v.dtype.kind in "mO"}
        kinds = {name: form for name, form in kinds.items() if form}
        return cls("frame.parquet", file.getvalue(), {"kinds": kinds} if kinds else {})


def _needs_text(values: pd.Series) -> bool:
    held = values.cat.categories if isinstance(values.dtype, pd.CategoricalDtype) else values
    return pd.api.types.infer_dtype(held) in ("mixed", "mixed-integer", "interval", "period")


@dataclass(frozen=True, eq=False)
class OpenTable:
    """What was read from one file. Compared by identity, so it can key a cache."""

    name: str
    read: Table = field(repr=False)
    upload: Upload | None
    kinds: dict[str, str]
    set_aside: dict[str, str]
    positive: tuple[str, ...]
    skewed: tuple[str, ...]
    not_responses: dict[str, str]  # why each such column cannot be predicted
    with_gaps: frozenset[str]
    measurements: frozenset[str]  # numbers, with more values than a yes and a no

    @classmethod
    def of(cls, name: str, read: Table, upload: Upload | None = None) -> "OpenTable":
        frame = read.frame
        kinds: dict[str, str] = {column: kind_of(values) for column, values in frame.items()}
        reasons = {column: why_set_aside(values) for column, values in frame.items()}
        set_aside = {column: reason for column, reason in reasons.items() if reason}
        positive = tuple(column for column, values in frame.items() if can_take_log(values))
        skewed = tuple(column for column in positive if is_skewed(frame[column]))
        unfit = {c: why for c, values in frame.items() if (why := why_not_response(values))}
        gaps = frozenset(column for column, values in frame.items() if values.hasnans)
        measured = frozenset(c for c in frame if kinds[c] == "number" and frame[c].nunique() > 2)
        return cls(name, read, upload, kinds, set_aside, positive, skewed, unfit, gaps, measured)

    @property
    def responses(self) -> list[str]:
        return [name for name in self.kinds if name not in self.not_responses]

    def partners(self, response: str) -> list[str]:
        """The columns that can be y together with this one. Both must be measurements."""
        measured = [name for name in self.responses if name in self.measurements]
        return [name for name in measured if name != response] if response in measured else []

    def is_same_file(self, other: "OpenTable") -> bool:
        """Whether both were read from one upload, in whatever way."""
        return bool(self.upload and other.upload and self.upload.content is other.upload.content)

    @property
    def numeric(self) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind == "number"]


@dataclass(frozen=True)
class TableChoice:
    table: OpenTable
    x: tuple[str, ...]
    y: tuple[str, ...]
    log: tuple[str, ...] = ()
    group: tuple[str, ...] = ()  # at most one column, which is in neither x nor y
    guessed: bool = field(default=False, compare=False)  # whether nobody has chosen y yet

    @classmethod
    def first_guess(cls, table: OpenTable, y: str | None = None) -> "TableChoice":
        """The last suitable column is the response, and every other usable one a predictor."""
        usable = [name for name in table.kinds if name not in table.set_aside]
        candidates = [name for name in usable if name in table.responses] or table.responses
        response = (y,) if y else tuple(candidates[-1:])
        x = tuple(name for name in usable if name not in response)
        return cls(table, x, response, guessed=not y)

    @property
    def unchosen(self) -> list[str]:
        """The usable columns that have no role."""
        taken = {*self.x, *self.y, *self.group, *self.table.set_aside}
        return [name for name in self.table.kinds if name not in taken]

    @property
    def awaits_predictors(self) -> bool:
        """Whether every usable column is still a predictor, though they are too many."""
        return len(self.x) > MOST_PREDICTORS and not self.unchosen

    @property
    def has_gaps(self) -> bool:
        return not self.table.with_gaps.isdisjoint(self.x)

    @cached_property
    def has_classes(self) -> bool:
        """Whether a response has three or more labels."""
        frame, kinds = self.table.read.frame, self.table.kinds
        return any(kinds[name] == "category" and frame[name].nunique() > 2 for name in self.y)

    @property
    def notes(self) -> list[str]:
        used = (*self.x, *self.y, *self.group)
        unused = {c: why for c, why in self.table.set_aside.items() if c not in used}
        return [*self.table.read.notes, *(f"Set aside {c!r}: {why}." for c, why in unused.items())]

    def with_role(self, role: str, names: Any) -> "TableChoice":
        recast = {"y": self.with_responses, "group": self.with_group}
        return recast[role](names) if role in recast else replace(self, **{role: names})

    def with_responses(self, y: tuple[str, ...]) -> "TableChoice":
        """A second one that cannot go with the first is not taken."""
        y = (*y[:1], *(name for name in y[1:2] if name in self.table.partners(y[0])))
        group = tuple(name for name in self.group if name not in y)
        return replace(self._recast(y, group), guessed=False)

    def without(self, names: Collection[str]) -> "TableChoice":
        return replace(self, x=tuple(name for name in self.x if name not in names))

    def with_group(self, group: tuple[str, ...]) -> "TableChoice":
        return self._recast(self.y, group)

    def _recast(self, y: tuple[str, ...], group: tuple[str, ...]) -> "TableChoice":
        """A column that stops being the response or the group becomes a predictor."""
        freed = {*self.y, *self.group} - set(self.table.set_aside)
        wanted = {*self.x, *freed} - {*y, *group}
        x = tuple(name for name in self.table.kinds if name in wanted)
        return replace(self, x=x, y=y, group=group)


def sample_path(name: str) -> Path:
    """Where a bundled sample table lies."""
    return ASSETS / "samples" / f"{name}.csv"


@cache
def open_sample(name: str) -> TableChoice:
    table = OpenTable.of(name, read_table(sample_path(name)))
    return replace(TableChoice.first_guess(table, SAMPLES[name].response), log=SAMPLES[name].log)


def open_upload(upload: Upload, before: TableChoice | None = None) -> TableChoice:
    """Read a file. The roles chosen `before` stay if it has the same columns."""
    read = read_table(upload.content, name=upload.name, **upload.options)
    if read.kinds:  # by name, though a link gave positions
        upload = replace(upload, options=upload.options | {"kinds": read.kinds})
    return _with_roles_of(before, OpenTable.of(upload.name, read, upload))


def with_kinds(choice: TableChoice, kinds: Mapping[Any, str]) -> TableChoice:
    """The table read again, with these kinds in place of any that were set."""
    if (upload := choice.table.upload) is None:
        table = _sample_with(choice.table.name, tuple(kinds.items()))
        return replace(_with_roles_of(choice, table), guessed=False)
    return open_upload(_with_option(upload, "kinds", kinds), choice)


def with_codes_kept(choice: TableChoice, kept: bool) -> TableChoice:
    """An upload read again, with the codes that give themselves away as values or as gaps."""
    upload = choice.table.upload
    return open_upload(_with_option(upload, "keep_codes", kept), choice) if upload else choice


def _with_option(upload: Upload, option: str, value: Any) -> Upload:
    options = {name: old for name, old in upload.options.items() if name != option}
    return replace(upload, options=options | ({option: value} if value else {}))


@lru_cache(maxsize=8)
def _sample_with(name: str, kinds: tuple[tuple[Any, str], ...]) -> OpenTable:
    return OpenTable.of(name, read_table(sample_path(name), kinds=dict(kinds)))


def _with_roles_of(before: TableChoice | None, table: OpenTable) -> TableChoice:
    if (
        before is None
        or list(before.table.kinds) != list(table.kinds)
        or not before.y
        or not set(before.y) <= set(table.responses)
    ):
        return TableChoice.first_guess(table)
    # Read another way, a column may have become usable, or ceased to be.
    was, now = set(before.table.set_aside), set(table.set_aside)
    x = ({*before.x} | (was - now)) - (now - was) - {*before.y, *before.group}
    after = replace(
        before,
        table=table,
        x=tuple(name for name in table.kinds if name in x),
        log=tuple(name for name in before.log if name in table.positive),
        guessed=before.guessed or not table.is_same_file(before.table),
    )
    return replace(after.with_responses(after.y), guessed=after.guessed)


def open_frame(frame: pd.DataFrame, y: Hashable | None) -> TableChoice:
    choice = open_upload(Upload.of_frame(frame))
    if y is None:
        return choice
    table, name = choice.table, str(y).strip()
    if name not in table.kinds:
        raise ValueError(f"There is no column {y!r}. The table has {listing([*table.kinds], 30)}.")
    if name in table.not_responses:
        raise ValueError(f"{y!r} cannot be the response: {table.not_responses[name]}.")
    return TableChoice.first_guess(table, name)
