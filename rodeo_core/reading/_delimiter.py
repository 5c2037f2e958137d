"""Telling the delimiter from a file's first lines."""

import csv
import re
from collections import Counter

from ._notes import Notes, quoted
from ._spellings import is_value

WHITESPACE = " "
_MARKS = "\t;|,"  # On a tie the first wins, as the later ones are more common inside values.
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|[^ \t]+')


def split_lines(lines: list[str], delimiter: str) -> list[list[str]]:
    """A lenient split, good enough for judging a few lines."""
    if delimiter == WHITESPACE:
        return [[word.strip('"') for word in _WORD.findall(line)] for line in lines]
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        rows = []
    if len(rows) < len(lines) / 10:  # An open quote swallowed the rest.
        rows = [line.split(delimiter) for line in lines]
    return [[cell.strip() for cell in row] for row in rows]


def usual_width(rows: list[list[str]]) -> int:
    counts = Counter(len(row) for row in rows)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def detect_delimiter(lines: list[str], decimal: str | None, notes: Notes) -> str | None:
    """The delimiter of these non-blank lines, or None if they hold a single column."""
    if _has_quoted_words(lines):
        return WHITESPACE
    if _is_one_column(lines, decimal):
        return None
    marked = [line for line in lines if any(mark in line for mark in _MARKS)]
    judged = marked if len(marked) >= len(lines) / 4 else lines
    scores = {mark: _score(split_lines(judged, mark)) for mark in _MARKS}
    best = max(scores, key=lambda mark: scores[mark])
    if best == "\t" and all(line.count(",\t") == line.count("\t") > 0 for line in judged):
        return ","  # The tabs only pad.
    if best == "," and (outer := _mark_around_commas(judged)):
        return outer
    words = split_lines(judged, WHITESPACE)
    if _are_fields(words):
        score = _score(words)
        # Commas that all sit inside numbers leave a tie, as in "1,5 2,5".
        tied = 0 < score == scores[best] and best == "," and _value_share(words) > 0.6
        if tied or score > scores[best]:
            if not _value_share(words) and not scores[best]:
                notes.doubt(
                    f"Lines such as {quoted(lines[-1])} were split at their spaces. "
                    "If they are one column, set the delimiter to a comma."
                )
            return WHITESPACE
    if not scores[best] or (judged is marked and _is_prose(lines, best)):
        return None
    if best == "," and all(re.fullmatch(r"-?\d+,\d+", line) for line in lines):
        notes.doubt(
            f"Lines such as {quoted(lines[0])} may hold two numbers or one with a decimal comma, "
            "and were read as two. If that is wrong, set the decimal mark."
        )
    return best


def _mark_around_commas(lines: list[str]) -> str | None:
    """The true delimiter, if the commas only join a key in one field, as in "unit,place"."""
    by_comma = split_lines(lines, ",")
    for mark in "\t;|":
        rows = split_lines([_QUOTED.sub("q", line) for line in lines], mark)
        width = usual_width(rows)
        regular = sum(len(row) == width for row in rows) >= 0.9 * len(rows)
        inside = sum(any(mark in cell for cell in row) for row in by_comma) >= 0.9 * len(rows)
        named = any(mark in cell for cell in by_comma[0]) or len(by_comma[0]) == 1
        if regular and inside and named and width > (1 if mark == "\t" else len(by_comma[-1])):
            return mark
    return None


def _has_quoted_words(lines: list[str]) -> bool:
    """Whether the header is like `"a b" c`, and the rows have as many words."""
    names = _WORD.findall(lines[0])
    bare = [name for name in names if not _QUOTED.fullmatch(name)]
    if len(names) < 2 or len(bare) == len(names) or re.search('[;|,"]', "".join(bare)):
        return False
    width = usual_width(split_lines(lines, WHITESPACE))
    return "\t" not in lines[0] and width - len(names) in (0, 1)


def _is_one_column(lines: list[str], decimal: str | None) -> bool:
    """Whether whole lines are values, such as "1,5" or "1 Jan 2024", under a single name."""
    top, *rest = (line.strip() for line in lines)
    values = [line for line in rest if is_value(line)]
    if not values or len(values) < 0.8 * len(rest) or any(mark in top for mark in "\t;|"):
        return False
    if any("," in line for line in values):
        if decimal == "," and is_value(top):
            return True
        return not any("," in line and not is_value(line) for line in [top, *rest]) and (
            not is_value(top) or not all("," in line for line in values)
        )
    if all(re.fullmatch(r"[-\d.]+( [\d.]+)+|\S+ [A-Za-z]+", line) for line in values):
        return len(top.split()) != len(values[0].split())
    return "," not in top


def _is_prose(lines: list[str], mark: str) -> bool:
    """Whether the mark merely occurs in some values of a single column of text."""
    rows = split_lines(lines, mark)
    split = [row for row in rows if len(row) > 1]
    return len(rows[0]) == 1 and len(split) <= len(rows) / 2 and not _value_share(split)


def _score(rows: list[list[str]]) -> float:
    """The share of rows with the usual width, and more if they start with a header."""
    split = [row for row in rows if len(row) > 1]
    if len(split) < len(rows) / 2:
        return 0.0
    width = usual_width(split)
    regular = [row for row in split if len(row) == width]
    headed = not _value_share(regular[:1]) and _value_share(regular[1:]) > 0
    return len(regular) / len(rows) + 0.3 * headed


def _are_fields(rows: list[list[str]]) -> bool:
    """Whether words make columns, rather than being the words of sentences or of other fields."""
    width = usual_width(rows)
    regular = [row for row in rows if len(row) == width]
    holding_marks = sum(
        any(
            re.search("[;|,]", word) and " " not in word and not is_value(word) for word in row[:50]
        )
        for row in regular
    )
    if holding_marks > len(regular) / 2:
        return False
    return len(regular) == len(rows) or (
        len(regular) >= len(rows) / 2 and _value_share(regular) > 0
    )


def _value_share(rows: list[list[str]]) -> float:
    cells = [cell for row in rows[:20] for cell in row[:50]]
    return sum(map(is_value, cells)) / max(1, len(cells))
