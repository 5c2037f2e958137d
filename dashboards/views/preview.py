"""The first rows of a table."""

import pandas as pd

from dashboards.ui import markup
from dashboards.ui.text import cell, shorten
from rodeo_core.columns import in_own_words

MOST_COLUMNS = 300


def preview(frame: pd.DataFrame, count: int, rounded: bool = False) -> str:
    head = frame.iloc[:count, :MOST_COLUMNS]
    columns = (head.round(3) if rounded else head).items()
    rows = zip(*(in_own_words(values) for _, values in columns), strict=True)
    shown = [["–" if pd.isna(value) else shorten(cell(value), 40) for value in row] for row in rows]
    title = markup.title("Preview", f"the first {len(head)} of {len(frame):,} rows")
    return title + markup.table(head.columns, shown, "numbers")
