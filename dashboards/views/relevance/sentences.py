"""What is said of each column. The app, the report and the command all take their words here."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dashboards.ui.text import cell, listing
from rodeo_core.columns import Column, to_numbers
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
_POINTS = " percentage points"
_EXTRAPOLATED = (
    "That move takes most rows outside the data, so the figure is for those that stay inside, and "
    "the range allows for the rest."
)

Totals = Mapping[Hashable, tuple[Hashable, ...]]  # each with the parts that fix it


class Response(NamedTuple):
    """How y, and changes in it, are spoken of."""

    name: str
    subject: str  # what an effect changes
    columns: Mapping[Hashable, Column]  # the predictors too
    change: Column = Column("")  # what writes a change, once it is multiplied by `factor`
    factor: float = 1.0
    unit: str = ""
    several: tuple[Hashable, ...] = ()  # the columns of y, if it has more than one

    @classmethod
    def of(cls, model: Any, Y: pd.DataFrame) -> "Response":
        """`model` is any estimator that was fitted to Y."""
        columns, own = {column.name: column for column in model.columns_}, model.columns_[-1]
        name = listing([str(name) for name in Y.columns])
        if Y.shape[1] > 1:
            return cls(name, name, columns, several=tuple(Y.columns))
        if (family := family_of(model)) == "classes":
            return cls(name, f"the probability of {name}", columns, factor=100, unit=_POINTS)
        if family != "yes/no":
            return cls(name, name, columns, own, unit=" days" * (own.kind == "date"))
        low, high = (0, 1) if own.levels else np.unique(to_numbers(name, Y.iloc[:, 0], own.kind))
        subject = f"the probability of {name} = {own.write_number(high)}"
        return cls(name, subject, columns, factor=100 / (high - low), unit=_POINTS)

    def alone(self, name: Hashable) -> "Response":
        """One of several. It was tested with those before it among its predictors."""
        before = self.several[: self.several.index(name)]
        subject = f"{name} (at a fixed {_named(before)})" if before else str(name)
        return Response(str(name), subject, self.columns, self.columns[name])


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
    response: Response  # of several, the one on which it acts most clearly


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
    totals = {name: parts for name, parts in effects["parts"].items() if parts}
    return [_answer(name, _forwards(row), response, totals) for name, row in rows.items()]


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
    columns = [response.columns[name] for name in table.index]
    texts = {
        f"{end}_text": [column.write(v) for column, v in zip(columns, table[end], strict=True)]
        for end in ("from", "to")
    }
    for end in ("from", "to"):
        table[end] = pd.Series([_plain(value) for value in table[end]], table.index, object)
    for field in ("along", "parts"):
        table[field] = [", ".join(map(str, names)) for names in table[field]]
    told = answers(found, response)
    table["effect"] = [answer.effect for answer in told]
    phrases = {} if pairs is None else pairs["phrase"].to_dict()
    table["interactions"] = [
        " ".join(phrase for pair, phrase in phrases.items() if name in pair) for name in table.index
    ]
    units = ["days" * bool(column.form) for column in columns]  # dates are written out
    change_units = [answer.response.change.unit_name for answer in told]
    return table.assign(**texts, unit=units, change_unit=change_units).reset_index()


def interactions(pairs: pd.DataFrame | None) -> list[tuple[str, str]]:
    """Each confirmed pair's name, and what it does."""
    phrases = {} if pairs is None else pairs["phrase"].to_dict()
    return [(f"{first} and {second} interact", text) for (first, second), text in phrases.items()]


def _answer(name: Hashable, row: dict[str, Any], response: Response, totals: Totals) -> Answer:
    label, reason = label_and_reason(row["finding"], row["reason"])
    response = response.alone(row["response"]) if response.several else response
    effect, acts_on = _effect(name, row, response, totals), ""
    if row["reason"].startswith(SPREAD_ONLY):
        acts_on = "on the spread"
    elif row["finding"] == _RELEVANT and row["reason"].endswith("hardly on average"):
        acts_on = "in some rows"
    if acts_on:
        effect = f"On average, {effect}"
    is_open = row["finding"] in (_TOO_FEW, _INSEPARABLE) and not row["parts"]
    if is_open and row["change_low"] * row["change_high"] > 0:
        effect += " That range leaves out zero, but “relevant” asks for stronger evidence."
    if row["gaps"]:
        effect += f" {_gaps(row, response)}"
    size = row["size"], row["size_low"], row["size_high"]
    if not row["signed"] and row["change"] < 0:  # a size with no sign takes that of the sentence
        size = -size[0], -size[2], -size[1]
    return Answer(
        name, row["finding"], label, reason, effect, size, row["signed"], acts_on, response
    )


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


def _effect(name: Hashable, row: dict[str, Any], response: Response, totals: Totals) -> str:
    start, end = _apart(response.columns[name], row["from"], row["to"])
    if start == end:
        return f"No effect {'of its values ' * bool(row['gaps'])}can be measured."
    changes = [response.factor * row[f"change{part}"] for part in ("", "_low", "_high")]
    margin = (changes[2] - changes[1]) / 2
    value, low, high = (response.change.write_change(change, margin) for change in changes)
    # What looks like a bend may be the gaps alone.
    turns = row["shape"] in _TURNS and not (row["gaps"] and changes[1] * changes[2] <= 0)
    turn = f" {_TURNS[row['shape']]}. It" if turns else ""
    text = (
        f"{_subject(row, response)}{turn} changes by {value}{response.unit} ({low} to {high}) "
        f"as {name} goes from {start} to {end}"
    )
    if row["along"]:
        text += (
            f", with {_named(row['along'])} moving along{_why_along(name, row['along'], totals)}"
        )
    if isinstance(row["from"], pd.Timestamp | np.datetime64):
        text = f"Trend: {text}"
    text = f"{text}. Season: {row['season']}." if row["season"] else f"{text}."
    return f"{text} {_EXTRAPOLATED}" if row["extrapolated"] else text


def _subject(row: dict[str, Any], response: Response) -> str:
    return f"{response.subject} = {row['class']}" if "class" in row else response.subject


def _gaps(row: dict[str, Any], response: Response) -> str:
    return f"Gaps: {_subject(row, response)} differs by {row['gaps']}."


def _named(names: tuple[Hashable, ...]) -> str:
    return listing([str(name) for name in names], 4)


def _why_along(name: Hashable, along: tuple[Hashable, ...], totals: Totals) -> str:
    """Near-duplicates need no word: the finding names them."""
    for total, parts in totals.items():
        if name == total or name in parts:
            return f", since {'they' if set(parts) == set(along) else _named(parts)} fix {total}"
    return ""


def _apart(column: Column, start: Any, end: Any) -> list[str]:
    """Two values of a column, with no more digits than tell them apart."""
    if column.levels:
        return [f"“{column.write(level)}”" for level in (start, end)]
    if column.kind == "date":
        first, last = pd.Timestamp(start), pd.Timestamp(end)
        unit = "D" if abs(last - first) > pd.Timedelta(days=30) else "s"
        return [column.write(first.floor(unit)), column.write(last.floor(unit))]
    if column.form or not abs(end - start) > 0:
        return [column.write(start), column.write(end)]
    digits = 2 - math.floor(math.log10(abs(end - start)))
    return [cell(round(value, digits) + 0.0).replace("-", "−") for value in (start, end)]


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp | np.datetime64):
        return cell(value)
    return value.item() if isinstance(value, np.generic) else value
