"""Latitude and longitude as metres east and north of a nearby origin, and back.

Points on the WGS 84 ellipsoid are projected onto the plane that touches it at the origin (the
east-north-up frame). Distances within 100 km of the origin are right to 0.013%.
"""

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.units import FloatArray

_EQUATORIAL_RADIUS_M = 6_378_137.0
_FLATTENING = 1 / 298.257223563
_SEMI_AXES_M = _EQUATORIAL_RADIUS_M * np.array([1.0, 1.0, 1.0 - _FLATTENING])


def to_metres(
    latitude_deg: ArrayLike, longitude_deg: ArrayLike, origin_deg: tuple[float, float]
) -> tuple[FloatArray, FloatArray]:
    """Return how far points are east and north of ``origin_deg``, a (latitude, longitude)."""
    east, north, _ = _local_axes(origin_deg)
    offset_m = earth_centred_m(latitude_deg, longitude_deg) - earth_centred_m(*origin_deg)
    return offset_m @ east, offset_m @ north


def to_degrees(
    x_m: ArrayLike, y_m: ArrayLike, origin_deg: tuple[float, float]
) -> tuple[FloatArray, FloatArray]:
    """Return the latitude and longitude of points east and north of ``origin_deg``."""
    east, north, up = _local_axes(origin_deg)
    on_plane_m = np.multiply.outer(x_m, east) + np.multiply.outer(y_m, north)
    # Scaled by its semi-axes the ellipsoid is a unit sphere, which the vertical meets at a root.
    point, step = (earth_centred_m(*origin_deg) + on_plane_m) / _SEMI_AXES_M, up / _SEMI_AXES_M
    a, b, c = step @ step, point @ step, (point**2).sum(axis=-1) - 1.0
    point = point + np.multiply.outer(-c / (b + np.sqrt(b * b - a * c)), step)
    x, y, z = np.moveaxis(point / _SEMI_AXES_M, -1, 0)  # along the surface's normal
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def earth_centred_m(latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> FloatArray:
    """Return points of the ellipsoid as Earth-centred (x, y, z) along a last axis."""
    scaled = _normal(latitude_deg, longitude_deg) * _SEMI_AXES_M
    return scaled * _SEMI_AXES_M / np.linalg.norm(scaled, axis=-1, keepdims=True)


def _normal(latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> FloatArray:
    latitude, longitude = np.broadcast_arrays(np.radians(latitude_deg), np.radians(longitude_deg))
    level = np.cos(latitude)
    return np.stack([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)], -1)


def _local_axes(origin_deg: tuple[float, float]) -> tuple[FloatArray, FloatArray, FloatArray]:
    up, east = _normal(*origin_deg), _normal(0.0, origin_deg[1] + 90.0)
    return east, np.cross(up, east), up
