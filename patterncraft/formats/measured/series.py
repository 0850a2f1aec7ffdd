"""A table of any shape, taken apart into series: levels against one angle or two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.errors import PatterncraftError
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.measured.labels import Label, in_mhz, shared_label
from patterncraft.formats.measured.layout import ranges
from patterncraft.formats.measured.layout.blocks import find_blocks
from patterncraft.formats.measured.layout.headings import Heading, read_heading
from patterncraft.formats.measured.layout.preview import preview
from patterncraft.formats.measured.layout.roles import NoPatternError, Roles, find_roles
from patterncraft.formats.measured.layout.sweeps import is_swept
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.text.delimited import Block
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray

_FEWEST_ROWS_OF_A_PATTERN = 8
_UNIT_LINE = re.compile(r"^\W*(x|y|angle|level)\W*units?\W+(\S.{0,20}?)\W*$", re.I | re.M)
_ANGLES_IN = re.compile(
    r"\b(angle)s? (?:are |is )?(?:given )?in ([^\d\n,;.]{1,20})(?:[,;.]|$)", re.I | re.M
)


class Axis(NamedTuple):
    name: Label
    values: FloatArray
    column: int | None = None
    """Its column's number, from 1, if it has one."""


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
    line: int = 0
    """Where its block starts."""
    sheet: str = ""
    place: Label = field(default_factory=Label)
    """The line of its title, or else the sheet's or the file's name, that names a cut."""
    stated_plane: str | None = None
    """The cut that the user says it is."""

    @cached_property
    def swept_axes(self) -> list[Axis]:
        swept = [
            axis for axis in self.axes if np.fmin.reduce(axis.values) < np.fmax.reduce(axis.values)
        ]
        return swept or list(self.axes[:1])

    @property
    def column_label(self) -> str:
        return self.column.text or f"column {self.column_number}"

    def only(self, rows: NDArray[np.bool_]) -> "Series":
        axes = tuple(axis._replace(values=axis.values[rows]) for axis in self.axes)
        return replace(self, axes=axes, values=self.values[rows])


