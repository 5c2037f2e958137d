"""The user's own words and units, beside the numbers of an exported table."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from rodeo_core.columns import Column

_VALUE_FIELDS = ("y", "grid", "value")


def with_words(table: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """Add each value as its column writes it, in `<field>_text`, and a `unit` where it is days.

    A row is about the column that it names, or else about the response.
    """
    by_name, response = {column.name: column for column in columns}, columns[-1]
    about = [by_name[name] for name in table.get("column", [response.name] * len(table))]
    for field in table.columns.intersection(_VALUE_FIELDS):
        texts = [_text(column, value) for column, value in zip(about, table[field], strict=True)]
        if response.has_classes:  # their positions would mean nothing
            is_class = [column is response for column in about]
            table = table.assign(**{field: table[field].astype(object).mask(is_class, texts)})
        table = table.assign(**{f"{field}_text": texts})
    if "unit" not in table and any(column.unit_name for column in about):
        table = table.assign(unit=[column.unit_name for column in about])
    return table


def _text(column: Column, value: Any) -> str:
    if column.kind == "number" and column.levels:
        # A slice along a yes/no response also passes between its two values.
        is_level = round(value, 6) in range(len(column.levels))
        return column.write_number(value) if is_level else ""
    is_days = column.kind == "date" and isinstance(value, float)
    return column.write_number(value) if is_days else column.write(value)
