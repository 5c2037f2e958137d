"""Choosing the columns and the rows."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from rodeo_core._base import checks
from rodeo_core._base.frames import to_pandas, with_numbers_from_text
from rodeo_core._base.types import Data

from ._caveats import caveats_of
from ._copies import copies_of
from ._gaps import complete_rows, emptiest
from ._leaks import leaks_of
from ._traits import acts_like_labels, why_set_aside

MAX_COLUMNS = 200
USUAL_MAX_ROWS = 100_000  # what the app and the command use unless told otherwise


@dataclass(frozen=True)
class Selection:
    """The rows and columns to fit, as `select` returns them.

    Attributes
    ----------
    X, Y : DataFrame
        The predictors and the responses. Rows keep the index that they had.
    notes : list of str
        Everything that was left out, and why; and whole numbers that may be labels.
    groups : Series, False or None
        Each row's group, or False for independent rows. Pass it to an estimator's `fit`.
    warnings : list of str
        What belongs beside the answer, such as rows lost, a column that gives y away, or a y
        that no estimator here suits.
    copies : list
        The predictors that nearly restate y. They stay in `X`.
    leaks : list
        Those of the copies that a warning explains: a column filled for only one of y's two
        values, or two whose sum or difference is y.
    """

    X: pd.DataFrame
    Y: pd.DataFrame
    notes: list[str]
    groups: pd.Series | Literal[False] | None = None
    warnings: list[str] = field(default_factory=list)
    copies: list[Hashable] = field(default_factory=list)
    leaks: list[Hashable] = field(default_factory=list)


@checks.y_in_either_case
def select(
    frame: Data,
    y: Sequence[Hashable],
    x: Sequence[Hashable] | None = None,
    max_rows: int | None = None,
    *,
    group: Hashable | None = None,
    missing: Literal["drop", "keep"] = "drop",
    exclude: Sequence[Hashable] | None = None,
) -> Selection:
    """Choose the usable rows and columns of a table, with a note on everything left out.

    Parameters
    ----------
    frame : DataFrame
        A pandas, Polars or Arrow table with named columns.
    y : str or sequence of str
        The name of the response, or of several.
    x : sequence of str, optional
        The names of the predictors. By default, every other column but constants, identifiers,
        row names and free text.
    max_rows : int, optional
        With more rows than this, a random subset is taken, the same one each time.
    group : str or False, optional
        The column that names each row's site, patient or batch. It is never a predictor. False
        says that the rows are independent.
    missing : {"drop", "keep"}, default="drop"
        "drop" gives complete rows, after setting the emptiest columns aside unless `x` names
        them. With "keep", only a missing y or group drops a row, which suits every estimator
        but `CDRodeo`.
    exclude : str or sequence of str, optional
        Columns that must not be predictors.

    Returns
    -------
    Selection
        The `X`, `Y` and `groups` to give to `fit`, with `notes` and `warnings`.

    Raises
    ------
    ValueError
        If a named column does not exist or has two roles, or more than 200 columns are chosen.

    Examples
    --------
    >>> import pandas as pd
    >>> from rodeo_core import select
    >>> frame = pd.DataFrame({"area": [50, 72, 64, 90, 81, 58], "town": "Bern"})
    >>> frame["price"] = [3.1, 3.9, 4.4, 5.2, 4.0, 3.6]
    >>> chosen = select(frame, y="price")
    >>> list(chosen.X), chosen.notes
    (['area'], ["Set aside 'town': it is constant."])
    """
    checks.choice("missing", missing, ("drop", "keep"))
    frame = to_pandas(frame, "frame")
    if not isinstance(frame, pd.DataFrame):
        raise ValueError("select needs a table with named columns, such as a DataFrame.")
    y, x = checks.names(y), None if x is None else checks.names(x)
    exclude = [] if exclude is None else checks.names(exclude)
    if not len(y):
        raise ValueError("Choose a response column y.")
    grouping = [] if group is None or group is False else [group]
    named = [*y, *(x or ()), *grouping, *exclude]
    if unknown := [name for name in named if name not in frame.columns]:
        known = ", ".join(map(repr, frame.columns[:30]))
        raise ValueError(f"There is no column {unknown[0]!r}. The table has {known}.")
    if grouping and group in y:
        raise ValueError(f"{group!r} cannot be both the response and the group.")
    if clash := [name for name in [*y, *grouping] if name in exclude]:
        role = "response" if clash[0] in y else "group"
        raise ValueError(f"{clash[0]!r} is the {role}, so it cannot be excluded.")
    whole = frame  # Columns that are left out may still tell what y is.
    labels = frame[grouping]  # as they are: "1.1" and "1.10" may be two groups
    frame = frame if x is None else frame[[*dict.fromkeys([*x, *y])]]
    frame, notes = with_numbers_from_text(
        frame.drop(columns=[*grouping, *exclude], errors="ignore")
    )
    notes += [f"Set aside {name!r}: it was excluded." for name in dict.fromkeys(exclude)]
    predictors = []
    for name in frame.columns if x is None else x:
        if name in y or name in exclude:
            continue
        if name in grouping:
            notes.append(f"Set aside {name!r} as a predictor: it is the group.")
        elif x is None and (reason := why_set_aside(frame[name])):
            notes.append(f"Set aside {name!r}: {reason}.")
        else:
            predictors.append(name)
    rows = pd.concat([frame[[*predictors, *y]], labels], axis=1)
    needed, warnings = [*y, *grouping], list[str]()
    if missing == "drop":
        if x is None:
            predictors = _fullest(rows.dropna(subset=needed)[predictors], notes, warnings)
        needed = [*predictors, *needed]
    if len(predictors) + len(y) > MAX_COLUMNS:
        raise ValueError(
            f"{len(predictors) + len(y):,} columns are chosen; the limit is {MAX_COLUMNS}. "
            "Choose fewer predictors."
        )
    rows = rows[complete_rows(rows[needed], notes, warnings)]
    if max_rows is not None and len(rows) > max_rows:
        usable = "complete" if missing == "drop" else "usable"
        notes.append(f"Using a random {max_rows:,} of the {len(rows):,} {usable} rows.")
        rows = rows.sample(max_rows, random_state=0).sort_index()
    for name in [name for name in predictors if rows[name].nunique(dropna=False) < 2]:
        state = "empty" if rows[name].isna().all() else "constant"
        notes.append(f"Set aside {name!r}: it is {state} in the rows used.")
        predictors.remove(name)
    X, Y = rows[predictors], rows[list(y)]
    groups = rows[group] if grouping else None if group is None else False
    notes += [
        f"{name!r} holds whole numbers that may be labels. If so, set its kind to category."
        for name in predictors
        if any(acts_like_labels(X[name], response) for _, response in Y.items())
    ]
    warnings += [caveat for name in y for caveat in caveats_of(Y[name], whole)]
    copies = copies_of(Y, X)
    found = [leaks_of(response, X.drop(columns=copies)) for _, response in Y.items()]
    leaks = [*dict.fromkeys(name for sentences in found for names in sentences for name in names)]
    warnings += [sentence for sentences in found for sentence in sentences.values()]
    return Selection(X, Y, notes, groups, warnings, copies + leaks, leaks)


def _fullest(predictors: pd.DataFrame, notes: list[str], warnings: list[str]) -> list[Hashable]:
    """The predictors that are worth the rows which their gaps cost."""
    gaps, total = predictors.isna().sum(), len(predictors)
    ticks = [name for name in gaps.index[gaps > 0] if predictors[name].nunique() < 2]
    sparse = [*ticks, *emptiest(predictors.drop(columns=ticks))]
    for name in sparse:
        notes.append(f"Set aside {name!r}: it is missing in {gaps[name]:,} of {total:,} rows.")
    if sparse:
        more = f" and {len(sparse) - 5} more" * (len(sparse) > 5)
        warnings.append(
            "Complete rows are needed, so the emptiest columns were set aside: "
            f"{', '.join(map(repr, sparse[:5]))}{more}."
        )
    return [name for name in predictors if name not in sparse]
