"""A report as an XLSX workbook: a summary to read, native charts, and the exact tables."""

import datetime
import io
import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter import Workbook

from patterncraft.errors import PatterncraftError
from patterncraft.report.content import data_tables, digits, palette
from patterncraft.report.content.blocks import Document, KeyNumbers, Paragraphs, TableBlock
from patterncraft.report.content.data_tables import DataTable
from patterncraft.report.export.headings import heading, number_format
from patterncraft.report.export.xlsx_charts import SheetChart, add_charts

_MOST_ROWS = 1_048_575
_UNDATED = datetime.datetime(1980, 1, 1)
# Widths are in characters, and heights in points.
_NUMBER_WIDTH, _WIDEST_COLUMN, _SUMMARY_WIDTH = 13, 48, 125
_LINE_SPACING = 1.4
_ROUNDED_NUMBER = re.compile(rf"([-+]?)\d+(\.\d+)?(%|{digits.TIMES}|)")
_WRAPPED = {"text_wrap": True, "valign": "top"}
_LEFT: dict[str, Any] = {"align": "left", "indent": 1}
_HEADER = {"bold": True, "text_wrap": True, "valign": "bottom", "bottom": 1, "bg_color": "#F4F6F8"}
_PARAGRAPHS: dict[str, dict[str, Any]] = {
    "headline": {"bold": True, "font_size": 16},
    "small": {"font_size": 9, "font_color": "#586271"},
    "warning": {"bg_color": "#FFF8EA"},
}


def workbook_bytes(
    document: Document, charts: Sequence[SheetChart], tables: Mapping[str, DataTable]
) -> bytes:
    """Return a workbook that opens on the report's first page. It does not record the clock."""
    buffer = io.BytesIO()
    # A user's text is never a formula or a link.
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(buffer, options) as book:
        book.set_properties(
            {"title": document.title, "author": document.author, "created": _UNDATED}
        )
        summary = _Summary(book, document)
        chart_sheet = book.add_worksheet("charts")
        for name, table in tables.items():
            if len(table) > _MOST_ROWS:
                raise PatterncraftError(f"The table {name} is too long for XLSX. Use {name}.csv.")
            keys, *rows = data_tables.grid(list(map(_labelled, table)))
            _add_table(book, name, list(map(heading, keys)), list(map(number_format, keys)), rows)
        for chart in charts:
            _add_table(book, chart.sheet, chart.header, chart.number_formats, chart.rows)
        add_charts(book, summary.sheet, charts[:1], summary.row)
        add_charts(book, chart_sheet, charts, 0)
        for sheet in (summary.sheet, chart_sheet):
            sheet.hide_gridlines(2)
            sheet.set_paper(9)  # A4
            sheet.fit_to_pages(1, 0)
    return buffer.getvalue()


def _labelled(cells: dict[str, Any]) -> dict[str, Any]:
    """Say beside its name that a row is the baseline or the benchmark."""
    role = cells.get("role", "design")
    if role == "design":
        return cells
    return cells | {"design": f"{cells['design']} (baseline)" if role == "baseline" else role}


def _add_table(
    book: Workbook, name: str, header: list[str], formats: list[str], rows: list[list[Any]]
) -> None:
    sheet = book.add_worksheet(name)
    for column, (title, form) in enumerate(zip(header, formats, strict=True)):
        values = [row[column] for row in rows]
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        least = max(_NUMBER_WIDTH, len(title) // 3 + 5)
        sheet.set_column(column, column, min(max(longest + 4, least), _WIDEST_COLUMN))
        side = _LEFT if longest else {"align": "right"}
        sheet.write_string(0, column, title, book.add_format(_HEADER | side))
        as_number = book.add_format({"num_format": form})
        as_text = book.add_format(_LEFT | {"quote_prefix": True})  # text, even once edited
        as_truth = book.add_format({"num_format": '"yes";;"no"'})
        for row, value in enumerate(values, 1):
            if isinstance(value, str) and value:
                sheet.write_string(row, column, value, as_text)
            elif isinstance(value, float):
                sheet.write_number(row, column, value, as_number)
            elif isinstance(value, int):
                sheet.write(row, column, value, as_truth if isinstance(value, bool) else None)
    sheet.set_row(0, 4 * 11 * _LINE_SPACING)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)


