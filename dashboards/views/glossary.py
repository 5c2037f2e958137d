"""The method's symbols, and what each means."""

from html import escape

WALK_NAMES = {"revdir": "RevDir", "direct": "Direct", "reverse": "Reverse"}


GLOSSARY = {
    "w": "The point (x, y) at which the density is estimated.",
    "h": "A bandwidth: how far along one column a row may lie and still count.",
    "h₀": "The bandwidth every column starts from.",
    "Z": "How fast the estimate changes when this column's bandwidth changes.",
    "λ": "The threshold: how large Z could be from noise alone.",
    "a": "How strict the test is. A larger a means wider bandwidths and a smoother estimate.",
    "β": "The step: a bandwidth is multiplied or divided by β. Nearer 1 is finer and slower.",
    "f_X": "The density of the predictors. The paper's estimator divides each row by it.",
    "n": "The number of rows.",
    "d": "The number of columns, x and y together.",
    "f̂": "The estimated density of y given x.",
}


def symbol(name: str) -> str:
    """A symbol as HTML, with its meaning as a tooltip."""
    shown = "f<sub>X</sub>" if name == "f_X" else name
    return f'<abbr title="{escape(GLOSSARY[name])}">{shown}</abbr>'
