"""Published figures, matched with the rows that they should be compared with."""

from collections.abc import Sequence

import numpy as np

from patterncraft.study.config.definition import PublishedValue
from patterncraft.study.montecarlo.summary import CURVE_PERCENTILES
from patterncraft.study.results.record import Comparison, Coverage, Row

_SELECTORS = {"design", "scenario", "setting", "precoder", "power", "pilot_reuse"}
_INTERVAL_OF = {
    "likely_rate_mbps": "likely_rate_ci_mbps",
    "median_rate_mbps": "median_rate_ci_mbps",
    "gain_over_omni": "gain_over_omni_ci",
}


def compare(
    figure: PublishedValue, rows: Sequence[Row], coverage: Sequence[Coverage]
) -> Comparison:
    """Set one figure beside ours. Ours is None unless the figure singles out one value."""
    wanted = figure.model_dump(include=_SELECTORS, exclude_none=True)
    is_rate = figure.quantity in _INTERVAL_OF
    candidates: Sequence[Row | Coverage] = rows if is_rate else coverage
    matches = [
        candidate
        for candidate in candidates
        if all(str(getattr(candidate, k, "")).lower() == str(v).lower() for k, v in wanted.items())
    ]
    ours = interval = ratio = None
    if matches and all(_same(match, matches[0], figure.quantity) for match in matches):
        found = getattr(matches[0], figure.quantity)
        if is_rate:
            ours, interval = found, getattr(matches[0], _INTERVAL_OF[figure.quantity])
            ratio = ours / figure.value if ours is not None and figure.value else None
        elif figure.percentile is not None:
            ours = float(np.interp(figure.percentile, CURVE_PERCENTILES, found))
    words = [f"reuse {value}" if key == "pilot_reuse" else value for key, value in wanted.items()]
    if figure.percentile is not None:
        words.append(f"percentile {figure.percentile:g}")
    return Comparison(
        label=", ".join(words),
        quantity=figure.quantity,
        published=figure.value,
        published_range=figure.range,
        ours=ours,
        ours_ci=interval,
        ratio=ratio,
    )


def _same(one: Row | Coverage, other: Row | Coverage, quantity: str) -> bool:
    return bool(getattr(one, quantity) == getattr(other, quantity))
