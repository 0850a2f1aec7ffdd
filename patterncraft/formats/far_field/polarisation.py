"""The co- and cross-polar parts of a far field, worked out only when they are looked at."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.pattern import PatternInfo, RadiationPattern, SampleAngles
from patterncraft.antenna.sampled.sphere import unit_vectors
from patterncraft.formats.far_field.grid import ThetaPhiGrid
from patterncraft.formats.far_field.mounting import mount
from patterncraft.formats.text.numbers import FILL_DB
from patterncraft.units import FloatArray, from_db, to_db

_CO_POLAR_SHARE = 0.8
"""The share of the power that makes one of two components the co-polar one."""

# Vertical, horizontal, both slants and both circular hands, as (up, left) components.
_NOMINAL = np.array([[1, 0], [0, 1], [1, 1], [1, -1], [1, 1j], [1, -1j]])
_NOMINAL = _NOMINAL / np.linalg.norm(_NOMINAL, axis=1, keepdims=True)


def co_polar_index(first_db: FloatArray, second_db: FloatArray) -> int | None:
    """Return which of two orthogonal components is co-polar, or None if neither prevails.

    Neither does in H and V of a slanted antenna, or in theta and phi of a beam along z.
    """
    powers = [np.nansum(from_db(np.minimum(part, 300.0))) for part in (first_db, second_db)]
    return int(np.argmax(powers)) if max(powers) > _CO_POLAR_SHARE * sum(powers) else None


def co_and_cross(
    first_db: FloatArray, second_db: FloatArray
) -> tuple[FloatArray, FloatArray] | None:
    """Return two orthogonal components with the co-polar one first, if either is that."""
    index = co_polar_index(first_db, second_db)
    return None if index is None else (second_db, first_db) if index else (first_db, second_db)


@dataclass(frozen=True)
class PolarisedSamples:
    """The arguments of `spherical_pattern` that the two parts follow from."""

    theta_deg: ArrayLike
    phi_deg: ArrayLike
    level_db: ArrayLike
    polarisations_db: tuple[FloatArray, FloatArray] | None
    fields: FloatArray | None

    def parts_db(self, ahead: FloatArray, up: FloatArray) -> tuple[FloatArray, FloatArray]:
        if self.polarisations_db is not None:
            return self.polarisations_db
        level_db = np.asarray(self.level_db)
        components = self._ludwig_3(ahead, up)
        at_peak = components.reshape(-1, 2)[level_db.argmax()]
        nominal = _NOMINAL[np.abs(_NOMINAL.conj() @ at_peak).argmax()]
        total = np.maximum((np.abs(components) ** 2).sum(axis=-1), np.finfo(float).tiny)
        share = np.minimum(np.abs(components @ nominal.conj()) ** 2 / total, 1.0)
        return level_db + to_db(share), level_db + to_db(1.0 - share)

    def _ludwig_3(self, ahead: FloatArray, up: FloatArray) -> np.ndarray:
        """Return the field along up and left, each carried from boresight on a great circle.

        That is the third definition in A. C. Ludwig, "The definition of cross polarization",
        IEEE Transactions on Antennas and Propagation 21(1), 1973.
        """
        theta, phi = np.broadcast_arrays(self.theta_deg, self.phi_deg)
        parts = np.moveaxis(np.asarray(self.fields)[..., None], -2, 0)
        field = (parts[0] + 1j * parts[1]) * unit_vectors(phi, -theta)
        field += (parts[2] + 1j * parts[3]) * unit_vectors(phi + 90.0, 0.0)
        # Straight behind, every great circle meets. The nudge picks that of the azimuth cut.
        left = np.cross(up, ahead)
        mirror = unit_vectors(phi, 90.0 - theta) + ahead + 1e-9 * left
        mirror /= np.linalg.norm(mirror, axis=-1, keepdims=True)
        field -= 2 * (field * mirror).sum(axis=-1, keepdims=True) * mirror
        return field @ np.column_stack([up, left])


def with_polarisations(
    total: RadiationPattern,
    samples: PolarisedSamples,
    grid: ThetaPhiGrid,
    ahead: FloatArray,
    up: FloatArray,
) -> RadiationPattern:
    """Return a pattern with its two parts, which are mounted and cut as it is."""
    co_polar, cross_polar = (_Part(total, samples, index, grid, ahead, up) for index in (0, 1))
    return total.with_info(co_polar=co_polar, cross_polar=cross_polar)


@dataclass(eq=False, repr=False)
class _Part(RadiationPattern):
    total: RadiationPattern
    samples: PolarisedSamples
    index: int
    grid: ThetaPhiGrid
    ahead: FloatArray
    up: FloatArray

    def __post_init__(self) -> None:
        self.has_elevation = self.total.has_elevation
        self.info = PatternInfo(level=self.total.info.level)

    @property
    def _sample_angles(self) -> SampleAngles:  # type: ignore[override]
        return self.total._sample_angles

    @cached_property
    def _pattern(self) -> RadiationPattern:
        level_db = self.samples.parts_db(self.ahead, self.up)[self.index]
        # A pure polarisation has no cross-polar field, and a pattern cannot be without any.
        level_db = np.clip(np.nan_to_num(level_db, nan=FILL_DB), FILL_DB + 1.0, -FILL_DB)
        grid = ThetaPhiGrid.from_samples(self.samples.theta_deg, self.samples.phi_deg, level_db)
        cut_deg = getattr(self.total, "cut_elevation_deg", None)
        return mount(replace(grid, total=self.grid), self.ahead, self.up, cut_deg) or self.total

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self._pattern.gain(azimuth_deg, elevation_deg)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self._pattern.azimuth_gain(azimuth_deg)

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        if self.grid.is_surface:
            return self.gain(*principal_angles(self.total._beam_azimuth_deg, elevation_deg))
        return self._pattern.elevation_gain(elevation_deg)
