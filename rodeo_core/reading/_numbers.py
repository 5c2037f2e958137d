"""Reading a column of text as numbers. Arrow's casts do the parsing, correctly rounded."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._cells import Column, contains, flags, is_empty, matches, sample
from ._flags import without_flags
from ._missing import missing_among_values, report_missing
from ._notes import Notes, listing, quoted
from ._spellings import CURRENCY, GROUPERS, INFINITY, SPACES, dressed_number, plain_number

_NO_TEXT = pa.scalar(None, pa.string())
_NEGATIVE = re.compile(r"[-−–－(]")
_TOUCHING_UNIT = re.compile(r"[kcmµμn]?[gml]|[kM]?Wh?|[kM]?Hz|[hkM]?Pa|ms|min|lbs?|ft|°[CF]?|℃")


def read_numbers(
    column: Column, decimal: str, strict: bool, notes: Notes, surely: bool = False
) -> np.ndarray | None:
    """The column's numbers, or None if it is text. Unless `strict`, marks may be mixed."""
    cells = column.written()
    values = _cast_plain(cells, decimal)
    if values is None:
        values = _read_untidy(column, cells, decimal, strict, notes, surely)
        if values is None:
            return None
    if decimal == "," and contains(cells, b","):
        notes.on_column(column.name, "the comma was read as the decimal mark")
    if column.stored is not None:
        values = np.where(np.isnan(column.stored), values, column.stored)
        if (np.abs(values) < 2**53).all() and (values == values.round()).all():
            values = values.astype(np.int64)
    if values.dtype.kind == "f":
        column.report_lost(np.isinf(values), "infinite", notes)
        values = np.where(np.isinf(values), np.nan, values)
        if (large := np.abs(values) >= 2**53).any() and matches(cells, "-?[0-9]+")[large].any():
            notes.on_column(column.name, "whole numbers were rounded to about 16 digits")
    return values


def may_be_numbers(cells: pa.Array) -> bool:
    """A quick look that spares columns of text the full attempt."""
    some = sample(cells)
    some = without_flags(some.filter(pa.array(~missing_among_values(some))))
    numeric = matches(some, f"{dressed_number('.')}|{INFINITY}") | matches(
        some, dressed_number(",")
    )
    return bool(numeric.sum() >= len(some) / 4)


def _cast_plain(cells: pa.Array, decimal: str) -> np.ndarray | None:
    """The fast way, for a column of nothing but bare numbers and empty cells."""
    # Arrow would also take hexadecimal and NaN, and is slow to fail.
    if contains(cells, b"xXnN" + (b"." if decimal == "," else b",")):
        return None
    if not matches(sample(cells), f"|{plain_number(decimal)}").all():
        return None
    if (empty := is_empty(cells)).any():
        cells = pc.if_else(pa.array(empty), _NO_TEXT, cells)
    try:
        return _cast(_with_point(cells, decimal))
    except pa.ArrowInvalid:
        return None


def _with_point(cells: pa.Array, decimal: str) -> pa.Array:
    return pc.replace_substring(cells, ",", ".") if decimal == "," else cells


