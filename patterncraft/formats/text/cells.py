"""A table's cell as a number, which may carry a unit or be complex."""

import math
import re
from collections.abc import Sequence

from patterncraft.formats.text.numbers import parse_number

FIELD_UNIT = "V"
"""The unit given to complex cells, whose magnitude is a field."""

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "---", "\u2014"}
_UNIT = re.compile(r"\s?(db[imd]?|deg)$", re.I)
_STARTS_AS_WORD = re.compile(r"(?!inf)[a-z]", re.I)
_UNSIGNED = r"[\d.,]{1,40}(?:e[-+]?\d+)?"
_COMPLEX = re.compile(
    rf"\(?(?:([-+]?{_UNSIGNED}) ?(?=[-+]))?((?:\+?-|\+)? ?{_UNSIGNED}) ?[ij]\)?", re.I
)


class CellNumbers(dict[str, float | None]):
    """Each cell's number, parsed once: NaN for a missing one, and None for text."""

    def __init__(self, decimal: str | None) -> None:
        self.decimal = decimal

    def __missing__(self, cell: str) -> float | None:
        self[cell] = math.nan if cell.lower() in _MISSING else cell_number(cell, self.decimal)
        return self[cell]


def cell_number(cell: str, decimal: str | None = None) -> float | None:
    """Return a cell's number without its unit. Of ``1+2j`` or ``1+2i``, it is the magnitude."""
    if cell[-1:].isdigit():
        return parse_number(cell, decimal)
    if _STARTS_AS_WORD.match(cell):
        return None
    if parts := _complex_parts(cell):
        return math.hypot(*parts) if parts[1] else parts[0]
    return parse_number(_UNIT.sub("", cell), decimal)


def cell_unit(cells: Sequence[str]) -> str | None:
    """Return the unit that the cells of a column carry."""
    if any((parts := _complex_parts(cell)) and parts[1] for cell in cells if cell[-1:] in "ijIJ)"):
        return FIELD_UNIT
    unit = _UNIT.search(cells[0])
    return unit[1] if unit else None


def _complex_parts(cell: str) -> tuple[float, float] | None:
    if match := _COMPLEX.fullmatch(cell):
        real = parse_number(match[1] or "0")
        imaginary = parse_number(match[2].lstrip("+- "))
        if real is not None and imaginary is not None:
            return real, imaginary
    return None