class _Summary:
    """The sheet that holds a report's opening section, written from the top down."""

    def __init__(self, book: Workbook, document: Document) -> None:
        self.book, self.sheet, self.row = book, book.add_worksheet("summary"), 0
        blocks = document.sections[0].blocks
        widths: dict[int, int] = {}
        for table in (block.table for block in blocks if isinstance(block, TableBlock)):
            for column, cells in enumerate(zip(*table.rows, strict=True)):
                width = min(max(map(len, cells)) + 2, _WIDEST_COLUMN)
                widths[column] = max(width, widths.get(column, _NUMBER_WIDTH))
        while sum(widths.values()) < _SUMMARY_WIDTH:
            widths[len(widths)] = _NUMBER_WIDTH
        self.widths = list(widths.values())
        for column, width in widths.items():
            self.sheet.set_column(column, column, width)

        self._text(document.title, {"bold": True, "font_size": 13})
        self._text(" · ".join(filter(None, [document.byline, document.subtitle])), {"bottom": 1})
        self._text(document.description, {})
        self.row += 1
        for block in blocks:
            if isinstance(block, Paragraphs):
                self._text(block.title, {"bold": True})
                for line in block.lines:
                    self._text(line, _PARAGRAPHS.get(block.kind, {}))
            elif isinstance(block, KeyNumbers):
                numbers = (f"{number} {caption}" for number, caption in block.numbers)
                self._text("   |   ".join(numbers), {"bold": True, "font_color": palette.colour(0)})
            elif isinstance(block, TableBlock):
                self._table(block)
            self.row += 1

    def _text(self, text: str, look: dict[str, Any]) -> None:
        """Write across all columns. A merged row needs its height set by hand."""
        if not text:
            return
        points = look.get("font_size", 11)
        lines = math.ceil(len(text) * points / 11 / sum(self.widths))
        form = self.book.add_format(_WRAPPED | look | {"quote_prefix": True})
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", form)
        self.sheet.write_string(self.row, 0, text, form)
        self.sheet.set_row(self.row, lines * points * _LINE_SPACING)
        self.row += 1

    def _table(self, block: TableBlock) -> None:
        table = block.table
        self._text(table.title, {"bold": True})
        self._text(block.remark, {})
        for place, cells in enumerate([table.header, *table.rows], -1):
            columns = zip(cells, self.widths, strict=False)
            lines = max(len(textwrap.wrap(cell, width - 1)) for cell, width in columns)
            self.sheet.set_row(self.row, max(lines, 1) * 11 * _LINE_SPACING)
            for column, cell in enumerate(cells):
                is_text = column in table.text_columns
                look: dict[str, Any] = (
                    _WRAPPED | {"bottom": 1, "bottom_color": palette.GRID_COLOUR}
                    if place >= 0
                    else dict(_HEADER)
                )
                look |= _LEFT if is_text else {"align": "right"}
                if place == block.winner:
                    look["bg_color"] = "#E2EFF8"
                if place >= 0 and not is_text and (found := _ROUNDED_NUMBER.fullmatch(cell)):
                    value, look["num_format"] = _as_number(found)
                    self.sheet.write_number(self.row, column, value, self.book.add_format(look))
                else:
                    form = self.book.add_format(look | {"quote_prefix": True})
                    self.sheet.write_string(self.row, column, cell, form)
            self.row += 1
        for note in block.notes:
            self._text(note, _PARAGRAPHS["small"])


def _as_number(text: re.Match[str]) -> tuple[float, str]:
    """Return a rounded number's value, and the format that shows it as the report does."""
    sign, decimals, unit = text.groups("")
    value = float(text[0].removesuffix(unit))
    form = "0" + re.sub(r"\d", "0", decimals) + (f'"{unit}"' if unit == digits.TIMES else unit)
    return value / 100 if unit == "%" else value, f"+{form};-{form}" if sign == "+" else form
