"""Footnote flags after numbers, as in "103 p" or "4.5*"."""

import pyarrow as pa
import pyarrow.compute as pc

from ._cells import matches
from ._spellings import SPACES

_SIGN = rf"[{SPACES}]*(?:[*†‡]{{1,3}}|\([a-z]{{1,2}}\)|\[[a-z0-9]{{1,2}}\])"
# The letters of statistical offices: break, estimated, provisional, revised and so on.
_LETTERS = f"[{SPACES}]+(?:[bcdefnprsuz]{{1,3}}|[EPR])"


def without_flags(cells: pa.Array, bare_elsewhere: bool = False) -> pa.Array:
    """Letters are units instead if no number goes without, or if some are not known as flags."""
    lettered = matches(cells, f".*[0-9]{_LETTERS}")
    units = matches(cells, f"[^A-Za-z]*[0-9][{SPACES}]+[A-Za-z]+") & ~lettered
    are_flags = not units.any() and (bare_elsewhere or matches(cells, ".*[0-9]").any())
    flag = f"{_SIGN}|{_LETTERS}" if are_flags else _SIGN
    return pc.replace_substring_regex(cells, f"([0-9%])(?:{flag})$", r"\1")
