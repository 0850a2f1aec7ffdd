"""Directions in a file's frame, as users name them."""

import numpy as np

from patterncraft.antenna.sampled.sphere import angles_deg
from patterncraft.errors import PatterncraftError
from patterncraft.formats.options import AXES
from patterncraft.formats.text.numbers import finite_number
from patterncraft.units import FloatArray

X, Y, Z = np.eye(3)

_VECTORS = dict(zip(AXES, (X, -X, Y, -Y, Z, -Z), strict=True))
_NAMED_PLANES = {"xy": Z, "xz": Y, "yz": -X}


def axis_vector(axis: str) -> FloatArray:
    return _VECTORS[axis]


def plane_normal(phi_deg: float) -> FloatArray:
    """Return the up that, facing +z, puts positive azimuth in the half plane at this phi."""
    phi = np.radians(phi_deg)
    return np.array([-np.sin(phi), np.cos(phi), 0.0])


def up_for_plane(plane: str) -> FloatArray:
    """Return the up that the option ``plane`` implies."""
    if plane in _NAMED_PLANES:
        return _NAMED_PLANES[plane]
    phi_deg = finite_number(plane.removeprefix("phi").removesuffix("deg"))
    if phi_deg is None:
        raise PatterncraftError(
            f"plane={plane} names no plane. Give phi in degrees, as in plane=90, or xy, xz or yz."
        )
    return plane_normal(phi_deg)


def at_right_angles(first: FloatArray, second: FloatArray) -> bool:
    return bool(abs(first @ second) < 1e-6)


def direction_name(vector: FloatArray) -> str:
    for name, axis in _VECTORS.items():
        if vector @ axis > 1.0 - 1e-9:
            return name
    phi_deg, elevation_deg = angles_deg(vector)
    return f"(theta {90.0 - elevation_deg:.1f}, phi {phi_deg % 360.0:.1f})"


def plane_name(up: FloatArray) -> str:
    """Name the plane at right angles to ``up``."""
    if not at_right_angles(up, Z):
        return "the plane theta = 90"
    phi_deg = round(float(angles_deg(up)[0]) - 90.0, 3) % 180.0
    return f"the plane phi = {phi_deg:g}"
