"""The caller's overrides of what is otherwise detected."""

from dataclasses import dataclass
from numbers import Integral

from ._table import Table, TableError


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

    def codes_of(self, column: str) -> tuple[str, ...]:
        return (*self.missing, *(self.like.codes.get(column, ()) if self.like else ()))

    def __post_init__(self) -> None:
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
