"""The table of an HFSS report, with its columns sorted into variables and traces."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from patterncraft.errors import PatterncraftError
from patterncraft.formats.simulators import blocks
from patterncraft.formats.simulators.hfss_traces import QUANTITY, Column
from patterncraft.formats.text.cells import CellNumbers
from patterncraft.formats.text.delimited import Block, read_blocks
from patterncraft.formats.text.numbers import MHZ_PER_UNIT, finite_number
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

TRACE = re.compile(rf"\b{QUANTITY}\b|\][\s-]+\S+='", re.I)
SWEPT = ("theta", "phi", "freq")
"""The variables that do not belong to the design."""

_VALUE = re.compile(r"(.*[^a-z\s])\s*([a-z]*)", re.I)
_DEGREES_PER_UNIT = {"": 1.0, "deg": 1.0, "°": 1.0, "rad": 180.0 / np.pi}

RowIndex = NDArray[np.intp] | slice


@dataclass(frozen=True)
class Report:
    source: Source
    line: int
    values: FloatArray
    variables: list[Column]
    traces: list[Column]

    def error(self, message: str) -> PatterncraftError:
        return self.source.error(message, self.line)

    def angle_deg(self, name: str, trace: Column, rows: RowIndex) -> FloatArray | float | None:
        """Return an angle from its column or from the trace's name, or None if neither has it."""
        for column in self.variables:
            if column.name.lower() == name:
                return self.values[rows, column.index] * self._degrees(column.unit or "")
        for key, text in trace.fixed.items():
            if key.lower() == name:
                value, unit = self.quantity(text)
                return value * self._degrees(unit)
        return None

    def quantity(self, text: str) -> tuple[float, str]:
        if (found := _number_and_unit(text)) is None:
            raise self.error(f"{quoted(text)} is not a number with a unit. Correct the header.")
        return found

    def frequency_mhz(self, text: str) -> float:
        value, unit = self.quantity(text)
        if unit.lower() not in MHZ_PER_UNIT:
            raise self.error("The frequency has no known unit. Name it, as in 'Freq [GHz]'.")
        return blocks.frequency_in_mhz(self.source, self.line - 1, value, unit)

    def _degrees(self, unit: str) -> float:
        if unit.lower().startswith(("deg", "rad")):
            unit = unit[:3].lower()
        if unit not in _DEGREES_PER_UNIT:
            raise self.error(f"{quoted(unit)} is not a unit of angle. Export angles in deg or rad.")
        return _DEGREES_PER_UNIT[unit]


@lru_cache(maxsize=1024)  # a wide report repeats its frequency in every column
def _number_and_unit(text: str) -> tuple[float, str] | None:
    match = _VALUE.fullmatch(text.strip())
    value = finite_number(match[1]) if match else None
    return None if match is None or value is None else (value, match[2])


def read_report(source: Source) -> Report:
    found = read_blocks(source)
    if not found:
        raise source.error("It has no sweep of theta or phi. Export a radiation pattern's report.")
    block, *others = found
    if others:
        raise source.error("A second table starts here. Keep one report in a file.", others[0].line)
    line, columns = _columns(source, block)
    values = block.values
    first_trace = next((c.index for c in columns if c.fixed or TRACE.search(c.name)), 0)
    variables = [
        column
        for column in columns
        if column.name.lower() in SWEPT
        or (column.index < first_trace and _is_design_variable(column, values))
    ]
    for column in variables:
        if (lacking := np.flatnonzero(~np.isfinite(values[:, column.index]))).size:
            raise source.error(
                f"This row has no {column.name}. {blocks.DAMAGED}", _line(source, block, lacking[0])
            )
        blocks.check_last_sweep(source, values[:, column.index])
        values[:, column.index].clip(-1e30, 1e30, out=values[:, column.index])  # safe to scale
    if np.isposinf(values).any():
        row = np.isposinf(values).any(axis=1).argmax()
        raise source.error("A value is infinite. Empty its cell.", _line(source, block, row))
    traces = [c for c in columns if c.index >= first_trace and c not in variables]
    return Report(source, line, values, variables, traces)


def _columns(source: Source, block: Block) -> tuple[int, list[Column]]:
    """Return the header's line, and the named columns that hold numbers."""
    named = [at for at, row in enumerate(block.heading) if TRACE.search(" ".join(row.cells))]
    filled = np.flatnonzero(~np.isnan(block.values).all(axis=0))
    if not named or len(block.heading[named[-1]].cells) <= filled[-1]:
        raise source.error("The rows have more columns than the header names.", block.line)
    header, *below = block.heading[named[-1] :]
    numbers = CellNumbers(None)
    # A first row whose level is missing is no row of data, but no fault either.
    below = [row for row in below if any(numbers[cell] is None for cell in row.cells)]
    for row in below:
        if any(finite_number(cell) is not None for cell in row.cells):
            raise source.error("This row mixes numbers and text. Correct it.", row.line)
    units = below[0].cells if below else []
    columns = [
        Column.parse(index, header.cells[index], "".join(units[index : index + 1]))
        for index in filled.tolist()
    ]
    return header.line, [column for column in columns if column.name]


def _is_design_variable(column: Column, values: FloatArray) -> bool:
    """HFSS gives every variable brackets. A column added by hand counts if its values repeat."""
    steps = np.unique(values[:, column.index]).size
    return column.unit is not None or 3 * steps <= len(values)


def _line(source: Source, block: Block, row: np.intp) -> int:
    """Return the number of the line that holds a row."""
    index = block.line - 1
    for _ in range(row):
        index = blocks.next_filled(source, index + 1)
    return index + 1
