"""Two Hertzian dipoles at one point of the axis, and the currents that they induce.

The horizontal (x) dipole excites only the mode m = 1, and the vertical (z) dipole only m = 0.
"""

from typing import NamedTuple

import numpy as np

from patterncraft.antenna.cone.greens_function import K, modal_moments
from patterncraft.antenna.cone.mesh import Mesh
from patterncraft.antenna.cone.solver import ModalCurrent, impedance_matrix, modal_current
from patterncraft.antenna.pattern import ComplexArray
from patterncraft.units import FloatArray

UNIT_DIPOLE_POWER = K**2 / (12 * np.pi)
"""What a Hertzian dipole of unit moment radiates in free space."""


class PointSolution(NamedTuple):
    """What one dipole of unit moment gives."""

    current: ModalCurrent
    supplied_power: float
    """Over what the dipole would supply in free space."""


def solve_point_feed(mesh: Mesh, feed_height: float) -> list[PointSolution]:
    """Return the solutions for the vertical and for the horizontal dipole: m = 0 and m = 1."""
    moments = modal_moments(mesh, 2)
    solutions = []
    for m, voltage in enumerate(_feed_voltages(mesh, feed_height)):
        coefficients = np.linalg.solve(impedance_matrix(mesh, moments, m), voltage).astype(complex)
        # By reciprocity, voltage @ coefficients is the scattered field at the dipole.
        supplied = float(1 - (voltage @ coefficients).real / (2 * UNIT_DIPOLE_POWER))
        solutions.append(PointSolution(modal_current(mesh, m, coefficients), supplied))
    return solutions


def feed_field(feed_height: float, theta: FloatArray) -> ComplexArray:
    """Return the far fields of the dipoles alone, by m, then (A, B), then angle."""
    shapes = np.array([[-np.sin(theta), 0 * theta], [np.cos(theta), -np.ones_like(theta)]])
    return shapes * np.exp(1j * K * feed_height * np.cos(theta))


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
    return 2 * np.pi * along_z, np.pi * np.r_[along_x, -mesh.rings @ tested(parallel)]
