"""The one table reader: delimited text or a sheet, as blocks of numbers under their headings."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.formats.text.cells import FIELD_UNIT, CellNumbers, cell_number, cell_unit
from patterncraft.formats.text.numbers import (
    LONG_CHARACTERS,
    decimal_mark,
    is_blank,
    long_numbers,
    parse_with_pandas,
)
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

_SEPARATORS = ("\t", ";", "|", ",", None)
_COMMENT_MARKS = ("#", "%", "!", "//")
_FEWEST_ROWS = 3
_SAMPLE_LINES = 60
_SAMPLE_CHARACTERS = 400
_LETTER = re.compile(r"[^\W\d_]")
_WORD_AND_UNIT = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]])?')


class TextRow(NamedTuple):
    """A line's number, counted from 1, and its cells without quotes or padding."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Block:
    """Consecutive rows of data, and what stands above them."""

    heading: list[TextRow]
    """The rows since the block before that are no data: titles, comments and column names."""
    values: FloatArray
    """Shape (rows, columns), with NaN where a cell is empty or holds text."""
    line: int
    """The number of the first row's line."""
    texts: dict[int, NDArray[np.str_]] = field(default_factory=dict)
    """The columns that hold text, by their index."""
    units: dict[int, str] = field(default_factory=dict)
    """The unit that a column's cells carry, as in ``3.1 dBi``, by its index."""
    lines: list[int] = field(default_factory=list)
    """Each row's line number. It is empty for a long block, whose rows are all alike."""

    def only(self, rows: NDArray[np.bool_] | slice) -> "Block":
        """Return the block with only these rows."""
        lines = np.array(self.lines, int)[rows].tolist() if self.lines else []
        texts = {column: text[rows] for column, text in self.texts.items()}
        return replace(self, values=self.values[rows], texts=texts, lines=lines)


@dataclass(frozen=True)
class Dialect:
    """How a table is spelled. A separator of None means blanks."""

    separator: str | None
    decimal: str | None = None
    fewest_numbers: int = 2
    """How many numbers make a row of data."""

    def split(self, line: str) -> list[str]:
        """Return a line's cells, without the empty ones at its end."""
        if self.separator is None:
            return _split_at_blanks(line)
        cells = line.split(self.separator)
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        return cells


def find_dialect(source: Source) -> Dialect:
    """Return the separator that makes the most sense of the file's rows, and its decimal mark."""
    spread = _spread_lines(source.text)
    sample = [line for line in spread if len(_LETTER.findall(line)) < len(line) / 2] or spread
    bare = [line for line in sample if not re.search(r"[^\W\d_]{2}", line)]
    sample = bare if len(bare) > len(sample) / 2 else sample  # a header may hold numbers too

    def score(separator: str | None) -> tuple[int, int]:
        data_rows = garbled_cells = 0
        for cells in map(Dialect(separator).split, sample):
            others = [cell for cell in cells if cell_number(cell) is None]
            data_rows += len(cells) - len(others) >= 2
            garbled_cells += sum(bool(re.search(r"\d", cell)) for cell in others)
        return data_rows, -garbled_cells

    joined = "".join(sample)
    present = [mark for mark in _SEPARATORS if re.search(re.escape(mark or "") or r"\s", joined)]
    separator = max(present, key=score) if len(present) > 1 else next(iter(present), None)
    cells = [cell for line in sample for cell in Dialect(separator).split(line)]
    return Dialect(separator, decimal_mark(cells))


