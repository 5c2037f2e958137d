"""Keeps right-to-left words from reordering the numbers beside them.

Left alone, a browser shows "NAME = 3 (1 to 5)" as "1) 3 = NAME to 5)" if the name is in Hebrew.
"""

import re

# Hebrew, Arabic, Syriac, Thaana and N'Ko, with their presentation forms
_LETTER = r"[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_WORD = rf"{_LETTER}(?:{_LETTER}|[\w\u200c\u200d])*"
_PHRASE = re.compile(rf"{_WORD}(?:[ ./…-]{_WORD})*")
_TAG = re.compile("(<[^>]*>)")


def isolated(text: str) -> str:
    """For plain text, with invisible marks."""
    return _PHRASE.sub("\N{FIRST STRONG ISOLATE}\\g<0>\N{POP DIRECTIONAL ISOLATE}", text)


def isolated_markup(markup: str) -> str:
    """With tags, so that a name or a script copied from the page has no hidden characters."""
    if not _PHRASE.search(markup):
        return markup
    parts = _TAG.split(markup)
    parts[::2] = [_PHRASE.sub(r"<bdi>\g<0></bdi>", text) for text in parts[::2]]
    return "".join(parts)
