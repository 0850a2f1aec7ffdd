"""The figures of a data sheet, measured on any pattern. docs/patterns.md defines each."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.analysis.lobes import (
    HALF_POWER_DB,
    NO_FIELD_BELOW_DB,
    azimuth_trace,
    elevation_trace,
    sphere_peak_db,
)
from patterncraft.antenna.analysis.lossless import azimuth_integral, sphere_shares
from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.units import NO_FIELD_DB, FloatArray, to_db, wrap_deg

SECTOR_EDGE_DEG = 60.0

_REAR_DEG = np.linspace(150.0, 210.0, 601)
_LEAST_RESULTANT = 0.1
_FLAT_DB = 0.01


@dataclass(frozen=True)
class PatternMetrics:
    """A figure that the data cannot give is None. Azimuths are positive to the left."""

    peak_gain_dbi: float | None
    peak_azimuth_deg: float | None
    beamwidth_deg: float | None
    squint_deg: float | None
    front_to_back_db: float | None
    worst_front_to_back_db: float | None
    sector_power_ratio_percent: float | None
    roll_off_left_db: float | None
    roll_off_right_db: float | None
    ripple_db: float | None
    side_lobe_db: float | None
    elevation_beamwidth_deg: float | None
    tilt_deg: float | None
    elevation_side_lobe_db: float | None
    directivity_dbi: float | None


class Label(NamedTuple):
    words: str
    unit: str


LABELS = {
    "peak_gain_dbi": Label("Peak gain", "dBi"),
    "directivity_dbi": Label("Directivity", "dBi"),
    "beamwidth_deg": Label("Beamwidth", "degrees"),
    "squint_deg": Label("Squint", "degrees"),
    "peak_azimuth_deg": Label("Peak azimuth", "degrees"),
    "front_to_back_db": Label("Front-to-back", "dB"),
    "worst_front_to_back_db": Label("Worst front-to-back within ±30", "dB"),
    "sector_power_ratio_percent": Label("Sector power ratio", "%"),
    "roll_off_left_db": Label("Roll-off at +60", "dB"),
    "roll_off_right_db": Label("Roll-off at -60", "dB"),
    "ripple_db": Label("Ripple", "dB"),
    "side_lobe_db": Label("Highest side lobe", "dB"),
    "elevation_beamwidth_deg": Label("Elevation beamwidth", "degrees"),
    "tilt_deg": Label("Downtilt", "degrees"),
    "elevation_side_lobe_db": Label("Highest elevation side lobe", "dB"),
}
"""What each metric is called, in the order in which they are shown."""


def measure(pattern: RadiationPattern, *, sphere: bool = True) -> PatternMetrics:
    """Measure a pattern. ``sphere=False`` looks at its cuts alone, and gives no directivity."""
    return Survey(pattern, sphere=sphere).metrics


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


def known(value: float | FloatArray | None) -> float | None:
    """Return a finite number as a float, and anything else as None."""
    return None if value is None or not math.isfinite(value) else float(value) + 0.0


class Survey:
    """The cuts and integrals of one pattern, each worked out once."""

    def __init__(self, pattern: RadiationPattern, *, sphere: bool) -> None:
        self.pattern = pattern
        self.azimuth, self.elevation = azimuth_trace(pattern), elevation_trace(pattern)
        self.uses_sphere = sphere and pattern.has_elevation
        if not self.azimuth.highest_db > NO_FIELD_DB:
            raise PatterncraftError(
                f"{pattern.name} has no gain anywhere on its azimuth cut. A pattern must give "
                "linear power gain and radiate towards the sector."
            )
        self._inside = azimuth_integral(pattern, -SECTOR_EDGE_DEG, SECTOR_EDGE_DEG)
        self._outside = azimuth_integral(pattern, SECTOR_EDGE_DEG, 360.0 - SECTOR_EDGE_DEG)
        self.mean_gain = (self._inside + self._outside) / 360.0
        self.sphere_shares = sphere_shares(pattern) if self.uses_sphere else np.array(np.nan)
        self.sphere_mean_gain = float(self.sphere_shares.sum())

    @cached_property
    def peak_db(self) -> float:
        levels_db = [trace.highest_db for trace in (self.azimuth, self.elevation) if trace]
        if self.uses_sphere:
            levels_db.append(sphere_peak_db(self.pattern))
        return float(np.fmax.reduce(levels_db))

    @cached_property
    def metrics(self) -> PatternMetrics:
        cut, elevation = self.azimuth, self.elevation
        edges_deg, is_absolute = cut.edges_deg, self.pattern.info.level != "relative"
        has_tilt = elevation is not None and elevation.depth_db > _FLAT_DB
        figures = {
            "peak_gain_dbi": self.peak_db if is_absolute else None,
            "peak_azimuth_deg": cut.peak_deg if cut.depth_db > _FLAT_DB else None,
            "beamwidth_deg": cut.beamwidth_deg,
            "squint_deg": None if edges_deg is None else wrap_deg(np.mean(edges_deg)),
            "front_to_back_db": self._below_peak_db(cut.peak_deg + 180.0),
            "worst_front_to_back_db": self._below_peak_db(cut.peak_deg + _REAR_DEG),
            "sector_power_ratio_percent": 100 * self._outside / (self._inside or np.nan),
            "roll_off_left_db": self._below_peak_db(SECTOR_EDGE_DEG),
            "roll_off_right_db": self._below_peak_db(-SECTOR_EDGE_DEG),
            "ripple_db": cut.ripple_db,
            "side_lobe_db": cut.side_lobe_db(),
            "elevation_beamwidth_deg": elevation.beamwidth_deg if elevation else None,
            "tilt_deg": (
                -principal_angles(0.0, elevation.top_deg)[1] if elevation and has_tilt else None
            ),
            "elevation_side_lobe_db": elevation.side_lobe_db(90.0) if elevation else None,
            "directivity_dbi": self.peak_db - to_db(self.sphere_mean_gain),
        }
        return PatternMetrics(**{name: known(value) for name, value in figures.items()})

    def _below_peak_db(self, azimuth_deg: FloatArray | float) -> float | None:
        """How far the strongest of these directions is below the azimuth cut's peak."""
        drop_db = self.azimuth.peak_db - float(self.azimuth.at(azimuth_deg).max())
        return drop_db if drop_db < NO_FIELD_BELOW_DB else None
