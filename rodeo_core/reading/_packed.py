"""Taking the one table out of a gzip or zip file."""

import gzip
import io
import re
import zipfile
from pathlib import PurePosixPath

from . import _limits
from ._failures import refusing_damage
from ._notes import listing, quoted
from ._table import TableError

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_OTHERS = (b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!\x1a", b"BZh91AY")
_OFFICE_PARTS = {"xl/workbook.xml", "[content_types].xml", "mimetype"}
_TABLES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".data", ".xlsx", ".xls", ".parquet", ".npy")
_PAPERWORK = re.compile(r"(?i)read_?me|licen[cs]e")


def unpack(content: bytes) -> tuple[bytes, list[str]]:
    """The table's bytes, and a note if it was one file among several."""
    notes: list[str] = []
    if content.startswith(_GZIP):
        with refusing_damage("gzip file"), gzip.open(io.BytesIO(content)) as file:
            content = file.read(_limits.MAX_BYTES + 1)
    elif _is_plain_zip(content):
        with refusing_damage("zip file"), zipfile.ZipFile(io.BytesIO(content)) as archive:
            member = _only_table(archive, notes)
            # The other methods cannot be unpacked a bounded piece at a time.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise TableError("The zip file is compressed in an unusual way. Unpack it first.")
            with archive.open(member) as packed:
                content = packed.read(_limits.MAX_BYTES + 1)
    _limits.check_bytes(len(content), "unpacks to more")
    is_tar = content[257:263] in (b"ustar\0", b"ustar ") and b"\0" in content[:100]
    if content.startswith((_GZIP, *_OTHERS)) or is_tar or _is_plain_zip(content):
        raise TableError(
            "The file is compressed, but not as a .gz or a .zip of one table. Unpack it first."
        )
    return content, notes


def _is_plain_zip(content: bytes) -> bool:
    if not content.startswith(_ZIP):
        return False
    with refusing_damage("workbook or zip file"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return not _OFFICE_PARTS & {name.replace("\\", "/").lower() for name in archive.namelist()}


def _only_table(archive: zipfile.ZipFile, notes: list[str]) -> zipfile.ZipInfo:
    files = {
        path: member
        for member in archive.infolist()
        if not member.is_dir() and not (path := PurePosixPath(member.filename)).name.startswith(".")
    }
    tables = [p for p in files if p.suffix.lower() in _TABLES and not _PAPERWORK.match(p.name)]
    tables = tables or list(files)
    if len(tables) != 1:
        held = listing([quoted(str(path)) for path in tables] or ["no file"])
        raise TableError(f"The zip file holds {held}. Unpack it, and open one table.")
    if len(files) > 1:
        notes.append(f"Read {quoted(str(tables[0]))}, the only table in the zip file.")
    return files[tables[0]]
