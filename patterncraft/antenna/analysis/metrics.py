"""The figures of a data sheet, measured on any pattern. docs/patterns.md defines each."""

import math
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from patterncraft.antenna.analysis.lossless import azimuth_integral, cell_powers
from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.lobes import (
    FLAT_DB,
    HALF_POWER_DB,
    NO_FIELD_BELOW_DB,
    SECTOR_EDGE_DEG,
    CutAnalysis,
)
from patterncraft.antenna.pattern import RadiationPattern, analyse_azimuth, analyse_elevation
from patterncraft.errors import PatterncraftError
from patterncraft.units import NO_FIELD_DB, FloatArray, to_db, wrap_deg

_REAR_SPAN_DEG = np.linspace(-30.0, 30.0, 601)
_UPPER_SPAN_DEG = 20.0
_DEEPEST_NULL_DB = 60.0  # an unfilled null is infinitely deep, and is reported as this
_LEAST_RESULTANT = 0.1  # the length of the circular mean below which a cut favours no side


StatisticKind = Literal["tolerance", "lower_limit", "upper_limit"]
"""How a datasheet states a figure over several patterns: mean ± tolerance, at least, or at most."""


def _metric(words: str, unit: str, statistic: StatisticKind | None) -> Any:
    return field(metadata={"label": (words, unit), "statistic": statistic})


@dataclass(frozen=True)
class PatternMetrics:
    """A figure that the data cannot give is None. Azimuths are positive to the left.

    To add a metric, add a field here and its value in `PatternAnalysis.metrics`. It then appears in
    ``inspect``, in stored results and among the quantities that ``--limit`` takes.
    """

    peak_gain_dbi: float | None = _metric("Peak gain", "dBi", "tolerance")
    directivity_dbi: float | None = _metric("Directivity", "dBi", "tolerance")
    beamwidth_deg: float | None = _metric("Beamwidth", "degrees", "tolerance")
    squint_deg: float | None = _metric("Squint", "degrees", "tolerance")
    peak_azimuth_deg: float | None = _metric("Peak azimuth", "degrees", None)
    front_to_back_db: float | None = _metric("Front-to-back", "dB", "lower_limit")
    worst_front_to_back_db: float | None = _metric(
        "Worst front-to-back within ±30", "dB", "lower_limit"
    )
    sector_power_ratio_percent: float | None = _metric("Sector power ratio", "%", "upper_limit")
    roll_off_left_db: float | None = _metric("Roll-off at +60", "dB", "tolerance")
    roll_off_right_db: float | None = _metric("Roll-off at -60", "dB", "tolerance")
    ripple_db: float | None = _metric("Ripple", "dB", "upper_limit")
    side_lobe_db: float | None = _metric("Highest side lobe", "dB", "upper_limit")
    elevation_beamwidth_deg: float | None = _metric("Elevation beamwidth", "degrees", "tolerance")
    tilt_deg: float | None = _metric("Downtilt", "degrees", None)
    elevation_side_lobe_db: float | None = _metric(
        "Highest elevation side lobe", "dB", "upper_limit"
    )
    first_upper_side_lobe_suppression_db: float | None = _metric(
        "First upper side-lobe suppression", "dB", "lower_limit"
    )
    upper_side_lobe_suppression_db: float | None = _metric(
        "Upper side-lobe suppression to 20°", "dB", "lower_limit"
    )
    null_fill_db: float | None = _metric("Null fill (first lower null)", "dB", "upper_limit")
    cross_polar_ratio_db: float | None = _metric(
        "Cross-polar ratio at boresight", "dB", "lower_limit"
    )
    least_cross_polar_ratio_db: float | None = _metric(
        "Least cross-polar ratio in ±60", "dB", "lower_limit"
    )


LABELS: dict[str, tuple[str, str]] = {f.name: f.metadata["label"] for f in fields(PatternMetrics)}
"""The name and unit of each metric, in the order in which they are shown."""


def measure(pattern: RadiationPattern, *, sphere: bool = True) -> PatternMetrics:
    """Measure a pattern. ``sphere=False`` looks at its cuts alone, and gives no directivity."""
    return PatternAnalysis(pattern, sphere=sphere).metrics


def beam_centre_deg(pattern: RadiationPattern) -> float | None:
    """Return the power-weighted circular mean of the azimuth cut.

    It is None if the cut favours no side, like an omni's or a dipole's figure of eight.
    """
    azimuth_deg = np.arange(-179.95, 180.0, 0.1)
    gain = pattern.azimuth_gain(azimuth_deg)
    if not to_db(np.fmax.reduce(gain)) - to_db(np.fmin.reduce(gain)) >= HALF_POWER_DB:
        return None
    resultant = np.nansum(gain * np.exp(1j * np.radians(azimuth_deg))) / np.nansum(gain)
    if abs(resultant) < _LEAST_RESULTANT:
        return None
    return round(float(np.angle(resultant, deg=True)), 9) + 0.0


class SpherePeak(NamedTuple):
    level_db: float
    azimuth_deg: float
    elevation_deg: float


