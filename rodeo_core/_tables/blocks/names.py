"""What a column's name suggests. The rows must still bear it out."""

import re
from collections.abc import Hashable
from typing import Literal

Hint = Literal["individual", "cluster", "north", "east"]

_WORDS: dict[Hint, str] = {
    "individual": "id subject subj participant patient person respondent individual animal "
    "mouse rat chick tree plant pig cow dog rater",
    "cluster": "site centre center clinic hospital school classroom household family litter "
    "batch lot plot block cluster station farm herd firm company store team village city county "
    "district state country",
    "north": "lat latitude northing",
    "east": "lon long lng longitude easting",
}
_HINTS = {word: hint for hint, words in _WORDS.items() for word in words.split()}
_SUFFIXES = frozenset(["id", "no", "nr", "num", "number", "code", "name", "deg", "degrees", "dd"])


def hint_of(name: Hashable) -> Hint | None:
    """By its last telling word: "PatientID" names an individual, and "patient age" does not."""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(name))]
    telling = [word for word in words if word not in _SUFFIXES]
    if telling and telling[-1] in _HINTS:
        return _HINTS[telling[-1]]
    return "individual" if "id" in words else None
