"""Tables, headings and notices as HTML. All text is escaped unless it is `Trusted`."""

from collections.abc import Iterable
from html import escape
from typing import Any


class Trusted(str):
    """Markup that the app wrote itself."""


def safe(value: Any) -> str:
    return value if isinstance(value, Trusted) else escape(str(value))


def table(header: Iterable[Any], rows: Iterable[Iterable[Any]], kind: str = "") -> str:
    head = "".join(f"<th>{safe(cell)}</th>" for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{safe(cell)}</td>' for cell in row)}</tr>" for row in rows)
    return f'<div class="scroll"><table class="{kind}"><tr>{head}</tr>{body}</table></div>'


def explained(label: str, meaning: str) -> Trusted:
    return Trusted(f'<abbr title="{escape(meaning)}">{escape(label)}</abbr>')


def title(text: str, aside: str = "", hint: str = "") -> str:
    """A card's heading, with a few words of explanation, or a `hint` on what to do with it."""
    small = f"<small class='hint'>{safe(hint)}" if hint else f"<small>{safe(aside)}"
    return f"<h2>{safe(text)} {small}</small></h2>"


def notices(messages: Iterable[str], kind: str = "warning") -> str:
    """Plain messages as markup. `kind` is "warning", "error" or "info"."""
    role = "alert" if kind == "error" else "status"
    return "".join(
        f'<p class="notice {kind}" role="{role}">{escape(text)}</p>' for text in messages if text
    )