def sphere_peak(pattern: RadiationPattern) -> SpherePeak:
    """Return the highest level found on a 1 degree grid and then around its best point."""
    azimuth_deg, elevation_deg = np.arange(-180.0, 180.0), np.arange(-90.0, 91.0)
    for step_deg in (0.1, 0.01, 0.0):
        gain = np.nan_to_num(pattern.gain(azimuth_deg, elevation_deg[:, None]))
        row, column = np.unravel_index(gain.argmax(), gain.shape)
        azimuth_deg = azimuth_deg[column] + step_deg * np.arange(-10, 11)
        elevation_deg = elevation_deg[row] + step_deg * np.arange(-10, 11)
    direction_deg = principal_angles(azimuth_deg[0], elevation_deg[0])
    return SpherePeak(float(to_db(gain.max())), *map(float, direction_deg))


def peak_db(pattern: RadiationPattern, *cuts: CutAnalysis | None, sphere: bool = True) -> float:
    """Return the highest level of the sphere and the cuts, which are analysed unless given."""
    cuts = cuts or (analyse_azimuth(pattern), analyse_elevation(pattern))
    sphere_db = sphere_peak(pattern).level_db if sphere and pattern.has_elevation else np.nan
    return float(np.fmax.reduce([sphere_db, *(cut.highest_db for cut in cuts if cut)]))


def finite(value: float | FloatArray | None) -> float | None:
    """Return a finite number as a float, and anything else as None."""
    return None if value is None or not math.isfinite(value) else float(value) + 0.0


class PatternAnalysis:
    """The cuts and integrals of one pattern, each worked out once."""

    def __init__(self, pattern: RadiationPattern, *, sphere: bool) -> None:
        self.pattern = pattern
        self.azimuth, self.elevation = analyse_azimuth(pattern), analyse_elevation(pattern)
        self.uses_sphere = sphere and pattern.has_elevation
        if not self.azimuth.highest_db > NO_FIELD_DB:
            raise PatterncraftError(
                f"{pattern.name} has no gain anywhere on its azimuth cut. A pattern must give "
                "linear power gain and radiate towards the sector."
            )
        self._inside = azimuth_integral(pattern, -SECTOR_EDGE_DEG, SECTOR_EDGE_DEG)
        self._outside = azimuth_integral(pattern, SECTOR_EDGE_DEG, 360.0 - SECTOR_EDGE_DEG)
        self.mean_gain = (self._inside + self._outside) / 360.0
        self.cell_powers = cell_powers(pattern) if self.uses_sphere else np.array(np.nan)
        self.peak_db = peak_db(pattern, self.azimuth, self.elevation, sphere=sphere)
        self.sphere_mean_gain = float(self.cell_powers.sum())

    @cached_property
    def metrics(self) -> PatternMetrics:
        cut, elevation = self.azimuth, self.elevation
        edges_deg, is_absolute = cut.edges_deg, self.pattern.info.level != "relative"
        above = elevation.side_lobes(upward=True) if elevation else None
        below = elevation.side_lobes(upward=False) if elevation else None
        sector_deg = cut.angle_deg[np.abs(cut.angle_deg) <= SECTOR_EDGE_DEG]
        figures = {
            "peak_gain_dbi": self.peak_db if is_absolute else None,
            "peak_azimuth_deg": cut.peak_deg if cut.range_db > FLAT_DB else None,
            "beamwidth_deg": cut.beamwidth_deg,
            "squint_deg": None if edges_deg is None else wrap_deg(np.mean(edges_deg)),
            "front_to_back_db": cut.below_peak_db(cut.back_deg),
            "worst_front_to_back_db": cut.below_peak_db(cut.back_deg + _REAR_SPAN_DEG),
            "sector_power_ratio_percent": 100 * self._outside / (self._inside or np.nan),
            "roll_off_left_db": cut.below_peak_db(SECTOR_EDGE_DEG),
            "roll_off_right_db": cut.below_peak_db(-SECTOR_EDGE_DEG),
            "ripple_db": cut.ripple_db,
            "side_lobe_db": cut.side_lobe_db(),
            "elevation_beamwidth_deg": elevation.beamwidth_deg if elevation else None,
            "tilt_deg": elevation.tilt_deg if elevation else None,
            "elevation_side_lobe_db": elevation.side_lobe_db(90.0) if elevation else None,
            "directivity_dbi": self.peak_db - to_db(self.sphere_mean_gain),
            "first_upper_side_lobe_suppression_db": -above.first_db if above else None,
            "upper_side_lobe_suppression_db": -above.highest_db(_UPPER_SPAN_DEG) if above else None,
            "null_fill_db": min(-below.null_db, _DEEPEST_NULL_DB) if below else None,
            "cross_polar_ratio_db": _least_cross_polar_ratio_db(self.pattern, np.zeros(1)),
            "least_cross_polar_ratio_db": _least_cross_polar_ratio_db(self.pattern, sector_deg),
        }
        return PatternMetrics(**{name: finite(value) for name, value in figures.items()})


def _least_cross_polar_ratio_db(pattern: RadiationPattern, azimuth_deg: FloatArray) -> float | None:
    """Return the least ratio of co- to cross-polar gain at these places on the azimuth cut."""
    co_polar, cross_polar = pattern.info.co_polar, pattern.info.cross_polar
    if cross_polar is None:
        return None
    cross = cross_polar.azimuth_gain(azimuth_deg)
    co = (
        co_polar.azimuth_gain(azimuth_deg)
        if co_polar
        else pattern.azimuth_gain(azimuth_deg) - cross
    )
    ratio_db = float(np.min(to_db(co) - to_db(cross)))
    return ratio_db if abs(ratio_db) < NO_FIELD_BELOW_DB else None
