"""From UTF-8 text to a grid: deal with the lines that precede parsing, then split the rest."""

import re
from dataclasses import replace

import numpy as np

from ._cells import Grid
from ._delimiter import WHITESPACE, detect_delimiter, split_lines, usual_width
from ._notes import Notes
from ._options import Options
from ._records import split_records
from ._spellings import is_value
from ._table import TableError

_SEP_LINE = re.compile(rb'(?i)"?sep=([^\n"])"?[,;\t ]*\n')
_COMMENTS = re.compile(rb"(?:[ \t]*(?:(?:#|//|%|```)[^\n]*)?\n)*+")
_QUOTED_WORD = re.compile(rb'(?<!\S)("(?:[^"]|"")*+")(?!\S)')
_SPLIT_TIME = r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)"
_SEPARATOR = "\x1f"  # Stands in for delimiters that Arrow cannot take.


def split_text(content: bytes, options: Options, notes: Notes) -> Grid:
    if not content.endswith(b"\n"):
        content += b"\n"
    if content.isspace():
        raise TableError("The file is empty. Save or export it again.")

    delimiter, start = options.delimiter, 0
    if (declared := _SEP_LINE.match(content)) and options.header != 1:
        delimiter, start = delimiter or declared[1].decode(errors="replace"), declared.end()
        notes.skipped("it declares the delimiter", 1)
    top = start
    start = _line_start(content, options.header) if options.header else _skip_comments(content, top)
    lines = _first_lines(content, start)
    delimiter = delimiter or detect_delimiter(lines, options.decimal, notes)
    if not options.header and start > top:
        last = content.rfind(b"\n", 0, len(content[:start].rstrip())) + 1
        if last >= top and _belongs_to_table(content[last:start].decode(), lines, delimiter):
            start = last
    first_line = content.count(b"\n", 0, start) + 1
    if start > top:
        what = "above the header" if options.header else "above the table"
        skipped = np.arange(2 if top else 1, first_line)
        notes.skipped(what, skipped, content[top:start][:200].decode(errors="ignore").strip())
    content = content[start:]
    if marker := re.match(rb"[ \t]*# +(?!of )(?=[^\s,;|])", content):
        names = split_lines(
            _first_lines(content[marker.end() : 1_000_000], 0)[:2], delimiter or ","
        )
        if len(names[0]) == len(names[-1]):
            content = content[marker.end() :]
            notes.add(f"Removed the comment sign from line {first_line}.")

    if delimiter == WHITESPACE and _has_split_times(lines):
        content = re.sub(_SPLIT_TIME.encode(), b"T", content)
        lines = _first_lines(content, 0)
    content, separator = _with_separator(content, delimiter)
    width = usual_width(split_lines(lines, delimiter)) if delimiter else 1
    grid = split_records(content, separator, width, first_line, notes)
    return replace(grid, delimiter=delimiter)


def _line_start(content: bytes, line: int) -> int:
    start = 0
    for _ in range(line - 1):
        start = content.index(b"\n", start) + 1
        if start == len(content):
            break
    if not content[start : content.find(b"\n", start)].strip():
        raise TableError(f"Line {line} is empty or past the end. Set another header line.")
    return start


def _skip_comments(content: bytes, start: int) -> int:
    comments = _COMMENTS.match(content, start)
    return comments.end() if comments and comments.end() < len(content) else start


def _first_lines(content: bytes, start: int) -> list[str]:
    end = content.find(b"\n", start + 200_000)
    text = content[start : end if end >= 0 else None].decode(errors="ignore")
    lines = [line for line in text.split("\n") if line.strip()][:500]
    if not lines:
        raise TableError("The file holds no table. Save or export it again.")
    return lines


def _belongs_to_table(comment: str, lines: list[str], delimiter: str | None) -> bool:
    """Whether the last comment is really the header, as in "# x y" or "#,name"."""
    comment = comment.strip()
    if not comment or comment.startswith("```"):
        return False
    if delimiter is None:
        return is_value(lines[0].strip()) and len(comment.removeprefix("# ").split()) == 1
    names = split_lines([comment.removeprefix("# ")], delimiter)[0]
    below = split_lines(lines[:1], delimiter)[0]
    return len(names) == len(below) and (any(map(is_value, below)) or comment[1:2] != " ")


def _has_split_times(lines: list[str]) -> bool:
    """Whether the header has one name for a date and the time after it."""
    joined, count = re.subn(_SPLIT_TIME, "T", lines[-1])
    return count > 0 and len(lines[0].split()) == len(joined.split())


def _squeeze(text: bytes) -> bytes:
    """Put one separator for each run of whitespace between two words."""
    separator = _SEPARATOR.encode()
    text = text.translate(bytes.maketrans(b" \t", separator * 2))
    while separator * 2 in text:
        text = text.replace(separator * 2, separator)
    return (
        text.replace(separator + b"\n", b"\n").replace(b"\n" + separator, b"\n").lstrip(separator)
    )


def _with_separator(content: bytes, delimiter: str | None) -> tuple[bytes, str]:
    if delimiter == WHITESPACE:
        parts = _QUOTED_WORD.split(content) if b'"' in content else [content]
        joined = _squeeze(b"\0".join(parts[::2]))
        parts[::2] = joined.split(b"\0")
        return b"".join(parts), _SEPARATOR
    if delimiter is None:
        return content, _SEPARATOR
    if not delimiter.isascii():
        return content.replace(delimiter.encode(), _SEPARATOR.encode()), _SEPARATOR
    return content, delimiter
