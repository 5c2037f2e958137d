"""Telling whether a column's decimal mark is a point or a comma."""

from dataclasses import dataclass

import pyarrow as pa

from ._cells import Column, contains, matches, sample
from ._notes import Notes
from ._spellings import dressed_number

_EITHER_WAY = "[^0-9.,]*[1-9][0-9]{0,2}[%s][0-9]{3}[^0-9.,]*"


@dataclass(frozen=True)
class DecimalMarks:
    """Decides for each column: by the option, its own values, the other columns, the delimiter."""

    given: str | None
    delimiter: str | None
    shown: list[str | None]
    habit: str | None = None  # that of a file like this one

    @classmethod
    def of(cls, columns: list[Column], given: str | None, delimiter: str | None) -> "DecimalMarks":
        shown = [given or _shown_mark(column.written()) for column in columns]
        return cls(given, delimiter, shown)

    def choose(self, j: int, column: Column, notes: Notes) -> str:
        if mark := self.shown[j]:
            return mark
        elsewhere = set(self.shown) - {None} or {self.habit} - {None}
        if len(elsewhere) == 1 and not (self.delimiter == "," and "," in elsewhere):
            return "," if "," in elsewhere else "."
        cells = column.written()
        if not contains(cells, b".,"):
            return "."
        with_comma = matches(cells, _EITHER_WAY % ",")
        unclear = with_comma
        if not with_comma.any() and (self.delimiter == ";" or "," in elsewhere):
            unclear = matches(cells, _EITHER_WAY % ".")
        mark = "," if self.delimiter == ";" and with_comma.any() else "."
        if unclear.any():
            sign = "comma" if with_comma.any() else "point"
            role = "thousands separator" if with_comma.any() and mark == "." else "decimal mark"
            notes.doubt(
                f"In column “{column.name}”, the {sign} in {column.first(unclear)} may mark "
                f"decimals or thousands, and was read as a {role}. "
                "If that is wrong, set the decimal mark."
            )
        return mark


def _shown_mark(cells: pa.Array) -> str | None:
    if not contains(cells, b".,"):
        return None
    for part in (sample(cells), cells):
        point, comma = matches(part, dressed_number(".")), matches(part, dressed_number(","))
        if (point | comma).sum() < (~matches(part, r"[^0-9]*")).sum() / 2:
            return None  # Text or dates
        lead = int(point.sum()) - int(comma.sum())
        if lead:
            return "." if lead > 0 else ","
    return None
