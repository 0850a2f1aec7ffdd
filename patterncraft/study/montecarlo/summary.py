"""What is kept of one design's simulated users once their rates are let go."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from patterncraft.study.montecarlo.batch import BatchResult
from patterncraft.study.montecarlo.statistics import LIKELY_LEVEL, Distribution, Estimate
from patterncraft.units import FloatArray, to_db

CURVE_PERCENTILES = np.r_[0.1, 0.25, np.arange(0.5, 10, 0.5), np.arange(10, 100), 99.5, 99.9]


class Summary(NamedTuple):
    """Plain arrays, so that a summary can be set aside on disk."""

    likely_mbps: FloatArray  # the estimate, then its resamples
    median_mbps: FloatArray
    rate_curve_mbps: FloatArray  # at CURVE_PERCENTILES
    signal_curve_db: FloatArray
    coherent_curve_db: FloatArray
    sinr_curve_db: FloatArray
    worst_share: FloatArray  # (rows from the south, columns from the west); NaN with no users
    unserved_share: FloatArray
    gap: FloatArray
    fallbacks: FloatArray

    @property
    def likely(self) -> Estimate:
        return Estimate(float(self.likely_mbps[0]), self.likely_mbps[1:])

    @property
    def median(self) -> Estimate:
        return Estimate(float(self.median_mbps[0]), self.median_mbps[1:])


def summarise(batches: Sequence[BatchResult], case: int) -> Summary:
    """Reduce one case of a job's batches, which are in the order of their drops."""
    rate_mbps = np.concatenate([batch.rate_mbps[case] for batch in batches])
    rates, levels = Distribution(rate_mbps), CURVE_PERCENTILES / 100
    likely, median = rates.estimate(LIKELY_LEVEL), rates.estimate(0.5)
    curve_mbps = rates.curve(levels)
    for level, exact in ((LIKELY_LEVEL, likely), (0.5, median)):  # so that it meets the table
        curve_mbps[levels <= level] = curve_mbps[levels <= level].clip(max=exact.value)
        curve_mbps[levels >= level] = curve_mbps[levels >= level].clip(min=exact.value)
    signal_db, coherent_db, sinr_db = (
        to_db(Distribution(np.concatenate([b.powers[case, term] for b in batches])).curve(levels))
        for term in range(3)
    )

    square = np.concatenate([batch.square[case] for batch in batches]).ravel()
    everyone = np.sum([batch.population[case] for batch in batches], axis=0)
    is_worst = np.flatnonzero(rate_mbps <= np.float32(likely.value))
    worst = np.bincount(square[is_worst], minlength=everyone.size).reshape(everyone.shape)
    worst_share = np.where(everyone > 0, worst / np.maximum(everyone, 1), np.nan)
    return Summary(
        likely_mbps=np.r_[likely.value, likely.resampled],
        median_mbps=np.r_[median.value, median.resampled],
        rate_curve_mbps=curve_mbps,
        signal_curve_db=signal_db,
        coherent_curve_db=coherent_db,
        sinr_curve_db=sinr_db,
        worst_share=worst_share,
        unserved_share=np.asarray(np.count_nonzero(rate_mbps == 0) / rate_mbps.size),
        gap=np.max([batch.gap[case] for batch in batches]),
        fallbacks=np.sum([batch.fallbacks[case] for batch in batches], dtype=float),
    )
