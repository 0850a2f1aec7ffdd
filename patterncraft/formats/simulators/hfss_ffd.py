"""Ansys far-field data (.ffd): a declared grid, then complex fields with phi running fastest."""

import re
from functools import partial

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.simulators import blocks
from patterncraft.formats.text.numbers import finite_number, is_blank, split_numbers
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

_KEYWORD = re.compile(r"\s*(freq[a-z]*)[\s:=]*(\S+?)\s*([kmgt]?hz)?[\s,;]*", re.I)


def recognises(source: Source) -> bool:
    lines = [line for line in source.head.split("\n", 12)[:12] if not is_blank(line)]
    if len(lines) < 3 or not all(split_numbers(line[:200], 3) for line in lines[:2]):
        return False
    if _KEYWORD.match(lines[2]):
        return True
    return bool(split_numbers(lines[2][:200], 4) and not split_numbers(lines[2][:200], 3))


def find_solutions(source: Source, options: ReadOptions) -> list[blocks.Solution]:
    theta_line = blocks.next_filled(source, 0)
    phi_line = blocks.next_filled(source, theta_line + 1)
    theta = blocks.header_numbers(source, theta_line, 3, "theta's start, stop and count")
    phi = blocks.header_numbers(source, phi_line, 3, "phi's start, stop and count")
    count = blocks.row_count(source, phi_line, theta[2], phi[2])
    theta_deg, phi_deg = (np.linspace(first, last, int(n)) for first, last, n in (theta, phi))
    starts = _block_starts(source, phi_line)
    stops = [*list(starts)[1:], len(source.lines)]
    solutions = []
    for (index, frequency_mhz), stop in zip(starts.items(), stops, strict=True):
        rows = blocks.CountedRows(source, [(index + 1, stop)], count)
        build = partial(_build, rows, theta_deg, phi_deg, options)
        solutions.append(blocks.Solution("field", frequency_mhz, build))
    return solutions


def _block_starts(source: Source, phi_line: int) -> dict[int, float | None]:
    """Return the frequency of each block, by the index of the line above its rows."""
    keywords = {index: _keyword(source, index) for index in blocks.find_lines(source, "[Ff]")}
    if not keywords:
        return {phi_line: None}
    first = min(keywords)
    word, declared, _ = keywords[first]
    if word != "frequency":
        del keywords[first]
        if not keywords or declared != len(keywords):
            raise source.error(
                f"It declares {quoted(source.lines[first])}, but holds {len(keywords)} and ends "
                f"at line {len(source.lines)}. {blocks.DAMAGED}",
                first + 1,
            )
    return {
        index: blocks.frequency_in_mhz(source, index, value, unit)
        for index, (_, value, unit) in keywords.items()
    }


def _keyword(source: Source, index: int) -> tuple[str, float | None, str]:
    match = _KEYWORD.fullmatch(source.lines[index][:200])
    if not match:
        raise source.error(
            f"Expected a frequency, but found {quoted(source.lines[index])}. {blocks.DAMAGED}",
            index + 1,
        )
    return match[1].lower(), finite_number(match[2]), match[3] or "hz"


def _build(
    rows: blocks.CountedRows, theta_deg: FloatArray, phi_deg: FloatArray, options: ReadOptions
) -> RadiationPattern:
    fields = rows.read(4)
    shape = theta_deg.size, phi_deg.size
    level_db, fields = blocks.field_level_db(fields).reshape(shape), fields.reshape(*shape, 4)
    note = "The file states no input power, so its total field gives relative levels."
    return spherical_pattern(
        theta_deg[:, None], phi_deg, level_db, options, assumptions=[note], fields=fields
    )


FORMAT = blocks.format_with_entries("hfss_ffd", recognises, find_solutions, OPTIONS)
