"""Why an answer about y may mislead, whatever the estimator: what y lost, and what it is."""

import math
import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from rodeo_core._base.angles import angle_warning, words_of
from rodeo_core.clocks import form_of
from rodeo_core.columns import MOST_CLASSES, TEXT, kind_of

from ._traits import why_set_aside

_TIME = re.compile(
    r"time\b|\b(surv\w*|dur|duration|tenure|spell|follow ?up|days|weeks|months|years|os|pfs)\b"
    r"|^(t|stop|exit)$"
)
_EVENT = re.compile(
    r"\b(r?cens|censor\w*|event|died|dead|death|deceased|relapsed?|churn(ed)?|fustat)\b"
    r"|^((vital|surv\w*|os|pfs) )?status$|^(delta|fail(ed|ure)?|alive)$"
)
_FREQUENCY = re.compile(r"freq|frequency|counts?|n|number|anzahl|wt")
_MOST_FACTORS = 12


def caveats_of(y: pd.Series, table: pd.DataFrame) -> list[str]:
    """`y` holds the rows in use. In `table`, columns that are not in use tell of y too."""
    limits = table.attrs.get("limits", {}).get(y.name, {})
    sentences = [
        *(_at_a_limit(y.name, *side) for side in limits.items()),
        _unread(y.name, table),
        _numbers_as_text(y),
        angle_warning(y, y.name),
        _survival(table[y.name], table),
        _frequencies(y.name, table),
    ]
    return [sentence for sentence in sentences if sentence]


def _at_a_limit(name: Hashable, side: str, limits: list[float]) -> str:
    limit, bound, off = (
        (max(limits), "less", "high") if side == "below" else (min(limits), "more", "low")
    )
    return (
        f"Some values of {name!r} are only known to lie {side} a limit, and count as that limit. "
        f"A median or an interval's end at {limit:g} means “{limit:g} or {bound}”. "
        f"Means are too {off}, and effects too small."
    )


def _unread(name: Hashable, table: pd.DataFrame) -> str:
    count, example = table.attrs.get("unread", {}).get(name, (0, ""))
    if not count or not table[name].hasnans:
        return ""
    return (
        f"In {count:,} row{'s' * (count > 1)} of the file, {name!r} has an entry that could not be "
        f"read, such as {example}. Such rows are left out. If they hold the lowest or the highest "
        "values, predictions are off and effects too small. Write each as a number, or as a limit "
        "such as “<0.5”."
    )


def _numbers_as_text(y: pd.Series) -> str:
    if kind_of(y) != "category" or y.nunique() <= MOST_CLASSES:
        return ""
    texts = pd.Series(y.astype(TEXT).unique())
    examples = texts[~texts.str.replace(r"[-+\d.,\s]", "", regex=True).duplicated()]
    if len(examples) < 2 or texts.str.match(r"\W?\d").mean() < 0.5:
        return ""
    return (
        f"{y.name!r} is text, as it mixes entries such as “{examples.iloc[0]}” and "
        f"“{examples.iloc[1]}”. To predict it, write them all as numbers in one unit."
    )


def _survival(y: pd.Series, table: pd.DataFrame) -> str:
    """One end of follow-up for all shows in the data. Ends that differ show only in the names."""
    known = np.flatnonzero(y.notna())
    if kind_of(y) != "number" or y.nunique() < 8 or y.dtype.kind == "c":
        return ""
    times = y.iloc[known].rank(method="dense").to_numpy()
    last = times == times.max()
    usual = (~last).sum() / (times.max() - 1)  # rows per value, as many as December's in a calendar
    one_end = min(last.sum(), (~last).sum()) >= max(10, len(times) / 20, 3 * usual)
    named = form_of(y) == "duration" or _TIME.search(words_of(y.name))
    for name, values in table.items():
        is_named = named and _EVENT.search(words_of(name))
        if not (one_end or is_named) or not 2 <= _count_levels(values) <= 3:
            continue
        events = pd.factorize(values.iloc[known])[0]
        as_the_last = events == np.bincount(events[last] + 1).argmax() - 1
        if is_named or (as_the_last[last].mean() > 0.95 and as_the_last[~last].mean() < 0.05):
            return (
                f"{y.name!r} may be censored: {name!r} seems to tell which rows were cut short, "
                "as in a survival study. Here every value counts as complete, so predictions are "
                "too low, and verdicts and effects may be wrong. Use a survival model for it."
            )
    return ""


def _frequencies(y: Hashable, table: pd.DataFrame) -> str:
    """Of a column that counts the cases of each combination of the others.

    If y is itself crossed with the other factors, the counts are all that the table says of it.
    Otherwise they may be an experiment's result, and their name decides.
    """
    if not 3 <= table.shape[1] <= _MOST_FACTORS or table.columns.has_duplicates:
        return ""
    levels = {name: _count_levels(values) for name, values in table.items()}
    used = [name for name in table if levels[name] and not why_set_aside(table[name])]
    for name in used:
        factors = [other for other in used if other != name]
        cells = math.prod(levels[other] for other in factors)
        named = _FREQUENCY.fullmatch(words_of(name)) and len(table) <= cells <= 4 * len(table)
        crossed = y in factors and cells == len(table) and kind_of(table[y]) == "category"
        fewest = 2 if named else 3  # Two crossed factors are more often an experiment's.
        if len(factors) < fewest or not (named or crossed) or not _are_counts(table[name]):
            continue
        if not table.duplicated(factors).any():
            harm = (
                "The answer is about the size of these groups, not about their members."
                if name == y
                else "Each row counts once here, whatever its count, so the answer may be wrong."
            )
            return (
                f"{name!r} seems to say how often each combination of the other columns occurs. "
                f"{harm} To study the cases, repeat each row that many times and drop {name!r}."
            )
    return ""


def _are_counts(values: pd.Series) -> bool:
    if values.dtype.kind not in "iuf":
        return False
    present = values.dropna()
    return bool((present >= 0).all() and (present.round() == present).all())


def _count_levels(values: pd.Series) -> int:
    try:
        return int(values.nunique())
    except TypeError:  # lists, in a column that was not chosen
        return 0
