"""CSV files that a spreadsheet opens without running anything."""

import csv
import re
from typing import Any

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NUMBER = re.compile(r"[-+][0-9.,]*[0-9]([eE][-+]?[0-9]+)?%?")


def to_csv(frame: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    inert = frame.rename(columns=_as_text).apply(
        lambda values: values if values.dtype.kind in "biuf" else values.map(_as_text)
    )
    # The byte-order mark is how Excel recognises UTF-8.
    return inert.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC).encode("utf-8-sig")


def _as_text(value: Any) -> Any:
    risky = isinstance(value, str) and (value[:1] + value.lstrip()[:1]).strip(" ").startswith(
        _FORMULA_STARTS
    )
    return f"'{value}" if risky and not _NUMBER.fullmatch(value) else value