@dataclass
class ReadingLog:
    """What the user is told of one reading."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)
    """A few words on each thing that was picked from several."""
    preview: str = ""
    """The first rows as they were understood, for a refusal."""


def read_series(source: Source, options: ReadOptions, log: ReadingLog) -> list[Series]:
    """Return the series in one text or sheet. Every block must be a pattern, or known not to be."""
    source, blocks = find_blocks(source, options, log.warnings)
    found: list[Series] = []
    read: list[Block] = []
    unread: list[tuple[Block, AmbiguityError]] = []
    heading, title, entry, place = None, Label(), Label(), Label()
    for whole in blocks:
        heading, block = read_heading(source, whole, heading)
        heading = _with_units_from_title(heading)
        try:
            block, heading, stated = ranges.with_angles(block, heading, options, log.assumptions)
            roles = find_roles(block, heading, stated)
        except NoPatternError as error:
            if len(unread) < _FEWEST_ROWS_OF_A_PATTERN:
                error = ranges.with_angle_answers(error, block, heading, source)
                error.preview = preview(block, heading, None)
            unread.append((whole, error))
            heading = None
            continue
        except AmbiguityError as error:
            error.preview = preview(block, heading, None)
            raise
        log.preview = log.preview or preview(block, heading, roles)
        title = title if found else Label(heading.title)
        entry = _block_entry(heading, entry) if len(blocks) > 1 else entry
        place = _named_cut(heading.title) or (Label() if heading.title else place)
        own_title = Label(f"{title.text}\n{heading.title}") if found and heading.title else title
        common = Series((), np.empty(0), Label(), 0, entry, None, own_title, line=block.line)
        found += _block_series(block, heading, roles, replace(common, place=place))
        read.append(whole)
        log.warnings += [heading.warning] if heading.warning else []
    if not found and unread:
        raise max(unread, key=lambda each: each[0].values.size)[1]
    if not found:
        raise NoPatternError(
            "It is no pattern file: it is of no known format, and has no table with at least 3 "
            "rows of an angle and a level. Export the pattern as such a table."
        )
    _account_for([block for block, _ in unread], read, log)
    return found


def _account_for(unread: list[Block], read: list[Block], log: ReadingLog) -> None:
    """Pass over settings and summaries, and ask about a block that could be another pattern."""
    for block in unread:
        is_listing = ranges.is_listing(block)
        first = block.values[:, np.argmax(~np.isnan(block.values).all(axis=0))]
        is_long = len(block.values) >= _FEWEST_ROWS_OF_A_PATTERN
        is_by_frequency = any(
            Label(cell).role == "frequency" for row in block.heading[-1:] for cell in row.cells
        )
        if (
            is_long
            and not is_listing
            and not is_by_frequency
            and is_swept(first / np.nanmax(abs(first) + 1))
        ):
            raise AmbiguityError(
                f"The table that starts at line {block.line} is not understood, and could be "
                "another pattern.",
                (
                    Answer(f"the pattern is in lines {rows.replace(':', ' to ')}", {"rows": rows})
                    for rows in (_span(read), _span([block]))
                ),
            )
        if is_long or not is_listing:
            log.warnings.append(
                f"The table that starts at line {block.line} holds no levels against angles, so "
                "it is left out."
            )


def _span(blocks: list[Block]) -> str:
    return f"{blocks[0].line}:{blocks[-1].lines[-1] if blocks[-1].lines else ''}"


def _with_units_from_title(heading: Heading) -> Heading:
    """Give unnamed columns the units that an instrument states above them, as in ``x-Unit;s``."""
    names = list(heading.names)
    stated = _UNIT_LINE.findall(heading.title) + _ANGLES_IN.findall(heading.title)
    for axis, unit in stated if len(names) >= 2 and heading.labels is None else []:
        angle = next((i for i, name in enumerate(names) if Label(name).role == "angle"), 0)
        for index in [angle] if axis.lower() in ("x", "angle") else range(angle + 1, len(names)):
            if not (re.search(r"[(\[]", names[index]) or Label(names[index]).unit):
                names[index] = f"{names[index]} ({unit})".strip()
    return replace(heading, names=names)


def _named_cut(title: str) -> Label | None:
    """Return the last line of a title that says which cut the table is."""
    for line in map(Label, reversed(title.split("\n")[-30:])):
        is_setting = re.search(r"\d", line.words) and not line.has(r"\w?plane|cut|pattern")
        if (line.cut and not is_setting) or (line.plane and " " not in line.words):
            return line
    return None


def _block_entry(heading: Heading, before: Label) -> Label:
    """Return the last line of a title that says more than a frequency, or else the one before."""
    for line in reversed(heading.title.split("\n")):
        name = Label(re.sub(r"(?i)freq.*|\bf\s*=.*", "", line).strip())
        if name.words or name.fixed_angle:
            return name
    return before


def _block_series(block: Block, heading: Heading, roles: Roles, common: Series) -> Iterator[Series]:
    for rows, row_entry, row_mhz in _row_groups(block, roles):
        values = block.values[rows]
        entry = Label(f"{common.entry.text} {row_entry}".strip()) if row_entry else common.entry
        angles = {
            i: Axis(roles.names[i], values[:, i], i + 1)
            for i in set().union(*roles.levels.values())
        }
        found = []
        for column, angle_columns in roles.levels.items():
            name, axes = roles.names[column], [angles[index] for index in angle_columns]
            frequency_mhz = row_mhz or name.frequency_mhz or entry.frequency_mhz
            fixed = name.fixed_angle or entry.fixed_angle
            if heading.labels is not None and roles.label_role == "angle":
                fixed = heading.label_name, heading.labels[column]
            elif heading.labels is not None and roles.label_role == "frequency":
                unit = Label(heading.label_name).frequency_unit
                frequency_mhz = in_mhz(heading.labels[column], unit)
            is_slice = fixed is not None and len(axes) < 2
            if fixed and is_slice:
                label = shared_label(fixed[0], heading.label_axis)
                axes.append(Axis(label, np.full(len(values), fixed[1])))
            found.append(
                Series(
                    tuple(axes),
                    values[:, column],
                    name,
                    column + 1,
                    entry,
                    frequency_mhz or heading.frequency_mhz,
                    common.title,
                    is_slice,
                    common.line,
                    place=common.place,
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
    """Replace each real part and its imaginary part by their magnitude."""
    imaginary = [series for series in found if series.column.part == "imaginary"]
    for series in found:
        if series.column.part == "real" and imaginary:
            rest = [other.column.without_part for other in imaginary]
            stem = series.column.without_part
            values = np.hypot(
                series.values, imaginary.pop(rest.index(stem) if stem in rest else 0).values
            )
            stem = f"{stem}-pol" if stem in ("h", "v") else stem
            yield replace(
                series, values=values, column=Label(f"magnitude of {stem or 'field'} (V)")
            )
        elif series.column.part != "imaginary":
            yield series
