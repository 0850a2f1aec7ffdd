"""Levels measured against two angles, as a pattern."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.errors import PatterncraftError
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.far_field.polarisation import co_and_cross
from patterncraft.formats.far_field.spherical import spherical_pattern
from patterncraft.formats.measured.angles import elevations_deg, sense_of
from patterncraft.formats.measured.candidates import choose_levels, polarisation_of
from patterncraft.formats.measured.decibels import SeriesDb, in_decibels, note_repeats
from patterncraft.formats.measured.series import Axis, ReadingLog, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import FloatArray, from_db, to_db, wrap_deg

_JITTER_DEG = 0.45
_FEWEST_ON_RING = 8
_STEADY_DB = 0.5
"""A ring whose level varies less than this may be a pole: one direction, measured many times."""
_UNSTEADY_DB = 3.0
_CONTRADICTION_DB = 6.0
_NEAR_PEAK_DB = 15.0
"""Further below the peak, readings of one direction may disagree through noise alone."""
_NEAR_POLE_DEG, _WITHIN_BEAM_DB = 45.0, 6.0
"""A beam faces a pole if it peaks this near it, and holds the pole but not the horizon."""
_POLES_DEG = {"zenith": (0.0, 180.0), "nadir": (0.0, 180.0), "horizon": (-90.0, 90.0)}


def sphere_pattern(found: list[Series], options: ReadOptions, log: ReadingLog) -> RadiationPattern:
    chosen = choose_levels(found, found, options, log)
    gridded = [_on_grid(in_decibels(part, options, log), options, log) for part in chosen.summed]
    samples = gridded[0] if len(gridded) == 1 else _added(*gridded)
    is_component = len(gridded) == 1 and polarisation_of(chosen.summed[0]) not in (None, "total")
    around, across = _around_and_across(samples, log)
    zero = options.vertical_zero or _zero(around, across, samples.level_db, is_component)
    theta_deg = 90.0 - elevations_deg(across.values, zero, across.name, options, log)
    sign = sense_of(chosen.summed[0], around.name, options, log)
    is_upright = around.name.axis == "azimuth" or not _is_theta(around, across) or zero == "horizon"
    is_upright = is_upright and not _faces_pole(theta_deg, samples.level_db)
    if is_upright and not (options.boresight or options.up or options.plane):
        options = replace(options, boresight="+x")
    parts = [
        _on_grid(part, options, ReadingLog())
        for part in chosen.polarisations_db(samples.level, options)
    ]
    parts_db = [_at(part, samples) for part in parts]
    polarisations_db = None
    if parts and chosen.is_co_first:
        polarisations_db = parts_db[0], parts_db[1]
    elif parts:
        polarisations_db = co_and_cross(*parts_db)
    return spherical_pattern(
        theta_deg,
        sign * around.values,
        samples.level_db,
        options,
        level=samples.level,
        usual_up="+z" if is_upright else None,
        polarisations_db=polarisations_db,
    )


def _called(axis: Axis) -> str:
    if axis.name.text:
        return repr(axis.name.text)
    return f"the angle from {axis.values.min():g} to {axis.values.max():g}"


def _is_theta(around: Axis, across: Axis) -> bool:
    is_by_phi = around.name.axis == "phi" and across.name.axis != "elevation"
    return across.name.axis == "theta" or is_by_phi


class _Poles(NamedTuple):
    """What the samples say at the angles where one reading of the table has its poles."""

    are_steady: bool
    """There are such samples, and they all agree, as those of one direction do."""
    are_unsteady: bool
    contradict: bool
    """Strong samples half a turn apart disagree, which not even a polarisation's can."""


