"""Tables and sweeps that go through the same directions again: one pattern, or several?"""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.sampled.sphere import distinct_angles
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.selection import concatenated, grouped
from patterncraft.formats.measured.series import ReadingLog, Series
from patterncraft.formats.text.numbers import FILL_DB
from patterncraft.units import FloatArray

_FEWEST_IN_A_SWEEP = 8
_MOST_SWEEPS = 400
_MOSTLY = 0.9
_STRAY_SHARE = 0.01
"""A sweep with less than this share of the rows is a stray one, and no pattern of its own."""
_BEAM_SHARE = 0.4
_NOISE_IN_BEAM, _NOISE_OVERALL = 0.015, 0.05
"""How far repeated readings may differ, as shares of the levels' range: on average in the top
`_BEAM_SHARE` of that range, and at the median. Over 30 dB, those are 0.45 and 1.5 dB."""

Numbers = NDArray[np.intp]


def separate_repeats(found: list[Series], log: ReadingLog) -> list[Series]:
    """Make an entry of each table or sweep that finds another pattern in the same directions."""
    separated: list[Series] = []
    is_one_entry = len({series.entry.text for series in found}) == 1
    for group in grouped(found, lambda s: (s.entry.text, s.frequency_mhz)).values():
        is_one_block = group[0].line == group[-1].line
        if is_one_block and all(map(_is_one_sweep, _distinct_axes(group))):
            separated += group
            continue
        pieces = list(grouped(group, _quantity).values())
        splits = [(concatenated(tables), *_sweeps(tables)) for tables in pieces]
        if not any(_disagree(*split, log) for split in splits):
            separated += group
            continue
        for (series, sweep, are_tables), tables in zip(splits, pieces, strict=True):
            lines = np.repeat([each.line for each in tables], [each.values.size for each in tables])
            title = series.entry.text if series.entry.fixed_angle or not is_one_entry else ""
            for number in range(sweep.max() + 1):
                name = f"{title} {'table' if are_tables else 'sweep'} {number + 1}"
                rows = sweep == number
                if rows.any():
                    entry, line = Label(name.strip()), int(lines[rows][0])
                    separated.append(replace(series.only(rows), entry=entry, line=line))
    return separated


def _quantity(series: Series) -> Hashable:
    fixed = series.axes[-1].values[0] if series.is_slice else None
    return series.column_number, series.column.text, fixed, *(a.name.words for a in series.axes)


def _distinct_axes(group: list[Series]) -> list[Series]:
    """A matrix's columns share their angles, so one of them speaks for all."""
    return list({id(series.axes[0].values): series for series in group}.values())


def _is_one_sweep(series: Series) -> bool:
    steps = np.diff(series.axes[0].values)
    return bool((steps > 0).all() or (steps < 0).all())


def _sweeps(tables: list[Series]) -> tuple[Numbers, bool]:
    """Return which pass through the directions each sample is in, and whether those are tables."""
    series = concatenated(tables)
    angles = [axis.values for axis in series.swept_axes]
    table = np.repeat(range(len(tables)), [each.values.size for each in tables])
    if len(tables) == 1 and _is_one_sweep(series):
        return table, False
    if len(angles) == 1 and len(tables) > 1 and _overlap(angles[0], table):
        return table, True
    has_angle = ~np.isnan(sum(angles))
    sweep = np.zeros(has_angle.size, np.intp)
    if has_angle.any():
        sweep[has_angle] = _occurrences(
            angles if has_angle.all() else [a[has_angle] for a in angles]
        )
    if not sweep.any() and len(angles) == 1:
        sweep = _restarts(series.swept_axes[0].values)
    return sweep, len(tables) > 1 and bool(sweep.any()) and (sweep[table == 0] == 0).all()


def _overlap(angle: FloatArray, part: Numbers) -> bool:
    """Whether parts of a cut cover the same angles, rather than go on from one another."""
    changes = np.count_nonzero(
        np.diff(part[np.argsort(angle, kind="stable")][: np.isfinite(angle).sum()])
    )
    return bool(changes > 2 * (part.max() + 1))


