"""A file's complex field over the sphere, kept so that it can be written for another solver."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.pattern import ComplexArray
from patterncraft.antenna.sampled.sphere import (
    SAME_ANGLE_DEG,
    angles_deg,
    distinct_angles,
    unit_vectors,
    wrap_longitude_deg,
)
from patterncraft.units import FloatArray


@dataclass(eq=False)
class SampledField:
    """The field towards any direction, interpolated as a vector. It is NaN where there is none."""

    theta_deg: ArrayLike
    phi_deg: ArrayLike
    fields: FloatArray
    """Along the last axis, the real and imaginary parts of E-theta and then of E-phi."""
    axes: FloatArray
    """The antenna's boresight, left and up, as rows in the file's frame."""

    def __call__(self, directions: FloatArray) -> ComplexArray:
        from scipy.interpolate import interpn

        thetas_deg, phis_deg, vectors = self._grid
        phi_deg, elevation_deg = angles_deg(directions @ self.axes)
        phi_deg = (phi_deg - phis_deg[0]) % 360.0 + phis_deg[0]
        theta_deg = 90.0 - elevation_deg
        field = interpn((thetas_deg, phis_deg), vectors, (theta_deg, phi_deg), bounds_error=False)
        field = field @ self.axes.T
        return field - (field * directions).sum(axis=-1, keepdims=True) * directions

    @cached_property
    def _grid(self) -> tuple[FloatArray, FloatArray, ComplexArray]:
        """Return theta from 0 to 180, one whole turn of phi, and the vector at each pair."""
        theta_deg, phi_deg = map(np.ravel, np.broadcast_arrays(self.theta_deg, self.phi_deg))
        along, across = np.ascontiguousarray(self.fields, float).reshape(-1, 4).view(complex).T
        samples = along[:, None] * unit_vectors(phi_deg, -theta_deg)
        samples += across[:, None] * unit_vectors(phi_deg + 90.0, 0.0)

        # A negative theta lies in the half plane at phi + 180.
        signed_deg = wrap_longitude_deg(theta_deg.astype(float))
        is_pole = abs(abs(abs(signed_deg) - 90.0) - 90.0) < SAME_ANGLE_DEG
        phi_deg = phi_deg + 180.0 * ((signed_deg < 0) & ~is_pole)
        thetas_deg, row = distinct_angles(
            np.where(is_pole, abs(signed_deg).round(), abs(signed_deg))
        )
        phis_deg, column = distinct_angles(wrap_longitude_deg(phi_deg))
        vectors = np.full((thetas_deg.size, phis_deg.size + 1, 3), np.nan, complex)
        vectors[row, column] = samples
        for pole in set(row[is_pole]):
            vectors[pole] = samples[row == pole].mean(axis=0)
        vectors[:, -1] = vectors[:, 0]
        return thetas_deg, np.r_[phis_deg, phis_deg[0] + 360.0], vectors