def _poles(around: Axis, across: Axis, level_db: FloatArray, zero: str) -> _Poles:
    ripples_db, contradict = [], False
    for pole_deg in _POLES_DEG[zero]:
        ring = np.flatnonzero(np.abs(np.abs(across.values) - abs(pole_deg)) <= _JITTER_DEG)
        ring = ring[across.values[ring] * pole_deg >= 0]
        ring_deg, ring_db = around.values[ring], level_db[ring]
        if np.unique(wrap_deg(ring_deg.round())).size < 4:
            continue
        ring_db = np.maximum(ring_db, level_db.max() - 2 * _NEAR_PEAK_DB)
        ripples_db.append(np.ptp(ring_db))
        cut = Cut.from_samples(ring_deg, ring_db)
        is_strong = cut.level_db > level_db.max() - _NEAR_PEAK_DB
        excess_db = (cut.level_db - cut(cut.angle_deg + 180.0))[is_strong]
        contradict |= bool(np.count_nonzero(excess_db > _CONTRADICTION_DB) >= 2)
    ripple_db = max(ripples_db, default=np.nan)
    return _Poles(ripple_db < _STEADY_DB, ripple_db > _UNSTEADY_DB, contradict)


def _usual_zero(around: Axis, across: Axis) -> str:
    lowest, highest = across.values.min(), across.values.max()
    passes_90 = lowest >= -_JITTER_DEG and 90.0 + _JITTER_DEG < highest <= 180.0 + _JITTER_DEG
    return "zenith" if passes_90 or _is_theta(around, across) else "horizon"


def _zero(around: Axis, across: Axis, level_db: FloatArray, is_component: bool) -> str:
    """Return what the angle from pole to pole counts from. Ask if the samples say otherwise."""
    zero = _usual_zero(around, across)
    other = "horizon" if zero == "zenith" else "zenith"
    ours = _poles(around, across, level_db, zero)
    reach_deg = np.abs(across.values).max()
    if zero == "zenith" and reach_deg > 90.0 + _JITTER_DEG:
        return zero  # no elevation goes so far
    fits_other = ours.are_unsteady and not is_component
    fits_other = fits_other and _poles(around, across, level_db, other).are_steady
    is_named = across.name.axis in ("theta", "elevation")
    is_unclear = (
        zero == "horizon"
        and not ours.are_steady
        and (reach_deg > 90.0 + _JITTER_DEG or not is_named)
    )
    if not (ours.contradict or fits_other or is_unclear):
        return zero
    fact = f"Nothing says where {_called(across)} counts from."
    if ours.contradict or fits_other:
        fact = (
            f"If {_called(across)} counts from the {zero}, the samples at a pole are all one "
            "direction, but they differ."
        )
    up = Answer(
        "it counts up from the horizon", {"vertical_zero": "horizon", "vertical_sense": "up"}
    )
    down = Answer(
        "it counts down from the horizon", {"vertical_zero": "horizon", "vertical_sense": "down"}
    )
    zenith = Answer("it counts from the zenith, as theta does", {"vertical_zero": "zenith"})
    raise AmbiguityError(fact, [up, down, zenith] if other == "horizon" else [zenith, up, down])


def _around_and_across(samples: SeriesDb, log: ReadingLog) -> tuple[Axis, Axis]:
    """Return the angle that runs around the pole, and the one that runs from pole to pole."""
    first, second = samples.axes
    # Under a roll axis, the azimuth turntable sweeps theta.
    order = {"phi": -2, "azimuth": -1, "theta": 2, "elevation": 1}
    ranks = [order.get(axis.name.axis or "", 0) for axis in samples.axes]
    if ranks[0] != ranks[1]:
        return (first, second) if ranks[0] < ranks[1] else (second, first)
    is_first_wider = np.ptp(first.values) >= np.ptp(second.values)
    around, across = (first, second) if is_first_wider else (second, first)
    usual = _poles(around, across, samples.level_db, _usual_zero(around, across))
    other = _poles(across, around, samples.level_db, "zenith")
    if other.are_steady and usual.are_unsteady and around.values.min() < 0:
        around, across = across, around._replace(name=replace(around.name, stated_axis="theta"))
    elif np.ptp(around.values) <= 180.0 + _JITTER_DEG:
        raise AmbiguityError(
            "The table does not say which of its two angles is which. Name their columns with "
            "azimuth= and elevation=, or with theta= and phi=.",
            (
                Answer(
                    f"column {one.column} is {names[0]} and column {other.column} is {names[1]}",
                    {names[0]: str(one.column), names[1]: str(other.column)},
                )
                for names in (("azimuth", "elevation"), ("phi", "theta"))
                for one, other in ((first, second), (second, first))
                if one.column and other.column
            ),
        )
    elif not usual.are_steady:
        log.warnings.append(
            f"The table does not say which angle is which, and {_called(around)} is taken as "
            "azimuth. To be sure, name their columns with azimuth= and elevation=."
        )
    return around, across


