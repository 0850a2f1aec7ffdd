"""What the simulators' files share: counted blocks of rows, one for each frequency or design."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.options import ReadOptions, choose, listing
from patterncraft.formats.reader import Format, Reading, noting_choice
from patterncraft.formats.text.numbers import (
    MHZ_PER_UNIT,
    fast_block,
    is_blank,
    read_numbers,
    split_numbers,
)
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray, to_db

DAMAGED = "The file is damaged or cut short; export it again."


class Solution(NamedTuple):
    """One pattern in a file. ``entry`` names what tells it from others at its frequency."""

    entry: str
    frequency_mhz: float | None
    build: Callable[[], RadiationPattern]


def format_with_entries(
    name: str,
    recognises: Callable[[Source], bool],
    find_solutions: Callable[[Source, ReadOptions], list[Solution]],
    options: tuple[str, ...],
) -> Format:
    """Return a format that reads the entry asked for, or else the first with a warning."""

    def read(source: Source, given: ReadOptions) -> list[Reading]:
        entries = _entries(find_solutions(source, given))
        names = list(entries)
        number = choose("entry", given.entry, names) if given.entry else 0
        readings = entries[names[number]]
        if len(names) == 1:
            return readings
        choice = f"entry {number + 1} of {len(names)}, {names[number][:40]!r}"
        warning = (
            f"Only the first of {len(names)} entries was read. Choose with entry=, or take "
            f"entry=all: {listing(names)}."
        )
        warnings = () if given.entry else (warning,)
        return [Reading(mhz, partial(_noted, build, choice, warnings)) for mhz, build in readings]

    def choices(source: Source, key: str) -> list[int]:
        if key != "entry":
            raise source.error(f"{key}=all does not apply to the format '{name}'. Name one.")
        return list(range(1, len(_entries(find_solutions(source, ReadOptions()))) + 1))

    return Format(name, recognises, read, options=(*options, "entry"), choices=choices)


def _entries(solutions: list[Solution]) -> dict[str, list[Reading]]:
    """Group frequencies by entry. One that comes again starts another entry."""
    entries: dict[str, list[Reading]] = {}
    seen: Counter[tuple[str, float | None]] = Counter()
    for entry, frequency_mhz, build in solutions:
        seen[entry, frequency_mhz] += 1
        repeat = seen[entry, frequency_mhz]
        name = entry if repeat == 1 else f"{entry} ({repeat})"
        entries.setdefault(name, []).append(Reading(frequency_mhz, build))
    return entries


def _noted(
    build: Callable[[], RadiationPattern], choice: str, warnings: tuple[str, ...]
) -> RadiationPattern:
    pattern = noting_choice(build(), choice)
    return pattern.with_info(warnings=(*warnings, *pattern.info.warnings))


def find_lines(source: Source, start: str) -> Iterator[int]:
    """Yield the index of each line that begins, after any blanks, with this regular expression."""
    if re.match(rf"[ \t]*+(?:{start})", source.text):
        yield 0
    index = position = 0
    for match in re.finditer(rf"\n[ \t]*+(?:{start})", source.text):
        index += source.text.count("\n", position, match.start() + 1)
        position = match.start() + 1
        yield index


def next_filled(source: Source, index: int) -> int:
    """Return the index of the first line from this one on that is not blank, or of the end."""
    while index < len(source.lines) and is_blank(source.lines[index]):
        index += 1
    return index


def header_numbers(source: Source, index: int, count: int, meaning: str) -> list[float]:
    """Return the finite numbers on a line of a header."""
    if index >= len(source.lines):
        raise source.error(f"It ends before {meaning}. {DAMAGED}", len(source.lines))
    numbers = split_numbers(source.lines[index], count)
    if numbers is None or not np.isfinite(numbers).all():
        raise source.error(
            f"Expected {meaning}, but found {quoted(source.lines[index])}. {DAMAGED}", index + 1
        )
    return numbers


def row_count(source: Source, index: int, *counts: float | None) -> int:
    """Return the product of the counts declared on a line, if the file can hold that many rows."""
    rows = 1
    for count in counts:
        if count is None or not 1 <= count < 1e18 or count != int(count):
            raise source.error(f"A count must be a whole number above 0. {DAMAGED}", index + 1)
        rows *= int(count)
    if rows > len(source.lines):
        raise source.error(
            f"It declares {rows} rows, but the file ends at line {len(source.lines)}. {DAMAGED}",
            index + 1,
        )
    return rows


def frequency_in_mhz(source: Source, index: int, value: float | None, unit: str = "hz") -> float:
    if value is None or not 0.0 < value < 1e18:
        raise source.error(f"The frequency must be a number above 0. {DAMAGED}", index + 1)
    return float(f"{value * MHZ_PER_UNIT[unit.lower()]:.12g}")


class CountedRows:
    """Lines that must hold a declared number of rows: counted at once, parsed when wanted."""

    def __init__(self, source: Source, spans: Sequence[tuple[int, int]], count: int) -> None:
        self.source, self.count = source, count
        self.spans = [_trimmed(source, *span) for span in spans]
        if sum(stop - start for start, stop in self.spans) != count:
            lines = (line for start, stop in self.spans for line in source.lines[start:stop])
            self._check(sum(not is_blank(line) for line in lines))
        if self.spans[-1][1] == len(source.lines):
            check_last_number(source)

    def read(self, columns: int) -> FloatArray:
        if len(self.spans) > 1:  # many short blocks parse far faster as one
            lines = [line for start, stop in self.spans for line in self.source.lines[start:stop]]
            whole = fast_block(lines)
            if whole is not None and whole.shape == (self.count, columns):
                return whole
        parts = [read_numbers(self.source, *span, columns=columns) for span in self.spans]
        self._check(sum(map(len, parts)))
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def _check(self, found: int) -> None:
        if found != self.count:
            raise self.source.error(
                f"The block that ends here has {found} rows, but its header declares "
                f"{self.count}. {DAMAGED}",
                max(stop for _, stop in self.spans),
            )


def _trimmed(source: Source, start: int, stop: int) -> tuple[int, int]:
    while stop > start and is_blank(source.lines[stop - 1]):
        stop -= 1
    return min(next_filled(source, start), stop), stop


def check_last_number(source: Source) -> None:
    """Refuse a file that stops inside its last number, which would still parse as another."""
    if source.text[-1].isspace() or len(source.lines) < 4:
        return
    ends = [re.search(r"(e[-+]\d\d)?\d?\s*$", line[-40:], re.I) for line in source.lines[-4:]]
    *before, last = (bool(end and end[1]) for end in ends)
    if all(before) and not last:
        raise source.error(f"The last number breaks off. {DAMAGED}", len(source.lines))


def check_last_sweep(source: Source, stepped: FloatArray) -> None:
    """Refuse a table whose last sweep is shorter than all the others, given a column it steps."""
    starts = np.flatnonzero(stepped[1:] != stepped[:-1]) + 1
    lengths = np.diff(starts, prepend=0, append=stepped.size)
    if lengths.size >= 3 and (lengths[:-1] == lengths[0]).all() and lengths[-1] < lengths[0]:
        raise source.error(
            f"The last sweep has {lengths[-1]} rows and the others {lengths[0]}. {DAMAGED}",
            len(source.lines),
        )


def field_level_db(parts: FloatArray) -> FloatArray:
    """Return the level of the total field, from rows of its real and imaginary parts."""
    return to_db(np.einsum("ij,ij->i", parts, parts))


def stated_level(level: Level, options: ReadOptions) -> Level:
    """Return what the levels are, given that ``unit`` may say whether they are absolute."""
    if options.unit not in (None, "db", "dbi"):
        raise PatterncraftError(
            f"unit={options.unit} does not apply, because the file states its scale. Use unit=db "
            "to take its levels as relative, or unit=dbi to take them as absolute."
        )
    if options.unit == "db":
        return "relative"
    return "gain" if options.unit == "dbi" and level == "relative" else level
