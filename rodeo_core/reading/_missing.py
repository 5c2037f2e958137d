"""The spellings of a missing value."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._cells import Column, flags, is_empty, matches
from ._notes import LISTED, Notes, listing, quoted

_ERRORS = (
    "#n/a|#na|#n/a n/a|#div/0!|#value!|#ref!|#name?|#num!|#null!|#spill!|#calc!|#error!|#nv|#n/d|"
    "#wert!|#zahl!|#bezug!|#valeur!|#¡valor!|#¡div/0!"
)
_ANYWHERE = frozenset(f"|na|n/a|n.a.|<na>|nan|null|(null)|\\n|-|--|?|.|–|—|{_ERRORS}".split("|"))
# Among text these are as likely to be categories.
_WORDS = "none|nil|missing|nat|-nan|n.a|nd|n.d.|n/d|k.a.|---|..|...|…|−|1.#qnan|-1.#ind"
_WORDS += "|:|: c|: u|: z"  # Eurostat's, with its flags
_MAY_BE_LOW = r"(?i:nd|n[.]d[.]|n/d|none|nil)"  # "not detected", or zero
_AMONG_VALUES = _ANYWHERE | frozenset(_WORDS.split("|"))


def is_missing(cell: str) -> bool:
    return cell.lower() in _AMONG_VALUES


def missing_among_values(cells: pa.Array) -> np.ndarray:
    return flags(pc.is_in(pc.utf8_lower(cells), pa.array(sorted(_AMONG_VALUES))))


def missing_among_text(cells: pa.Array) -> np.ndarray:
    distinct = pc.unique(cells)
    spelled = pc.is_in(pc.utf8_lower(distinct), pa.array(sorted(_ANYWHERE)))
    spellings = set(distinct.filter(spelled).to_pylist())
    others = distinct.filter(pc.invert(spelled))
    spellings -= {"Nan", "Null", "Na"}  # Two names and sodium
    if "NA" in spellings and len(others) and matches(others, "[A-Z]{2,5}").all():
        spellings.remove("NA")  # Namibia or North America
    if matches(others, r"\++").any():
        spellings -= {"-", "--"}
    return flags(pc.is_in(cells, pa.array(sorted(spellings), pa.string())))


def report_missing(column: Column, missing: np.ndarray, notes: Notes) -> None:
    spelled = missing & ~is_empty(column.cells)
    if spelled.any():
        column.count_unread(spelled & matches(column.cells, _MAY_BE_LOW), notes)
        spellings = pc.unique(column.cells.filter(pa.array(spelled)))
        shown = listing([quoted(cell) for cell in spellings[:LISTED].to_pylist()], len(spellings))
        verb = "was" if len(spellings) == 1 else "were"
        place = notes.place(column.lines[spelled])
        notes.on_column(column.name, f"{shown} {verb} read as missing ({place})")
