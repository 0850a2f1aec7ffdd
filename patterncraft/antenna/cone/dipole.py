"""A centre-fed wire dipole across the axis, solved together with the body of revolution.

The wire is a solid rod, and so a body of revolution about its own axis: its impedance matrix is
that of the mode m = 0 on its own outline. The reflector sees it as a filament along x. A filament
current I(rho), flowing outward at phi = 0 and inward at phi = pi, is the Fourier series

    J_rho = (2 / pi) I(rho) / rho * sum over odd m of cos(m phi)

so it excites the reflector's odd modes, and they couple only through it. Eliminating them leaves
a small system for the wire alone (a Schur complement).

Lengths are in wavelengths, and the wave impedance is 1.
"""

import math
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.cone.greens_function import K, modal_moments, ring_kernels
from patterncraft.antenna.cone.mesh import Mesh
from patterncraft.antenna.cone.solver import ModalCurrent, impedance_matrix, modal_current
from patterncraft.antenna.pattern import ComplexArray
from patterncraft.units import FloatArray

GAP_SHARE = 1 / 21
"""The share of the dipole's length across which the port's voltage is applied."""

_SEGMENTS_PER_DENSITY = 3  # the wire's mesh is this much finer than the reflector's
_FEWEST_ARM_SEGMENTS = 8
_CAP_NODES = (0.85, 0.5, 0.0)  # across the rod's flat end, in wire radii
_FILAMENT_SERIES = 2 / np.pi
_NEAR_FIELD_NEPERS = 2.5  # how far the coupling of the highest mode has decayed
_MODES_PAST_RADIATING = 3


class Dipole(NamedTuple):
    """A rod of this length and radius along x, with its centre on the axis at this height."""

    length: float
    radius: float
    height: float


class DipoleSolution(NamedTuple):
    """What 1 V at the port gives."""

    admittance: complex
    currents: list[ModalCurrent]
    """The reflector's modes and the wire's, which radiate together."""


def solve_dipole(mesh: Mesh, dipole: Dipole, density: float) -> DipoleSolution:
    """Solve the electric-field integral equation on the wire and the reflector at once."""
    rod = _rod_mesh(dipole, density)
    # A centre feed drives a current that is even in x, so each basis is paired with its mirror.
    identity = np.eye(len(rod.triangles))
    even = np.maximum(identity, identity[::-1])[len(identity) // 2 :]
    # A basis T carries the current 2 pi T along the rod.
    impedance = even @ impedance_matrix(rod, modal_moments(rod, 1), 0) @ even.T / (2 * np.pi) ** 2
    in_gap = abs(rod.start[:, 1] + rod.end[:, 1]) < GAP_SHARE * dipole.length
    field = in_gap / (GAP_SHARE * dipole.length)
    voltage = even @ rod.axial @ np.repeat(field * rod.length / 2, 2)

    arm = _Arm(rod, even, dipole.height)
    modes = range(1, highest_mode(mesh, dipole) + 1, 2)
    moments, mutual = modal_moments(mesh, modes[-1] + 1), arm.moments(mesh, modes[-1] + 1)
    induced = []
    for m in modes:
        coupling = arm.coupling(mesh, mutual, m)
        induced.append(-np.linalg.solve(impedance_matrix(mesh, moments, m), coupling))
        impedance += coupling.T @ induced[-1]

    current = np.linalg.solve(impedance, voltage).astype(complex)
    currents = [modal_current(mesh, m, z @ current) for m, z in zip(modes, induced, strict=True)]
    return DipoleSolution(complex(voltage @ current), currents + arm.currents(current, modes))


def highest_mode(mesh: Mesh, dipole: Dipole) -> int:
    """Return the last mode that matters: past those that radiate, and those that reach metal.

    Between two rings, mode m decays as exp(-m eta), where cosh(eta) = 1 + gap² / (2 rho rho').
    """
    tip = dipole.length / 2
    radius, height = mesh.nodes[mesh.nodes[:, 0] > 0].T
    nearest = np.minimum(np.hypot(radius, height - dipole.height), tip)
    gap_sq = (radius - nearest) ** 2 + (height - dipole.height) ** 2
    decay = np.arccosh(1 + gap_sq / (2 * radius * nearest)).min()
    return math.ceil(max(K * tip + _MODES_PAST_RADIATING, _NEAR_FIELD_NEPERS / decay))


def _rod_mesh(dipole: Dipole, density: float) -> Mesh:
    """The rod's outline about its own axis, with nodes at the gap and crowded towards the ends."""
    tip, gap_edge = dipole.length / 2, GAP_SHARE * dipole.length / 2
    count = max(math.ceil(tip * density * _SEGMENTS_PER_DENSITY), _FEWEST_ARM_SEGMENTS)
    steady, step = np.linspace(gap_edge, tip, count, endpoint=False, retstep=True)
    thirds = np.arange(1, math.ceil(math.log(step / dipole.radius, 3)) + 3)
    along = [0.0, *steady, *(tip - step / 3.0**thirds), tip]
    half = [(dipole.radius, x) for x in along] + [(dipole.radius * r, tip) for r in _CAP_NODES]
    return Mesh([np.array([(radius, -x) for radius, x in half[:0:-1]] + half)])


class _Arm:
    """The wire's even bases at Gauss points of the arm x > 0, times the points' weights."""

    def __init__(self, rod: Mesh, even: FloatArray, height: float) -> None:
        _, x, weight = rod.quadrature(2)
        is_on_arm = x.ravel() > 0

        def sampled(bases: FloatArray) -> FloatArray:
            ends = (even @ bases).reshape(len(even), -1, 1, 2)
            return (ends @ weight).reshape(len(even), -1)[:, is_on_arm] * _FILAMENT_SERIES

        self.radius = x.ravel()[is_on_arm]
        self.height = np.full_like(self.radius, height)
        self.current, self.slope = sampled(rod.axial), sampled(rod.slopes)

    def moments(self, mesh: Mesh, highest: int) -> ComplexArray:
        """Return g_0 to g_highest from each point, tested with the mesh's shape functions."""
        radius, height, weight = mesh.quadrature(2)
        kernels = ring_kernels(
            radius[..., None], height[..., None], self.radius, self.height, highest
        )
        return (weight @ kernels).reshape(highest + 1, -1, self.radius.size)

    def coupling(self, mesh: Mesh, g: ComplexArray, m: int) -> ComplexArray:
        """Return the mutual impedances of the reflector's bases in mode m with the wire's."""
        by_cos = (g[m - 1] + g[m + 1]) / 2 @ self.current.T
        by_sin = (g[m - 1] - g[m + 1]) / 2 @ self.current.T
        by_charge = g[m] @ self.slope.T / K**2
        along = mesh.radial @ by_cos - mesh.slopes @ by_charge
        azimuthal = -(mesh.rings @ by_sin + m * mesh.pulses @ by_charge)
        return 1j * K * np.pi * np.vstack([along, azimuthal])

    def currents(self, current: ComplexArray, modes: range) -> list[ModalCurrent]:
        radial = current @ self.current
        none = np.zeros_like(radial)
        return [ModalCurrent(m, self.radius, self.height, radial, none, none) for m in modes]
