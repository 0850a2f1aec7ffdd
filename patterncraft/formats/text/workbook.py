"""Excel workbooks, turned into the tab-separated text that every reader understands."""

import csv
import io
import re
import warnings
import zipfile
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.decoding import check_size

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FEWEST_DATA_ROWS = 5
_WIDEST_GAP = 26
"""The most empty columns that are kept in a row, so that a stray cell widens no other row."""
_MOST_CELLS = 50_000_000
_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c (?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)

_Cells = list[dict[int, str]]
"""For each row, the text in each column that has some."""


class Sheet(NamedTuple):
    name: str
    text: str
    """A line for each row."""
    holds_data: bool
    empty_formulas: int
    """How many formulas have no stored value, because no spreadsheet program has saved them."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_OFFICE))


def read_sheets(content: bytes, path: Path) -> list[Sheet]:
    """Return the sheets that are not hidden."""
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
            return [_sheet(sheet, path) for sheet in shown or [book.worksheets[0]]]
    except PatterncraftError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise PatterncraftError(
            f"{path} is a workbook that is damaged or cut short ({error}). Save it again."
        ) from error


def _sheet(sheet: Any, path: Path) -> Sheet:
    sheet.reset_dimensions()  # some programs state a size that would cut the sheet short
    rows: _Cells = []
    count = 0
    for values in sheet.iter_rows(values_only=True):
        _check_cells(count := count + len(values) + 1, path)
        filled = ((column, value) for column, value in enumerate(values) if value not in (None, ""))
        rows.append({column: " ".join(str(value).splitlines()) for column, value in filled})
    with sheet._get_source() as stored:  # openpyxl shows a formula with no value as an empty cell
        empty_formulas = len(_FORMULA_WITHOUT_VALUE.findall(stored.read()))
    return Sheet(sheet.title, _text(rows, path), _holds_data(rows), empty_formulas)


def _check_cells(count: int, path: Path) -> None:
    if count > _MOST_CELLS:
        raise PatterncraftError(
            f"{path} has a sheet that spans more than the limit of {_MOST_CELLS:,} cells. Copy the "
            "table to a new workbook."
        )


def _text(rows: _Cells, path: Path) -> str:
    used = sorted(set().union(*rows))
    if used in ([], [0]):  # a text file pasted into the first column
        return "".join(row.get(0, "") + "\n" for row in rows)
    columns = [
        column
        for before, filled in pairwise([-1, *used])
        for column in range(
            before + 1 if filled - before <= _WIDEST_GAP else filled - 1, filled + 1
        )
    ]
    _check_cells(len(columns) * sum(map(bool, rows)), path)
    text = io.StringIO()
    padded = ([row.get(column, "") for column in columns] if row else [] for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(padded)
    return text.getvalue()


def _holds_data(rows: _Cells) -> bool:
    def starts_like_number(cell: str) -> bool:
        return cell.strip().lstrip("+-\u2212")[:1].isdigit()

    fewest = 1 if all(row.keys() <= {0} for row in rows) else 2
    counts = (sum(map(starts_like_number, row.values())) for row in rows)
    # A table may also lie on its side, as a few long rows.
    return sum(count // fewest and 1 + count // 8 for count in counts) >= _FEWEST_DATA_ROWS


def find_sheet(sheets: list[Sheet], wanted: str, path: Path) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == wanted.strip().casefold():
            return sheet
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    names = ", ".join(repr(sheet.name) for sheet in sheets)
    raise PatterncraftError(f"{path} has no sheet {wanted!r}. Its sheets are {names}.")
