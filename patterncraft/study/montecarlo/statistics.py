"""Percentiles of pooled user rates, with intervals from resampling whole drops.

Users in a drop share their interferers and their power control, so a drop is the unit that is
resampled. Every design is resampled with the same weights, which makes differences paired.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.units import FloatArray

LIKELY_LEVEL = 0.05
RESAMPLES = 1000
RESOLUTION = 1e-3
"""The relative accuracy of the compiled path. A smaller difference is a tie however steady."""

_MOST_BLOCKS = 500
_THRESHOLDS = 21
_WINDOW_SIGMAS = 4.5
_BIN_SHIFT = 16
_INFINITE_BIN = int(np.float32(np.inf).view(np.uint32)) >> _BIN_SHIFT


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
        self.values = values
        bins = (values.view(np.uint32) >> _BIN_SHIFT).ravel()
        self._first_bin = int(bins.min())
        if bins.max() >= _INFINITE_BIN:
            raise FloatingPointError("A simulated value is negative or not finite.")
        self._up_to = np.bincount(bins - self._first_bin).cumsum()

    def _bin_of(self, places: ArrayLike) -> NDArray[np.intp]:
        return np.asarray(self._up_to.searchsorted(places, "right"))

    def _edge(self, bins: NDArray[np.intp]) -> NDArray[np.float32]:
        return np.asarray((bins + self._first_bin) << _BIN_SHIFT, np.uint32).view(np.float32)

    def curve(self, levels: ArrayLike) -> FloatArray:
        """Return quantiles that are right to within a bin, and so good enough to draw."""
        places = np.asarray(levels, dtype=float) * (self.values.size - 1)
        low, high = self._roughly_at(np.floor(places)), self._roughly_at(np.ceil(places))
        return low + places % 1 * (high - low)

    def _roughly_at(self, places: FloatArray) -> FloatArray:
        bins = self._bin_of(places)
        before = np.where(bins > 0, self._up_to[bins - 1], 0)
        inside = (places - before + 0.5) / (self._up_to[bins] - before)
        low, high = self._edge(bins).astype(float), self._edge(bins + 1)
        return np.where(low > 0, low + inside * (high - low), 0.0)

    def estimate(self, level: float) -> Estimate:
        """Return the exact quantile, and its resamples.

        Every drop's users are counted below a series of thresholds around the quantile. A
        resample's distribution function is a weighted sum of those counts, and its quantile is
        read off between two thresholds.
        """
        values, (drops, users) = self.values, self.values.shape
        shares = _count_in_rows(values <= np.float32(self.curve(level))) / users
        sigma = max(shares.std(ddof=1) / np.sqrt(drops), np.sqrt(level * (1 - level) / values.size))
        levels = np.linspace(-_WINDOW_SIGMAS, _WINDOW_SIGMAS, _THRESHOLDS) * sigma + level
        places = np.r_[levels.clip(0, 1), level] * (values.size - 1)

        lowest, highest = self._bin_of([np.floor(places[0]), np.ceil(places[-2])])
        is_below = values < self._edge(lowest)
        inside = np.flatnonzero((values < self._edge(highest + 1)) ^ is_below)
        below, window = _count_in_rows(is_below), values.ravel()[inside]
        *quantiles_around, value = _at_places(np.sort(window), places - below.sum())
        thresholds = np.array(quantiles_around, np.float32)

        blocks = min(drops, _MOST_BLOCKS)
        block = np.arange(drops) % blocks
        cell = block[inside // users] * (_THRESHOLDS + 1) + thresholds.searchsorted(window)
        counts = np.bincount(cell, minlength=blocks * (_THRESHOLDS + 1)).reshape(blocks, -1)
        counts = counts.cumsum(axis=1) + np.bincount(block, below)[:, None]
        counts[:, -1] = np.bincount(block) * users
        return Estimate(float(value), _resample(counts, thresholds.astype(float), level))


def _count_in_rows(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    return np.bitwise_count(np.packbits(flags, axis=1)).sum(axis=1, dtype=np.intp)


def _resample(counts: FloatArray, thresholds: FloatArray, level: float) -> FloatArray:
    """Return each resample's quantile. A block counts its users up to each threshold, then all."""
    # Whole numbers add exactly, in whatever order the product takes them, up to 2**24 in float32.
    exact = np.float32 if counts[:, -1].max() * len(counts) < 2**24 else np.float64
    totals = (_resampling_weights(len(counts)) @ counts.astype(exact)).astype(float)
    below, wanted = totals[:, :-1], level * totals[:, -1]
    upper = np.count_nonzero(below < wanted[:, None], axis=1).clip(1, len(thresholds) - 1)
    low, high = below[np.arange(RESAMPLES), [upper - 1, upper]]
    fraction = ((wanted - low) / np.maximum(high - low, 1e-9)).clip(0, 1)
    return thresholds[upper - 1] + fraction * (thresholds[upper] - thresholds[upper - 1])


@lru_cache(maxsize=4)
def _resampling_weights(blocks: int) -> NDArray[np.float32]:
    """Return how often each resample draws each block of drops, as (resamples, blocks)."""
    picks = np.random.default_rng(blocks).integers(blocks, size=(RESAMPLES, blocks))
    picks += blocks * np.arange(RESAMPLES)[:, None]
    counts = np.bincount(picks.ravel(), minlength=picks.size)
    return counts.reshape(picks.shape).astype(np.float32)
