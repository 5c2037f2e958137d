"""The guesses that shape an answer about a table."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Assumption:
    """One guess, as `PooledRodeo.assumptions_` and `RelevanceMap.assumptions` list it.

    Attributes
    ----------
    kind : {"rows", "family", "scale", "outliers"}
        What was guessed: which rows depend on one another, the family of y, a log scale for y,
        or rows whose y is mistyped.
    text : str
        The guess and its reason, in whole sentences.
    overrule : dict
        The argument that overrules it: `groups` goes to `fit`, and any other to the estimator.
        It is empty where only you can say what to put in its place, such as the groups.
    otherwise : str
        The verdicts and signs that would differ without this guess. Only a relevance map has
        it, for a guess about the rows, and it is empty if none would.
    alternative : dict
        A second argument that overrules it, if there is one: whole numbers may be counts.
    """

    kind: str
    text: str
    overrule: dict[str, Any] = field(default_factory=dict, hash=False)
    otherwise: str = ""
    alternative: dict[str, Any] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        choices = *self.overrule.items(), *self.alternative.items()
        argument = " or ".join(f"{name}={value!r}" for name, value in choices)
        parts = self.text, self.otherwise, argument and f"To overrule this, pass {argument}."
        return " ".join(filter(None, parts))
