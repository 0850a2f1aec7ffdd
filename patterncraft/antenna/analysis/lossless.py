"""Mean gain, which is 1 for a lossless antenna."""

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.units import FloatArray

_PANEL_DEG = 0.5
_NODES = np.linspace(0.0, 1.0, 5)
_SIMPSON = np.array([1.0, 4.0, 2.0, 4.0, 1.0]) / 12
_SIMPSON_ERROR = np.array([1.0, -4.0, 6.0, -4.0, 1.0]) / 12
_TOLERANCE = 1e-9
_MOST_SPLITS, _PARTS_PER_SPLIT, _MOST_PASSES = 48, 16, 7
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3.0)
_WINDOW_DEG, _WINDOW_STEP_DEG = 4, 0.125


def mean_gain(pattern: RadiationPattern) -> float:
    """Return the mean linear gain of the azimuth cut, or NaN if it has a hole."""
    return azimuth_integral(pattern, -180.0, 180.0) / 360.0


def azimuth_integral(pattern: RadiationPattern, start_deg: float, stop_deg: float) -> float:
    """Integrate the azimuth cut's gain over degrees.

    Simpson's rule on half-degree panels, of which the roughest are split again and again. That
    closes in on a sharp edge wherever it lies.
    """
    count = int(np.ceil((stop_deg - start_deg) / _PANEL_DEG))
    width_deg = (stop_deg - start_deg) / count
    left_deg = start_deg + width_deg * np.arange(count)
    total = 0.0
    for refinement in range(_MOST_PASSES):
        gain = pattern.azimuth_gain(left_deg[:, None] + width_deg * _NODES)
        areas, errors = gain @ _SIMPSON * width_deg, np.abs(gain @ _SIMPSON_ERROR) * width_deg
        rough = np.argsort(errors)[-_MOST_SPLITS:]
        rough = rough[errors[rough] > _TOLERANCE * (total + areas.sum())]
        if not rough.size or refinement == _MOST_PASSES - 1:
            break
        total += np.delete(areas, rough).sum()
        width_deg /= _PARTS_PER_SPLIT
        left_deg = (left_deg[rough, None] + width_deg * np.arange(_PARTS_PER_SPLIT)).ravel()
    return float(total + areas.sum())


def sphere_mean_gain(pattern: RadiationPattern) -> float:
    """Return the mean linear gain over the sphere, or NaN if it has a hole.

    That is the radiated share of the power fed in, if the gain is absolute.
    """
    return float(cell_powers(pattern).sum())


def cell_powers(pattern: RadiationPattern) -> FloatArray:
    """Return what each 1 degree cell adds to the mean over the sphere, by (elevation, azimuth).

    The cells around the strongest are integrated again more finely, for a pencil beam's sake.
    """
    azimuth_deg, elevation_deg = np.arange(-180.0, 180.0), np.arange(-90.0, 90.0)
    powers = _integrate_cells(pattern, azimuth_deg, elevation_deg, 1.0)
    row, column = divmod(int(np.nan_to_num(powers).argmax()), azimuth_deg.size)
    rows = np.arange(max(row - _WINDOW_DEG, 0), min(row + _WINDOW_DEG + 1, 180))
    columns = np.arange(column - _WINDOW_DEG, column + _WINDOW_DEG + 1) % 360
    powers[np.ix_(rows, columns)] = _integrate_cells(
        pattern, azimuth_deg[columns], elevation_deg[rows], _WINDOW_STEP_DEG
    )
    return powers


def _integrate_cells(
    pattern: RadiationPattern, azimuth_deg: FloatArray, elevation_deg: FloatArray, step_deg: float
) -> FloatArray:
    """Integrate the cells with these lower corners by two-point Gauss rules, a step wide."""
    offsets_deg = (np.arange(0.0, 1.0, step_deg)[:, None] + step_deg * _GAUSS).ravel()
    across_deg = (azimuth_deg[:, None] + offsets_deg).ravel()
    upward_deg = (elevation_deg[:, None] + offsets_deg).reshape(-1, 1)
    power = pattern.gain(across_deg, upward_deg) * np.cos(np.radians(upward_deg))
    power = power.reshape(elevation_deg.size, offsets_deg.size, -1).mean(axis=1)
    power = power.reshape(elevation_deg.size, azimuth_deg.size, -1).mean(axis=2)
    return power * np.radians(1.0) ** 2 / (4 * np.pi)
