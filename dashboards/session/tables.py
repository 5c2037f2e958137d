"""A table a visitor has opened, and the roles its columns play."""

from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from dashboards.ui.resources import ASSETS
from rodeo_core import read_table
from rodeo_core.columns import kind_of
from rodeo_core.reading import MAX_BYTES, Table
from rodeo_core.selection import MAX_COLUMNS, can_take_log, is_skewed, why_set_aside

READING_OPTIONS = (
    *("sheet", "delimiter", "decimal", "encoding", "header", "day_first"),
    *("missing", "keep_codes"),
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
}


@dataclass(frozen=True)
class Upload:
    """A visitor's file, and how they asked for it to be read."""

    name: str
    content: bytes = field(repr=False)
    options: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, path: Path, options: dict[str, Any]) -> "Upload":
        if not path.is_file():
            raise ValueError(f"There is no file {path}.")
        with path.open("rb") as file:  # one byte more than the reader accepts is enough to refuse
            return cls(path.name, file.read(min(path.stat().st_size, MAX_BYTES + 1)), options)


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

    @classmethod
    def of(cls, name: str, read: Table, upload: Upload | None = None) -> "OpenTable":
        frame = read.frame
        kinds: dict[str, str] = {column: kind_of(values) for column, values in frame.items()}
        reasons = {column: why_set_aside(values) for column, values in frame.items()}
        set_aside = {column: reason for column, reason in reasons.items() if reason}
        positive = tuple(column for column, values in frame.items() if can_take_log(values))
        skewed = tuple(column for column in positive if is_skewed(frame[column]))
        return cls(name, read, upload, kinds, set_aside, positive, skewed)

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

    @classmethod
    def first_guess(cls, table: OpenTable, y: str | None = None) -> "TableChoice":
        """The last numeric column is the response, and every other usable one a predictor."""
        usable = [name for name in table.kinds if name not in table.set_aside]
        candidates = [name for name in usable if name in table.numeric] or table.numeric
        response = (y,) if y else tuple(candidates[-1:])
        x = tuple(name for name in usable if name not in response)
        return cls(table, x[: MAX_COLUMNS - 1], response)

    @property
    def notes(self) -> list[str]:
        used = (*self.x, *self.y, *self.group)
        unused = {c: why for c, why in self.table.set_aside.items() if c not in used}
        notes = [*self.table.read.notes, *(f"Set aside {c!r}: {why}." for c, why in unused.items())]
        if len(self.table.kinds) - len(self.table.set_aside) > MAX_COLUMNS:
            notes.append(f"At most {MAX_COLUMNS} columns can be chosen at once.")
        return notes

    def with_role(self, role: str, names: Any) -> "TableChoice":
        recast = {"y": self.with_responses, "group": self.with_group}
        return recast[role](names) if role in recast else replace(self, **{role: names})

    def with_responses(self, y: tuple[str, ...]) -> "TableChoice":
        return self._recast(y, tuple(name for name in self.group if name not in y))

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
    table = OpenTable.of(upload.name, read, upload)
    if before is None or before.table.kinds != table.kinds:
        return TableChoice.first_guess(table)
    return replace(before, table=table, log=tuple(c for c in before.log if c in table.positive))
