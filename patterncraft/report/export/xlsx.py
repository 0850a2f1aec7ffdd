"""A result's tables as an XLSX workbook."""

import datetime
import io
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import data_tables

_MOST_ROWS = 1_048_575
_WIDEST_COLUMN = 48
_UNDATED = datetime.datetime(1980, 1, 1)


def workbook_bytes(summary: Sequence[str], sheets: Mapping[str, data_tables.DataTable]) -> bytes:
    """Return a workbook that opens on a summary. The same tables give the same bytes."""
    book = Workbook()
    first = book.worksheets[0]
    first.title = "summary"
    _fill(first, [[line] for line in summary])
    first.column_dimensions["A"].width = 130
    for (cell,) in first.iter_rows():
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    for name, table in sheets.items():
        if len(table) > _MOST_ROWS:
            raise PatterncraftError(f"The table {name} is too long for XLSX. Use {name}.csv.")
        sheet = book.create_sheet(name)
        _fill(sheet, data_tables.grid(table))
        sheet.freeze_panes, sheet.auto_filter.ref = "B2", sheet.dimensions
    return _undated(book)


def _fill(sheet: Worksheet, lines: list[list[Any]]) -> None:
    for row, line in enumerate(lines, 1):
        for column, value in enumerate(line, 1):
            if isinstance(value, str) and value:
                cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("?", value))
                if cell.data_type != "s" or value[0] in "+-@":
                    cell.data_type, cell.quotePrefix = "s", True  # text, even once edited
            elif value not in (None, ""):
                sheet.cell(row, column, value)
    for column, values in enumerate(zip(*lines, strict=True), 1):
        longest = max(len(value) for value in values if isinstance(value, str))
        sheet.column_dimensions[get_column_letter(column)].width = min(longest + 4, _WIDEST_COLUMN)
        sheet.cell(1, column).font = Font(name="Calibri", size=11, bold=True)


def _undated(book: Workbook) -> bytes:
    """Save without the clock, which `Workbook.save` and the archive's entries would record."""
    book.properties.created = book.properties.modified = _UNDATED
    book.properties.creator = "patterncraft"
    dated, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
