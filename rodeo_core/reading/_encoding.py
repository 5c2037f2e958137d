"""From bytes in any encoding to UTF-8 with plain line feeds."""

import codecs
import re
import unicodedata

from ._code_page import guess_code_page
from ._notes import Notes, quoted
from ._table import TableError

_MARKS = {  # UTF-32 comes first, as its mark starts with UTF-16's.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEAD = 4096
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_ACCENTED_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f][\w\x80-\uffff]{0,20}")


def to_utf8(content: bytes, encoding: str | None, notes: Notes) -> bytes:
    encoding = encoding or _wide_encoding(content)
    if encoding or not content.isascii():
        text = _decode(content, encoding) if encoding else _decode_unmarked(content, notes)
        # Marks also turn up inside files that were joined.
        text = unicodedata.normalize("NFC", text.replace("\ufeff", ""))
        content = text.encode(errors="replace")
    _refuse_binary(content)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in content or b"\x1b" in content:
        content = re.sub(rb"\x1b\[[0-9;]*m", b"", content.replace(b"\0", b""))
        notes.add("Removed NUL characters or terminal colour codes.")
    return content.removesuffix(b"\x1a")  # DOS's end of file


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:_HEAD]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(content: bytes) -> None:
    head = content[:_HEAD].decode("latin-1")
    if len(_CONTROLS.findall(head)) > max(2, len(head) / 100):
        raise TableError(
            "The file is not text, a workbook, Parquet or npy. Save the table as CSV or xlsx."
        )


def _decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise TableError(
            f"Line {line} is not valid {encoding}. Set another encoding, or save the file as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise TableError(
            f"The encoding {quoted(encoding)} is unknown. Set one such as utf-8 or cp1252."
        ) from None


def _decode_unmarked(content: bytes, notes: Notes) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        first = error.start
    _refuse_binary(content)
    line = content.count(b"\n", 0, first) + 1
    nearby = content[max(0, first - 100_000) : first + 100_000].decode(errors="surrogateescape")
    undecoded = len(_UNDECODED.findall(nearby))
    if len(re.findall(r"[^\x00-\x7f]", nearby)) >= 2 * undecoded and undecoded < 100:
        notes.add(f"Read bytes that are not UTF-8 as cp1252, first on line {line}.")
        text = content.decode(errors="surrogateescape")
        return _UNDECODED.sub(lambda byte: _as_western(byte[0]), text)

    start = content.rfind(b"\n", 0, first) + 1
    encoding = guess_code_page(content[start : first + 1_000_000])
    example = _ACCENTED_WORD.search(content[start : first + 100].decode(encoding, "replace"))
    notes.doubt(
        f"The file is not UTF-8 and was read as {encoding}, which gives "
        f"{quoted(example[0] if example else '')} on line {line}. "
        "If that is wrong, set the encoding."
    )
    return content.decode(encoding, "replace")


def _as_western(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252", "replace")
