"""A second file, whose rows are to be predicted from the first."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from dashboards.session.tables import Upload
from rodeo_core import read_table
from rodeo_core.clocks import Clock, Form
from rodeo_core.reading import Table, TableError

_LAYOUT = ("sheet", "delimiter", "encoding", "header")


@dataclass(frozen=True, eq=False)
class NewRows:
    frame: pd.DataFrame  # typed as the first file is, for `predict_rows`
    written: pd.DataFrame  # the cells as the file has them
    notes: list[str]

    def beside(self, predictions: pd.DataFrame, form: Form = "") -> pd.DataFrame:
        """The file's own columns, then the predictions, renamed together if a name is taken."""
        if form:
            days = predictions.filter(["mean", "median", "low", "high"])
            predictions = predictions.assign(**days.map(lambda value: str(Clock(value, form))))
        taken = {name.casefold() for name in self.written}
        while taken & set(predictions):
            predictions = predictions.add_prefix("predicted_")
        return pd.concat([self.written, predictions], axis=1)


def read_new_rows(new: Upload, first: Table, options: Mapping[str, Any] | None = None) -> NewRows:
    """Read `new` with the types, levels and codes of `first`, which was read with `options`.

    The two may be saved differently, so the first file's layout is only a second try.
    """
    options = options or {}
    layout = {name: options[name] for name in _LAYOUT if name in options}

    def read(**how: Any) -> Table:
        how |= {name: options.get(name) for name in ("missing", "keep_codes")} | new.options
        return read_table(new.content, name=new.name, like=first, **how)

    def shared(table: Table) -> int:
        return len(set(table.frame) & set(first.frame))

    try:
        table = read()
    except TableError:
        if not layout:
            raise
        table = read(**layout)
    if shared(table) < first.frame.shape[1] - 1:
        with suppress(TableError):
            table = max(table, read(**(layout or {"header": 1})), key=shared)
    assert table.written is not None
    return NewRows(table.frame, table.written, table.notes)
