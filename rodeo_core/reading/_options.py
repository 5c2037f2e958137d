"""The caller's overrides of what is otherwise detected."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, Self

from ._notes import listing, quoted
from ._table import Table, TableError

KINDS = ("number", "category", "date", "time", "duration")


@dataclass(frozen=True)
class Options:
    sheet: str | int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    day_first: bool | None = None
    missing: tuple[str, ...] = ()
    keep_codes: bool = False
    like: Table | None = None
    kinds: Mapping[Any, str] = field(default_factory=dict)

    def among(self, names: list[str]) -> Self:
        """With `kinds` by name alone."""
        known = dict(enumerate(names)) | {name: name for name in names}
        if unknown := [key for key in self.kinds if key not in known]:
            shown = listing([quoted(name) for name in names])
            raise TableError(f"There is no column {unknown[0]!r} to give a kind. It has {shown}.")
        return replace(self, kinds={known[key]: kind for key, kind in self.kinds.items()})

    def codes_of(self, column: str) -> tuple[str, ...]:
        return (*self.missing, *(self.like.codes.get(column, ()) if self.like else ()))

    def __post_init__(self) -> None:
        if not isinstance(self.kinds, Mapping) or any(k not in KINDS for k in self.kinds.values()):
            raise TableError(f"Give each column's kind as one of {', '.join(KINDS)}.")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n\0'):
            raise TableError(
                f"The delimiter cannot be {self.delimiter!r}. "
                "Set it to one character other than a quote or a line end."
            )
        if self.decimal not in (None, ".", ","):
            raise TableError(f"The decimal mark cannot be {self.decimal!r}. Set it to “.” or “,”.")
        if self.keep_codes not in (True, False, None):
            raise TableError(f"keep_codes cannot be {self.keep_codes!r}. Set it to True or False.")
        if self.header is not None and (not isinstance(self.header, Integral) or self.header < 0):
            raise TableError(
                f"The header line cannot be {self.header!r}. "
                "Set it to a line number from 1, or to 0 for no header."
            )
