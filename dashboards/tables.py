"""A table a visitor has opened, and the roles its columns play."""

from dataclasses import dataclass, field, replace
from functools import cache

import pandas as pd

from rodeo_core import read_table
from rodeo_core._columns import kind_of
from rodeo_core.selection import MAX_COLUMNS, can_take_log, is_skewed, why_set_aside

from .resources import ASSETS

SAMPLES = {"concrete": "Concrete strength"}
_SAMPLE_RESPONSES = {"concrete": "compressive_strength"}
SAMPLE_CREDITS = {
    "concrete": "Strength in MPa of 1,030 mixes (kg/m³; age in days). I-Cheng Yeh (1998), "
    "UCI Machine Learning Repository, CC BY 4.0.",
}


@dataclass(frozen=True, eq=False)
class OpenTable:
    """What was read from one file. Compared by identity, so it can key a cache."""

    name: str
    frame: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...]
    kinds: dict[str, str]
    set_aside: dict[str, str]
    positive: tuple[str, ...]
    skewed: tuple[str, ...]

    @classmethod
    def of(cls, name: str, frame: pd.DataFrame, notes: list[str]) -> "OpenTable":
        kinds: dict[str, str] = {column: kind_of(values) for column, values in frame.items()}
        reasons = {column: why_set_aside(values) for column, values in frame.items()}
        set_aside = {column: reason for column, reason in reasons.items() if reason}
        positive = tuple(column for column, values in frame.items() if can_take_log(values))
        skewed = tuple(column for column in positive if is_skewed(frame[column]))
        return cls(name, frame, tuple(notes), kinds, set_aside, positive, skewed)

    @property
    def numeric(self) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind == "number"]


@dataclass(frozen=True)
class TableChoice:
    table: OpenTable
    x: tuple[str, ...]
    y: tuple[str, ...]
    log: tuple[str, ...] = ()

    @classmethod
    def first_guess(cls, table: OpenTable, y: str | None = None) -> "TableChoice":
        """The last numeric column is the response, and every other usable one a predictor."""
        usable = [name for name in table.kinds if name not in table.set_aside]
        candidates = [name for name in usable if name in table.numeric] or table.numeric
        response = (y,) if y else tuple(candidates[-1:])
        x = tuple(name for name in usable if name not in response)
        return cls(table, x[: MAX_COLUMNS - 1], response)

    def with_responses(self, y: tuple[str, ...]) -> "TableChoice":
        """A column that stops being the response becomes a predictor."""
        wanted = {*self.x, *(name for name in self.y if name not in self.table.set_aside)} - set(y)
        return replace(self, y=y, x=tuple(name for name in self.table.kinds if name in wanted))


@cache
def open_sample(name: str) -> TableChoice:
    read = read_table(ASSETS / "samples" / f"{name}.csv")
    table = OpenTable.of(name, read.frame, read.notes)
    return TableChoice.first_guess(table, _SAMPLE_RESPONSES[name])


def open_upload(name: str, content: bytes) -> TableChoice:
    read = read_table(content, name=name)
    return TableChoice.first_guess(OpenTable.of(name, read.frame, read.notes))
