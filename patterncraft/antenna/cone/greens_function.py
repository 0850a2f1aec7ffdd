"""The Green's function between two rings, integrated over pairs of segments.

For the azimuthal mode m, g_m is the integral over 0..2 pi of cos(m psi) exp(-jkR) / (4 pi R).
It is the modal Green's function of Mautz and Harrington (1969). Its singular part,
the static potential of a ring, is the same for every m and is a complete elliptic integral.
"""

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.cone.mesh import Mesh, gauss
from patterncraft.antenna.pattern import ComplexArray
from patterncraft.units import FloatArray

K = 2 * np.pi
"""The wavenumber, since lengths are in wavelengths."""

_NEAR_LENGTHS = 1.3  # segments are near within this many times their summed lengths
_PAIRS_AT_ONCE = 1024


def modal_moments(mesh: Mesh, highest: int) -> ComplexArray:
    """Return the double integrals of g_0 to g_highest between shape functions: (m, 2n, 2n)."""
    count = mesh.length.size
    radius, height, weight = mesh.quadrature(2)
    radius, height = radius.ravel(), height.ravel()
    i, j = np.triu_indices(radius.size)
    gap_sq = (radius[i] - radius[j]) ** 2 + (height[i] - height[j]) ** 2
    product = radius[i] * radius[j]

    is_near = _near_segments(mesh)
    is_far = ~is_near[i // 2, j // 2]
    values = _smooth_part(gap_sq, product, highest, radius.max())
    values[:, is_far] += _static_part(gap_sq[is_far], product[is_far])
    kernels = np.empty((highest + 1, radius.size, radius.size), complex)
    kernels[:, i, j] = kernels[:, j, i] = values

    shapes = np.zeros((count, 2, count, 2))
    shapes[np.arange(count), :, np.arange(count), :] = weight
    to_shapes = shapes.reshape(2 * count, 2 * count)
    moments = to_shapes @ kernels.real @ to_shapes.T + _near_static_moments(mesh, is_near)
    return moments + 1j * (to_shapes @ kernels.imag @ to_shapes.T)


def ring_kernels(
    radius: FloatArray,
    height: FloatArray,
    other_radius: FloatArray,
    other_height: FloatArray,
    highest: int,
) -> ComplexArray:
    """Return g_0 to g_highest, along a new first axis, between rings that do not touch."""
    gap_sq = (radius - other_radius) ** 2 + (height - other_height) ** 2
    product = radius * other_radius
    smooth = _smooth_part(gap_sq.ravel(), product.ravel(), highest, np.sqrt(product.max()))
    return smooth.reshape(-1, *gap_sq.shape) + _static_part(gap_sq, product)


def _static_part(gap_sq: FloatArray, product: FloatArray) -> FloatArray:
    """The integral of 1 / (4 pi R), from two rings' squared gap and the product of their radii."""
    from scipy.special import ellipkm1

    across_sq = gap_sq + 4 * product
    return ellipkm1(gap_sq / across_sq) / (np.pi * np.sqrt(across_sq))


def _smooth_part(
    gap_sq: FloatArray, product: FloatArray, highest: int, widest: float
) -> ComplexArray:
    """g_0 to g_highest without their static part, for rings up to the radius ``widest``."""
    u, weight = gauss(int(10 + 1.6 * K * widest) + max(highest - 2, 0))
    psi = np.pi * u
    chord_sq = (2 * np.sin(psi / 2)) ** 2
    modes = np.cos(np.outer(np.arange(highest + 1), psi)) * weight / 2
    values = np.empty((highest + 1, gap_sq.size), complex)
    for first in range(0, gap_sq.size, _PAIRS_AT_ONCE):
        pairs = slice(first, first + _PAIRS_AT_ONCE)
        distance = np.sqrt(gap_sq[pairs] + np.outer(chord_sq, product[pairs]))
        phase, inverse = K * distance, 1 / distance
        values.real[:, pairs] = modes @ (np.cos(phase) * inverse) - modes[0] @ inverse
        values.imag[:, pairs] = -modes @ (np.sin(phase) * inverse)
    return values


def _near_segments(mesh: Mesh) -> NDArray[np.bool_]:
    centre = (mesh.start + mesh.end) @ [0.5, 0.5j]
    return abs(centre[:, None] - centre) < _NEAR_LENGTHS * (mesh.length[:, None] + mesh.length)


def _near_static_moments(mesh: Mesh, is_near: NDArray[np.bool_]) -> FloatArray:
    """The static part between near segments, with points crowded towards its logarithm."""
    i, j = np.nonzero(np.triu(is_near))
    # The shorter segment is the outer one, because the inner rule adapts and the outer does not.
    # Rounding must not decide between equal ones: a fit differentiates the result.
    outer, inner = np.where(mesh.length[i] < 1.01 * mesh.length[j], (i, j), (j, i))
    start, along = mesh.start @ [1, 1j], (mesh.end - mesh.start) @ [1, 1j]

    x, weight = gauss(6)
    u, u_weight = 3 * x**2 - 2 * x**3, 6 * x * (1 - x) * weight
    point = (start[outer, None] + along[outer, None] * u)[..., None]

    x, weight = gauss(8)
    origin, direction = start[inner, None, None], along[inner, None, None]
    nearest = np.clip(((point - origin) / direction).real, 0.0, 1.0)
    reach = np.concatenate([-nearest, 1 - nearest], axis=-1).repeat(x.size, axis=-1)
    v, v_weight = nearest + reach * np.tile(x**3, 2), abs(reach) * np.tile(3 * x**2 * weight, 2)
    gap = origin - point + direction * v

    product = point.real * (point.real + gap.real)
    potential = _static_part(gap.real**2 + gap.imag**2, product) * v_weight
    by_shape = np.stack([(potential * (1 - v)).sum(-1), (potential * v).sum(-1)], axis=-1)
    blocks = np.array([1 - u, u]) * u_weight @ by_shape
    blocks *= (mesh.length[outer] * mesh.length[inner])[:, None, None]

    count = mesh.length.size
    moments = np.zeros((count, 2, count, 2))
    moments[outer, :, inner, :] = blocks
    moments[inner, :, outer, :] = blocks.transpose(0, 2, 1)
    return moments.reshape(2 * count, 2 * count)
