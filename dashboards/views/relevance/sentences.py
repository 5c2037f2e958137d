"""What is said of each column. The app, the report and the command all take their words here."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dashboards.ui.text import cell, listing, short_cell
from dashboards.views.law.outcome import spoken
from rodeo_core.clocks import Clock, Form
from rodeo_core.origins import family_of
from rodeo_core.relevance import FINDINGS, RelevanceMap

SPREAD_ONLY = "changes the spread or shape"
CAVEAT = (
    "Each effect is an average over the rows, with the other columns held as they are, and its "
    "range is a 95% interval. Only a negligible column is known to do next to nothing. A column "
    "can predict without being a cause."
)
_RELEVANT, _NEGLIGIBLE, _TOO_FEW, _INSEPARABLE = FINDINGS
_TURNS = {"peaks": "rises, then falls", "dips": "falls, then rises", "varies": "goes up and down"}


class Response(NamedTuple):
    """How y, and changes in it, are spoken of."""

    name: str
    subject: str  # what an effect changes
    factor: float = 1.0
    unit: str = ""
    forms: tuple[tuple[str, Form], ...] = ()  # of the clocks among all columns

    @classmethod
    def of(cls, model: Any, Y: pd.DataFrame) -> "Response":
        """`model` is any estimator that was fitted to Y."""
        columns, family = model.columns_, family_of(model)
        name = listing([str(name) for name in Y.columns])
        forms = tuple((str(column.name), column.form) for column in columns if column.form)
        if Y.shape[1] > 1:
            return cls(name, "the response that it acts on most")
        if family == "classes":
            return cls(name, f"the probability of {name}", 100, " percentage points", forms)
        if family != "yes/no":
            return cls(name, name, forms=forms)
        if levels := columns[-1].levels:
            event, step = spoken(levels[1]), 1.0
        else:
            low, high = np.unique(Y.to_numpy(float))
            event, step = cell(high), high - low
        return cls(
            name, f"the probability of {name} = {event}", 100 / step, " percentage points", forms
        )


@dataclass(frozen=True)
class Answer:
    """All that is said of one column."""

    column: Hashable
    finding: str  # one of FINDINGS
    label: str  # the finding as it is worded for this column
    reason: str
    effect: str
    size: tuple[float, float, float]  # with its interval, in the direction that `effect` tells
    signed: bool
    acts_on: str  # for a relevant column, where it acts if not on the mean


def relevant_columns(found: RelevanceMap) -> list[str]:
    return list(found.table.index[found.table["verdict"] == "relevant"])


def headline(found: RelevanceMap, response: str) -> str:
    """Of verdicts that were tested."""
    if relevant := [str(name) for name in relevant_columns(found)]:
        return matter(relevant, len(found.table), response)
    return f"No column shows clear evidence of mattering for {response}."


def matter(relevant: list[str], total: int, response: str) -> str:
    count = f"{len(relevant)} of {total} column{'s' * (total > 1)}"
    verb = "matters" if len(relevant) == 1 else "matter"
    return f"{count} {verb} for {response}: {listing(relevant, 5)}."


def the_rest(found: RelevanceMap) -> str:
    """The headline's other half: a column that is not relevant may yet matter."""
    if "finding" not in found.table:
        return ""
    findings = found.table["finding"]
    undecided, negligible = (
        [str(name) for name in findings.index[findings.isin(kinds)]]
        for kinds in ([_TOO_FEW, _INSEPARABLE], [_NEGLIGIBLE])
    )
    told = []
    if undecided:
        too = " too" * bool(relevant_columns(found))
        told.append(f"These rows cannot decide on {listing(undecided, 4)}, which may matter{too}.")
    if negligible:
        told.append(f"Negligible: {listing(negligible, 4)}.")
    return " ".join(told)


def answers(found: RelevanceMap, response: Response) -> list[Answer]:
    """Of every column, in the table's order. The walks' own verdicts have none."""
    if (effects := found.effects) is None:
        return []
    rows = found.table.join(effects).to_dict("index")
    return [_answer(name, _forwards(row), response) for name, row in rows.items()]


def label_and_reason(finding: str, reason: str) -> tuple[str, str]:
    if finding == _RELEVANT:
        return finding, reason
    label, _, rest = reason.rpartition(": ")  # a name in the label may hold a colon
    if finding != _INSEPARABLE:
        label, _, rest = reason.partition(": ")
    return label, rest


