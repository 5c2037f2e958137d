"""The last step for every format: from typed columns to a table."""

import pandas as pd

from ._codes import blank_codes
from ._notes import Notes
from ._options import Options
from ._table import Table


def finish(frame: pd.DataFrame, options: Options, notes: Notes) -> Table:
    written = None
    if options.like is not None:
        written = pd.DataFrame({name: notes.written.get(name, frame[name]) for name in frame})
    frame = blank_codes(frame, options, notes)
    if notes.limits:  # on the frame, which is all that `select` is given
        frame.attrs["limits"] = notes.limits
    kinds = dict(options.among(list(frame)).kinds)
    return Table(
        frame,
        notes.all,
        notes.doubts,
        codes=notes.codes,
        habits=notes.habits,
        written=written,
        kinds=kinds,
    )
