"""Levels measured against two angles, as a pattern."""

from dataclasses import replace

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.errors import PatterncraftError
from patterncraft.formats.far_field.spherical import spherical_pattern
from patterncraft.formats.measured.decibels import ReadingLog, SeriesDb, in_decibels, note_repeats
from patterncraft.formats.measured.selection import parts_of_level
from patterncraft.formats.measured.series import Axis, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import FloatArray, from_db, to_db

_JITTER_DEG = 0.45
_FEWEST_ON_RING = 8


def sphere_pattern(found: list[Series], options: ReadOptions, log: ReadingLog) -> RadiationPattern:
    parts, notes = parts_of_level(found, options)
    log.assumptions += notes
    gridded = [_on_grid(in_decibels(part, options, log), log) for part in parts]
    samples = gridded[0] if len(gridded) == 1 else _added(*gridded)
    around, across = _around_and_across(samples.axes, log)
    is_theta = across.name.axis == "theta" or (
        around.name.axis == "phi" and across.name.axis != "elevation"
    )
    theta_deg = across.values if is_theta else _theta_deg(across, log)
    sense = "clockwise" if options.sense == "cw" else "counter-clockwise"
    log.assumptions.append(f"{_called(around)} is taken to rise {sense} about +z (option sense).")
    is_upright = not is_theta or around.name.axis == "azimuth"
    if is_upright and not (options.boresight or options.up or options.plane):
        options = replace(options, boresight="+x")
    return spherical_pattern(
        theta_deg,
        -around.values if options.sense == "cw" else around.values,
        samples.level_db,
        options,
        level=samples.level,
        usual_up="+z" if is_upright else None,
    )


def _called(axis: Axis) -> str:
    return (
        repr(axis.name.text)
        if axis.name.text
        else f"The angle from {axis.values.min():g} to {axis.values.max():g}"
    )


def _around_and_across(axes: list[Axis], log: ReadingLog) -> tuple[Axis, Axis]:
    """Return the angle that runs around the pole, and the one that runs from pole to pole."""
    first, second = axes
    # Under a roll axis, the azimuth turntable sweeps theta.
    order = {"phi": -2, "azimuth": -1, "theta": 2, "elevation": 1}
    ranks = [order.get(axis.name.axis or "", 0) for axis in axes]
    if ranks[0] != ranks[1]:
        return (first, second) if ranks[0] < ranks[1] else (second, first)
    around, across = (
        (first, second) if np.ptp(first.values) >= np.ptp(second.values) else (second, first)
    )
    log.warnings.append(
        f"The table does not say which angle is which. {_called(around)} is taken as azimuth. To "
        "be sure, name them azimuth and elevation, or phi and theta."
    )
    return around, across


def _theta_deg(across: Axis, log: ReadingLog) -> FloatArray:
    lowest, highest = across.values.min(), across.values.max()
    if lowest >= -_JITTER_DEG and 90.0 + _JITTER_DEG < highest <= 180.0 + _JITTER_DEG:
        log.assumptions.append(
            f"{_called(across)} passes 90 degrees, so it is read as the angle from the zenith."
        )
        return across.values
    if max(-lowest, highest) > 90.0 + _JITTER_DEG:
        log.warnings.append(
            f"{_called(across)} runs from {lowest:g} to {highest:g}, and is counted up from the "
            "horizon. If it is counted from the zenith, name it theta."
        )
    log.assumptions.append(f"{_called(across)} is read as elevation, up from the horizon.")
    return 90.0 - across.values


def _on_grid(samples: SeriesDb, log: ReadingLog) -> SeriesDb:
    """Resample rings that were recorded on the move, each at its own angles, to whole degrees."""
    counts = [_distinct_count(axis.values) for axis in samples.axes]
    if 1.5 * counts[0] * counts[1] <= samples.level_db.size:
        direction = samples.axes[0].values.round(2) + 1j * samples.axes[1].values.round(2)
        _, which, repeats = np.unique(direction, return_inverse=True, return_counts=True)
        mean_db = to_db(np.bincount(which, from_db(samples.level_db)) / repeats)[which]
        note_repeats(samples, mean_db, log)
    if counts[0] * counts[1] <= 1.2 * samples.level_db.size:
        return samples
    stepped = int(np.argmin(counts))
    steps, turning = samples.axes[stepped].values, samples.axes[1 - stepped].values
    order = np.argsort(steps, kind="stable")
    rings = np.split(order, np.flatnonzero(np.diff(steps[order]) > _JITTER_DEG) + 1)
    if any(ring.size < _FEWEST_ON_RING or np.ptp(steps[ring]) > 2 * _JITTER_DEG for ring in rings):
        return samples
    whole_deg = np.arange(np.ceil(turning.min()), np.floor(turning.max()) + 1.0)
    level_db = np.concatenate(
        [
            Cut.from_samples(turning[ring].round(), samples.level_db[ring])(whole_deg)
            for ring in rings
        ]
    )
    ring_deg = [np.median(steps[ring]) for ring in rings]
    values = {
        stepped: np.repeat(ring_deg, whole_deg.size),
        1 - stepped: np.tile(whole_deg, len(rings)),
    }
    known = ~np.isnan(level_db)
    log.assumptions.append(
        "The angles are not on a grid, so each ring is resampled to whole degrees."
    )
    axes = [Axis(axis.name, values[index][known]) for index, axis in enumerate(samples.axes)]
    return SeriesDb(axes, level_db[known], samples.level)


def _distinct_count(angle_deg: FloatArray) -> int:
    hundredths = np.rint(100 * (angle_deg - angle_deg.min())).astype(np.intp)
    return int(np.count_nonzero(np.bincount(hundredths)))


def _added(first: SeriesDb, second: SeriesDb) -> SeriesDb:
    """Add two polarisations' powers in the directions that both have."""
    keys, powers = [], []
    for samples in (first, second):
        direction = samples.axes[0].values.round(3) + 1j * samples.axes[1].values.round(3)
        distinct, which, repeats = np.unique(direction, return_inverse=True, return_counts=True)
        keys.append(distinct)
        powers.append(np.bincount(which, from_db(samples.level_db)) / repeats)
    shared, in_first, in_second = np.intersect1d(keys[0], keys[1], return_indices=True)
    if shared.size < 0.9 * max(keys[0].size, keys[1].size):
        raise PatterncraftError(
            "Its two polarisations are sampled in different directions, so they cannot be added. "
            "Choose one with the option entry or column."
        )
    axes = [Axis(first.axes[0].name, shared.real), Axis(first.axes[1].name, shared.imag)]
    return SeriesDb(axes, to_db(powers[0][in_first] + powers[1][in_second]), first.level)