def _spread_lines(text: str) -> list[str]:
    """Return lines from all through a text, without splitting the whole of it."""
    places = range(0, len(text), len(text) // _SAMPLE_LINES + 1)
    starts = sorted({text.rfind("\n", 0, place) + 1 for place in places})
    return [text[start : start + _SAMPLE_CHARACTERS].partition("\n")[0] for start in starts]


def read_rows(source: Source, dialect: Dialect, start: int = 0) -> Iterator[TextRow]:
    """Yield the rows that are not empty, from ``source.lines[start]`` on."""
    for number, line in enumerate(re.finditer("(.*)\n?", source.text), 1):
        if number > start and not is_blank(line[1]) and (cells := dialect.split(line[1])):
            yield TextRow(number, cells)


def read_blocks(source: Source, dialect: Dialect | None = None, start: int = 0) -> list[Block]:
    """Return a table's blocks of data. Empty rows are skipped, and so is text after the last block.

    A row of data has at least two numbers, and a block at least three such rows, with any text in
    the same columns. A row that breaks off or has a garbled number is an error that names it.
    """
    dialect = dialect or find_dialect(source)
    numbers = CellNumbers(dialect.decimal)
    blocks: list[Block] = []
    heading: list[TextRow] = []
    run: list[_Parsed] = []
    may_be_plain = True
    for row in read_rows(source, dialect, start):
        parsed = _parse(row, numbers, dialect)
        if run and _continues(run, parsed, source):
            run.append(parsed)
            if may_be_plain and len(run) == _FEWEST_ROWS:
                may_be_plain = False
                if block := _long_block(source, dialect, heading, run):
                    return [*blocks, block]
            continue
        if _is_block(run, blocks):
            blocks.append(_block(heading, run))
            heading = []
        else:
            heading += [short.row for short in run]
        run = [parsed] if parsed.is_data else []
        if not run:
            heading.append(row)
    if _is_block(run, blocks):
        _check_ending(source, run)
        blocks.append(_block(heading, run))
    return blocks


@dataclass(slots=True)
class _Parsed:
    row: TextRow
    values: list[float | None]
    text_columns: list[int]
    number_columns: list[int]
    is_data: bool


def _parse(row: TextRow, numbers: CellNumbers, dialect: Dialect) -> _Parsed:
    values = [numbers[cell] for cell in row.cells]
    texts = [i for i, value in enumerate(values) if value is None] if None in values else []
    filled = [i for i, value in enumerate(values) if value is not None and value == value]
    is_data = len(filled) >= dialect.fewest_numbers and not row.cells[0].startswith(_COMMENT_MARKS)
    return _Parsed(row, values, texts, filled, is_data)


def _continues(run: list[_Parsed], parsed: _Parsed, source: Source) -> bool:
    """Whether a row belongs to the block before it. Raises if it does, but is garbled."""
    first, is_settled = run[0], len(run) >= _FEWEST_ROWS
    if is_settled and parsed.text_columns == first.text_columns:
        return not parsed.text_columns or bool(parsed.number_columns)
    columns, found = run[-1].number_columns or first.number_columns, parsed.number_columns
    garbled = [column for column in parsed.text_columns if column in columns]
    if not garbled:
        # A remark may stand to the right of the numbers. Other new text starts another table.
        is_remark = all(c > columns[-1] for c in {*parsed.text_columns} - {*first.text_columns})
        were_names = not is_settled and {*first.text_columns} & {*found}
        return bool(found) and is_remark and not were_names
    cell = parsed.row.cells[garbled[0]]
    is_mistyped = re.search(r"\d", cell) and not re.search(r"[^\W\d]{3}|[#%!=:]", cell)
    if is_settled and (columns[0] in found or (found and is_mistyped)):
        raise source.error(
            f"{quoted(cell)} is not a number. Correct it, or empty the cell.", parsed.row.line
        )
    return False


def _is_block(run: list[_Parsed], before: list[Block]) -> bool:
    """Whether rows are data: there are enough, or they go on with the block before."""
    if len(run) >= _FEWEST_ROWS or not run or not before:
        return len(run) >= _FEWEST_ROWS
    filled = np.flatnonzero(~np.isnan(before[-1].values[-1])).tolist()
    return run[0].number_columns == filled and run[0].text_columns == list(before[-1].texts)


def _long_block(
    source: Source, dialect: Dialect, heading: list[TextRow], run: list[_Parsed]
) -> Block | None:
    """Return the rest of a long file at C speed, if every row of it is like those of this run."""
    line, last = run[0].row.line, run[-1]
    rest = source.text.split("\n", line - 1)[-1]
    is_comma_decimal = dialect.decimal == ","
    if len(rest) < LONG_CHARACTERS or (
        is_comma_decimal and ("." in rest or dialect.separator == ",")
    ):
        return None
    width = max(len(last.values), rest.count(dialect.separator or "\n", 0, rest.find("\n")) + 1)
    decimal = "," if is_comma_decimal else "."
    if len(last.number_columns) == width:
        values = long_numbers(rest, dialect.separator, decimal)
        return None if values is None or values.shape[1] != width else Block(heading, values, line)
    kinds = dict.fromkeys(range(width), "category") | dict.fromkeys(last.number_columns, "float64")
    frame = parse_with_pandas(rest, dialect.separator, kinds, decimal)
    if frame is None or frame.shape[1] != width:
        return None
    columns, texts = np.full((len(last.values), len(frame)), np.nan), {}
    for index, (_, column) in enumerate(frame.items()):
        if kinds[index] == "float64":
            columns[index] = column.to_numpy()
            continue
        labels = [str(label).strip() for label in column.cat.categories]
        if index in last.text_columns and "" not in labels:
            texts[index] = np.array(labels)[column.cat.codes.to_numpy()]
        elif any(labels):
            return None
    return Block(heading, columns.T, line, texts)


def _block(heading: list[TextRow], run: list[_Parsed]) -> Block:
    width = max(len(parsed.values) for parsed in run)
    values = np.array(
        [parsed.values + [None] * (width - len(parsed.values)) for parsed in run], float
    )

    def cells(column: int) -> list[str]:
        return ["".join(parsed.row.cells[column : column + 1]) for parsed in run]

    text_columns = sorted({column for parsed in run for column in parsed.text_columns})
    middle = run[len(run) // 2]
    spelled = [c for c in middle.number_columns if not middle.row.cells[c][-1].isdigit()]
    units = {column: unit for column in spelled if (unit := cell_unit(cells(column)))}
    fields = [column for column, unit in units.items() if unit == FIELD_UNIT]
    values[:, fields] = np.abs(values[:, fields])
    texts = {column: np.array(cells(column)) for column in text_columns}
    return Block(heading, values, run[0].row.line, texts, units, [each.row.line for each in run])


def _check_ending(source: Source, run: list[_Parsed]) -> None:
    before, last = run[max(len(run) - 2, 0)].row, run[-1].row
    is_shorter = len(last.cells) < len(before.cells) or last.cells[-1] == "-"
    if is_shorter and last.line == source.text.count("\n") + 1:
        raise source.error(
            "The last row breaks off, so the file is cut short. Export or copy it again.", last.line
        )


def _split_at_blanks(line: str) -> list[str]:
    """Split numbers at any blank, and names where they least look like one name's words."""
    line = line.strip()
    has_names = re.search(r"[^\W\deE]{2}|\s[(\[][^\W\d]", line)
    if not has_names or re.match(r"[-+\u2212.]?\d", line):
        return [cell.strip('"') for cell in line.split()]
    cells = re.split(r"\s*\t\s*|\s{2,}(?![\s(\[\]])", line)
    return [cell.strip('"') for cell in (cells if len(cells) > 1 else _WORD_AND_UNIT.findall(line))]
