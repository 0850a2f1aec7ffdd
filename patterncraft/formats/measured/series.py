"""A table of any shape, taken apart into series: levels against one angle or two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.errors import PatterncraftError
from patterncraft.formats.measured.headings import Heading, read_heading
from patterncraft.formats.measured.labels import Label, in_mhz, shared_label
from patterncraft.formats.measured.roles import Roles, find_roles
from patterncraft.formats.text.delimited import Block, Dialect, find_dialect, read_blocks, read_rows
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray

_HUGE = 1e30
_FEWEST_ACROSS = 8
_MOST_ROWS_ACROSS = 200
_DIGIT = re.compile(r"\d")
_LOG_PUNCTUATION = re.compile(r" #.*|=|(?<!\d):|:(?!\d\d)")
_TUPLE = re.compile(r"^ *[(\[]([^()\[\]\n]*)[)\]],? *$", re.M)


class Axis(NamedTuple):
    name: Label
    values: FloatArray


@dataclass(frozen=True)
class Series:
    """One quantity at one frequency, in the file's own units. Every array has a value a sample."""

    axes: tuple[Axis, ...]
    values: FloatArray
    column: Label
    column_number: int
    entry: Label
    """What tells it from others in the same column: its block's title, or labels on its rows."""
    frequency_mhz: float | None
    title: Label
    """The text above the table."""
    is_slice: bool = False
    """Whether its last angle is fixed by its heading, as in one column of a matrix."""

    @cached_property
    def swept_axes(self) -> list[Axis]:
        swept = [
            axis for axis in self.axes if np.fmin.reduce(axis.values) < np.fmax.reduce(axis.values)
        ]
        return swept or list(self.axes[:1])

    @property
    def column_label(self) -> str:
        return self.column.text or f"column {self.column_number}"


def read_series(source: Source) -> tuple[list[Series], list[str]]:
    """Return a table's series, and warnings about it."""
    source, blocks = _blocks(source)
    found: list[Series] = []
    warnings: list[str] = []
    refusals: list[tuple[int, PatterncraftError]] = []
    heading, title, entry = None, Label(), Label()
    for block in blocks:
        block.values.clip(-_HUGE, _HUGE, out=block.values)  # so that no arithmetic meets infinity
        heading, block = read_heading(source, block, heading)
        try:
            roles = find_roles(block, heading)
        except PatterncraftError as error:
            refusals.append((block.line, error))
            heading = None
            continue
        title = title if found else Label(heading.title)
        entry = _block_entry(heading, entry) if len(blocks) > 1 else entry
        found += _block_series(block, heading, roles, entry, title)
        warnings += [heading.warning] if heading.warning else []
    if not found and refusals:
        raise source.error(str(refusals[0][1]), refusals[0][0])
    if not found:
        raise source.error(
            "It is no pattern file: it is of no known format, and has no table with at least 3 "
            "rows of an angle and a level. Export the pattern as such a table."
        )
    if refusals:
        lines = ", ".join(str(line) for line, _ in refusals[:8])
        warnings.append(f"The numbers from line {lines} on are no pattern, and are left out.")
    return found, list(dict.fromkeys(warnings))


def _blocks(source: Source) -> tuple[Source, list[Block]]:
    """Return the blocks of a table, of its transpose, or of a log such as ``angle=5 rssi=-40``."""
    dialect = find_dialect(source)
    if transposed := _transposed(source, dialect):
        return transposed, read_blocks(transposed)
    if blocks := read_blocks(source, dialect):
        return source, blocks
    log = source.with_text(_LOG_PUNCTUATION.sub(" ", _TUPLE.sub(r"\1", source.text)))
    return log, read_blocks(log)


def _transposed(source: Source, dialect: Dialect) -> Source | None:
    """Return the table turned upright, if it is a few long rows that start with one of angles."""
    title: list[str] = []
    long: list[list[str]] = []
    for row in read_rows(source, dialect):
        if sum(bool(_DIGIT.search(cell)) for cell in row.cells[:100]) >= _FEWEST_ACROSS:
            long.append(row.cells)
        elif not long:
            title.append(" ".join(row.cells))
        is_named = all(re.search(r"[^\W\deE]", cells[0]) for cells in long)
        if len(long) > 2 and not (is_named and shared_label(long[0][0]).role == "angle"):
            return None
        if row.line > _MOST_ROWS_ACROSS:
            return None
    if len(long) < 2 or len({len(cells) for cells in long}) > 1:
        return None
    return source.with_text("\n".join([*title, *map("\t".join, zip(*long, strict=True)), ""]))


