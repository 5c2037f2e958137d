"""Codes for "not measured": those that the user names, and those that give themselves away."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ._cells import Column, flags
from ._notes import Notes, listing, quoted
from ._options import Options
from ._table import Table

_USUAL_CODES = re.compile(r"-[789]|-?9+[789](\.9+)?|-?(5{2,}|6{2,}|7{2,}|8{2,})")
_MACHINE_LIMITS = (-32768, -32767, 32767, 65535, -(2**31), 2**31 - 1)
_MOST_AT_ONE_END = 5  # as in 55, 66, 77, 88 and 99


def without_named(column: Column, options: Options, notes: Notes) -> Column:
    """The column with empty cells where it spelled one of the named codes."""
    cells, stored = column.cells, column.stored
    for code in options.codes_of(column.name):
        found = pc.equal(pc.utf8_lower(cells), code.lower())
        if (mask := flags(found)).any():
            cells = pc.if_else(found, "", cells)
            stored = None if stored is None else np.where(mask, np.nan, stored)
            _record(column.name, code, notes)
    return replace(column, cells=cells, stored=stored)


def blank_codes(frame: pd.DataFrame, options: Options, notes: Notes) -> pd.DataFrame:
    """The frame with gaps for the codes among its numbers, however those were spelled."""
    numeric = {name: v.to_numpy() for name, v in frame.items() if v.dtype.kind in "iuf"}
    before = dict(numeric)
    for name in numeric:
        for code in options.codes_of(name):
            if (mask := numeric[name] == _number(code)).any():
                numeric[name] = np.where(mask, np.nan, numeric[name])
                _record(name, code, notes)
    if options.like is None:
        used = {code for codes in notes.codes.values() for code in codes}
        if unused := [quoted(code) for code in options.missing if code not in used]:
            notes.add(f"No cell holds {listing(unused)}, named as missing.")
        if not options.keep_codes:
            _blank_evident(numeric, notes)
    elif not options.keep_codes:
        _blank_strangers(numeric, options.like, notes)
    frame = frame.copy(deep=False)
    for name, values in numeric.items():
        if values is not before[name]:
            frame[name] = values
    return frame


def _record(name: str, code: str, notes: Notes) -> None:
    if code not in notes.codes.setdefault(name, []):
        notes.codes[name].append(code)
        notes.on_column(name, f"the code {quoted(code)} was read as missing")


def _number(code: str) -> float:
    try:
        return float(code.replace("−", "-").replace(",", "."))
    except ValueError:
        return np.nan


def _spelled(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _blank_evident(numeric: dict[str, np.ndarray], notes: Notes) -> None:
    found = {name: _evident_codes(values) for name, values in numeric.items()}
    if known := {code for codes in found.values() for code in codes}:
        found = {name: _evident_codes(values, known) for name, values in numeric.items()}
    places: dict[float, list[str]] = {}
    for name, codes in found.items():
        limits = [limit for side in notes.limits.get(name, {}).values() for limit in side]
        for code in [code for code in codes if code not in limits]:
            mask = numeric[name] == code
            numeric[name] = np.where(mask, np.nan, numeric[name])
            notes.codes.setdefault(name, []).append(_spelled(code))
            count = int(mask.sum())
            places.setdefault(code, []).append(f"{quoted(name)} ({count:,} row{'s' * (count > 1)})")
    for code, columns in places.items():
        notes.doubt(
            f"{_spelled(code)} lies far from the other values of {listing(columns)}, and was read "
            "as a code for “not measured”. If it is a real value, choose to keep codes."
        )


def _blank_strangers(numeric: dict[str, np.ndarray], first: Table, notes: Notes) -> None:
    """New rows may be too few to give a code away, but the first file shows what is far."""
    known = {_number(code) for codes in first.codes.values() for code in codes}
    for name in [
        name for name in first.frame.select_dtypes("number", "timedelta") if name in numeric
    ]:
        seen, values = np.unique(first.frame[name].dropna().to_numpy(float)), numeric[name]
        if len(seen) < 2:
            continue
        for value in np.unique(values[(values < seen[0]) | (values > seen[-1])]):
            suspect = value in known or _looks_like_code(value)
            if suspect and _stands_apart(value, seen, repeated=value in known):
                numeric[name] = np.where(numeric[name] == value, np.nan, numeric[name])
                _record(name, _spelled(value), notes)


def _evident_codes(values: np.ndarray, known: Collection[float] = ()) -> list[float]:
    """The codes at either end of a column. Those `known` from other columns need less proof."""

    def is_suspect(value: float) -> bool:
        return value in known or _looks_like_code(value)

    present = values[~np.isnan(values)].astype(float)
    if len(present) < 8 or not any(
        is_suspect(end) or (present == end).sum() > 2 for end in (present.min(), present.max())
    ):
        return []
    distinct, counts = np.unique(present, return_counts=True)
    low, high = 0, len(distinct)
    while low < min(_MOST_AT_ONE_END, high) and is_suspect(distinct[low]):
        low += 1
    while high > max(low, len(distinct) - _MOST_AT_ONE_END) and is_suspect(distinct[high - 1]):
        high -= 1
    if high - low < 2:
        return []
    codes: list[float] = []
    for outward in (np.arange(low)[::-1], np.arange(high, len(distinct))):
        rest = distinct[low:high]
        for step, i in enumerate(outward):
            repeated = counts[outward[step:]].sum() > 1 or distinct[i] in known
            several = (counts[outward[step:]] > 1).sum() > 1
            if _stands_apart(distinct[i], rest, repeated, several):
                codes += distinct[outward[step:]].tolist()
                break
            rest = np.append(rest, distinct[i])
    rest = distinct[~np.isin(distinct, codes)]
    for end, others in ((rest[0], rest[1:]), (rest[-1], rest[:-1])):
        # Any other value must be very far out, as heavy tails hold real values that repeat.
        repeats = end != 0 and len(others) >= 20 and (present == end).sum() > 2
        if repeats and _spans_away(end, others) > (3 if end < 0 and end % 100 == 0 else 50):
            codes.append(float(end))
    return sorted(codes)


def _looks_like_code(value: float) -> bool:
    round_negative = value < 0 and re.fullmatch("-[1-9]00+", _spelled(value))
    usual = _USUAL_CODES.fullmatch(_spelled(value))
    return bool(usual or round_negative or value in _MACHINE_LIMITS)


def _spans_away(value: float, rest: np.ndarray) -> float:
    """How far a value lies beyond the rest, in lengths of their range."""
    low, high = float(rest.min()), float(rest.max())
    return max(low - float(value), float(value) - high) / (high - low)


def _stands_apart(value: float, rest: np.ndarray, repeated: bool, several: bool = False) -> bool:
    """Less distance is proof enough if `several` likely codes repeat, with nothing between."""
    away = _spans_away(value, rest)
    if not repeated:
        if value % 100 == 0:  # one round number is more likely real
            return False
        return abs(value) >= 999 and (away > 10 or value < 0 <= rest.min())
    if value < 0:
        # A ladder such as -100, 0, 100 is no code.
        first_step = np.diff(np.sort(rest)[:2])[0]
        return away > 2 or (rest.min() >= 0 and -value > 4 * first_step)
    are_prices = np.mean([_spelled(other).endswith("9") for other in rest[:200]]) > 0.5
    return away > (1 if several else 3) and not are_prices
