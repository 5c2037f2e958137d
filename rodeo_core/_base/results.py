"""What all results share: they print as short summaries, and know what they came from."""

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple, Self

import pandas as pd

_MOST_ROWS = 12


class Summary(NamedTuple):
    title: str
    table: pd.DataFrame | None = None
    notes: Sequence[str] = ()
    length: int = 0  # of the whole table, where only its head was worked out

    def text(self) -> str:
        table = [] if self.table is None else [self._head().to_string(float_format=brief)]
        return "\n".join([self.title, *table, *self._notes()])

    def html(self) -> str:
        table = "" if self.table is None else self._head().to_html(float_format=brief, border=0)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes())
        return f"<div><p><b>{escape(self.title)}</b></p>{table}{notes}</div>"

    def _head(self) -> pd.DataFrame:
        return pd.DataFrame(self.table).head(_MOST_ROWS).rename_axis(index=None)

    def _notes(self) -> list[str]:
        more = 0 if self.table is None else max(self.length, len(self.table)) - len(self._head())
        return [*[f"... and {more:,} more."] * (more > 0), *self.notes]


class Result:
    """A dataclass must say `repr=False` to print this way."""

    _origin: tuple[Any, ...] | None = None

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()

    def _from(self, model: Any, at: Any = None, **options: Any) -> Self:
        """Remember the fit as it is now, and the scaled point, for `origins.origin_of`."""
        vars(self)["_origin"] = model._as_fitted(), at, options
        return self

    def __getstate__(self) -> dict[str, Any]:
        # A saved result must not carry the table that it came from.
        return {name: value for name, value in vars(self).items() if name != "_origin"}


def brief(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.4g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def some(names: Sequence[Any], most: int = 8) -> str:
    return ", ".join(map(str, names[:most])) + f" and {len(names) - most} more" * (
        len(names) > most
    )


def stretch(grid: Any) -> str:
    if getattr(grid, "dtype", None) == "O":
        return f"over {counted(len(grid), 'level')}"
    return f"from {brief(grid[0])} to {brief(grid[-1])}"
