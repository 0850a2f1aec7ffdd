"""The currents that two short dipoles on the axis induce in a conducting body of revolution.

This is the electric-field integral equation (EFIE) of Mautz and Harrington (1969), solved by
Galerkin's method. The horizontal (x) dipole excites only the azimuthal mode m = 1, and the
vertical (z) dipole only m = 0:

    J_t = T(t) cos(m phi) / rho        along the outline
    J_phi = P(t) sin(m phi)            around the axis

Lengths are in wavelengths, the wave impedance is 1, and time goes as exp(+jwt).
"""

from dataclasses import dataclass

import numpy as np

from patterncraft.antenna.cone.greens_function import ComplexArray, K, modal_moments
from patterncraft.antenna.cone.mesh import Mesh

_FREE_DIPOLE_POWER = K**2 / (12 * np.pi)


@dataclass(frozen=True, eq=False)
class ModalCurrent:
    """The current that one dipole of unit moment induces, as end values on the mesh."""

    radial: ComplexArray
    axial: ComplexArray
    azimuthal: ComplexArray
    supplied_power: float
    """The power that the dipole gives, over what it would give in free space."""


def solve_currents(mesh: Mesh, feed_height: float) -> tuple[ModalCurrent, ModalCurrent]:
    """Return the currents due to the horizontal and to the vertical dipole."""
    matrices = _impedance_matrices(mesh)
    voltages = _feed_voltages(mesh, feed_height)
    horizontal, vertical = (_solve(mesh, *pair) for pair in zip(matrices, voltages, strict=True))
    return horizontal, vertical


def _solve(mesh: Mesh, impedance: ComplexArray, voltage: ComplexArray) -> ModalCurrent:
    current = np.linalg.solve(impedance, voltage)
    along, azimuthal = np.split(current, [len(mesh.triangles)])
    # By reciprocity, voltage @ current is the scattered field at the dipole.
    return ModalCurrent(
        radial=along @ mesh.radial,
        axial=along @ mesh.axial,
        azimuthal=azimuthal @ mesh.rings[: azimuthal.size],  # none flows around for m = 0
        supplied_power=float(1 - (voltage @ current).real / (2 * _FREE_DIPOLE_POWER)),
    )


def _impedance_matrices(mesh: Mesh) -> tuple[ComplexArray, ComplexArray]:
    """The EFIE in mixed-potential form, jk <J, g J'> + <div J, g div J'> / jk, for m = 1 and 0."""
    g0, g1, g2 = modal_moments(mesh)
    g_cos, g_sin = (g0 + g2) / 2, (g0 - g2) / 2
    radial, axial, rings = mesh.radial, mesh.axial, mesh.rings
    slopes, pulses = mesh.slopes / K, mesh.pulses / K

    tt = radial @ g_cos @ radial.T + axial @ g1 @ axial.T - slopes @ g1 @ slopes.T
    pp = rings @ g_cos @ rings.T - pulses @ g1 @ pulses.T
    tp = -(radial @ g_sin @ rings.T + slopes @ g1 @ pulses.T)
    uniform = radial @ g1 @ radial.T + axial @ g0 @ axial.T - slopes @ g0 @ slopes.T
    return 1j * K * np.pi * np.block([[tt, tp], [tp.T, pp]]), 2j * K * np.pi * uniform


def _feed_voltages(mesh: Mesh, feed_height: float) -> tuple[ComplexArray, ComplexArray]:
    """The exact field of each Hertzian dipole, tested with the bases."""
    radius, height, weight = mesh.quadrature(6)
    rise = height - feed_height
    distance = np.hypot(radius, rise)
    y = 1 / (1j * K * distance)
    wave = -1j * K * np.exp(-1j * K * distance) / (4 * np.pi * distance)
    parallel = wave * (1 + y + y**2)
    outward = wave * (1 + 3 * y + 3 * y**2) / distance**2
    outward *= radius * mesh.tangent[:, :1] + rise * mesh.tangent[:, 1:]

    def tested(field: ComplexArray) -> ComplexArray:
        return (weight @ field[..., None]).ravel()

    along_x = mesh.radial @ tested(parallel) - mesh.triangles @ tested(outward * radius)
    along_z = mesh.axial @ tested(parallel) - mesh.triangles @ tested(outward * rise)
    return np.pi * np.r_[along_x, -mesh.rings @ tested(parallel)], 2 * np.pi * along_z
