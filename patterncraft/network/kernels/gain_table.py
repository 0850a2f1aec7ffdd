"""A pattern as a look-up table, and a batch of drops as positions in such a table."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.network.drops import Drops
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.propagation.uma import HIGHEST_FLOOR_M
from patterncraft.network.scenario import Scenario
from patterncraft.units import FloatArray

GainTable = NDArray[np.float32]

BINS = 36_000
"""Directions in azimuth are told apart to 0.01 degrees."""

_SPATIAL_COLUMNS = 1_440
_ELEVATION_STEP_DEG = 0.25
_NEGLIGIBLE_GAIN = 1e-25  # below this, products would be denormal in float32, which is slow


class PathBatch(NamedTuple):
    """A batch of D drops as the kernel reads it."""

    snr: NDArray[np.float32]  # (D, sites, users): path gain times site power over noise
    bearing_bin: NDArray[np.int32]  # (D, sites, users)
    row: NDArray[np.float32]  # (D, sites, users), fractional; unused where a table has one row
    boresight_bin: NDArray[np.int32]  # (D, arrays)
    array_site: NDArray[np.intp]  # (arrays,)
    sector: NDArray[np.intp]  # (D, users)

    @classmethod
    def joined(cls, parts: "list[PathBatch]") -> "PathBatch":
        """Return consecutive batches as one."""
        fields = {
            name: np.concatenate(arrays) for name, *arrays in zip(cls._fields, *parts, strict=True)
        }
        return cls(**fields)._replace(array_site=parts[0].array_site)


@dataclass(frozen=True)
class AngleGrid:
    """The directions at which patterns are tabulated.

    An azimuth-only table has a column for every bin and needs no interpolation, so a sharp edge
    stays sharp. A table with elevation is coarser and is interpolated. Its rows cover only the
    angles at which users can appear.
    """

    columns: int
    lowest_deg: float = 0.0
    rows: int = 1

    @classmethod
    def for_scenario(cls, scenario: Scenario) -> Self:
        if scenario.geometry == "2d":
            return cls(BINS)
        floors_m = [1.5, HIGHEST_FLOOR_M] if scenario.propagation == "3gpp-uma" else []
        rises_m = np.array([scenario.user_height_m, *floors_m]) - scenario.site_height_m
        nearest_m = min(scenario.min_distance_m, scenario.cell_radius_m / 2)
        steps = np.degrees(np.arctan(np.r_[rises_m, 0.0] / nearest_m)) / _ELEVATION_STEP_DEG
        first, last = math.floor(steps.min()) - 1, math.ceil(steps.max()) + 1
        return cls(_SPATIAL_COLUMNS, first * _ELEVATION_STEP_DEG, last - first + 1)

    @property
    def azimuth_deg(self) -> FloatArray:
        """The middle of each column. The first starts at -180 degrees."""
        return (np.arange(self.columns) + 0.5) * (360.0 / self.columns) - 180.0

    def tabulate(self, pattern: RadiationPattern) -> GainTable:
        """Return linear gain as (columns, rows)."""
        azimuth_deg = self.azimuth_deg[:, None]
        if self.rows == 1:
            gain = pattern.azimuth_gain(azimuth_deg)
        else:
            elevation_deg = self.lowest_deg + _ELEVATION_STEP_DEG * np.arange(self.rows)
            gain = pattern.gain(azimuth_deg, elevation_deg)
        table = np.broadcast_to(gain, (self.columns, self.rows)).astype(np.float32, order="C")
        table[(table > 0) & (table < _NEGLIGIBLE_GAIN)] = 0.0
        return table

    def locate(self, drops: Drops, downlink_snr: float) -> PathBatch:
        """Return where in a table each path falls."""
        bearing_bin = np.empty(drops.bearing_deg.shape, np.int32)
        _to_steps(drops.bearing_deg, -180.0, 360.0 / BINS, 0.0, BINS - 1.0, bearing_bin)
        row: NDArray[np.float32] = np.zeros((len(drops), 1, 1), np.float32)
        if drops.elevation_deg is not None:
            row = np.empty(drops.elevation_deg.shape, np.float32)
            _to_steps(
                drops.elevation_deg, self.lowest_deg, _ELEVATION_STEP_DEG, 1.0, self.rows - 2.0, row
            )
        snr = np.empty(drops.path_gain.shape, np.float32)
        return PathBatch(
            snr=np.multiply(drops.path_gain, downlink_snr, out=snr),
            bearing_bin=bearing_bin,
            row=row,
            boresight_bin=np.rint(drops.boresight_deg * (BINS / 360.0)).astype(np.int32) % BINS,
            array_site=drops.layout.array_site,
            sector=drops.sector,
        )


@compiled
def _to_steps(
    angles_deg: FloatArray,
    origin_deg: float,
    step_deg: float,
    least: float,
    most: float,
    out: NDArray[Any],
) -> None:
    """Count steps from the origin, within bounds, because the look-up checks no index."""
    flat_deg, steps, per_deg = angles_deg.ravel(), out.ravel(), 1.0 / step_deg
    for at in range(len(steps)):
        steps[at] = min(max((flat_deg[at] - origin_deg) * per_deg, least), most)
