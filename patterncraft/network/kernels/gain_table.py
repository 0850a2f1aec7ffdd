"""A design as look-up tables: its gain by direction and spread, for each tilt in the layout."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.elevation import add_electrical_tilt
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.transforms import tilted
from patterncraft.errors import PatterncraftError
from patterncraft.network.correlation import tabulate_correlation
from patterncraft.network.kernels.lanes import aligned_zeros, whole_lanes
from patterncraft.network.propagation.angular_spread import (
    laplacian_weights,
    spread_levels_deg,
    wrapped_normal_weights,
    zod_offset_range_deg,
)
from patterncraft.network.propagation.registry import user_heights_m
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Layout
from patterncraft.units import FloatArray

BINS = 36_000
"""Directions in azimuth are told apart to 0.01 degrees."""
THIRD, THIRDS_STORED = BINS // 3, 5
"""A table that has every bin stores bin b at ``b % THIRD * THIRDS_STORED + b // THIRD``.

The two numbers after it are the gains one and two thirds of a turn further on, for which two bins
in three are stored twice. One read then serves all three sectors of a regular site.
"""

_COLUMNS, _COLUMNS_WITH_SPREAD = 1_440, 360
_ASD_THAT_SMOOTHS_DEG = 4.0
_COLUMNS_AN_ASD, _AZIMUTH_STEPS_DEG = 5, (2.0, 10.0)
_ROW_STEP_DEG, _ROW_STEP_WITH_SPREAD_DEG, _WIDEST_ROW_STEP_DEG = 0.25, 0.5, 2.0
_ZSD_THAT_SMOOTHS_DEG, _ROWS_A_ZSD = 1.0, 2
_NEGLIGIBLE_GAIN = 1e-25  # below this, products would be denormal in float32, which is slow
_GREATEST_GAIN = 1e12


class GainTable(NamedTuple):
    gain: NDArray[np.float32]  # (tilts, `AngleGrid.stored_size`), linear
    correlation: NDArray[np.float32]  # `tabulate_correlation` in whole lanes, or else empty


class ElevationRows(NamedTuple):
    lowest_deg: float
    step_deg: float
    size: int

    @property
    def elevation_deg(self) -> FloatArray:
        return self.lowest_deg + self.step_deg * np.arange(self.size)


@dataclass(frozen=True)
class AngleGrid:
    """The directions at which patterns are tabulated.

    A table has a block of columns for each azimuth spread, and one of rows for each elevation
    spread. The wider the spread, the coarser the block. Rows cover only the angles at which users
    can appear. An azimuth-only table with no spread has a column for every bin and is not
    interpolated, so that a sharp edge stays sharp.
    """

    asd_deg: tuple[float, ...]
    columns: tuple[int, ...]
    zsd_deg: tuple[float, ...]
    rows: tuple[ElevationRows, ...]
    sampled_columns: int
    has_elevation: bool

    @property
    def is_interpolated(self) -> bool:
        return self.rows[0].size > 1

    @property
    def shape(self) -> tuple[int, int]:
        return sum(self.columns), sum(rows.size for rows in self.rows)

    @property
    def stored_size(self) -> int:
        """How many numbers a table holds, with one to spare for `lanes.take_three`."""
        return 1 + (math.prod(self.shape) if self.is_interpolated else THIRD * THIRDS_STORED)

    def tabulate(self, pattern: RadiationPattern) -> NDArray[np.float32]:
        """Return linear gain, averaged over each pair of spreads, as (columns, rows)."""
        azimuth_deg = (np.arange(self.sampled_columns) + 0.5) * (360.0 / self.sampled_columns) - 180
        if self.has_elevation:
            gain = pattern.gain(azimuth_deg[:, None], self._sampled_elevation_deg)
        else:
            gain = pattern.azimuth_gain(azimuth_deg[:, None])
        if not (gain.min() >= 0 and gain.max() < _GREATEST_GAIN):
            raise PatterncraftError(
                f"{pattern.name}: its gain is negative, missing or above 120 dB in some "
                "directions. A pattern must give linear power gain, not dB, in every direction."
            )
        shape = self.sampled_columns, len(self._sampled_elevation_deg)
        table = np.broadcast_to(gain, shape).astype(np.float32, order="C")
        table[table < _NEGLIGIBLE_GAIN] = 0.0
        if any(self.zsd_deg):
            table = table @ self._elevation_weights
        return self._azimuth_weights @ table if any(self.asd_deg) else table

    @cached_property
    def _sampled_elevation_deg(self) -> FloatArray:
        if not any(self.zsd_deg):
            return self.rows[0].elevation_deg
        step_deg = _finest_step_deg(self.zsd_deg)
        return np.arange(-90.0, 90.0 + step_deg / 2, step_deg)

    @cached_property
    def _elevation_weights(self) -> NDArray[np.float32]:
        """What each sampled row gives to each row of the table."""
        blocks = [
            laplacian_weights(rows.elevation_deg, self._sampled_elevation_deg, zsd_deg)
            for zsd_deg, rows in zip(self.zsd_deg, self.rows, strict=True)
        ]
        return np.concatenate(blocks).T.astype(np.float32, order="C")

    @cached_property
    def _azimuth_weights(self) -> NDArray[np.float32]:
        """What each column of the table takes from each sampled column."""
        sampled_deg = (np.arange(self.sampled_columns) + 0.5) * (360.0 / self.sampled_columns)
        blocks = [
            wrapped_normal_weights(
                (np.arange(columns) + 0.5) * (360 / columns), sampled_deg, asd_deg
            )
            for asd_deg, columns in zip(self.asd_deg, self.columns, strict=True)
        ]
        return np.concatenate(blocks).astype(np.float32)


@lru_cache(maxsize=16)
def angle_grid(scenario: Scenario) -> AngleGrid:
    """Return the grid that serves every link of a scenario."""
    asd_deg, zsd_deg = spread_levels_deg(scenario)
    if scenario.geometry == "2d" and not any(asd_deg):
        return AngleGrid(asd_deg, (BINS,), (0.0,), (ElevationRows(0.0, 1.0, 1),), BINS, False)
    sampled = _COLUMNS_WITH_SPREAD if max(asd_deg) >= _ASD_THAT_SMOOTHS_DEG else _COLUMNS
    columns = tuple(
        math.ceil(360 / np.clip(each / _COLUMNS_AN_ASD, *_AZIMUTH_STEPS_DEG))
        if each >= _ASD_THAT_SMOOTHS_DEG
        else sampled
        for each in asd_deg
    )
    if scenario.geometry == "2d":  # three equal rows, since three are always read
        return AngleGrid(asd_deg, columns, (0.0,), (ElevationRows(-1.0, 1.0, 3),), sampled, False)
    rises_m = np.subtract.outer(user_heights_m(scenario), scenario.site_heights_m)
    nearest_m = min(scenario.min_distance_m, scenario.typical_radius_m / 2)
    direct_deg = np.degrees(np.arctan(np.r_[rises_m.ravel(), 0.0] / nearest_m))
    upwards_deg, downwards_deg = zod_offset_range_deg(scenario, nearest_m)
    lowest_deg = max(direct_deg.min() - downwards_deg, -90.0)
    highest_deg = min(direct_deg.max() + upwards_deg, 90.0)
    rows = []
    for each in zsd_deg:
        step_deg = min(max(each / _ROWS_A_ZSD, _finest_step_deg(zsd_deg)), _WIDEST_ROW_STEP_DEG)
        first, last = math.floor(lowest_deg / step_deg) - 1, math.ceil(highest_deg / step_deg) + 1
        rows.append(ElevationRows(first * step_deg, step_deg, last - first + 1))
    return AngleGrid(asd_deg, columns, zsd_deg, tuple(rows), sampled, True)


def _finest_step_deg(zsd_deg: Sequence[float]) -> float:
    return _ROW_STEP_WITH_SPREAD_DEG if max(zsd_deg) >= _ZSD_THAT_SMOOTHS_DEG else _ROW_STEP_DEG


def array_patterns(layout: Layout, pattern: RadiationPattern) -> Sequence[RadiationPattern]:
    """Return a design at each of a layout's distinct pairs of tilts."""
    patterns = []
    for downtilt_deg, electrical_deg in layout.distinct_tilts_deg[0].tolist():
        steered = add_electrical_tilt(pattern, electrical_deg) if electrical_deg else pattern
        patterns.append(tilted(steered, downtilt_deg) if downtilt_deg else steered)
    return patterns


def tabulate_design(system: System, pattern: RadiationPattern) -> GainTable:
    """Return the tables of a pattern as it is deployed."""
    grid = angle_grid(system.scenario)
    patterns = array_patterns(system.layout, pattern)
    gain = np.zeros((len(patterns), grid.stored_size), np.float32)
    for row, each in zip(gain, patterns, strict=True):
        table = grid.tabulate(each)
        if not grid.is_interpolated:
            table = table.reshape(3, THIRD)[np.arange(THIRDS_STORED) % 3].T
        row[:-1].reshape(table.shape)[:] = table
    if system.columns == 1:
        return GainTable(gain, np.empty((0, 0), np.float32))
    lags = tabulate_correlation(system.scenario, pattern)
    correlation = aligned_zeros((len(lags), whole_lanes(lags.shape[1])), np.float32)
    correlation[:, : lags.shape[1]] = lags
    return GainTable(gain, correlation)
