"""The area that a list of sites serves, and the part of it in which users are counted."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.topology.layout import Indices, unit_vector
from patterncraft.network.topology.sectors import SectorList
from patterncraft.units import FloatArray

REACH_SPACINGS = 2.0
"""No user is farther than this many site spacings from its nearest site."""

_AREA_SAMPLES = 100_000
_MOST_CANDIDATES = 200_000
_SAMPLES_AROUND_A_SITE = 72


class ServiceArea:
    """The sites' convex hull, less what is too near to a site or too far from all.

    Users within ``border_m`` of the hull's edge lack the interferers beyond it, and so are not
    counted.
    """

    def __init__(self, sectors: SectorList, min_distance_m: float, border_m: float) -> None:
        from scipy.spatial import ConvexHull, KDTree

        self._sectors, self._border_m = sectors, border_m
        self._distances_m = min_distance_m, REACH_SPACINGS * sectors.spacing_m
        hull = ConvexHull(sectors.positions_m)
        self.corners_m: FloatArray = sectors.positions_m[hull.vertices]
        self._edges = hull.equations
        self._tree = KDTree(sectors.positions_m)
        x_m, y_m = (self.corners_m[1:] - self.corners_m[0]).T
        triangles_m2 = np.abs(x_m[:-1] * y_m[1:] - x_m[1:] * y_m[:-1])
        self._area_up_to = triangles_m2.cumsum() / triangles_m2.sum()

        _, _, is_allowed, is_inner = self._candidates(np.random.default_rng(0), _AREA_SAMPLES)
        self._shares = np.mean(is_allowed & is_inner), np.mean(is_allowed & ~is_inner)

    @property
    def counted_share(self) -> float:
        """The share of the area in which users are counted."""
        return float(self._shares[0] / sum(self._shares)) if self._shares[0] else 0.0

    @property
    def whole_cells(self) -> float:
        """How many sites' worth of area the hull holds. A site on its edge has half of its own."""
        around_deg = (np.arange(_SAMPLES_AROUND_A_SITE) + 0.5) * 360 / _SAMPLES_AROUND_A_SITE
        circle_m = self._sectors.spacing_m / 2 * unit_vector(around_deg)
        is_inside = self._depth_m(self._sectors.positions_m[:, None] + circle_m) > 0
        return float(is_inside.mean(axis=1).sum())

    @property
    def counted_corners_m(self) -> FloatArray:
        """The corners of the hull once each edge has moved inwards by the border."""
        corners_m = list(self.corners_m)
        for *normal, offset_m in self._edges:
            room_m = [-(corner @ normal + offset_m) - self._border_m for corner in corners_m]
            clipped_m = []
            for at, corner_m in enumerate(corners_m):
                before_m, here_m = room_m[at - 1], room_m[at]
                if before_m * here_m < 0:
                    step_m = corners_m[at - 1] - corner_m
                    clipped_m.append(corner_m + step_m * here_m / (here_m - before_m))
                if here_m >= 0:
                    clipped_m.append(corner_m)
            corners_m = clipped_m
        return np.array(corners_m)

    def draw(
        self, generator: np.random.Generator, counted: int, others: int
    ) -> tuple[FloatArray, Indices]:
        """Return the positions and nearest sites of the counted users, then of the others."""
        positions_m, sites = [], []
        for wanted, share, inner in zip(
            (counted, others), self._shares, (True, False), strict=True
        ):
            while wanted:
                count = min(int(wanted / share) + 32, _MOST_CANDIDATES)
                points_m, nearest, is_allowed, is_inner = self._candidates(generator, count)
                kept = np.flatnonzero(is_allowed & (is_inner == inner))[:wanted]
                positions_m.append(points_m[kept])
                sites.append(nearest[kept])
                wanted -= len(kept)
        return np.concatenate(positions_m), np.concatenate(sites)

    def _candidates(
        self, generator: np.random.Generator, count: int
    ) -> tuple[FloatArray, Indices, NDArray[np.bool_], NDArray[np.bool_]]:
        """Return points uniform over the hull: their nearest sites, and if allowed and counted."""
        pick, a, b = generator.random((3, count, 1))
        triangle = self._area_up_to[:-1].searchsorted(pick[:, 0]) + 1
        a, b = np.where(a + b > 1, [1 - a, 1 - b], [a, b])
        spokes_m = self.corners_m - self.corners_m[0]
        points_m = self.corners_m[0] + a * spokes_m[triangle] + b * spokes_m[triangle + 1]
        distance_m, nearest = self._tree.query(points_m)
        is_allowed = np.equal(np.clip(distance_m, *self._distances_m), distance_m)
        return points_m, np.asarray(nearest), is_allowed, self._depth_m(points_m) >= self._border_m

    def _depth_m(self, points_m: FloatArray) -> FloatArray:
        """Return how far inside the hull points lie."""
        return -(points_m @ self._edges[:, :2].T + self._edges[:, 2]).max(axis=-1)
