"""How numbers, dates and booleans are written. The patterns suit both `re` and Arrow's RE2."""

import re
from functools import lru_cache
from typing import Literal

from ._missing import is_missing

Kind = Literal["missing", "number", "date", "boolean", "text"]

SPACES = " \u00a0\u202f\u2009"
GROUPERS = f"{SPACES}'’"
_GAP = f"[{SPACES}]*"
_SIGN = "[-+−–－]"
CURRENCY = "(?:[A-Z]{0,2}[$]|[€£¥￥₹₽₩₺₪₫฿¢]|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr[.]?|zł|Kč)"
_UNIT = "[A-Za-zµμ°Ω℃][A-Za-zµμ°Ω²³/]{0,7}"


def digits(decimal: str) -> str:
    """An unsigned number with this decimal mark, its thousands perhaps set apart."""
    other = "," if decimal == "." else "."
    grouped = f"[1-9][0-9]{{0,2}}(?:[{other}{GROUPERS}][0-9]{{3}})+"
    if decimal == ".":
        grouped += "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # Indian lakhs
    return f"(?:(?:{grouped}|[0-9]+)(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"


def plain_number(decimal: str) -> str:
    return f"[-+]?(?:[0-9]+(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?"


def dressed_number(decimal: str) -> str:
    return (
        f"(?P<before>(?:(?:[(]|{_SIGN}|{CURRENCY}|%){_GAP}){{0,3}})"
        f"(?P<digits>{digits(decimal)}(?:(?:[eE][-+−]?|[dD][-+])[0-9]+)?)"
        f"(?P<after>(?:{_GAP}(?:[)]|[-−]|%|{CURRENCY})){{0,3}}|{_GAP}{_UNIT})"
    )


INFINITY = f"{_SIGN}?(?:(?i:inf|infinity|1[.]#inf)|∞)"

_MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[A-Za-z]{0,6}[.]?"
_DAY = "[0-9]{1,2}(?:st|nd|rd|th)?"
_YEAR = "(?:[0-9]{4}|[0-9]{2})"
YEAR_LAST = (
    f"[0-9]{{1,2}}[-/][0-9]{{1,2}}[-/]{_YEAR}|[0-9]{{1,2}}[.] ?[0-9]{{1,2}}[.] ?[0-9]{{4}}"
    "|[0-9]{2}[.][0-9]{2}[.][0-9]{2}"
)
DATE = (
    "(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    f"(?P<day>[0-9]{{4}}[-/.年][0-9]{{1,2}}[-/.月][0-9]{{1,2}}日?|{YEAR_LAST}"
    f"|{_DAY}[-/. ]{{0,2}}{_MONTH}[-/, ]{{0,2}}{_YEAR}|{_MONTH}[- ]{_DAY}[-, ]{{1,2}}{_YEAR}"
    f"|[0-9]{{4}}[- ]{_MONTH}[- ][0-9]{{1,2}}"
    f"|{_MONTH}[- ][0-9]{{4}}|[12][0-9]{{3}}-(?:0[1-9]|1[0-2]))"
    "(?:(?:T|,? +)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})"
    "(?::(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?"
    f"{_GAP}(?P<half>(?i:[ap][.]?m[.]?))? ?(?P<zone>Z|UTC|GMT|[-+][0-9]{{2}}(?::?[0-9]{{2}})?)?)?"
)

TRUE = ("true", "yes", "wahr", "vrai", "verdadero", "vero", "waar")
FALSE = ("false", "no", "falsch", "faux", "falso", "onwaar")

_NUMBERS = [re.compile(pattern) for pattern in (dressed_number("."), dressed_number(","), INFINITY)]
_PLAIN = re.compile(plain_number("."))
_DATE = re.compile(DATE)


def kind_of(cell: str) -> Kind:
    if _PLAIN.fullmatch(cell):
        return "number"
    return _kind_of(cell) if len(cell) <= 100 else "text"


@lru_cache(maxsize=4096)
def _kind_of(cell: str) -> Kind:
    if is_missing(cell):
        return "missing"
    if _DATE.fullmatch(cell):
        return "date"
    if any(pattern.fullmatch(cell) for pattern in _NUMBERS):
        return "number"
    return "boolean" if cell.lower() in ("true", "false") else "text"


def is_value(cell: str) -> bool:
    return kind_of(cell) not in ("missing", "text")
