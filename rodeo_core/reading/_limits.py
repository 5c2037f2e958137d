"""The largest table that is read."""

from ._table import TableError

MAX_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 120_000_000
MAX_SHEET_CELLS = 30_000_000  # Each becomes a Python object on the way.


def check_bytes(size: int, excess: str = "is larger") -> None:
    if size > MAX_BYTES:
        raise TableError(
            f"The file {excess} than the limit of {MAX_BYTES // 10**6:,} MB. "
            "Save fewer rows or columns."
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TableError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6:,} MB. "
            "Save fewer rows or columns."
        )


def check_shape(rows: int, columns: int, headroom: int = 0) -> None:
    """Refuse too large a table. `headroom` rows are free, as they may turn out not to be data."""
    for count, limit, things in (
        (rows - headroom, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        ((rows - headroom) * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise TableError(
                f"The table has more than the limit of {limit:,} {things}. Save a part of it."
            )


def check_sheet(name: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise TableError(
            f"Sheet “{name}” spans {rows:,} rows and {columns:,} columns, more than the limit of "
            f"{MAX_SHEET_CELLS:,} cells. Delete stray cells far from the table, or save it as CSV."
        )