def _faces_pole(theta_deg: FloatArray, level_db: FloatArray) -> bool:
    """Whether the beam is at the zenith or the nadir, so that the antenna cannot be upright."""
    peak_db = level_db.max()
    if abs(abs(wrap_deg(theta_deg[level_db.argmax()])) - 90.0) < 90.0 - _NEAR_POLE_DEG:
        return False
    from_horizon_deg = np.abs(np.abs(wrap_deg(theta_deg)) - 90.0)
    pole_db = level_db[from_horizon_deg >= 80.0].max(initial=-np.inf)
    horizon_db = level_db[from_horizon_deg <= 10.0].max(initial=-np.inf)
    return bool(horizon_db <= peak_db - _WITHIN_BEAM_DB < pole_db)


def _directions(samples: SeriesDb) -> np.ndarray:
    return samples.axes[0].values.round(3) + 1j * samples.axes[1].values.round(3)


def _at(part: SeriesDb, total: SeriesDb) -> FloatArray:
    """Return a polarisation's levels in the total's directions, with NaN where it has none."""
    own, wanted = _directions(part), _directions(total)
    if np.array_equal(own, wanted):
        return part.level_db
    order = np.argsort(own)
    nearest = order[np.searchsorted(own[order], wanted).clip(max=own.size - 1)]
    return np.where(own[nearest] == wanted, part.level_db[nearest], np.nan)


def _on_grid(samples: SeriesDb, options: ReadOptions, log: ReadingLog) -> SeriesDb:
    """Resample rings that were recorded on the move, each at its own angles, to whole degrees."""
    counts = [_distinct_count(axis.values) for axis in samples.axes]
    if 1.5 * counts[0] * counts[1] <= samples.level_db.size:
        direction = samples.axes[0].values.round(2) + 1j * samples.axes[1].values.round(2)
        _, which, repeats = np.unique(direction, return_inverse=True, return_counts=True)
        mean_db = to_db(np.bincount(which, from_db(samples.level_db)) / repeats)[which]
        note_repeats(samples, mean_db, options, log)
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
    axes = [axis._replace(values=values[index][known]) for index, axis in enumerate(samples.axes)]
    return SeriesDb(axes, level_db[known], samples.level)


def _distinct_count(angle_deg: FloatArray) -> int:
    hundredths = np.rint(100 * (angle_deg - angle_deg.min())).astype(np.intp)
    return int(np.count_nonzero(np.bincount(hundredths)))


def _added(first: SeriesDb, second: SeriesDb) -> SeriesDb:
    """Add two polarisations' powers in the directions that both have."""
    keys, powers = [], []
    for samples in (first, second):
        direction = _directions(samples)
        distinct, which, repeats = np.unique(direction, return_inverse=True, return_counts=True)
        keys.append(distinct)
        powers.append(np.bincount(which, from_db(samples.level_db)) / repeats)
    shared, in_first, in_second = np.intersect1d(keys[0], keys[1], return_indices=True)
    if shared.size < 0.9 * max(keys[0].size, keys[1].size):
        raise PatterncraftError(
            "Its two polarisations are sampled in different directions, so they cannot be added. "
            "Choose one with the option entry or column."
        )
    axes = [first.axes[0]._replace(values=shared.real), first.axes[1]._replace(values=shared.imag)]
    return SeriesDb(axes, to_db(powers[0][in_first] + powers[1][in_second]), first.level)
