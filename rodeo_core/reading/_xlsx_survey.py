"""Looking into an xlsx before calamine does, which allocates a sheet's whole rectangle at once."""

import copy
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from . import _limits
from ._table import TableError

_CHUNK = 1 << 22
_REFERENCE = rb"""[^>]*?\br\s*=\s*["']\$?([A-Za-z]+)\$?([0-9]+)["']"""
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>])(?:%b)?[^>]*(?<!/)>" % _REFERENCE)
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c(?=\s[^>]*\bt="e")%b' % _REFERENCE)
_ROW = re.compile(rb"""<(?:\w+:)?row(?=[\s>/])(?:[^>]*?\br\s*=\s*["']([0-9]+))?""")
_CELL = re.compile(rb"<(?:\w+:)?c[\s>/]")


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    errors: list[tuple[int, int]] = field(default_factory=list)  # Row and column, from 1


class Archive:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._members = {
            info.filename.replace("\\", "/").lower(): info for info in self._zip.infolist()
        }
        if "xl/workbook.xml" not in self._members:
            raise TableError(
                "The file is an office document but not an xlsx workbook. "
                "Save the table as xlsx or CSV."
            )
        _limits.check_unpacked(sum(info.file_size for info in self._zip.infolist()))
        size = 0
        for info in self._zip.infolist():  # The declared sizes may lie.
            for chunk in self._chunks(info):
                size += len(chunk)
                _limits.check_unpacked(size)

    def survey(self, sheet: str) -> Survey:
        survey, rest = Survey(), b""
        unplaced = False
        for chunk in self._chunks(self._sheet_member(sheet)):
            text = rest + chunk
            cut = text.rfind(b">") + 1
            text, rest = text[:cut], text[cut:]
            cells = _FILLED_CELL.findall(text)
            letters = {column for column, _ in cells}
            unplaced |= b"" in letters
            survey.columns = max([survey.columns, *map(_column_number, letters)])
            survey.rows = max([survey.rows, *(int(row or 0) for row in {row for _, row in cells})])
            _limits.check_sheet(sheet, survey.rows, survey.columns)
            if b't="e"' in text:
                found = _ERROR_CELL.findall(text)
                survey.errors += [(int(row), _column_number(column)) for column, row in found]
        if unplaced:
            self._check_unplaced(sheet, survey)
        return survey

    def _check_unplaced(self, sheet: str, survey: Survey) -> None:
        """Cells without a reference follow the one before, so count them."""
        parts = _ROW.split(b"".join(self._chunks(self._sheet_member(sheet))))
        row = last = 0
        for number in parts[1::2]:
            row = int(number) if number else row + 1
            last = max(last, row)
        widest = max(len(_CELL.findall(part)) for part in parts[::2])
        _limits.check_sheet(sheet, max(last, survey.rows), survey.columns + widest)

    def _sheet_member(self, sheet: str) -> zipfile.ZipInfo:
        targets = {
            element.get("Id"): element.get("Target", "")
            for element in self._elements("xl/_rels/workbook.xml.rels")
        }
        for element in self._elements("xl/workbook.xml"):
            if element.tag.rpartition("}")[2] == "sheet" and element.get("name") == sheet:
                key = next(value for name, value in element.items() if name.endswith("}id"))
                return self._members["xl/" + targets[key].lower().lstrip("/").removeprefix("xl/")]
        raise KeyError(sheet)

    def _elements(self, member: str) -> Iterator[ElementTree.Element]:
        return ElementTree.fromstring(self._zip.read(self._members[member])).iter()

    def _chunks(self, info: zipfile.ZipInfo) -> Iterator[bytes]:
        unbounded = copy.copy(info)
        unbounded.file_size = 1 << 62
        with self._zip.open(unbounded) as member:
            while chunk := member.read(_CHUNK):
                yield chunk


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + letter - ord("A") + 1
    return number