def _cast(cells: pa.Array) -> np.ndarray:
    if not cells.null_count and not contains(cells, b".eE"):
        try:
            return pc.utf8_ltrim(cells, "+").cast(pa.int64()).to_numpy()
        except pa.ArrowInvalid:
            pass  # Past 64 bits
    return cells.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _read_untidy(
    column: Column, cells: pa.Array, decimal: str, strict: bool, notes: Notes, surely: bool
) -> np.ndarray | None:
    plain = matches(cells, plain_number(decimal))
    rest = pa.array(~plain)
    untidy = _narrow_digits(cells.filter(rest))
    odd = without_flags(untidy, bool(plain.any()))
    flagged = np.zeros(len(cells), bool)
    flagged[~plain] = flags(pc.not_equal(odd, untidy))
    bare, affixes = _undress(odd, decimal, int(plain.sum()))
    mixed = np.zeros(len(cells), bool)
    if not strict and bare.null_count:
        other, _ = _undress(odd, "," if decimal == "." else ".", len(cells))
        mixed[~plain] = flags(pc.and_(bare.is_null(), other.is_valid()))
        bare = pc.coalesce(bare, other)
    numbers = pc.replace_with_mask(_with_point(cells, decimal), rest, bare)

    missing, infinite = np.zeros((2, len(cells)), bool)
    missing[~plain], infinite[~plain] = missing_among_values(odd), matches(odd, INFINITY)
    read = flags(numbers.is_valid())
    stray = ~(read | missing | infinite)
    if not (surely and read.any()) and not _are_strays(column.cells, stray, read):
        if read.sum() >= stray.sum():
            remark = f"words such as {column.first(stray)} are common, so all was kept as text"
            notes.on_column(column.name, remark)
        return None

    if affixes:
        shown = listing([quoted(affix) for affix in affixes])
        scale = ", so 12% is 12" * ("%" in affixes)
        notes.on_column(column.name, f"the numbers were read without their {shown}{scale}")
    values = _cast(numbers)
    for mask, remark in (
        (mixed, "decimal marks are mixed: {} was read as {:.15g}"),
        (read & flagged, "footnote flags were left off: {} was read as {:.15g}"),
        (
            read & ~plain & ~mixed & ~flagged & (not affixes),
            "numbers such as {} were read as {:.15g}",
        ),
    ):
        if mask.any():
            notes.on_column(column.name, remark.format(column.first(mask), values[mask.argmax()]))
    report_missing(column, missing, notes)
    column.report_lost(infinite, "infinite", notes)
    column.report_lost(stray, "not a number", notes)
    return values


def _are_strays(cells: pa.Array, words: np.ndarray, numbers: np.ndarray) -> bool:
    """Whether the words are accidents among numbers, rather than categories like "5 or more"."""
    if words.sum() > numbers.sum():
        return False
    if words.sum() <= max(2, numbers.sum() / 9):
        return True
    distinct = [len(pc.unique(cells.filter(pa.array(mask)))) for mask in (words, numbers)]
    return distinct[1] > 5 * distinct[0]


def _narrow_digits(cells: pa.Array) -> pa.Array:
    if not contains(cells, b"\xef") or not matches(cells, ".*[０-９].*").any():
        return cells
    return pa.array([unicodedata.normalize("NFKC", cell) for cell in cells.to_pylist()])


def _undress(cells: pa.Array, decimal: str, plain_count: int) -> tuple[pa.Array, list[str]]:
    """The cells as bare numbers or null, and the currencies or units that were taken off."""
    parts = pc.extract_regex(cells, f"^{dressed_number(decimal)}$")
    before, digits, after = (pc.struct_field(parts, name) for name in ("before", "digits", "after"))
    # A column has few distinct ways to dress a number, so each is judged once.
    dresses = pc.binary_join_element_wise(before, after, "#").dictionary_encode()
    distinct = dresses.dictionary.to_pylist()
    affixes = [re.sub(f"[-+−–－()#{SPACES}]", "", dress) for dress in distinct]
    counts = np.bincount(dresses.indices.drop_null().to_numpy(), minlength=len(distinct))
    units = {affix for affix in affixes if not re.fullmatch(f"(?:%|{CURRENCY})?", affix)}
    with_unit = sum(count for count, affix in zip(counts, affixes, strict=True) if affix in units)
    if len(units) == 1 and with_unit > (plain_count + counts.sum()) / 2:
        (unit,) = units
        if _TOUCHING_UNIT.fullmatch(unit) or not any(f"#{unit}" in dress for dress in distinct):
            units.clear()  # The column's one unit, and not a code such as 12A
    signs = [
        None if affix in units else _sign(dress)
        for dress, affix in zip(distinct, affixes, strict=True)
    ]
    other = "," if decimal == "." else "."
    digits = pc.replace_substring_regex(digits, f"[{other}{GROUPERS}]", "")
    for old, new in (("−", "-"), ("d", "e"), ("D", "e")):
        if contains(digits, old.encode()[:1]):
            digits = pc.replace_substring(digits, old, new)
    sign = pa.array(signs, pa.string()).take(dresses.indices)
    bare = pc.binary_join_element_wise(sign, _with_point(digits, decimal), "")
    return bare, sorted(set(affixes) - units - {""})


def _sign(dress: str) -> str | None:
    minuses = len(_NEGATIVE.findall(dress))
    if minuses + dress.count("+") > 1 or dress.count("(") != dress.count(")"):
        return None
    return "-" * minuses
