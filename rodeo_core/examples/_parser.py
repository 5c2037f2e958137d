"""Read a formula. It is a stranger's text, so it never reaches Python's own parser."""

import math
import re
from difflib import get_close_matches
from functools import partial, reduce
from typing import NamedTuple, NoReturn

from rodeo_core.examples._terms import COMPARISONS, FUNCTIONS, Term

MAX_LENGTH = 200
MAX_DEPTH = 20
_CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z_][A-Za-z_0-9]*|\*\*|[<>=!]=|\S"
)
_LOOK_ALIKES = str.maketrans("−–—×·⋅∗÷₀₁₂₃₄₅₆₇₈₉", "---****/0123456789")
_SPELLINGS = {"**": "^", "≤": "<=", "≥": ">=", "arctan": "atan"}
_POWERS = {"²": 2, "³": 3}
_ADVICE = {
    token: advice
    for tokens, advice in {
        "= == != ~": "Type only the right-hand side, and compare with < or >.",
        "y": "The formula gives the law of y, so it can name only x1, x2, …",
        "x": "Give the column its number, as in x1.",
        "[ ] { }": "Use round brackets, and name the columns x1, x2, …",
        "and & if else ifelse where": "Multiply by a condition, as in x1 * (x2 > 0).",
        "or": "Write max(x1 > 0, x2 > 0).",
        "|": "Write abs(x1), or max(x1 > 0, x2 > 0) for either condition.",
        ",": "Write decimals with a point, as in 0.5.",
        "np numpy math": "Write the function's name alone, as in sin(x1).",
        "√": "Write sqrt(x1).",
        "pow": "Write x1^2.",
    }.items()
    for token in tokens.split()
}


class _Token(NamedTuple):
    text: str  # empty at the end
    start: int