def _block_entry(heading: Heading, before: Label) -> Label:
    """Return the last line of a title that says more than a frequency, or else the one before."""
    for line in reversed(heading.title.split("\n")):
        name = Label(re.sub(r"(?i)freq.*|\bf\s*=.*", "", line).strip())
        if name.words or name.fixed_angle:
            return name
    return before


def _block_series(
    block: Block, heading: Heading, roles: Roles, block_entry: Label, title: Label
) -> Iterator[Series]:
    for rows, row_entry, row_mhz in _row_groups(block, roles):
        values = block.values[rows]
        entry = Label(f"{block_entry.text} {row_entry}".strip()) if row_entry else block_entry
        found = []
        for column, angle_columns in roles.levels.items():
            name = roles.names[column]
            axes = [Axis(roles.names[index], values[:, index]) for index in angle_columns]
            frequency_mhz = row_mhz or name.frequency_mhz or entry.frequency_mhz
            fixed = name.fixed_angle or entry.fixed_angle
            if heading.labels is not None and roles.label_role == "angle":
                fixed = heading.label_name, heading.labels[column]
            elif heading.labels is not None and roles.label_role == "frequency":
                frequency_mhz = in_mhz(
                    heading.labels[column], Label(heading.label_name).frequency_unit
                )
            is_slice = fixed is not None and len(axes) < 2
            if fixed and is_slice:
                axes.append(Axis(shared_label(fixed[0]), np.full(len(values), fixed[1])))
            frequency_mhz = frequency_mhz or heading.frequency_mhz
            found.append(
                Series(
                    tuple(axes),
                    values[:, column],
                    name,
                    column + 1,
                    entry,
                    frequency_mhz,
                    title,
                    is_slice,
                )
            )
        yield from _with_magnitudes(found)


def _row_groups(
    block: Block, roles: Roles
) -> Iterator[tuple[NDArray[np.intp] | slice, str, float | None]]:
    """Yield the rows that share a frequency and labels, with those labels and that frequency."""
    keys = [*roles.entries, *([] if roles.frequency is None else [roles.frequency])]
    if not keys:
        yield slice(None), "", None
        return
    group = np.zeros(len(block.values), np.intp)
    for key in keys:
        _, code = np.unique(block.texts.get(key, block.values[:, key]), return_inverse=True)
        _, group = np.unique(group * (code.max() + 1) + code, return_inverse=True)
    order = np.argsort(group, kind="stable")
    for rows in sorted(
        np.split(order, np.flatnonzero(np.diff(group[order])) + 1), key=lambda r: r[0]
    ):
        labels = [_label(block, roles.names[column], column, rows[0]) for column in roles.entries]
        frequency_mhz = None
        if roles.frequency is not None:
            frequency = block.values[rows[0], roles.frequency]
            if not 0 < frequency < np.inf:
                raise PatterncraftError(
                    f"Some rows have no frequency under {roles.names[roles.frequency].text!r}. "
                    "Fill it in on every row."
                )
            frequency_mhz = in_mhz(float(frequency), roles.names[roles.frequency].frequency_unit)
        yield rows, " ".join(labels), frequency_mhz


def _label(block: Block, name: Label, column: int, row: int) -> str:
    if column not in block.texts:
        return f"{name.text or f'column {column + 1}'}={block.values[row, column]:g}"
    text = str(block.texts[column][row])
    is_bare_polarisation = name.has(r"pol\w*") and not Label(text).polarisation
    return f"{text} pol" if is_bare_polarisation else text


def _with_magnitudes(found: list[Series]) -> Iterator[Series]:
    """Replace each real part and the imaginary part after it by their magnitude."""
    imaginary = [series for series in found if series.column.part == "imaginary"]
    for series in found:
        if series.column.part == "real" and imaginary:
            values = np.hypot(series.values, imaginary.pop(0).values)
            name = Label(f"magnitude of {series.column.without_part or 'field'} (V)")
            yield replace(series, values=values, column=name)
        elif series.column.part != "imaginary":
            yield series
