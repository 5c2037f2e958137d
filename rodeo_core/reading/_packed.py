"""Taking the one table out of a gzip or zip file."""

import csv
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
_README = re.compile(r"(?i)read_?me")
_PAPERWORK = re.compile(r"(?i)read_?me|licen[cs]e")
_LITTER = re.compile(r"\._|\.DS_Store$|\.~lock\.")  # left by macOS and LibreOffice
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # can be unpacked a piece at a time
_GLANCE = 8192  # bytes


def unpack(content: bytes) -> tuple[bytes, list[str]]:
    """The table's bytes, and a note if it was one file among several."""
    notes: list[str] = []
    if content.startswith(_GZIP):
        with refusing_damage("gzip file"), gzip.open(io.BytesIO(content)) as file:
            content = file.read(_limits.MAX_BYTES + 1)
    elif _is_plain_zip(content):
        with refusing_damage("zip file"), zipfile.ZipFile(io.BytesIO(content)) as archive:
            member = _only_table(archive, notes)
            if member.compress_type not in _BOUNDED_METHODS:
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
    files = [m for m in archive.infolist() if not m.is_dir() and not _LITTER.match(_path(m).name)]
    tables = [m for m in files if _path(m).suffix.lower() in _TABLES]
    tables = [m for m in tables if not _is_paperwork(archive, m)]
    tables = tables or [m for m in files if not _path(m).name.startswith(".")]
    if len(tables) != 1:
        raise TableError(f"The zip file holds {_named(tables)}. Unpack it, and open one table.")
    # Any of the others may be a table in a format unknown here, so they are named.
    if others := [m for m in files if m is not tables[0]]:
        notes.append(f"Read {_named(tables)} from the zip file, and left out {_named(others)}.")
    return tables[0]


def _path(member: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(member.filename.replace("\\", "/"))


def _named(members: list[zipfile.ZipInfo]) -> str:
    return listing([quoted(str(_path(member))) for member in members] or ["no file"])


def _is_paperwork(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    """A README, or prose under a name like LICENSE-MIT.txt. A table may be about licences."""
    path = _path(member)
    if _README.fullmatch(path.stem):
        return True
    if path.suffix.lower() != ".txt" or not _PAPERWORK.match(path.stem):
        return False
    if member.compress_type not in _BOUNDED_METHODS:
        return True
    with archive.open(member) as file:
        return not _has_columns(file.read(_GLANCE))


def _has_columns(start: bytes) -> bool:
    lines = start.decode("latin-1").replace("\0", "").splitlines()
    whole = [line for line in lines[: -1 if len(start) == _GLANCE else None] if line.strip()]
    widths = [{len(row) for row in csv.reader(whole, delimiter=mark)} for mark in ",;\t|"]
    widths.append({len(line.split()) for line in whole})
    return len(whole) > 1 and any(len(found) == 1 and found != {1} for found in widths)
