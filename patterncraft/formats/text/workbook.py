"""Excel workbooks, turned into the tab-separated text that every reader understands."""

import csv
import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.decoding import check_size

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FEWEST_DATA_ROWS = 5

SheetCells = list[list[str]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_OFFICE))


def sheet_text(content: bytes, path: Path, wanted: str | None) -> tuple[str, tuple[str, ...]]:
    """Return a sheet's text, a line for each row, and a warning if other sheets hold data too."""
    sheets = _read_sheets(content, path)
    notes: tuple[str, ...] = ()
    if wanted is None:
        with_data = [name for name, rows in sheets.items() if _holds_data(rows)]
        name = (with_data or list(sheets))[0]
        if len(with_data) > 1:
            others = ", ".join(map(repr, with_data[1:]))
            notes = (f"Only the sheet {name!r} was read, not {others}. Choose with sheet=NAME.",)
    else:
        name = _find_sheet(list(sheets), wanted, path)
    rows = sheets[name]
    if all(len(row) <= 1 for row in rows):  # a text file pasted into the first column
        return "".join("".join(row) + "\n" for row in rows), notes
    text = io.StringIO()
    width = max(map(len, rows))
    padded = (row + [""] * (width - len(row)) if row else row for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(padded)
    return text.getvalue(), notes


def _read_sheets(content: bytes, path: Path) -> dict[str, SheetCells]:
    if content.startswith(_OLD_OFFICE):
        raise PatterncraftError(
            f"{path} is an old or password-protected Office file. Save it as a plain .xlsx or CSV."
        )
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), path)
            if "xl/workbook.xml" not in archive.namelist():
                raise PatterncraftError(
                    f"{path} is a zip archive, but no .xlsx workbook. Unpack it, or save it as "
                    ".xlsx or CSV."
                )
        with warnings.catch_warnings(action="ignore"):  # about styles and features we don't read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _rows(sheet) for sheet in shown or [book.worksheets[0]]}
    except PatterncraftError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise PatterncraftError(
            f"{path} is a workbook that is damaged or cut short ({error}). Save it again."
        ) from error


def _rows(sheet: Any) -> SheetCells:
    sheet.reset_dimensions()  # some programs state a size that would cut the sheet short
    rows = []
    for values in sheet.iter_rows(values_only=True):
        row = ["" if value is None else " ".join(str(value).splitlines()) for value in values]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    return rows


def _holds_data(rows: SheetCells) -> bool:
    def starts_like_number(cell: str) -> bool:
        return cell.strip().lstrip("+-\u2212")[:1].isdigit()

    if all(len(row) <= 1 for row in rows):
        rows = [row * 2 for row in rows]
    return sum(sum(map(starts_like_number, row)) >= 2 for row in rows) >= _FEWEST_DATA_ROWS


def _find_sheet(names: list[str], wanted: str, path: Path) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise PatterncraftError(
        f"{path} has no sheet {wanted!r}. Its sheets are {', '.join(map(repr, names))}."
    )
