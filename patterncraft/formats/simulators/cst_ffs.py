"""CST far-field sources (.ffs): values under ``//`` labels, then complex fields."""

import re
from functools import partial
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.levels import raised
from patterncraft.formats.options import ReadOptions, choose
from patterncraft.formats.simulators import blocks
from patterncraft.formats.text.numbers import is_blank
from patterncraft.formats.text.source import Source

_FREE_SPACE_OHM = 376.730313
_LEVELS: tuple[Level, ...] = ("directivity", "gain", "realized_gain")
_POWERS = ("radiated", "accepted", "stimulated")


class _Section(NamedTuple):
    label: str
    """In lower case, with letters only."""
    start: int
    stop: int


def recognises(source: Source) -> bool:
    return bool(re.search(r"//\s*CST Farfield Source|//.*#phi samples", source.head[:4000], re.I))


def find_solutions(source: Source, options: ReadOptions) -> list[blocks.Solution]:
    labels = list(blocks.find_lines(source, "//"))
    sections = [
        _Section(re.sub("[^a-z]", "", source.lines[index].lower()), index + 1, stop)
        for index, stop in zip(labels, [*labels[1:], len(source.lines)], strict=False)
    ]
    counts = [section for section in sections if "phisamples" in section.label]
    fields = [section for section in sections if section.label.startswith("phitheta")]
    powers = _powers(source, sections)
    if not fields or not len(powers) == len(counts) == len(fields):
        raise source.error(
            f"It lists {len(powers)} frequencies, but has fields for {len(fields)} and sample "
            f"counts for {len(counts)}. {blocks.DAMAGED}",
            len(source.lines),
        )
    solutions = []
    for (frequency_mhz, powers_w), count, field in zip(powers, counts, fields, strict=True):
        index = blocks.next_filled(source, count.start)
        samples = blocks.header_numbers(source, index, 2, "the counts of phi and theta")
        declared = blocks.row_count(source, index, *samples)
        rows = blocks.CountedRows(source, [(field.start, field.stop)], declared)
        build = partial(_build, rows, powers_w, options)
        solutions.append(blocks.Solution("field", frequency_mhz, build))
    return solutions


def _powers(source: Source, sections: list[_Section]) -> list[tuple[float, list[float]]]:
    """Return each frequency with its three powers, which old versions label one by one."""
    lines = [
        index
        for label, start, stop in sections
        if label.startswith((*_POWERS, "frequency"))
        for index in range(start, stop)
        if not is_blank(source.lines[index])
    ]
    values = [blocks.header_numbers(source, i, 1, "a power or a frequency")[0] for i in lines]
    if len(values) % 4:
        raise source.error(
            f"Expected three powers and a frequency for each block. {blocks.DAMAGED}", lines[-1] + 1
        )
    return [
        (blocks.frequency_in_mhz(source, lines[at], values[at]), values[at - 3 : at])
        for at in range(3, len(values), 4)
    ]


def _build(
    rows: blocks.CountedRows, powers_w: list[float], options: ReadOptions
) -> RadiationPattern:
    values = rows.read(6)
    level_db = blocks.field_level_db(values[:, 2:])
    stated = [index for index, power_w in enumerate(powers_w) if power_w > 0]
    which = stated[-1] if stated else None
    if options.column is not None:
        which = choose("column", options.column, list(_LEVELS))
        if which not in stated:
            raise PatterncraftError(
                f"It states no {_POWERS[which]} power, which column={options.column} needs. "
                "Remove the option."
            )
    level: Level = "relative"
    note = "The file states no power, so its total field gives relative levels."
    if which is not None:
        level = _LEVELS[which]
        level_db = raised(level_db, 10 * np.log10(2 * np.pi / _FREE_SPACE_OHM / powers_w[which]))
        note = (
            f"Levels are {level.replace('_', ' ')}, from the total field and the {_POWERS[which]} "
            "power. Choose with column=directivity, gain or realized_gain."
        )
    return spherical_pattern(
        values[:, 1],
        values[:, 0],
        level_db,
        options,
        level=level,
        assumptions=[note],
        fields=values[:, 2:],
    )


FORMAT = blocks.format_with_entries("cst_ffs", recognises, find_solutions, (*OPTIONS, "column"))
