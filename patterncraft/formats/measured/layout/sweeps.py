"""What a column's numbers look like: a sweep of angles, the steps of a grid, or a phase."""

import numpy as np

from patterncraft.units import FloatArray

WIDEST_DEG = 1080.0
WIDEST_RAD = 7.0
MOSTLY = 0.9

_NARROWEST_GUESS_DEG = 45.0
_SAMPLE_ROWS = 2000


def is_swept(values: FloatArray) -> bool:
    """Whether numbers could be the angles of a sweep: in order, or evenly spaced when sorted."""
    values = values[np.isfinite(values)]
    distinct = np.unique(values)
    if distinct.size < 3 or np.abs(distinct).max() > WIDEST_DEG:
        return False
    steps, gaps = np.diff(values), np.diff(distinct)
    steps = steps[steps != 0]
    is_regular_grid = np.isclose(gaps, np.median(gaps), rtol=0.05).mean() > 0.9
    is_ordered = max((steps > 0).mean(), (steps < 0).mean()) >= 0.9
    return bool(is_ordered or (is_regular_grid and is_wide(distinct)))


def is_wide(values: FloatArray) -> bool:
    """Whether numbers span what angles would, and not a band of frequencies."""
    lowest, highest = np.nanmin(values), np.nanmax(values)
    if not (lowest >= -WIDEST_DEG and highest <= WIDEST_DEG):
        return False
    if max(-lowest, highest) <= WIDEST_RAD:
        return bool(lowest <= 0.2 and highest - lowest >= 1.5 and (values % 1 > 0).any())
    is_near_zero = (
        lowest <= 15 or highest <= 360 or (lowest <= 360 and 330 <= highest - lowest <= 360)
    )
    return bool(highest - lowest >= _NARROWEST_GUESS_DEG and is_near_zero)


def is_even(values: FloatArray) -> bool:
    """Whether numbers mostly go on in equal steps, as those of a positioner or a clock do."""
    steps = np.diff(values[np.isfinite(values)])
    steps = np.abs(steps[steps != 0])
    return bool(steps.size >= 2 and np.isclose(steps, np.median(steps), rtol=0.3).mean() > MOSTLY)


def is_regular(values: FloatArray, angle: FloatArray) -> bool:
    return np.unique(values).size == 1 or is_swept(values) or is_stepped(values, angle)


def is_stepped(values: FloatArray, angle: FloatArray) -> bool:
    """Whether a column and the angles make a grid: each of its values recurs at every angle."""
    counts = np.unique(values).size, np.unique(angle).size
    cells = counts[0] * counts[1]
    if min(counts) < 2 or cells > 1.1 * values.size:
        return False
    return bool(np.unique(values + 1j * angle).size >= 0.9 * cells)


def go_together(first: FloatArray, second: FloatArray) -> bool:
    """Whether two columns change together, as two readings of one angle do and a grid's do not."""
    first, second = first[:_SAMPLE_ROWS], second[:_SAMPLE_ROWS]
    known = ~np.isnan(first + second)
    pairs = np.unique(first[known] + 1j * second[known]).size
    return (
        pairs > 2 and min(np.unique(each[known]).size for each in (first, second)) > MOSTLY * pairs
    )


def is_another_sweep(values: FloatArray, angle: FloatArray) -> bool:
    """Whether a column spans half a turn, or goes on in the angles' steps, as printed tables do."""
    step = angle[1] - angle[0]
    goes_on = step != 0 and values[1] - values[0] == step and (values[0] - angle[0]) / step > 3
    return bool(goes_on or np.nanmax(values) - np.nanmin(values) >= 170)


def is_phase(values: FloatArray) -> bool:
    return bool(-180.1 <= np.nanmin(values) < -90 and 90 < np.nanmax(values) <= 180.1)
