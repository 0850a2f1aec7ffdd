"""The outline of a body of revolution, cut into segments, and the current's bases on them.

Lengths are in wavelengths, and a point is (radius, height).

Each segment has two shape functions, falling as 1 - u and rising as u along it. Every basis, and
every factor that multiplies one in the integral equation, is a sum of those. So a function along
the outline is a row of 2n *end values*: its value at the start and at the end of each segment.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np

from patterncraft.units import FloatArray

_FEWEST_SEGMENTS_PER_DENSITY = 0.4
_FEED_CLEARANCES_PER_DENSITY = 5.0
# Extra nodes towards an end of a straight piece, as fractions of the segment there.
_AT_FREE_EDGE = (0.064, 0.16, 0.4)
_AT_CORNER = (0.4,)
_AT_AXIS = (0.25, 0.5)

Point = tuple[float, float]


class Mesh:
    """Straight segments, joined wherever they share a node."""

    def __init__(self, polylines: Sequence[FloatArray]) -> None:
        self.start = np.concatenate([line[:-1] for line in polylines])
        self.end = np.concatenate([line[1:] for line in polylines])
        self.length = np.hypot(*(self.end - self.start).T)
        self.tangent = (self.end - self.start) / self.length[:, None]
        self.nodes = np.stack([self.start, self.end], axis=1).reshape(-1, 2)

        # The bases as rows of end values: T along the outline, and P around the axis.
        self.triangles = _triangles(self.nodes)
        self.pulses = np.repeat(np.eye(self.length.size), 2, axis=1)
        rise = self.triangles[:, 1::2] - self.triangles[:, 0::2]
        self.slopes = np.repeat(rise / self.length, 2, axis=1)
        self.radial = self.triangles * np.repeat(self.tangent[:, 0], 2)
        self.axial = self.triangles * np.repeat(self.tangent[:, 1], 2)
        self.rings = self.pulses * self.nodes[:, 0]

    def quadrature(self, order: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the Gauss points' radii and heights, (n, order), and weights, (n, 2, order).

        A weight includes its shape function and the segment's length.
        """
        u, weight = gauss(order)
        radius, height = self.start.T[..., None] + (self.end - self.start).T[..., None] * u
        return radius, height, self.length[:, None, None] * np.array([1 - u, u]) * weight


@cache
def gauss(order: int) -> tuple[FloatArray, FloatArray]:
    """Return Gauss-Legendre points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(order)
    return (points + 1) / 2, weights / 2


def distance_to_piece(point: Point, start: Point, end: Point) -> float:
    """Return how far a point is from the straight piece between two others."""
    along, offset = complex(*end) - complex(*start), complex(*point) - complex(*start)
    return abs(offset - along * min(max((offset / along).real, 0.0), 1.0))


def graded_mesh(
    pieces: Sequence[tuple[Point, Point]], feed: Sequence[Point], density: float
) -> Mesh:
    """Cut straight pieces into at least ``density`` segments a wavelength.

    Segments are shorter where the current changes quickly: at edges, at corners, on the axis and
    near the points of the feed.
    """
    ends = [point for piece in pieces for point in piece]
    span = max(math.dist(*piece) for piece in pieces)
    step = min(1.0, span / _FEWEST_SEGMENTS_PER_DENSITY) / density
    edges = [point for point in ends if point[0] > 0 and ends.count(point) == 1]

    def longest(start: Point, end: Point) -> float:
        # A free edge may lie just past the end of this piece, on a very short neighbour.
        gaps = [distance_to_piece(edge, start, end) for edge in edges]
        by_edge = [max(2 * gap, _AT_FREE_EDGE[0] * step) for gap in gaps if gap > 1e-12]
        clearance = min(distance_to_piece(point, start, end) for point in feed)
        return min([clearance * _FEED_CLEARANCES_PER_DENSITY / density, *by_edge])

    def halved(start: Point, end: Point) -> list[Point]:
        if math.dist(start, end) <= longest(start, end):
            return [end]
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        return halved(start, middle) + halved(middle, end)

    def extra_nodes(point: Point) -> tuple[float, ...]:
        return _AT_FREE_EDGE if point in edges else _AT_CORNER if point[0] > 0 else _AT_AXIS

    polylines = []
    for start, end in pieces:
        nodes = _graded_nodes(start, end, step, extra_nodes(start), extra_nodes(end))
        refined = [node for pair in itertools.pairwise(nodes) for node in halved(*pair)]
        polylines.append(np.array([start, *refined]))
    return Mesh(polylines)


def _graded_nodes(
    start: Point, end: Point, step: float, after_start: Sequence[float], before_end: Sequence[float]
) -> list[Point]:
    count = math.ceil(math.dist(start, end) / step)
    inner = sorted({*after_start, *range(1, count), *(count - part for part in before_end)})
    radii, heights = (np.interp(inner, [0, count], pair) for pair in zip(start, end, strict=True))
    return [start, *zip(radii.tolist(), heights.tolist(), strict=True), end]


def _triangles(nodes: FloatArray) -> FloatArray:
    """Return n - 1 triangles for each node where n segments meet, as rows of end values.

    Each carries current into the node on its first segment and out again on one of the others.
    """
    ends_at = defaultdict(list)
    for index, node in enumerate(nodes.tolist()):
        ends_at[tuple(node)].append(index)
    pairs = [(first, other) for first, *others in ends_at.values() for other in others]
    into, out_of = np.array(pairs).T
    inward = np.tile([-1.0, 1.0], len(nodes) // 2)
    triangles = np.zeros((len(pairs), len(nodes)))
    rows = np.arange(len(pairs))
    triangles[rows, into] = inward[into]
    triangles[rows, out_of] = -inward[out_of]
    return triangles
