"""A global search for the best of noisy candidates, by successive halving.

A space-filling sample is scored on a few drops. Each later round keeps the candidates that are not
clearly behind the leader, looks around the distinct peaks among them within a smaller radius, and
scores all on more drops. Every round uses the same first drops, so comparisons are paired.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from patterncraft.study.montecarlo.statistics import Estimate
from patterncraft.units import FloatArray

Point = tuple[float, ...]


class Score(NamedTuple):
    likely: Estimate
    shortfall: float = 0.0
    """How far it misses a limit that only a simulation can check."""

    @property
    def order(self) -> tuple[float, float]:
        return self.shortfall, -self.likely.value


class Round(NamedTuple):
    drop_share: float
    kept: int
    peaks: int
    added_per_dimension: int
    radius: float  # as a share of each parameter's range
    built: int  # with a workshop's tolerances, how many peaks are scored as built


ROUNDS = (
    Round(1 / 8, 0, 0, 128, 0.0, 6),
    Round(1 / 8, 0, 12, 60, 0.05, 6),
    Round(1 / 4, 16, 8, 36, 0.03, 4),
    Round(1 / 2, 12, 4, 20, 0.02, 3),
    Round(1, 8, 2, 10, 0.01, 2),
    Round(1, 4, 1, 6, 0.005, 2),
)
_FEWEST_DROPS = 4
_SUMMIT_RADIUS = 0.1
_OVERREACH = 0.03  # sampling past the bounds puts some points on them, where optima often lie


class SearchSpace(NamedTuple):
    low: FloatArray
    high: FloatArray
    step: FloatArray

    def snap(self, values: FloatArray) -> list[Point]:
        """Return the distinct allowed points nearest to the rows of ``values``."""
        steps = np.rint((values - self.low) / self.step)
        steps = steps.clip(0, np.floor((self.high - self.low) / self.step + 1e-9))
        rows = (self.low + steps * self.step).tolist()
        return list(dict.fromkeys(tuple(float(f"{v:.10g}") + 0.0 for v in row) for row in rows))


Scorer = Callable[[Sequence[Point], int, Round], dict[Point, Score]]
"""Scores points on that many drops. It leaves out those that may not go on, but never all."""


def successive_halving(
    space: SearchSpace, score: Scorer, drops: int, seed: int
) -> tuple[Point, Point]:
    """Return the best point of the first sample and the best of all."""
    from scipy.stats import qmc

    dimensions, span = len(space.low), space.high - space.low
    sampler = qmc.Halton(dimensions, seed=np.random.default_rng(seed))
    scores: dict[Point, Score] = {}
    leaders = []
    for stage in ROUNDS:
        unit = sampler.random(stage.added_per_dimension * dimensions)
        if not stage.peaks:
            points = space.snap(space.low + span * ((1 + 2 * _OVERREACH) * unit - _OVERREACH))
        else:
            order = sorted(scores, key=lambda point: scores[point].order)
            leader = scores[order[0]].likely
            close = [point for point in order if scores[point].likely.ties_with(leader)]
            peaks = distinct_peaks(order, space, stage.radius, stage.peaks)
            # Each peak takes a consecutive run of the sequence, since only that is spread evenly.
            centres = np.array(peaks)[np.arange(len(unit)) * len(peaks) // len(unit)]
            around = centres + (2 * unit - 1) * stage.radius * span
            points = list(dict.fromkeys([*peaks, *close[: stage.kept], *space.snap(around)]))
        count = max(round(drops * stage.drop_share), min(drops, _FEWEST_DROPS))
        scores = score(points, count, stage)
        leaders.append(min(scores, key=lambda point: scores[point].order))
    return leaders[0], leaders[-1]


def distinct_peaks(
    order: Sequence[Point], space: SearchSpace, radius: float, count: int
) -> list[Point]:
    """Choose, from points in order of merit, where to look next.

    Half are summits, with no better point nearby, so that one broad hill cannot take every place.
    The rest are the best points that stand apart from those already chosen, which follow a ridge.
    """
    points = np.array(order)
    apart = (np.abs(points[:, None] - points) / (space.high - space.low)).max(axis=-1)
    is_overlooked = np.tril(apart <= _SUMMIT_RADIUS, -1).any(axis=1)
    chosen = np.flatnonzero(~is_overlooked)[: (count + 1) // 2].tolist()
    for place in range(len(order)):
        if len(chosen) < count and apart[place, chosen].min() > radius:
            chosen.append(place)
    return [order[place] for place in sorted(chosen)]
