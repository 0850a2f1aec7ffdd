"""The far field of the currents and their feed, and directivity tabulated from it.

Theta is measured from the axis (+z) and phi from +x. Each mode m radiates two functions of theta,
A and B, scaled so that the peak of a lone Hertzian dipole of unit moment is 1:

    F_theta = sum of A_m cos(m phi)        F_phi = sum of B_m sin(m phi)
"""

import math
from dataclasses import dataclass

import numpy as np

from patterncraft.antenna.cone.dipole import Dipole, solve_dipole
from patterncraft.antenna.cone.greens_function import K
from patterncraft.antenna.cone.mesh import Mesh
from patterncraft.antenna.cone.point_feed import UNIT_DIPOLE_POWER, feed_field, solve_point_feed
from patterncraft.antenna.cone.solver import ModalCurrent
from patterncraft.antenna.pattern import ComplexArray
from patterncraft.units import FloatArray

FREE_SPACE_OHM = 376.730313

_OVERSAMPLING = 64
_SHORT_DIPOLE_DIRECTIVITY = 1.5
_NEGLIGIBLE_FIELD = 1e-4  # of the strongest mode's


@dataclass(frozen=True, eq=False)
class FarField:
    """Directivity over the sphere, as a polynomial in cos(phi) at even steps of theta."""

    modes: tuple[int, ...]
    samples: ComplexArray
    """A and B by mode, at just enough even steps of theta. Their power is the directivity."""
    coefficients: FloatArray
    """The polynomial's factors, by power and then by step. With only odd modes it is in cos²."""
    radiated_power: float
    """Through the far sphere, over what a point feed gives in free space, or a wire is fed."""
    power_imbalance: float
    """How far the power that the feed supplies is from the radiated power, as a fraction."""
    impedance_ohm: complex | None = None

    def directivity(self, theta: FloatArray, cos_phi: FloatArray | None = None) -> FloatArray:
        """Return directivity at theta in [0, pi]; without ``cos_phi``, in the plane phi = 90."""
        steps = self.coefficients.shape[1] - 1
        position = theta * (steps / np.pi)
        index = np.fmin(position, steps - 1).astype(np.intp)
        fraction = position - index

        def term(table: FloatArray) -> FloatArray:
            return table[index] + fraction * np.diff(table)[index]

        if cos_phi is None:
            return np.maximum(term(self.coefficients[0]), 0.0)
        variable = cos_phi ** _power_step(self.modes)
        total = term(self.coefficients[-1])
        for table in self.coefficients[-2::-1]:
            total = total * variable + term(table)
        return np.maximum(total, 0.0)

    def components(self, theta: FloatArray, phi: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        """Return F_theta and F_phi. Their squared magnitudes add up to the directivity."""
        fine = _oversampled(self.modes, self.samples)
        steps = np.linspace(0.0, np.pi, fine.shape[-1])
        along = across = np.zeros((), complex)
        for m, (a, b) in zip(self.modes, fine, strict=True):
            along = along + np.interp(theta, steps, a) * np.cos(m * phi)
            across = across + np.interp(theta, steps, b) * np.sin(m * phi)
        return along, across


def point_fed_field(mesh: Mesh, feed_height: float, vertical_ratio: float) -> FarField:
    """Solve for the currents, and return what they and the two Hertzian dipoles radiate."""
    vertical, horizontal = solve_point_feed(mesh, feed_height)
    theta = _sampled_angles(mesh, abs(feed_height))
    samples = np.array([radiated_field(each.current, theta) for each in (vertical, horizontal)])
    samples += feed_field(feed_height, theta)
    samples[0] *= vertical_ratio
    supplied = horizontal.supplied_power + vertical_ratio**2 * vertical.supplied_power
    return _tabulated((0, 1), samples, supplied, reference_power=1 + vertical_ratio**2)


def dipole_fed_field(mesh: Mesh, dipole: Dipole, density: float) -> FarField:
    """Solve for the currents, and return what they radiate and the impedance at the port."""
    admittance, currents = solve_dipole(mesh, dipole, density)
    theta = _sampled_angles(mesh, math.hypot(dipole.length / 2, dipole.height))
    fields: dict[int, ComplexArray] = {}
    for m in sorted({current.m for current in currents}):
        field = np.sum([radiated_field(each, theta) for each in currents if each.m == m], axis=0)
        if fields and abs(field).max() < _NEGLIGIBLE_FIELD * abs(fields[1]).max():
            break
        fields[m] = field
    supplied = admittance.real / 2 / UNIT_DIPOLE_POWER
    samples = np.array(list(fields.values()))
    return _tabulated(tuple(fields), samples, supplied, supplied, FREE_SPACE_OHM / admittance)


def radiated_field(current: ModalCurrent, theta: FloatArray) -> ComplexArray:
    """Return (A, B) of one mode's current, shape (2, angles).

    This is the radiation integral, with its part in phi done by the Jacobi-Anger expansion.
    """
    m, cos, sin = current.m, np.cos(theta), np.sin(theta)
    phase = np.pi * 1j ** (m - 1) * np.exp(1j * K * np.outer(cos, current.height))
    below, own, above = phase * _bessel_triple(m, K * np.outer(sin, current.radius))
    difference, total = below - above, below + above
    a = cos * (difference @ current.radial - total @ current.azimuthal)
    a -= 2j * sin * (own @ current.axial)
    return np.array([a, difference @ current.azimuthal - total @ current.radial])


def _bessel_triple(m: int, x: FloatArray) -> FloatArray:
    """J of the orders m - 1, m and m + 1. The last comes from the others, by their recurrence."""
    from scipy.special import j0, j1, jv

    if m == 0:
        below, own = -j1(x), j0(x)
    else:  # j0 and j1 are many times faster than jv
        below, own = (j0(x), j1(x)) if m == 1 else (jv(m - 1, x), jv(m, x))
    total = np.divide(2 * m * own, x, out=np.full_like(x, m == 1), where=x != 0)
    return np.array([below, own, total - below])


def _sampled_angles(mesh: Mesh, feed_reach: float) -> FloatArray:
    """Sources within a radius r radiate hardly any harmonic of theta beyond kr."""
    size = K * max(np.hypot(*mesh.nodes.T).max(), feed_reach)
    return np.linspace(0.0, np.pi, math.ceil(1.2 * size) + 14)


def _power_step(modes: tuple[int, ...]) -> int:
    """Odd modes alone radiate alike towards +x and -x, so only even powers of cos(phi) occur."""
    return 2 if all(m % 2 for m in modes) else 1


def _tabulated(
    modes: tuple[int, ...],
    samples: ComplexArray,
    supplied_power: float,
    reference_power: float,
    impedance_ohm: complex | None = None,
) -> FarField:
    # As many cuts as the polynomial has factors determine it, and their mean is the mean over phi.
    step = _power_step(modes)
    count = 2 * max(modes) // step + 1
    phi = (np.arange(count) + 0.5) * np.pi / (count * step)
    a, b = _oversampled(modes, samples).transpose(1, 0, 2)
    power = abs(np.cos(np.outer(phi, modes)) @ a) ** 2 + abs(np.sin(np.outer(phi, modes)) @ b) ** 2
    theta = np.linspace(0.0, np.pi, power.shape[1])
    mean = float(np.trapezoid(power.mean(axis=0) * np.sin(theta), theta)) / 2
    radiated = _SHORT_DIPOLE_DIRECTIVITY * mean
    powers = np.vander(np.cos(phi) ** step, increasing=True)
    return FarField(
        modes=modes,
        samples=samples / math.sqrt(mean),
        coefficients=np.linalg.solve(powers, power / mean).astype(float),
        radiated_power=radiated / reference_power,
        power_imbalance=abs(supplied_power / radiated - 1),
        impedance_ohm=impedance_ohm,
    )


def _oversampled(modes: tuple[int, ...], samples: ComplexArray) -> ComplexArray:
    """Interpolate by Fourier series. Past the poles odd modes are even in theta, and even odd."""
    steps = samples.shape[-1] - 1
    parity = np.where(np.array(modes) % 2, 1, -1)[:, None, None]
    harmonics = np.fft.fft(np.dstack([samples, parity * samples[..., -2:0:-1]]), norm="forward")
    padded = np.zeros((len(modes), 2, 2 * steps * _OVERSAMPLING), complex)
    padded[..., :steps], padded[..., -steps:] = harmonics[..., :steps], harmonics[..., steps:]
    return np.fft.ifft(padded, norm="forward")[..., : steps * _OVERSAMPLING + 1]