def parse(argument: str, text: str, d1: int) -> Term:
    """A mistake raises a ValueError that starts with the `argument`'s name and a colon."""
    if not text.strip():
        raise ValueError(f"{argument}: It is empty. Type a number or a formula, such as 1 + x1^2.")
    if len(text) > MAX_LENGTH:
        raise ValueError(f"{argument}: It has {len(text):,} characters; the most is {MAX_LENGTH}.")
    return _Parser(argument, text, d1).formula()


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, argument: str, text: str, d1: int) -> None:
        self._argument, self._text, self._d1, self._depth = argument, text, d1, 0
        found = _TOKEN.finditer(text.translate(_LOOK_ALIKES))
        tokens = [_Token(_SPELLINGS.get(m[0].lower(), m[0].lower()), m.start()) for m in found]
        self._ahead = [_Token("", len(text)), *reversed(tokens)]

    def formula(self) -> Term:
        term = self._comparison()
        if self._ahead[-1].text:
            self._unexpected(self._ahead[-1])
        return term

    def _take(self, *texts: str) -> str:
        return self._ahead.pop().text if self._ahead[-1].text in texts else ""

    def _comparison(self) -> Term:
        left, links, start = self._sum(), [], self._ahead[-1]
        while sign := self._take(*COMPARISONS):
            right = self._sum()
            links.append(Term(sign, (left, right)))
            left = right
        if not links:
            return left
        chain = reduce(partial(_joined, "*"), links)
        # A chain uses its middle twice, so chains within chains would double at each level.
        if sum(1 for _ in chain.terms()) > MAX_LENGTH:
            self._fail(start, "The comparisons are too involved", "Use fewer.")
        return chain

    def _sum(self) -> Term:
        term = self._product()
        while sign := self._take("+", "-"):
            term = Term(sign, (term, self._product()))
        return term

    def _product(self) -> Term:
        term = self._signed()
        while sign := self._take("*", "/"):
            term = Term(sign, (term, self._signed()))
        return term

    def _signed(self) -> Term:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._fail(self._ahead[-1], "It is nested too deeply", f"Keep to {MAX_DEPTH} levels.")
        if sign := self._take("+", "-"):
            term = self._signed() if sign == "+" else Term("negative", (self._signed(),))
        else:
            term = self._atom()
            if power := self._take(*_POWERS):
                term = Term("^", (term, Term("number", value=_POWERS[power])))
            elif self._take("^"):
                term = Term("^", (term, self._signed()))
        self._depth -= 1
        return term

    def _atom(self) -> Term:
        token = self._ahead.pop()
        text = token.text
        if text == "(":
            term = self._comparison()
            self._close(token)
            return term
        if re.match(r"\.?[0-9]", text):
            return Term("number", value=float(text))
        if text in _CONSTANTS:
            return Term("number", value=_CONSTANTS[text])
        if column := re.fullmatch(r"x_?([0-9]+)", text):
            if not 1 <= int(column[1]) <= self._d1:
                self._fail(token, f"There is no {text}", f"The columns are x1 to x{self._d1}.")
            return Term("column", value=int(column[1]) - 1)
        if text in FUNCTIONS:
            return self._call(token)
        if text in ("", ")", "*", "/", "^", *COMPARISONS):
            self._fail(token, "Something is missing", "Put a number or a column there.")
        self._unknown(token)

    def _call(self, name: _Token) -> Term:
        bracket, count = self._ahead[-1], FUNCTIONS[name.text].nin
        usage = f"Write {name.text}({'x1' if count == 1 else 'x1, 0'})."
        if not self._take("("):
            self._fail(bracket, f"{name.text} needs brackets", usage)
        parts = [self._comparison()]
        while self._take(","):
            parts.append(self._comparison())
        self._close(bracket)
        if (len(parts) == 1) != (count == 1):
            wanted = "one value" if count == 1 else "two values or more"
            self._fail(name, f"{name.text} takes {wanted}", usage)
        if count == 1:
            return Term(name.text, (parts[0],))
        return reduce(partial(_joined, name.text), parts)

    def _close(self, bracket: _Token) -> None:
        if not self._ahead[-1].text:
            self._fail(bracket, "A bracket is never closed", "Add a ).")
        if not self._take(")"):
            self._unexpected(self._ahead[-1])

    def _unexpected(self, token: _Token) -> NoReturn:
        if token.text == ")":
            self._fail(token, "A bracket closes that was never opened", "Remove it, or add a (.")
        if token.text not in _ADVICE and re.match(r"[a-z0-9(π]|\.[0-9]", token.text):
            self._fail(token, "An operator is missing", "To multiply, write * there.")
        self._unknown(token)

    def _unknown(self, token: _Token) -> NoReturn:
        advice = f"Use x1, x2, …, numbers, pi, + - * / ^ < > and {', '.join(FUNCTIONS)}."
        if glued := re.fullmatch(r"(x[0-9]+)([a-z].*)", token.text):
            advice = f"Did you mean {glued[1]} * {glued[2]}?"
        elif (glued := re.fullmatch(r"([a-z]+)(x[0-9]+)", token.text)) and glued[1] in FUNCTIONS:
            advice = f"Did you mean {glued[1]}({glued[2]})?"
        elif close := get_close_matches(token.text, [*FUNCTIONS, "pi", "x1"], 1):
            advice = f"Did you mean {close[0]}?"
        self._fail(token, f"{token.text[:20]!r} is not understood", _ADVICE.get(token.text, advice))

    def _fail(self, token: _Token, problem: str, advice: str) -> NoReturn:
        at = token.start
        before = "…" * (at > 12) + self._text[max(at - 12, 0) : at]
        after = self._text[at : at + 12] + "…" * (len(self._text) > at + 12)
        place = f"character {at + 1}" if token.text else "the end"
        raise ValueError(f"{self._argument}: {problem} at {place}: “{before}▸{after}”. {advice}")


def _joined(operation: str, left: Term, right: Term) -> Term:
    return Term(operation, (left, right))
