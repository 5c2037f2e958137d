"""Values that are only known to lie beyond a limit, such as <0.6 and >100."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._cells import Column, contains, matches
from ._notes import Notes

_BELOW, _ABOVE = "(?:<=?|≤) *", "(?:>=?|≥) *"
_NUMBER = "[-+]?[.,]?[0-9].*"


def without_limit_signs(column: Column, surely_numbers: bool) -> Column:
    """Among few distinct numbers (1, 2, >2) they are the names of bands, and stay."""
    if not contains(column.cells, b"<>\x89"):  # the last is a byte of ≤ and ≥
        return column
    signed = matches(column.cells, f"(?:{_BELOW}|{_ABOVE}){_NUMBER}")
    plain = matches(column.cells, _NUMBER)
    limits, others = (len(pc.unique(column.cells.filter(pa.array(m)))) for m in (signed, plain))
    if not limits or not (surely_numbers or others > 5 or signed.sum() <= plain.sum() / 9):
        return column
    bare = pc.replace_substring_regex(column.cells, f"^(?:{_BELOW}|{_ABOVE})", "")
    return replace(column, cells=pc.if_else(pa.array(signed), bare, column.cells))


def report_limits(written: Column, values: np.ndarray, notes: Notes) -> None:
    for side, sign in (("below", _BELOW), ("above", _ABOVE)):
        if (mask := matches(written.cells, sign + _NUMBER) & ~np.isnan(values)).any():
            notes.limits.setdefault(written.name, {})[side] = np.unique(values[mask]).tolist()
            remark = f"{mask.sum():,} value(s) such as {written.first(mask)} were read as the limit"
            notes.on_column(written.name, remark)
