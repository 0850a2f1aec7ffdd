"""TICRA GRASP cuts (.cut): repeated groups of a title, seven numbers and complex fields."""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.far_field.polarisation import co_and_cross
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.simulators import blocks
from patterncraft.formats.text.numbers import finite_number, split_numbers
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

THETA_AND_PHI, _CIRCULAR, CO_AND_CROSS = 1, 2, 3
"""Values of ICOMP, which says what the two field components are."""

_CONICAL = 2
_RATIOS = (5, 6, 7, 8)
_TOTAL_AND_RATIO = 9
_FREQUENCY = re.compile(r"(?<![\w.])(\d+\.?\d*(?:e[-+]?\d+)?)\s*([kmgt]hz)\b", re.I)


class _Header(NamedTuple):
    start_deg: float
    step_deg: float
    samples: float
    constant_deg: float
    icomp: float
    icut: float
    ncomp: float = 2
    """Older files leave it out."""


class _Cut(NamedTuple):
    header: _Header
    frequency_mhz: float | None
    span: tuple[int, int]
    """The indices of its first row and of the line after its last."""


def recognises(source: Source) -> bool:
    lines = [line for line in source.head.split("\n", 8)[:8] if line.strip()]
    return any(
        (header := _header(line))
        and header.samples >= 2
        and split_numbers(row[:400], 2 * int(header.ncomp))
        for line, row in pairwise(lines)
    )


def find_solutions(source: Source, options: ReadOptions) -> list[blocks.Solution]:
    # Nothing marks a new frequency or beam but the list of cuts starting over.
    sets: list[dict[tuple[float, ...], _Cut]] = []
    frequencies_mhz: list[float | None] = []
    for cut in _cuts(source):
        key = cut.header.icut, cut.header.constant_deg, cut.header.start_deg
        if not sets or key in sets[-1] or cut.frequency_mhz not in (None, frequencies_mhz[-1]):
            sets.append({})
            frequencies_mhz.append(cut.frequency_mhz)
        sets[-1][key] = cut
    if not sets:
        raise source.error(f"It holds no cut. {blocks.DAMAGED}")
    if len(sets) > 1 and sets[-1].keys() < sets[-2].keys():
        raise source.error(
            f"The last set has {len(sets[-1])} cuts and the one before it {len(sets[-2])}. "
            f"{blocks.DAMAGED}",
            len(source.lines),
        )
    return [
        blocks.Solution("set of cuts", mhz, partial(_build, source, [*cuts.values()], options))
        for mhz, cuts in zip(frequencies_mhz, sets, strict=True)
    ]


def _header(line: str) -> _Header | None:
    numbers = split_numbers(line[:400], 7) or split_numbers(line[:400], 6)
    if not numbers or not all(map(math.isfinite, numbers)):
        return None
    header = _Header(*numbers)
    is_valid = abs(header.icomp) in range(1, 10) and header.icut in (1, 2)
    return header if is_valid and header.ncomp in (1, 2, 3) else None


def _cuts(source: Source) -> Iterator[_Cut]:
    lines = source.lines
    index = blocks.next_filled(source, 0)
    while index < len(lines):
        title = ""
        if (header := _header(lines[index])) is None:
            title, index = lines[index], blocks.next_filled(source, index + 1)
            header = _header(lines[index]) if index < len(lines) else None
        if header is None:
            index = min(index, len(lines) - 1)
            raise source.error(
                f"Expected the seven numbers that open a cut, but found {quoted(lines[index])}. "
                f"{blocks.DAMAGED}",
                index + 1,
            )
        yield _cut(source, index, header, title)
        index = blocks.next_filled(source, index + 1 + int(header.samples))


def check_components(source: Source, index: int, icomp: float) -> None:
    if abs(icomp) in _RATIOS:
        raise source.error(
            f"ICOMP {icomp:g} stores ratios of field components, which give no pattern. Export the "
            "field with linear, circular or theta/phi polarisation.",
            index + 1,
        )


def _cut(source: Source, index: int, header: _Header, title: str) -> _Cut:
    check_components(source, index, header.icomp)
    count = blocks.row_count(source, index, header.samples)
    span = index + 1, min(index + 1 + count, len(source.lines))
    blocks.CountedRows(source, [span], count)  # refuses a cut that breaks off
    frequency_mhz = None
    if match := _FREQUENCY.search(title[:400]):
        frequency_mhz = blocks.frequency_in_mhz(
            source, index - 1, finite_number(match[1]), match[2]
        )
    return _Cut(header, frequency_mhz, span)


def _angles_deg(header: _Header) -> FloatArray:
    """Return a cut's theta and phi, as two rows."""
    swept_deg = header.start_deg + header.step_deg * np.arange(header.samples)
    angles_deg = np.array([swept_deg, np.full(swept_deg.size, header.constant_deg)])
    return angles_deg[::-1] if header.icut == _CONICAL else angles_deg


def _fields(source: Source, cuts: list[_Cut]) -> Iterator[FloatArray]:
    """Yield rows of the two components that carry the power."""
    for (icomp, ncomp), alike in groupby(cuts, lambda cut: (cut.header.icomp, cut.header.ncomp)):
        spans = [cut.span for cut in alike]
        rows = blocks.CountedRows(source, spans, sum(stop - start for start, stop in spans))
        values = rows.read(2 * int(ncomp))
        values = values[:, : 2 if abs(icomp) == _TOTAL_AND_RATIO else 4]
        yield values if values.shape[1] == 4 else np.pad(values, [(0, 0), (0, 2)])


def _build(source: Source, cuts: list[_Cut], options: ReadOptions) -> RadiationPattern:
    theta_deg, phi_deg = np.hstack([_angles_deg(cut.header) for cut in cuts])
    fields, *more = _fields(source, cuts)
    header = cuts[0].header
    icomp = 0 if more or header.ncomp == 1 else int(header.icomp)
    fields = np.concatenate([fields, *more]) if more else fields
    return field_pattern(theta_deg, phi_deg, fields, icomp, options, is_near=header.ncomp == 3)


def field_pattern(
    theta_deg: FloatArray,
    phi_deg: FloatArray,
    values: FloatArray,
    icomp: int,
    options: ReadOptions,
    *,
    is_near: bool = False,
) -> RadiationPattern:
    """Return the pattern in rows of GRASP's field components. An ``icomp`` of 0 means unknown."""
    fields = values[:, : 2 if abs(icomp) == _TOTAL_AND_RATIO else 4]
    polarisations_db = None
    if icomp in (_CIRCULAR, CO_AND_CROSS):
        polarisations_db = co_and_cross(*map(blocks.field_level_db, np.hsplit(fields, 2)))
    note = (
        "The squared total field is taken as gain, as GRASP scales it; unit=db makes it relative."
    )
    near_field = "The field has a radial component, so it may be a near field. That is left out."
    return spherical_pattern(
        theta_deg,
        phi_deg,
        blocks.field_level_db(fields),
        options,
        level=blocks.stated_level("gain", options),
        assumptions=[note] if options.unit is None else [],
        warnings=[near_field] if is_near or values.shape[1] == 6 else [],
        polarisations_db=polarisations_db,
        fields=fields if icomp == THETA_AND_PHI else None,
    )


FORMAT = blocks.format_with_entries("grasp_cut", recognises, find_solutions, (*OPTIONS, "unit"))
