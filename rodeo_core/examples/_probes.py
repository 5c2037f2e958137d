"""Points at which to try formulas, so that rare regions, jumps and poles are met."""

from collections.abc import Sequence

import numpy as np

from rodeo_core._base.types import Floats
from rodeo_core.examples._terms import COMPARISONS, Term

_ROWS = 1024
_ROOTS = 16


def probes(formulas: Sequence[Term], width: int, reach: float) -> Floats:
    """Rows in [-reach, reach]^width: scattered, in corners, and where an inner term is zero."""
    rng, shape = np.random.default_rng(0), (_ROWS, width)
    terms = list(dict.fromkeys(term for formula in formulas for term in formula.terms()))
    numbers = np.array([0, 1, reach, *(t.value for t in terms if t.operation == "number")])
    numbers = np.unique(numbers[numbers <= reach])
    marks = np.concatenate([numbers, -numbers[1:]])
    x = np.vstack(
        [
            np.outer(np.append(marks, np.linspace(-reach, reach, 161)), np.ones(width)),
            rng.choice(marks, shape),
            rng.choice([-reach, reach], shape),
            rng.uniform(-reach, reach, shape),
            rng.uniform(-1, 1, shape),
        ]
    )
    for term in terms:
        if (edge := _edge(term)) is not None and edge.columns:
            x = np.vstack([x, _roots(edge, x, rng)])
    return x


def _edge(term: Term) -> Term | None:
    """What changes sign where `term` vanishes, jumps or has a pole."""
    if term.operation in COMPARISONS:
        return Term("-", term.parts)
    if term.operation == "tan":
        return Term("cos", term.parts)
    return term if term.operation in ("+", "-", "sin", "cos", "log", "ln") else None


def _roots(term: Term, x: Floats, rng: np.random.Generator) -> Floats:
    """Both sides of some changes of sign, found by bisection between rows of `x`."""
    values = term.at(x)
    below, above = x[values < 0], x[values > 0]
    if not (len(below) and len(above)):
        return x[:0]
    below, above = rng.choice(below, _ROOTS), rng.choice(above, _ROOTS)
    inside = [below, above]
    for step in range(60):
        middle = (below + above) / 2
        negative = (term.at(middle) < 0)[:, None]
        below, above = np.where(negative, middle, below), np.where(negative, above, middle)
        if step == 10:
            inside = [below, above]
    return np.vstack([*inside, below, above])
