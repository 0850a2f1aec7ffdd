"""Samples at theta and phi, sorted onto a grid, and what kind of coverage they amount to."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.antenna.sampled.sphere import (
    SAME_ANGLE_DEG,
    distinct_angles,
    widest_step_deg,
    wrap_longitude_deg,
)
from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.numbers import FILL_DB, without_fill
from patterncraft.units import NO_FIELD_DB, FloatArray, from_db, to_db

_COARSEST_SWEEP_DEG = 30.0
_MOST_EMPTY_CELLS = 5_000_000


@dataclass(frozen=True, eq=False)
class ThetaPhiGrid:
    """Levels with a row for each theta in [0, 180] and a column for each phi in [-180, 180).

    A cell without a sample is NaN.
    """

    theta_deg: FloatArray
    phi_deg: FloatArray
    level_db: FloatArray
    total: "ThetaPhiGrid | None" = None
    """For one polarisation, the grid of the total, whose azimuth cut it shares."""

    @classmethod
    def from_samples(cls, theta_deg: ArrayLike, phi_deg: ArrayLike, level_db: ArrayLike) -> Self:
        """Sort samples in any order and range. Repeated directions average in power.

        A negative theta, or one past 180, lies in the half plane at phi + 180.
        """
        theta, phi, level = (np.atleast_1d(a).astype(float) for a in (theta_deg, phi_deg, level_db))
        _check(theta, phi, level)
        signed_deg, row = distinct_angles(theta)
        given_deg, column = distinct_angles(phi)
        signed_deg = wrap_longitude_deg(signed_deg)
        is_behind = (signed_deg < 0) & ~_is_pole(np.abs(signed_deg))
        if is_behind.any():
            column = column + given_deg.size * is_behind[row]
            given_deg = np.r_[given_deg, given_deg + 180.0]
        thetas, rows = distinct_angles(np.abs(signed_deg))
        phis, columns = distinct_angles(wrap_longitude_deg(given_deg))
        cells = thetas.size * phis.size
        if cells > 4 * np.broadcast(theta, phi).size + _MOST_EMPTY_CELLS:
            raise PatterncraftError(
                f"Its {level.size} directions are scattered over {thetas.size} values of theta and "
                f"{phis.size} of phi. Export them on a grid, or as cuts."
            )
        cell, level = map(
            np.ravel, np.broadcast_arrays(rows[row] * phis.size + columns[column], level)
        )
        repeats = np.bincount(cell, minlength=cells)
        level, levels = without_fill(level), np.full(cells, np.nan)
        levels[cell] = level
        is_shared, is_repeat = repeats > 1, repeats[cell] > 1
        power = np.bincount(cell[is_repeat], from_db(level[is_repeat]), cells)
        levels[is_shared] = to_db(power[is_shared] / repeats[is_shared])
        return cls(thetas, phis, levels.reshape(thetas.size, phis.size))

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.level_db)

    @cached_property
    def off_pole(self) -> NDArray[np.bool_]:
        return ~_is_pole(self.theta_deg)

    @cached_property
    def rings(self) -> NDArray[np.intp]:
        """The rows along which phi is swept."""
        swept = _swept(self.phi_deg, self.known) | (self.off_pole.sum() == 1)
        return np.flatnonzero(swept & self.off_pole & (self.known.sum(axis=1) >= 3))

    @cached_property
    def meridians(self) -> NDArray[np.intp]:
        """The columns along which theta is swept."""
        sampled = self.known[self.off_pole].any(axis=0)
        return np.flatnonzero(
            sampled & (_swept(self.theta_deg, self.known.T) | (not self.rings.size))
        )

    @cached_property
    def best_ring(self) -> int:
        """The ring that holds the highest level; of equals, the one nearest to theta = 90."""
        if self.total:
            return self.total.best_ring
        peaks_db = np.nanmax(self.level_db[self.rings], axis=1)
        best = self.rings[peaks_db >= peaks_db.max() - 0.1]
        return int(best[np.argmin(np.abs(self.theta_deg[best] - 90.0))])

    @cached_property
    def is_surface(self) -> bool:
        """Whether the samples lie close enough both ways to interpolate, rather than on cuts."""
        return is_sweep(self.theta_deg[self.rings]) and is_sweep(self.phi_deg[self.meridians])

    @cached_property
    def bridged_db(self) -> FloatArray:
        """The levels with small gaps interpolated, as where two samplings are mixed."""
        level_db = self.level_db.copy()
        around_deg = np.r_[self.phi_deg - 360.0, self.phi_deg, self.phi_deg + 360.0]
        for row in self.rings[~self.known[self.rings].all(axis=1)]:
            level_db[row] = np.split(_bridged(around_deg, np.tile(level_db[row], 3)), 3)[1]
        for column in np.flatnonzero(np.isnan(level_db[self.off_pole]).any(axis=0)):
            level_db[:, column] = _bridged(self.theta_deg, level_db[:, column])
        return level_db


def is_sweep(angle_deg: FloatArray) -> bool:
    """Whether ascending angles are many and close enough to trace a pattern."""
    steps_deg = np.diff(angle_deg)
    is_fine = steps_deg <= _COARSEST_SWEEP_DEG + SAME_ANGLE_DEG
    return bool(is_fine.sum() >= 2 and is_fine.mean() > 0.5)


def _swept(angle_deg: FloatArray, known: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return whether the known cells of each row make a sweep."""
    verdict = cache(lambda row: is_sweep(angle_deg[np.frombuffer(row, bool)]))
    return np.array([verdict(row.tobytes()) for row in known])


def _is_pole(theta_deg: FloatArray) -> NDArray[np.bool_]:
    return np.abs(theta_deg - 90.0) > 90.0 - SAME_ANGLE_DEG


def _bridged(angle_deg: FloatArray, level_db: FloatArray) -> FloatArray:
    known = ~np.isnan(level_db)
    known_deg = angle_deg[known]
    if known_deg.size < 2:
        return level_db
    gaps_deg = np.r_[np.inf, np.diff(known_deg), np.inf][np.searchsorted(known_deg, angle_deg)]
    is_bridged = gaps_deg <= widest_step_deg(known_deg)
    return np.where(is_bridged, np.interp(angle_deg, known_deg, level_db[known]), level_db)


def _check(theta_deg: FloatArray, phi_deg: FloatArray, level_db: FloatArray) -> None:
    for name, angle_deg in (("theta", theta_deg), ("phi", phi_deg)):
        wild_deg = angle_deg[~(np.abs(angle_deg) <= 1080.0)]
        if wild_deg.size:
            raise PatterncraftError(
                f"It has a {name} of {wild_deg[0]:g}, which is no angle in degrees. "
                "Export it again."
            )
    wild_db = level_db[~(level_db < -NO_FIELD_DB)]
    if wild_db.size:
        raise PatterncraftError(
            f"It has a level of {wild_db[0]:g} dB, which no antenna reaches. Export it again."
        )
    if not (level_db > FILL_DB).any():
        raise PatterncraftError(
            "It has no field in any direction. Check that a port is excited and export it again."
        )
