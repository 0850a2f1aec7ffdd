"""The electric-field integral equation (EFIE) on a conducting body of revolution.

This is the formulation of Mautz and Harrington (1969), solved by Galerkin's method. Each azimuthal
mode m is a system of its own, with the bases

    J_t = T(t) cos(m phi) / rho        along the outline
    J_phi = P(t) sin(m phi)            around the axis, except for m = 0

Lengths are in wavelengths, the wave impedance is 1, and time goes as exp(+jwt).
"""

from typing import NamedTuple

import numpy as np

from patterncraft.antenna.cone.greens_function import K
from patterncraft.antenna.cone.mesh import Mesh
from patterncraft.antenna.pattern import ComplexArray
from patterncraft.units import FloatArray


class ModalCurrent(NamedTuple):
    """One mode's current as rings at Gauss points. Each part includes rho and the weight."""

    m: int
    radius: FloatArray
    height: FloatArray
    radial: ComplexArray
    axial: ComplexArray
    azimuthal: ComplexArray


def impedance_matrix(mesh: Mesh, g: ComplexArray, m: int) -> ComplexArray:
    """Return jk <J, g J'> + <div J, g div J'> / jk for mode m, from the mesh's modal moments."""
    radial, axial, rings = mesh.radial, mesh.axial, mesh.rings
    slopes, pulses = mesh.slopes / K, m * mesh.pulses / K
    g_cos, g_sin = (g[abs(m - 1)] + g[m + 1]) / 2, (g[abs(m - 1)] - g[m + 1]) / 2
    tt = radial @ g_cos @ radial.T + axial @ g[m] @ axial.T - slopes @ g[m] @ slopes.T
    if m == 0:
        return 2j * K * np.pi * tt
    pp = rings @ g_cos @ rings.T - pulses @ g[m] @ pulses.T
    tp = -(radial @ g_sin @ rings.T + slopes @ g[m] @ pulses.T)
    return 1j * K * np.pi * np.block([[tt, tp], [tp.T, pp]])


def modal_current(mesh: Mesh, m: int, coefficients: ComplexArray) -> ModalCurrent:
    """Return the current that a solution of mode m stands for."""
    along, azimuthal = np.split(coefficients, [len(mesh.triangles)])
    radius, height, weight = mesh.quadrature(2)
    ends = along @ mesh.radial, along @ mesh.axial, azimuthal @ mesh.rings[: azimuthal.size]
    parts = ((part.reshape(-1, 1, 2) @ weight).ravel() for part in ends)
    return ModalCurrent(m, radius.ravel(), height.ravel(), *parts)
