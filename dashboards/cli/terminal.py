"""Writing to a terminal, or to the file that stands in for one."""

import sys


def printable(text: str) -> str:
    """A file's text must not drive the terminal, nor fail in the output's encoding."""
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def tell(message: str) -> None:
    sys.stdout.flush()  # keeps the order where both go to one file
    print(printable(message), file=sys.stderr)


def show_progress(fraction: float) -> None:
    if sys.stderr.isatty():
        print(f"\r{fraction:4.0%}" if fraction < 1 else "\r    \r", end="", file=sys.stderr)