def records(found: RelevanceMap, response: Response, pairs: pd.DataFrame | None) -> pd.DataFrame:
    """Every figure and sentence, a row per column, in values that JSON and CSV can hold."""
    if (effects := found.effects) is None:
        return found.table.reset_index()
    table = found.table.join(effects)
    for end in ("from", "to"):
        table[end] = pd.Series([_plain(value) for value in table[end]], table.index, object)
    table["along"] = [", ".join(map(str, names)) for names in table["along"]]
    table["effect"] = [answer.effect for answer in answers(found, response)]
    phrases = {} if pairs is None else pairs["phrase"].to_dict()
    table["interactions"] = [
        " ".join(phrase for pair, phrase in phrases.items() if name in pair) for name in table.index
    ]
    return table.reset_index()


def interactions(pairs: pd.DataFrame | None) -> list[tuple[str, str]]:
    """Each confirmed pair's name, and what it does."""
    phrases = {} if pairs is None else pairs["phrase"].to_dict()
    return [(f"{first} and {second} interact", text) for (first, second), text in phrases.items()]


def _answer(name: Hashable, row: dict[str, Any], response: Response) -> Answer:
    label, reason = label_and_reason(row["finding"], row["reason"])
    effect, acts_on = _effect(name, row, response), ""
    if row["reason"].startswith(SPREAD_ONLY):
        acts_on = "on the spread"
    elif row["finding"] == _RELEVANT and row["reason"].endswith("hardly on average"):
        acts_on = "in some rows"
    if acts_on:
        effect = f"On average, {effect}"
    is_open = row["finding"] in (_TOO_FEW, _INSEPARABLE)
    if is_open and row["change_low"] * row["change_high"] > 0:
        effect += " That range leaves out zero, but “relevant” asks for stronger evidence."
    size = row["size"], row["size_low"], row["size_high"]
    return Answer(name, row["finding"], label, reason, effect, size, row["signed"], acts_on)


def _forwards(row: dict[str, Any]) -> dict[str, Any]:
    """The core goes from the lowest mean up. A reader goes from no to yes, and early to late."""
    is_backwards = row["shape"] in _TURNS and row["from"] > row["to"]
    if not is_backwards and (str(row["from"]), str(row["to"])) != ("True", "False"):
        return row
    turned = {"from": row["to"], "to": row["from"]}
    for name in ("change", "size") if row["signed"] else ("change",):
        low, high = f"{name}_low", f"{name}_high"
        turned |= {name: -row[name], low: -row[high], high: -row[low]}
    return row | turned


def _effect(name: Hashable, row: dict[str, Any], response: Response) -> str:
    start, end = _apart(row["from"], row["to"])
    forms = dict(response.forms)
    if form := forms.get(str(name)):
        start, end = (str(Clock(row[part], form)) for part in ("from", "to"))
    if start == end:
        return "No effect can be measured."
    value, low, high = _figures(
        *(response.factor * row[f"change{part}"] for part in ("", "_low", "_high"))
    )
    if response.subject in forms:
        changes = (row[f"change{part}"] for part in ("", "_low", "_high"))
        value, low, high = (f"{'−' if c < 0 else '+'}{Clock(abs(c))}" for c in changes)
    turn = f" {_TURNS[row['shape']]}. It" if row["shape"] in _TURNS else ""
    of_class = f" = {row['class']}" if "class" in row else ""
    text = (
        f"{response.subject}{of_class}{turn} changes by {value}{response.unit} ({low} to {high}) "
        f"as {name} goes from {start} to {end}"
    )
    if row["along"]:
        text += f", with {listing([str(other) for other in row['along']], 4)} moving along"
    if isinstance(row["from"], pd.Timestamp | np.datetime64):
        text = f"Trend: {text}"
    return f"{text}. Season: {row['season']}." if row["season"] else f"{text}."


def _figures(value: float, low: float, high: float) -> list[str]:
    """With no more digits than the interval supports."""
    reach = (high - low) / 2 or abs(value) or 1.0
    digits = 1 - math.floor(math.log10(max(reach, 1e-6 * abs(value))))
    return [
        f"{round(figure, digits):+,.{max(digits, 0)}f}".replace("-", "−")
        if round(figure, digits)
        else "0"
        for figure in (value, low, high)
    ]


def _apart(start: Any, end: Any) -> list[str]:
    """Two values of a column, with no more digits than tell them apart."""
    if isinstance(start, str):
        return [f"“{spoken(level)}”" for level in (start, end)]
    if isinstance(start, pd.Timestamp | np.datetime64):
        first, last = pd.Timestamp(start), pd.Timestamp(end)
        unit = "D" if abs(last - first) > pd.Timedelta(days=30) else "s"
        return [cell(first.floor(unit)), cell(last.floor(unit))]
    if not isinstance(start, float) or not abs(end - start) > 0:
        return [short_cell(start), short_cell(end)]
    digits = 2 - math.floor(math.log10(abs(end - start)))
    return [cell(round(value, digits) + 0.0).replace("-", "−") for value in (start, end)]


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp | np.datetime64):
        return cell(value)
    return value.item() if isinstance(value, np.generic) else value
