"""The far field of the currents and their feed, and directivity tabulated from it.

Theta is measured from the axis (+z) and phi from +x. A field is three functions of theta,
(A1, B1, A0), scaled so that a lone dipole's peak is 1. With a vertical dipole of moment w:

    F_theta = A1 cos(phi) + w A0        F_phi = B1 sin(phi)
"""

import math
from dataclasses import dataclass

import numpy as np

from patterncraft.antenna.cone.greens_function import ComplexArray, K
from patterncraft.antenna.cone.mesh import Mesh
from patterncraft.antenna.cone.solver import ModalCurrent, solve_currents
from patterncraft.units import FloatArray

_OVERSAMPLING = 64
_SHORT_DIPOLE_DIRECTIVITY = 1.5


@dataclass(frozen=True, eq=False)
class FarField:
    """Directivity over the sphere: a quadratic in cos(phi), tabulated at even steps of theta."""

    coefficients: FloatArray
    """Shape (3, steps + 1): the factors of 1, cos(phi) and cos(phi) squared."""
    radiated_power: float
    """The power through the far sphere, over what the feed would radiate in free space."""
    power_imbalance: float
    """How far the power that the feed supplies is from the radiated power, as a fraction."""

    def directivity(self, theta: FloatArray, cos_phi: FloatArray | None = None) -> FloatArray:
        """Return directivity at theta in [0, pi]; without ``cos_phi``, in the plane phi = 90."""
        steps = self.coefficients.shape[1] - 1
        position = theta * (steps / np.pi)
        index = np.fmin(position, steps - 1).astype(np.intp)
        fraction = position - index

        def term(power: int) -> FloatArray:
            table = self.coefficients[power]
            return table[index] + fraction * np.diff(table)[index]

        if cos_phi is None:
            return term(0)
        return np.maximum(term(0) + cos_phi * (term(1) + cos_phi * term(2)), 0.0)


def solve_far_field(mesh: Mesh, feed_height: float, vertical_ratio: float) -> FarField:
    """Solve for the currents and return what they and the feed radiate together."""
    horizontal, vertical = solve_currents(mesh, feed_height)
    # Sources within a radius r radiate hardly any harmonic of theta beyond kr.
    size = K * max(np.hypot(*mesh.nodes.T).max(), abs(feed_height))
    theta = np.linspace(0.0, np.pi, math.ceil(1.2 * size) + 14)
    field = scattered_field(mesh, horizontal, vertical, theta) + feed_field(feed_height, theta)
    a1, b1, a0 = _oversampled(field)
    a0 *= vertical_ratio
    power = np.array(
        [abs(b1) ** 2 + abs(a0) ** 2, 2 * (a1 * a0.conj()).real, abs(a1) ** 2 - abs(b1) ** 2]
    )

    theta = np.linspace(0.0, np.pi, a1.size)
    mean = float(np.trapezoid((power[0] + power[2] / 2) * np.sin(theta), theta)) / 2
    radiated = _SHORT_DIPOLE_DIRECTIVITY * mean
    supplied = horizontal.supplied_power + vertical_ratio**2 * vertical.supplied_power
    return FarField(
        coefficients=power / mean,
        radiated_power=radiated / (1 + vertical_ratio**2),
        power_imbalance=abs(supplied / radiated - 1),
    )


def scattered_field(
    mesh: Mesh, horizontal: ModalCurrent, vertical: ModalCurrent, theta: FloatArray
) -> ComplexArray:
    """Return (A1, B1, A0) of the induced currents, shape (3, angles).

    This is the radiation integral, with its part in phi done by the Jacobi-Anger expansion.
    """
    from scipy.special import j0, j1

    radius, height, weight = mesh.quadrature(2)
    cos, sin = np.cos(theta), np.sin(theta)
    x = K * np.outer(sin, radius)
    phase = np.pi * np.exp(1j * K * np.outer(cos, height))
    bessel_0, bessel_1 = j0(x), j1(x)
    bessel_sum = np.divide(2 * bessel_1, x, out=np.ones_like(x), where=x != 0)  # J0 + J2
    bessel_difference = 2 * bessel_0 - bessel_sum  # J0 - J2

    def integral(bessel: FloatArray, current: ComplexArray) -> ComplexArray:
        return (phase * bessel) @ (current.reshape(-1, 1, 2) @ weight).ravel()

    radial, axial, azimuthal = horizontal.radial, horizontal.axial, horizontal.azimuthal
    a1 = cos * (integral(bessel_difference, radial) - integral(bessel_sum, azimuthal))
    a1 -= 2j * sin * integral(bessel_1, axial)
    b1 = integral(bessel_difference, azimuthal) - integral(bessel_sum, radial)
    a0 = 2j * cos * integral(bessel_1, vertical.radial)
    a0 -= 2 * sin * integral(bessel_0, vertical.axial)
    return np.array([a1, b1, a0])


def feed_field(feed_height: float, theta: FloatArray) -> ComplexArray:
    """Return (A1, B1, A0) of the dipoles alone, shape (3, angles)."""
    shapes = np.array([np.cos(theta), -np.ones_like(theta), -np.sin(theta)])
    return shapes * np.exp(1j * K * feed_height * np.cos(theta))


def _oversampled(field: ComplexArray) -> ComplexArray:
    """Interpolate by Fourier series. Past the poles A1 and B1 are even in theta, and A0 is odd."""
    steps = field.shape[1] - 1
    circle = np.hstack([field, field[:, -2:0:-1] * [[1], [1], [-1]]])
    harmonics = np.fft.fft(circle, norm="forward")
    padded = np.zeros((3, 2 * steps * _OVERSAMPLING), complex)
    padded[:, :steps], padded[:, -steps:] = harmonics[:, :steps], harmonics[:, steps:]
    return np.fft.ifft(padded, norm="forward")[:, : steps * _OVERSAMPLING + 1]
