"""Percentiles of pooled user rates, with intervals from resampling whole drops.

Users in a drop share their interferers and their power control, so a drop is the unit that is
resampled. Every design is resampled with the same weights, which makes differences paired.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.study.montecarlo import counting
from patterncraft.study.montecarlo.counting import BIN_SHIFT, INFINITE_BIN
from patterncraft.units import FloatArray

LIKELY_LEVEL = 0.05
RESAMPLES = 1000
RESOLUTION = 1e-3
"""The relative accuracy of the compiled path. A smaller difference is a tie however steady."""

_MOST_BLOCKS = 500
_THRESHOLDS = 21
_SIGMAS = np.linspace(-4.5, 4.5, _THRESHOLDS)  # where the thresholds lie about a quantile


@dataclass(frozen=True, eq=False)
class Estimate:
    """A statistic, and its value in each resample of the drops."""

    value: float
    resampled: FloatArray

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% percentile interval."""
        low, high = quantiles(np.sort(self.resampled), [0.025, 0.975])
        return min(float(low), self.value), max(float(high), self.value)

    @property
    def relative_half_width(self) -> float:
        low, high = self.interval
        return (high - low) / 2 / abs(self.value) if self.value else 0.0

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, self.resampled - other.resampled)

    def over(self, other: "Estimate") -> "Estimate | None":
        """Return the paired ratio, or None where the divisor can be zero."""
        if not (other.value > 0 and other.resampled.min() > 0):
            return None
        return Estimate(self.value / other.value, self.resampled / other.resampled)

    def ties_with(self, other: "Estimate") -> bool:
        """Whether the paired difference is too small or too unsteady to tell the two apart."""
        difference = self - other
        low, high = difference.interval
        return low <= 0 <= high or abs(difference.value) <= RESOLUTION * max(
            self.value, other.value
        )


def least(estimates: list[Estimate]) -> Estimate:
    """Return the worst of several statistics, chosen afresh in each resample."""
    return Estimate(
        min(estimate.value for estimate in estimates),
        np.min([estimate.resampled for estimate in estimates], axis=0),
    )


def quantiles(ascending: NDArray[Any], levels: ArrayLike) -> FloatArray:
    """Return quantiles of sorted values, interpolated as ``numpy.quantile`` does."""
    return _at_places(ascending, np.asarray(levels, dtype=float) * (len(ascending) - 1))


def _at_places(ascending: NDArray[Any], place: FloatArray) -> FloatArray:
    below = np.floor(place).astype(np.intp)
    low = ascending[below].astype(float)
    return low + (place - below) * (ascending[np.ceil(place).astype(np.intp)] - low)


class Distribution:
    """Non-negative float32 values, (drops, users), counted in bins under 1% wide.

    Sorting them would cost as much as simulating them. The leading bits of such a number rise
    with its value, so they serve as its bin.
    """

    def __init__(self, values: NDArray[np.float32]) -> None:
        self.values = np.ascontiguousarray(values)
        counts = np.zeros(INFINITE_BIN + 1, np.intp)
        counting.count_in_bins(self.values.view(np.uint32).ravel(), counts)
        if counts[INFINITE_BIN]:
            raise FloatingPointError("A simulated value is negative or not finite.")
        first, last = np.flatnonzero(counts > 0)[[0, -1]]
        self._before = np.append(0, counts[first : last + 1]).cumsum()
        self._edges = (np.arange(first, last + 2, dtype=np.uint32) << BIN_SHIFT).view(np.float32)

    def _bin_of(self, places: ArrayLike) -> NDArray[np.intp]:
        return np.asarray(self._before[1:].searchsorted(places, "right"))

    def curve(self, levels: ArrayLike) -> FloatArray:
        """Return quantiles that are right to within a bin, and so good enough to draw."""
        places = np.asarray(levels, dtype=float) * (self.values.size - 1)
        around = np.array([np.floor(places), np.ceil(places)])
        bins = self._bin_of(around)
        inside = (around - self._before[bins] + 0.5) / (self._before[bins + 1] - self._before[bins])
        start, stop = self._edges[bins].astype(float), self._edges[bins + 1]
        low, high = np.where(start > 0, start + inside * (stop - start), 0.0)
        return low + places % 1 * (high - low)

    def estimate(self, level: float) -> Estimate:
        """Return the exact quantile, and its resamples.

        Every drop's users are counted below a series of thresholds around the quantile. A
        resample's distribution function is a weighted sum of those counts, and its quantile is
        read off between two thresholds.
        """
        (drops, users), size = self.values.shape, self.values.size
        just_above = np.nextafter(np.float32(self.curve(level)), np.float32(np.inf))
        shares = self._split(just_above, just_above, 0)[0] / users
        sigma = max(shares.std(ddof=1) / np.sqrt(drops), np.sqrt(level * (1 - level) / size))
        places = np.append((_SIGMAS * sigma + level).clip(0, 1), level) * (size - 1)

        lowest, highest = self._bin_of([np.floor(places[0]), np.ceil(places[-2])])
        count = self._before[highest + 1] - self._before[lowest]
        below, inside, window = self._split(self._edges[lowest], self._edges[highest + 1], count)
        *quantiles_around, value = _at_places(np.sort(window), places - self._before[lowest])
        thresholds = np.array(quantiles_around, np.float32)

        blocks = min(drops, _MOST_BLOCKS)
        block = np.arange(drops) % blocks
        cell = thresholds.searchsorted(window) * blocks + block.repeat(inside)
        counts = np.bincount(cell, minlength=(_THRESHOLDS + 1) * blocks).reshape(-1, blocks)
        counts = (counts.cumsum(axis=0) + np.bincount(block, below)).astype(np.uint32)
        counts[-1] = np.bincount(block) * users
        weights, resampled = _resampling_weights(blocks), np.empty(RESAMPLES)
        counting.resample(weights, counts, thresholds.astype(float), level, resampled)
        return Estimate(float(value), resampled)

    def _split(
        self, low: np.float32, high: np.float32, count: int
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float32]]:
        """Return each drop's count below and within a range, and the ``count`` values within."""
        below, inside = np.empty((2, len(self.values)), np.intp)
        window = np.empty(count + 1, np.float32)
        counting.split(self.values, low, high, below, inside, window)
        return below, inside, window[:-1]


@lru_cache(maxsize=4)
def _resampling_weights(blocks: int) -> NDArray[np.uint8]:
    """Return how often each resample draws each block of drops, as (resamples, blocks)."""
    picks = np.random.default_rng(blocks).integers(blocks, size=(RESAMPLES, blocks))
    picks += blocks * np.arange(RESAMPLES)[:, None]
    counts = np.bincount(picks.ravel(), minlength=picks.size)
    return counts.reshape(picks.shape).astype(np.uint8)
