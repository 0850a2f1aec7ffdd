"""How flat an optimum is: how far each parameter may move alone before the rate falls by 1%."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from patterncraft.study.optimization.successive_halving import Point, SearchSpace
from patterncraft.study.results.record import Tolerance
from patterncraft.units import FloatArray

TOLERATED_LOSS = 0.01

_PROBE_SHARES = np.array([0.01, 0.03, 0.08, 0.2, 0.45, 1.0])  # shares of a parameter's range
_REFINEMENT_SHARES = np.array([0.25, 0.5, 0.75])

_NOT_ALLOWED = -np.inf

Rates = dict[Point, float]


@dataclass
class _Direction:
    """The points tried from the optimum outwards, along one axis in one direction."""

    best: Point
    axis: int
    sign: int
    points: list[Point] = field(default_factory=list)

    def distance(self, point: Point) -> float:
        return abs(point[self.axis] - self.best[self.axis])

    def extend(self, space: SearchSpace, distances: FloatArray) -> None:
        unit = self.sign * np.eye(len(self.best))[self.axis]
        self.points += space.snap(self.best + np.outer(distances, unit))

    def outwards(self) -> list[Point]:
        return sorted({self.best, *self.points}, key=self.distance)

    def crossing(self, rates: Rates, floor: float) -> tuple[Point, Point] | None:
        """Return the first step that ends below the floor."""
        steps = itertools.pairwise(self.outwards())
        return next((step for step in steps if rates[step[1]] < floor), None)

    def end(self, rates: Rates, floor: float) -> tuple[float, bool]:
        """Return where the range ends, and whether something other than the rate ends it."""
        if (step := self.crossing(rates, floor)) is None:
            return self.outwards()[-1][self.axis], True
        if rates[step[1]] == _NOT_ALLOWED:
            return step[0][self.axis], True
        upwards = step[::-1]
        place = np.interp(floor, [rates[p] for p in upwards], [p[self.axis] for p in upwards])
        return float(place), False


def find_tolerances(
    space: SearchSpace, best: Point, best_rate: float, rates_at: Callable[[Sequence[Point]], Rates]
) -> list[Tolerance]:
    """Return each parameter's tolerance. ``rates_at`` leaves out points that are not allowed."""
    floor, rates = best_rate * (1 - TOLERATED_LOSS), {best: best_rate}
    directions = [_Direction(best, axis, sign) for axis in range(len(best)) for sign in (-1, 1)]

    def measure() -> None:
        new = sorted({point for direction in directions for point in direction.points} - set(rates))
        rates.update(dict.fromkeys(new, _NOT_ALLOWED) | rates_at(new))

    for direction in directions:
        direction.extend(space, _PROBE_SHARES * (space.high - space.low)[direction.axis])
    measure()
    for direction in directions:
        if step := direction.crossing(rates, floor):
            inside, outside = map(direction.distance, step)
            direction.extend(space, inside + (outside - inside) * _REFINEMENT_SHARES)
    measure()
    ends = [direction.end(rates, floor) for direction in directions]
    return [
        Tolerance(low=low, high=high, low_is_bound=low_is_bound, high_is_bound=high_is_bound)
        for (low, low_is_bound), (high, high_is_bound) in zip(ends[::2], ends[1::2], strict=True)
    ]
