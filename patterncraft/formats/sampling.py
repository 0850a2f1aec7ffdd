"""Samples of any pattern, close enough together that a file of them gives the pattern back."""

from collections.abc import Callable

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import is_reshaped, transform_chain
from patterncraft.errors import PatterncraftError
from patterncraft.units import FloatArray, to_db, wrap_deg

_TOLERANCE_DB = 0.01
_DEPTH_DB = 50.0
_SPHERE_DEPTH_DB = 15.0

Gain = Callable[[FloatArray], FloatArray]


def is_sphere(pattern: RadiationPattern) -> bool:
    """Whether two cuts would lose some of what the pattern knows."""
    *_, origin = transform_chain(pattern)
    return pattern.has_elevation and (
        is_reshaped(pattern) or not isinstance(origin, SampledPattern)
    )


def azimuth_rows(pattern: RadiationPattern) -> FloatArray:
    """Return rows of azimuth and dB along the azimuth cut, where it has data."""
    return _cut_rows(pattern.azimuth_gain, pattern._sample_angles.azimuth_deg)


def elevation_rows(pattern: RadiationPattern) -> FloatArray:
    """Return rows of elevation and dB around the vertical circle through the beam."""
    return _cut_rows(pattern.elevation_gain, pattern._sample_angles.elevation_deg)


def _cut_rows(gain: Gain, knots_deg: FloatArray) -> FloatArray:
    """Return the pattern's own samples if they say it all, and otherwise as many as it takes."""
    knots_deg = np.unique(wrap_deg(knots_deg).round(9))
    knots_deg = knots_deg[~np.isnan(gain(knots_deg))]
    fine_deg = np.union1d(_angles_deg(gain, 180.0, halvings=10)[:-1], knots_deg)
    if knots_deg.size >= 3:
        cut = Cut.from_samples(knots_deg, to_db(gain(knots_deg)))
        if np.allclose(cut(fine_deg), to_db(gain(fine_deg)), 0.0, _TOLERANCE_DB, equal_nan=True):
            return np.column_stack([cut.angle_deg, cut.level_db])
    return _known(fine_deg, to_db(gain(fine_deg)))


def sphere_rows(pattern: RadiationPattern) -> tuple[FloatArray, float]:
    """Return rows of azimuth, elevation and dB on a grid, and the elevation of the azimuth cut."""
    azimuth_deg = _angles_deg(pattern.azimuth_gain, 180.0, 3, _SPHERE_DEPTH_DB)[:-1]
    cut_gain = pattern.azimuth_gain(azimuth_deg)
    peak_deg = azimuth_deg[np.argmax(np.nan_to_num(cut_gain))]
    cut_deg = _cut_elevation_deg(pattern)
    elevation_deg = _angles_deg(
        lambda angle: pattern.gain(peak_deg, angle), 90.0, 3, _SPHERE_DEPTH_DB
    )
    azimuths, elevations = np.meshgrid(azimuth_deg, np.union1d(elevation_deg, [cut_deg]))
    level_db = to_db(pattern.gain(azimuths, elevations))
    return _known(azimuths.ravel(), elevations.ravel(), level_db.ravel()), cut_deg


def rows_at(pattern: RadiationPattern, rows: FloatArray) -> FloatArray:
    """Return a pattern's rows in the directions of another's `sphere_rows`."""
    return _known(rows[:, 0], rows[:, 1], to_db(pattern.gain(rows[:, 0], rows[:, 1])))


def _cut_elevation_deg(pattern: RadiationPattern) -> float:
    """Return the elevation along which the gain is most like the azimuth cut."""
    azimuth_deg, best_deg = np.arange(-180.0, 180.0, 5.0), 0.0
    cut = pattern.azimuth_gain(azimuth_deg)
    for reach_deg in (50.0, 0.5):
        steps = np.array(sorted(range(-100, 101), key=abs))
        trial_deg = best_deg + reach_deg * steps / 100
        misfit = np.abs(
            np.nan_to_num(pattern.gain(azimuth_deg, trial_deg[:, None])) - np.nan_to_num(cut)
        )
        best_deg = float(trial_deg[np.argmin(misfit.sum(axis=1))])
    return round(best_deg, 3)


def _angles_deg(
    gain: Gain, reach_deg: float, halvings: int, depth_db: float = _DEPTH_DB
) -> FloatArray:
    """Return whole degrees within ±reach, halving each step whose middle interpolates badly."""
    angle_deg = np.arange(-reach_deg, reach_deg + 1.0)
    for _ in range(halvings):
        middle_deg = (angle_deg[:-1] + angle_deg[1:]) / 2
        level_db, middle_db = to_db(gain(angle_deg)), to_db(gain(middle_deg))
        left_db, right_db = level_db[:-1], level_db[1:]
        matters = np.fmax(left_db, right_db) > np.fmax.reduce(level_db) - depth_db
        is_bent = np.abs((left_db + right_db) / 2 - middle_db) > _TOLERANCE_DB
        is_edge = np.isnan(left_db) != np.isnan(right_db)
        angle_deg = np.union1d(angle_deg, middle_deg[matters & (is_bent | is_edge)])
    return angle_deg


def _known(*columns: FloatArray) -> FloatArray:
    rows = np.column_stack(columns)[~np.isnan(columns[-1])]
    if len(rows) < 3:
        raise PatterncraftError("The pattern has no data to write. Set fill_db, or another plane.")
    return rows
