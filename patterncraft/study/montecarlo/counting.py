"""The loops of `statistics`, compiled so that they leave the GIL to other threads."""

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.jit import compiled, subroutine
from patterncraft.units import FloatArray

BIN_SHIFT = 16
INFINITE_BIN = int(np.float32(np.inf).view(np.uint32)) >> BIN_SHIFT
"""The bin of infinity, which also takes NaN and all that is negative."""

Counts = NDArray[np.uint32]


@compiled
def count_in_bins(bits: NDArray[np.uint32], counts: NDArray[np.intp]) -> None:
    """Count float32 numbers, given as their bits, by the leading ones."""
    for at in range(len(bits)):
        own = bits[at] >> BIN_SHIFT
        counts[np.uintp(own if own < INFINITE_BIN else INFINITE_BIN)] += 1


@compiled
def split(
    values: NDArray[np.float32],
    low: np.float32,
    high: np.float32,
    below: NDArray[np.intp],
    inside: NDArray[np.intp],
    window: NDArray[np.float32],
) -> None:
    """Count each row's values below ``low``, and those from there to below ``high``.

    The latter are copied to ``window``, row after row. It needs room for one more than they are.
    """
    found = np.uintp(0)
    for row in range(len(values)):
        under_low = under_high = np.uint32(0)
        for at in range(values.shape[1]):
            under_low = np.uint32(under_low + (values[row, at] < low))
            under_high = np.uint32(under_high + (values[row, at] < high))
        below[row], inside[row] = under_low, under_high - under_low
        for at in range(values.shape[1] if inside[row] else 0):
            window[found] = value = values[row, at]
            found += np.uintp((value >= low) & (value < high))


@compiled
def resample(
    weights: NDArray[np.uint8],
    counts: Counts,
    thresholds: FloatArray,
    level: float,
    out: FloatArray,
) -> None:
    """Fill in each resample's quantile, interpolated between the two thresholds around it.

    ``counts`` holds each block's users up to each threshold, and in a last row all of them.
    """
    for r in range(len(out)):
        wanted = level * _weighted(weights, r, counts, len(thresholds))
        lower, upper, low, high = 0, len(thresholds) - 1, -1.0, -1.0
        while upper - lower > 1:
            middle = (lower + upper) >> 1
            count = _weighted(weights, r, counts, middle)
            if count < wanted:
                lower, low = middle, count
            else:
                upper, high = middle, count
        low = _weighted(weights, r, counts, lower) if low < 0 else low
        high = _weighted(weights, r, counts, upper) if high < 0 else high
        fraction = (
            0.0 if wanted <= low else 1.0 if wanted >= high else (wanted - low) / (high - low)
        )
        out[r] = thresholds[lower] + fraction * (thresholds[upper] - thresholds[lower])


@subroutine
def _weighted(weights: NDArray[np.uint8], resample: int, counts: Counts, row: int) -> float:
    total = np.uint64(0)
    for block in range(counts.shape[1]):
        total += weights[resample, block] * counts[row, block]
    return float(total)