def _occurrences(angles: list[FloatArray]) -> Numbers:
    """Return how often each sample's direction came before, if nearly all come equally often."""
    direction, cells = np.zeros(angles[0].size, np.intp), 1
    for angle in angles:
        distinct, which = distinct_angles(angle)
        direction, cells = direction * distinct.size + which, cells * distinct.size
    sweep = np.zeros(direction.size, np.intp)
    if cells <= 4 * direction.size and np.bincount(direction).max() == 1:
        return sweep
    order = np.argsort(direction, kind="stable")
    starts = np.flatnonzero(np.diff(direction[order], prepend=-1))
    counts = np.diff(starts, append=direction.size)
    usual = int(np.median(counts))
    is_regular = 1 < usual <= _MOST_SWEEPS and (counts == usual).mean() >= _MOSTLY
    if not is_regular or counts.size < _FEWEST_IN_A_SWEEP:
        return sweep
    sweep[order] = np.minimum(np.arange(direction.size) - np.repeat(starts, counts), usual - 1)
    return sweep


def _restarts(angle: FloatArray) -> Numbers:
    """Return which sweep each sample is in, if the angles are in order but for a few jumps back."""
    steps = np.nan_to_num(np.diff(angle, prepend=angle[0]))
    way = np.sign(np.median(steps))
    is_back = steps * way < -(np.nanmax(angle) - np.nanmin(angle)) / 4
    sweep = np.cumsum(is_back)
    is_ordered = (steps * way >= 0).mean() >= _MOSTLY and way != 0
    is_split = is_ordered and np.bincount(sweep).min() >= _FEWEST_IN_A_SWEEP
    return sweep if is_split and _overlap(angle, sweep) else 0 * sweep


def _disagree(series: Series, sweep: Numbers, are_tables: bool, log: ReadingLog) -> bool:
    """Whether passes differ by more than noise. Tables of their own are always kept apart."""
    if not sweep.any() or are_tables:
        return bool(sweep.any())
    known = np.isfinite(series.values) & (series.values > FILL_DB)
    for axis in series.axes:
        known &= np.isfinite(axis.values)
    first = series.only(known & (sweep == 0))
    if first.values.size < _FEWEST_IN_A_SWEEP:
        return False
    lowest, spread = series.values[known].min(), np.ptp(series.values[known])
    for number in range(1, sweep.max() + 1):
        one, other = _in_same_directions(first, series.only(known & (sweep == number)))
        gaps = np.abs(one - other)
        in_beam = np.maximum(one, other) >= lowest + (1 - _BEAM_SHARE) * spread
        if gaps.size < _FEWEST_IN_A_SWEEP or not (
            np.median(gaps) > _NOISE_OVERALL * spread
            or (in_beam.any() and gaps[in_beam].mean() > _NOISE_IN_BEAM * spread)
        ):
            continue
        if np.bincount(sweep).min() >= _STRAY_SHARE * sweep.size:
            return True
        log.warnings.append(
            f"{np.bincount(sweep).min()} rows sweep the same angles as the rest but give other "
            "levels, and all are used. To read only some, add rows=FIRST:LAST."
        )
    return False


def _in_same_directions(first: Series, second: Series) -> tuple[FloatArray, FloatArray]:
    if not second.values.size:
        return np.empty(0), np.empty(0)
    if len(first.swept_axes) == 1 == len(second.swept_axes):
        angle, other = first.swept_axes[0].values, second.swept_axes[0].values
        order, is_within = np.argsort(angle), (other >= angle.min()) & (other <= angle.max())
        return np.interp(other[is_within], angle[order], first.values[order]), second.values[
            is_within
        ]
    keys = (each.axes[0].values + 1j * each.axes[-1].values for each in (first, second))
    _, in_first, in_second = np.intersect1d(next(keys), next(keys), return_indices=True)
    return first.values[in_first], second.values[in_second]
