"""Numbers as people and programs write them, singly or in blocks of rows."""

import io
import math
import re
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import NO_FIELD_DB, FloatArray

if TYPE_CHECKING:
    import pandas as pd

FILL_DB = -199.0
"""Levels at or below this, such as -200 and -999.99, are fill values that mean no field."""

MHZ_PER_UNIT = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3, "thz": 1e6}

LONG_CHARACTERS = 300_000
"""From this length on, the speed of the pandas parser is worth the time it takes to import."""

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
    | {chr(0xFEE0 + ord(mark)): mark for mark in "0123456789+-."}  # full-width forms
    | {"\u2019": "'", "\u200b": "", "\u200e": "", "\ufeff": ""}
)
_DEGREE_SIGNS = "\u00b0\u00ba\u02da\u2070\u1d52"
"""The real one, and the ordinal, ring and superscripts that people type for it."""
_SIMPLE = re.compile(r"[-+]?\d+(\.\d+)?([eE][-+]?\d+)?", re.A)
_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|[-+]?inf(inity)?", re.I | re.A)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", re.A)
_SURE_DECIMAL = re.compile(r"[-+]?\d*[.,]\d+([eE][-+]?\d+)?", re.A)
_COMMA_FIELD = re.compile(r'"[^"]*"|[^\s;,]+')
_OTHER_GAP = re.compile(r";|\d\s+[-+.\d]")
"""Where something else parts two numbers, every comma on the line is a decimal mark."""
_FIELD_GAP = re.compile(r"[\s;]+|,\s+")


def parse_number(text: str, decimal: str | None = None) -> float | None:
    """Return the number that ``text`` spells, or None if it is none. NaN is none.

    A point and a comma are both decimal marks, and thousands may be marked. In ``1,234`` and
    ``1.234`` the mark is decimal, unless ``decimal`` says that the file uses the other one and
    the number has no sign: only frequencies reach thousands.
    """
    if decimal != "," and _SIMPLE.fullmatch(text):
        return float(text)
    text = text if text.isascii() else text.translate(_TYPOGRAPHY)
    text = text.strip().strip("\"'").strip().rstrip(_DEGREE_SIGNS).rstrip()
    is_plain = _PLAIN.fullmatch(text)
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (is_plain and (decimal in (None, grouped[2]) or text[0] in "+-")):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return float(text.lower().replace(",", ".").replace("d", "e")) if is_plain else None


def decimal_mark(cells: Sequence[str]) -> str | None:
    """Return the decimal mark that these cells prove, or None if they prove neither or both."""

    def is_proof(cell: str) -> bool:
        cell = cell.translate(_TYPOGRAPHY).strip()
        return bool(_SURE_DECIMAL.fullmatch(cell)) and not _GROUPED.fullmatch(cell)

    marks = [mark for mark in ".," if any(is_proof(cell) for cell in cells if mark in cell)]
    return marks[0] if len(marks) == 1 else None


def split_numbers(line: str, count: int | None = None) -> list[float] | None:
    """Return the numbers on a line, or None if it holds anything else, or not ``count`` of them.

    Blanks, semicolons or commas part them. A comma is decimal if the line makes sense that way.
    """
    line = (line if line.isascii() else line.translate(_TYPOGRAPHY)).strip(" \t,;")
    for commas_part in (False,) if _OTHER_GAP.search(line) else (False, True):
        parts = _COMMA_FIELD.findall(line) if commas_part else _FIELD_GAP.split(line)
        cells = [cell for cell in parts if cell]
        if count in (None, len(cells)) and None not in (numbers := [*map(parse_number, cells)]):
            return [number for number in numbers if number is not None]
    return None


def fast_block(lines: Sequence[str], separator: str | None = None) -> FloatArray | None:
    """Return plain rows of equal length as a 2-D array at C speed, or None if they are not so."""
    if len(text := "\n".join(lines)) >= LONG_CHARACTERS:
        return long_numbers(text, separator)
    try:
        with warnings.catch_warnings(action="ignore"):  # loadtxt warns when there are no rows
            values = np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None
    return values if values.size and not np.isnan(values).any() else None


def long_numbers(text: str, separator: str | None, decimal: str = ".") -> FloatArray | None:
    """Return a long text's rows, or None if they are unequal or hold anything but numbers."""
    frame = parse_with_pandas(text, separator, None, decimal)  # stated types cost time per column
    values = None if frame is None else frame.to_numpy(copy=True)
    return None if values is None or values.dtype.kind not in "fiu" else np.asarray(values, float)


def parse_with_pandas(
    text: str, separator: str | None, dtype: Any, decimal: str = "."
) -> "pd.DataFrame | None":
    """Return rows of equal length, or None if they are not so or a cell is not of its type."""
    import pandas as pd

    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            return pd.read_csv(
                io.BytesIO(text.encode()),
                sep=separator or r"\s+",
                header=None,
                dtype=dtype,
                decimal=decimal,
                na_filter=False,
            )
    except ValueError:
        return None


def read_numbers(
    source: Source, start: int, stop: int | None = None, *, columns: int | None = None
) -> FloatArray:
    """Return ``source.lines[start:stop]`` as an array of shape (rows, columns).

    Empty lines are skipped. Any other line that is not ``columns`` numbers (by default, as many
    as the first line has) is an error that names it. Infinity passes; NaN does not.
    """
    lines = source.lines[start:stop]
    first = lines[0] if lines else ""
    is_csv = "," in first and (columns is not None or "." in first)
    values = fast_block(lines, "," if is_csv else None)
    if values is not None and columns in (None, values.shape[1]):
        return values
    rows = []
    for number, line in enumerate(lines, start + 1):
        if is_blank(line):
            continue
        row = split_numbers(line, columns)
        if row is None:
            expected = {None: "numbers", 1: "one number"}.get(columns, f"{columns} numbers")
            raise source.error(
                f"Expected {expected}, but found {quoted(line)}. The file is damaged or cut short "
                "there; correct the line or export the file again.",
                number,
            )
        rows.append(row)
        columns = len(row)
    return np.array(rows, float).reshape(len(rows), columns or 0)


def is_blank(line: str) -> bool:
    """Whether a line is empty, or an empty row of a spreadsheet."""
    return not line.strip(' \t,;"\u00a0\x0c')


def finite_number(text: str, decimal: str | None = None) -> float | None:
    """Return the number that ``text`` spells, or None if it is none or infinite."""
    number = parse_number(text, decimal)
    return number if number is not None and math.isfinite(number) else None


def without_fill(level_db: FloatArray) -> FloatArray:
    """Replace fill values by the level that stands for no field."""
    return np.where(level_db <= FILL_DB, NO_FIELD_DB, level_db)
