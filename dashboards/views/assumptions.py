"""The one list of guesses behind an answer. The app, the report and the command share it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

from dashboards.session.datasets import Dataset, TableRequest
from dashboards.session.fits import Fit
from dashboards.ui.text import listing
from rodeo_core.assumptions import Assumption
from rodeo_core.reading import Table
from rodeo_core.relevance import RelevanceMap


class Kind(NamedTuple):
    title: str
    action: str  # on the button that overrules it
    flag: str
    argument: str
    instead: str = ""  # what holds once it is overruled


KINDS = {
    "rows": Kind(
        "Rows",
        "Treat as independent",
        "--independent",
        "groups=False",
        "The rows are taken as independent",
    ),
    "groups": Kind("Groups", "Group the rows by", "--group COLUMN", "groups="),
    "family": Kind(
        "Response",
        "Treat as continuous",
        "--continuous",
        'family="continuous"',
        "The response is taken as continuous",
    ),
    "count": Kind(
        "Response",
        "Treat as counts",
        "--count",
        'family="count"',
        "The response is taken as a count",
    ),
    "scale": Kind(
        "Scale",
        "Use its own scale",
        "--no-auto-log",
        "auto_log=False",
        "No log scale is tried for the response",
    ),
    "outliers": Kind(
        "Set aside",
        "Learn from every row",
        "--keep-outliers",
        "keep_outliers=True",
        "No row is set aside as mistyped",
    ),
    "codes": Kind(
        "Codes",
        "Keep as values",
        "--keep-codes",
        "keep_codes=True",
        "Values that look like codes for “not measured” are taken as real",
    ),
}


@dataclass(frozen=True)
class Guess:
    """A line of the list: a guess with its reason, or what the user put in its place."""

    kind: str  # a key of KINDS
    text: str
    otherwise: str = ""  # the answer without it, where that differs
    is_chosen: bool = False
    replaces: str = ""  # notes that it tells in other words
    may_be_counts: bool = False

    @property
    def overrules(self) -> list[str]:
        """Keys of KINDS."""
        return [self.kind, *["count"] * self.may_be_counts]


def guesses_of(assumptions: Sequence[Assumption]) -> list[Guess]:
    """Those of a fit, one of each kind. One with no overrule asks for the groups."""
    by_kind: dict[str, list[Assumption]] = {}
    for one in assumptions:
        by_kind.setdefault(one.kind if one.overrule else "groups", []).append(one)
    return [_joined(kind, some) for kind, some in by_kind.items()]


def _joined(kind: str, some: Sequence[Assumption]) -> Guess:
    text, first = " ".join(one.text for one in some), some[0]
    counts = first.alternative.get("family") == "count"
    return Guess(kind, _without_repeats(text), first.otherwise, replaces=text, may_be_counts=counts)


def _without_repeats(text: str) -> str:
    """Notes on several rows or columns end alike, so only the last keeps its ending."""
    backwards = text.removesuffix(".").split(". ")[::-1]
    return ". ".join(reversed(dict.fromkeys(backwards))) + "."


def guessed_codes(table: Table, options: Mapping[str, Any], used: Collection[Any]) -> list[Guess]:
    """The codes that the reader found by itself in the columns `used`."""
    columns: dict[tuple[str, ...], list[str]] = {}
    for name, codes in table.codes.items():
        found = tuple(code for code in codes if code not in options.get("missing", ()))
        if found and name in used:
            columns.setdefault(found, []).append(repr(name))
    if not columns:
        return []
    places = [f"{', '.join(codes)} in {listing(names, 4)}" for codes, names in columns.items()]
    more = "; and others" * (len(places) > 4)
    text = (
        f"Read as “not measured”, for lying far from the other values: {'; '.join(places[:4])}"
        f"{more}."
    )
    starts = tuple(f"{code} lies far" for codes in columns for code in codes)
    doubts = [doubt for doubt in table.doubts if doubt.startswith(starts)]
    return [Guess("codes", text, replaces=" ".join(doubts))]


def listed(dataset: Dataset, found: RelevanceMap | None) -> list[Guess]:
    """The guesses and the user's own choices, in the order of KINDS. `found` may be awaited."""
    guesses = guesses_of(found.assumptions if found else ())
    chosen = ["rows"] * (dataset.groups is False)
    if stated := untold(found.notes if found else (), guesses):
        guesses.append(Guess("rows", " ".join(stated), is_chosen=True))
    if isinstance(request := dataset.request, TableRequest):
        table = request.choice.table
        options = table.upload.options if table.upload else {}
        guesses += guessed_codes(table.read, options, [*dataset.names, *request.choice.group])
        chosen += [*request.overruled, *["codes"] * bool(options.get("keep_codes"))]
    guesses += [Guess(k, f"{KINDS[k].instead}, as you chose.", is_chosen=True) for k in chosen]
    return sorted(guesses, key=lambda guess: list(KINDS).index(guess.kind))


def untold(
    notes: Iterable[str], guesses: Sequence[Guess], warnings: Collection[str] = ()
) -> list[str]:
    """The notes that neither the list nor a warning gives already."""
    told = " ".join([*(f"{guess.text} {guess.replaces}" for guess in guesses), *warnings])
    return [note for note in dict.fromkeys(notes) if note not in told]


def as_html(guess: Guess, hint: str = "") -> str:
    """`hint` is markup."""
    otherwise = f" <strong>{escape(guess.otherwise)}</strong>" * bool(guess.otherwise)
    return (
        f"<p class='assumption'><span>{KINDS[guess.kind].title}</span>"
        f"<span>{escape(guess.text)}{otherwise}{hint}</span></p>"
    )


def with_hints(fit: Fit, found: RelevanceMap | None) -> str:
    """The list for a page that has no buttons, and so says how to overrule each guess."""

    def hint(guess: Guess) -> str:
        if guess.is_chosen or not fit.judges_pooled:
            return ""
        kinds = [KINDS[key] for key in guess.overrules]
        how = "pass " + " or ".join(f"<code>{escape(kind.argument)}</code>" for kind in kinds)
        if isinstance(fit.dataset.request, TableRequest):
            actions = " or ".join(f"“{kind.action}”" for kind in kinds)
            flags = " or ".join(f"<code>{kind.flag}</code>" for kind in kinds)
            how = f"use {actions} in the app, or {flags} in the command"
        return f"<small>To change this, {how}.</small>"

    return "".join(as_html(guess, hint(guess)) for guess in listed(fit.dataset, found))
