"""TICRA GRASP grids (.grd): a text header, ``++++``, then complex fields with X running fastest."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.sphere import unit_vectors
from patterncraft.formats.far_field.spherical import OPTIONS
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.simulators import blocks, grasp
from patterncraft.formats.text.numbers import finite_number
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray

_START = re.compile(r"^\+{4}[ \t,;]*\n\s*[12][ \t,;]*\n", re.M)
_FREQUENCIES = re.compile(r"FREQUENCIES \[([kmgt]?hz)\]:((?:\s+[\d.e+-]+)+)", re.I)
_FREQUENCY = re.compile(r"^FREQUENCY:\s*([\d.e+-]+)\s*([kmgt]?hz)\W*$", re.I | re.M)
_UV, _THETA_PHI = 1, 7
_MOST_THETAS, _PHI_STEP_DEG = 721, 2.0
"""The grid of theta and phi onto which the other kinds are interpolated."""


def _deg(opposite: FloatArray, adjacent: FloatArray) -> FloatArray:
    return np.degrees(np.arctan2(opposite, adjacent))


def _theta_over_sine(x: FloatArray, y: FloatArray, z: FloatArray) -> FloatArray:
    return _deg(np.hypot(x, y), z) / np.maximum(np.hypot(x, y), 1e-12)


# For each IGRID, the grid's X and Y towards the unit vector (x, y, z).
_COORDINATES: dict[int, Callable[..., tuple[FloatArray, FloatArray]]] = {
    _UV: lambda x, y, z: (np.where(z >= -1e-9, x, np.inf), y),
    4: lambda x, y, z: (_deg(-x, z), _deg(y, np.hypot(x, z))),
    5: lambda x, y, z: (-x * _theta_over_sine(x, y, z), y * _theta_over_sine(x, y, z)),
    6: lambda x, y, z: (_deg(-x, np.hypot(y, z)), _deg(y, z)),
    9: lambda x, y, z: (_deg(x, z), _deg(y, np.hypot(x, z))),
    10: lambda x, y, z: (_deg(x, np.hypot(y, z)), _deg(y, z)),
}


class _FieldSet(NamedTuple):
    x: FloatArray
    y: FloatArray
    rows: blocks.CountedRows
    is_held: np.ndarray
    """Which points have a row, with a row of this array for each Y."""


def recognises(source: Source) -> bool:
    return "++++" in source.head and bool(_START.search(source.head))


def find_solutions(source: Source, options: ReadOptions) -> list[blocks.Solution]:
    start = _START.search(source.head)
    if start is None:
        raise source.error("A GRASP grid needs the line '++++' below its header.")
    index = blocks.next_filled(source, source.head.count("\n", 0, start.end()))
    count, icomp, ncomp, igrid = blocks.header_numbers(
        source, index, 4, "NSET, ICOMP, NCOMP and IGRID"
    )
    grasp.check_components(source, index, icomp)
    if igrid not in (_THETA_PHI, *_COORDINATES) or ncomp not in (2, 3):
        raise source.error(
            f"IGRID {igrid:g} with NCOMP {ncomp:g} is no far field. Export a spherical grid.",
            index + 1,
        )
    centres = []
    for _ in range(blocks.row_count(source, index, count)):
        index = blocks.next_filled(source, index + 1)
        centres.append(blocks.header_numbers(source, index, 2, "a beam's centre"))
    frequencies_mhz = _frequencies_mhz(source, source.head[: start.start()])
    solutions = []
    for number, centre in enumerate(centres):
        field_set, index = _field_set(source, index + 1, centre)
        # With several beams at several frequencies, the file does not say which set is which.
        is_known = len(frequencies_mhz) in (1, len(centres))
        frequency_mhz = frequencies_mhz[number % len(frequencies_mhz)] if is_known else None
        build = partial(_build, field_set, int(icomp), int(ncomp), int(igrid), options)
        solutions.append(blocks.Solution("field set", frequency_mhz, build))
    return solutions


def _frequencies_mhz(source: Source, header: str) -> list[float]:
    listed = _FREQUENCIES.search(header)
    stated = (
        [(text, listed[1]) for text in listed[2].split()] if listed else _FREQUENCY.findall(header)
    )
    return [blocks.frequency_in_mhz(source, 0, finite_number(text), unit) for text, unit in stated]


def _field_set(source: Source, index: int, centre: list[float]) -> tuple[_FieldSet, int]:
    """Return the set that starts at a line, and the index of its last line."""
    index = blocks.next_filled(source, index)
    limits = blocks.header_numbers(source, index, 4, "the grid's limits")
    index = blocks.next_filled(source, index + 1)
    columns, lines, is_limited = blocks.header_numbers(source, index, 3, "NX, NY and KLIMIT")
    shape = blocks.row_count(source, index, lines), blocks.row_count(source, index, columns)
    if shape[0] * shape[1] > (4 if is_limited else 1) * len(source.lines):
        blocks.row_count(source, index, lines, columns)
    is_held, spans = np.zeros(shape, bool), []
    for held in is_held:
        first, length = 1.0, columns
        if is_limited:  # each row of the grid says which of its points follow
            index += 1
            first, length = blocks.header_numbers(source, index, 2, "a row's start and length")
            if length and not 1 <= first <= first + length - 1 <= columns:
                raise source.error(f"The row lies outside the grid. {blocks.DAMAGED}", index + 1)
        held[int(first) - 1 : int(first + length) - 1] = True
        spans.append((index + 1, min(index + 1 + int(length), len(source.lines))))
        index += int(length)
    x, y = (np.linspace(limits[i], limits[i + 2], shape[1 - i]) for i in (0, 1))
    x, y = (
        a + steps * (a[min(1, a.size - 1)] - a[0]) for a, steps in zip((x, y), centre, strict=True)
    )
    spans = [(min(start, stop), stop) for start, stop in spans]
    return _FieldSet(x, y, blocks.CountedRows(source, spans, int(is_held.sum())), is_held), index


def _build(
    field_set: _FieldSet, icomp: int, ncomp: int, igrid: int, options: ReadOptions
) -> RadiationPattern:
    values = field_set.rows.read(2 * ncomp)
    if igrid == _THETA_PHI:
        phi_deg, theta_deg = (a[field_set.is_held] for a in np.meshgrid(field_set.x, field_set.y))
        return grasp.field_pattern(theta_deg, phi_deg, values, icomp, options)
    from scipy.interpolate import RegularGridInterpolator

    if min(field_set.is_held.shape) < 2 or not (np.ptp(field_set.x) and np.ptp(field_set.y)):
        raise field_set.rows.source.error("The grid is a single line. Export it as a cut.")
    # Magnitudes are interpolated, since a phase may spin from one point to the next.
    magnitudes = np.full((*field_set.is_held.shape, 2), np.nan)
    magnitudes[field_set.is_held] = np.hypot(values[:, 0:4:2], values[:, 1:4:2])
    reach = np.hypot(np.abs(field_set.x).max(), np.abs(field_set.y).max())
    step = min(np.ptp(axis) / (axis.size - 1) for axis in (field_set.x, field_set.y))
    if igrid == _UV:
        reach, step = np.degrees(np.arcsin(min(reach, 1.0))), np.degrees(step)
    reach = min(np.ceil(reach), 180.0)
    thetas = np.linspace(0.0, reach, int(np.clip(reach / step, 3, _MOST_THETAS - 1)) + 1)
    theta_deg, phi_deg = map(np.ravel, np.meshgrid(thetas, np.arange(0.0, 360.0, _PHI_STEP_DEG)))
    x, y = _COORDINATES[igrid](*unit_vectors(phi_deg, 90.0 - theta_deg).T)
    if igrid != _UV:  # a grid may run from 0 to 360
        x, y = (
            np.where(a < axis.min() - 1e-6, a + 360.0, a)
            for a, axis in ((x, field_set.x), (y, field_set.y))
        )
    at = RegularGridInterpolator((field_set.y, field_set.x), magnitudes, bounds_error=False)
    found = at(np.column_stack([y, np.minimum(x, 1e9)]).round(9))
    known = ~np.isnan(found).any(axis=1)
    if known.sum() < 3:
        raise field_set.rows.source.error("The grid is too small to hold a pattern.")
    fields = np.insert(found[known], [1, 2], 0.0, axis=1)
    # Without their phases, theta and phi components no longer give the polarisation.
    icomp = grasp.CO_AND_CROSS if abs(icomp) == grasp.THETA_AND_PHI else icomp
    return grasp.field_pattern(theta_deg[known], phi_deg[known], fields, icomp, options)


FORMAT = blocks.format_with_entries("grasp_grid", recognises, find_solutions, (*OPTIONS, "unit"))
