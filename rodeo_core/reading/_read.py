"""From a source to a table: load its bytes, tell its format and call that format's reader."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from . import _limits
from ._delimited import split_text
from ._encoding import to_utf8
from ._finish import finish
from ._frame import to_frame
from ._notes import Notes
from ._options import Options
from ._packed import unpack
from ._table import Table, TableError
from ._typed_files import read_npy, read_parquet
from ._workbook import read_workbook

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_TEXTS = {
    "a web page or XML": rb"(?i)\s*<(!doctype html|html[\s>]|\?xml|table[^>]*>\s*<t)",
    "JSON": rb'\s*(\[\s*)?\{\s*"[^"]*"\s*:|\s*\[\s*\[[^\]]*\]\s*,\s*\[',
    "a PDF": rb"%PDF-",
}


def read_table(
    source: str | os.PathLike[str] | bytes | BinaryIO,
    *,
    name: str | None = None,
    sheet: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    day_first: bool | None = None,
    missing: Iterable[str | float] | str | float | None = None,
    keep_codes: bool = False,
    like: Table | None = None,
    kinds: Mapping[Any, str] | None = None,
) -> Table:
    r"""Read delimited text, xlsx, xls, Parquet or npy, plain or in a .gz or .zip.

    The format is told from the content. Options that are not given are detected, and all that
    was skipped, converted or guessed is noted.

    Parameters
    ----------
    source : str, path, bytes or binary file
        A local path, a file's bytes or an open binary file.
    name : str, optional
        What error messages call the file. By default, the name in its path.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0.
    delimiter : str, optional
        The one character between fields. " " stands for runs of whitespace.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The name of a Python codec, such as "cp1252".
    header : int, optional
        The header's line or row, counted from 1, or 0 for no header.
    day_first : bool, optional
        Whether 01/02/2024 is in February.
    missing : str, float or a list of them, optional
        More values that mean "not measured", in any column.
    keep_codes : bool, default=False
        Take values such as -9999 as real, unless `missing` names them.
    like : Table, optional
        A table read before, of which this file holds new rows. Columns of the same name get its
        types, levels and codes, and no column is skipped.
    kinds : dict, optional
        "number", "category", "date", "time" or "duration", by a column's name or by its
        position from 0.

    Returns
    -------
    Table
        Its `frame` is a pandas DataFrame, and its `notes` tell what was done to get it.

    Raises
    ------
    rodeo_core.reading.TableError
        If the input cannot be read. It is a ValueError, and its message says what to do.

    Examples
    --------
    >>> from rodeo_core import read_table
    >>> table = read_table(b"town;price\nBern;1.234,5\nGenf;980,0\n")  # or a path
    >>> table.frame["price"].tolist()
    [1234.5, 980.0]
    """
    if isinstance(missing, str) or not isinstance(missing, Iterable):
        missing = [] if missing is None else [missing]
    codes = tuple(filter(None, dict.fromkeys(str(code).strip() for code in missing)))
    options = Options(
        sheet, delimiter, decimal, encoding, header, day_first, codes, keep_codes, like, kinds or {}
    )
    if name is None and isinstance(source, str | os.PathLike):
        name = Path(source).name
    try:
        return _read(source, options)
    except TableError as error:
        raise TableError(f"Cannot read {name}. {error}" if name else str(error)) from None
    except MemoryError:
        raise TableError("The table does not fit in memory. Save a part of it.") from None


def _read(source: str | os.PathLike[str] | bytes | BinaryIO, options: Options) -> Table:
    content, unpacking = unpack(_load(source))
    if content.startswith(_WORKBOOKS):
        table = read_workbook(content, options)
    elif content.startswith(b"\x93NUMPY"):
        table = read_npy(content, options)
    elif content.startswith(b"PAR1") and (content.endswith(b"PAR1") or content[4:5] == b"\x15"):
        table = read_parquet(content, options)
    else:
        notes = Notes()
        content = to_utf8(content, options.encoding, notes)
        _refuse_other_text(content)
        grid = split_text(content, options, notes)
        del content
        table = finish(to_frame(grid, options, notes), options, notes)
    return replace(table, notes=[*unpacking, *table.notes])


def _refuse_other_text(content: bytes) -> None:
    for kind, start in _OTHER_TEXTS.items():
        if re.match(start, content[:1000]):
            raise TableError(f"The file is {kind}, not a table. Save the table as CSV or xlsx.")


def _load(source: str | os.PathLike[str] | bytes | BinaryIO) -> bytes:
    try:
        if isinstance(source, bytes | bytearray | memoryview):
            content = bytes(source)
        elif isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            _limits.check_bytes(path.stat().st_size)
            with path.open("rb") as file:
                content = file.read(_limits.MAX_BYTES + 1)
        else:
            content = source.read(_limits.MAX_BYTES + 1)
    except TableError:
        raise
    except FileNotFoundError:
        raise TableError(f"There is no file at {source!s}. Check the path.") from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise TableError(f"The file cannot be opened ({cause}). Check the path.") from None
    if not isinstance(content, bytes):
        raise TableError("The file is open as text. Open it in binary mode, or give its path.")
    _limits.check_bytes(len(content))
    return content
