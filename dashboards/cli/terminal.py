"""Writing to a terminal, or to the file that stands in for one."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from dashboards._writing import naming_failures
from dashboards.ui.bidi import isolated


def printable(text: str) -> str:
    """A file's text must not drive the terminal, nor fail in the output's encoding."""
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def sentence(text: str, stream: TextIO) -> str:
    """As `printable`. Only a terminal gets the marks that isolate right-to-left names.

    In a file or a pipe they would spoil a program's search for the name.
    """
    text = printable(text)
    is_unicode = (getattr(stream, "encoding", None) or "").lower().startswith("utf")
    return isolated(text) if is_unicode and stream.isatty() else text


@contextmanager
def printing_results() -> Iterator[None]:
    """The shell opened this file, so a failed write can be reported but not undone."""
    try:
        with naming_failures("standard output"):
            yield
            sys.stdout.flush()
    except OSError:
        # What is left in the buffer would fail again at each flush, the one at exit included.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def tell(message: str) -> None:
    sys.stdout.flush()  # keeps the order where both go to one file
    print(sentence(message, sys.stderr), file=sys.stderr)


def show_progress(fraction: float) -> None:
    if sys.stderr.isatty():
        print(f"\r{fraction:4.0%}" if fraction < 1 else "\r    \r", end="", file=sys.stderr)
