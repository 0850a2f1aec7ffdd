"""One antenna's figures over its frequencies, ports and tilts, after NGMN's BASTA recommendation.

BASTA also prescribes which frequencies and tilts to measure. These statistics take the patterns
that they are given, so they follow it without being compliant with it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from patterncraft.antenna.analysis.metrics import PatternMetrics, StatisticKind

_TOLERANCE_PERCENTILES = (6.7, 93.3)  # 1.5 standard deviations of a normal distribution
_LIMIT_PERCENTILES = {"lower_limit": 16.0, "upper_limit": 84.0}  # and one standard deviation


@dataclass(frozen=True)
class Statistic:
    """One figure over several patterns, in that figure's unit."""

    kind: StatisticKind
    value: float
    """The mean, or the limit that 84% of the patterns keep."""
    tolerance: float | None
    """For a mean, its average distance to the 6.7th and the 93.3rd percentile."""
    count: int
    """How many of the patterns have this figure."""
    least: float
    greatest: float


def basta_statistics(rows: Sequence[Mapping[str, Any]]) -> dict[str, Statistic]:
    """Return a statistic for each metric that at least two of these results of inspection have.

    Figures in dB are averaged in dB, and percentiles are interpolated linearly between samples.
    The tilt and the peak's azimuth have none, since they are settings rather than qualities.
    """
    statistics = {}
    for metric in fields(PatternMetrics):
        kind = metric.metadata["statistic"]
        values = [float(row[metric.name]) for row in rows if row.get(metric.name) is not None]
        if kind is None or len(values) < 2:
            continue
        if kind == "tolerance":
            value = float(np.mean(values))
            tolerance = float(np.abs(np.percentile(values, _TOLERANCE_PERCENTILES) - value).mean())
        else:
            value, tolerance = float(np.percentile(values, _LIMIT_PERCENTILES[kind])), None
        extremes = min(values), max(values)
        statistics[metric.name] = Statistic(kind, value, tolerance, len(values), *extremes)
    return statistics
