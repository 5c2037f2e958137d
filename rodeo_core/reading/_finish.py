"""The last step for every format: from typed columns to a table."""

import pandas as pd

from ._codes import blank_codes
from ._dates import doubt_serial_numbers
from ._notes import Notes
from ._options import Options
from ._table import Table


def finish(frame: pd.DataFrame, options: Options, notes: Notes) -> Table:
    written = None
    if options.like is not None:
        written = pd.DataFrame({name: notes.written.get(name, frame[name]) for name in frame})
    frame = blank_codes(frame, options, notes)
    # On the frame, which is all that `select` is given
    found = {"limits": notes.limits, "unread": notes.unread, "words": notes.words}
    frame.attrs |= {key: columns for key, columns in found.items() if columns}
    kinds = dict(options.among(list(frame)).kinds)
    for name in [name for name in frame if name not in kinds and options.like is None]:
        doubt_serial_numbers(name, frame[name], notes)
    return Table(
        frame,
        notes.all,
        notes.doubts,
        codes=notes.codes,
        habits=notes.habits,
        written=written,
        kinds=kinds,
    )
