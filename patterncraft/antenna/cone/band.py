"""The frequencies that ``band_mhz=START:STOP:STEP`` stands for."""

import math
from collections.abc import Sequence

from patterncraft.errors import PatterncraftError

MOST_FREQUENCIES = 201
_ROUNDING = 1e-6  # of a step


def band_frequencies_mhz(band_mhz: str | Sequence[float]) -> tuple[float, ...]:
    """Return a band's frequencies. Its upper edge is one of them, even if no step lands there."""
    start, stop, step = band_range_mhz(band_mhz)
    steps = (stop - start) / step - _ROUNDING
    if steps > MOST_FREQUENCIES - 1:
        raise PatterncraftError(
            f"band_mhz={start:g}:{stop:g}:{step:g} holds more than {MOST_FREQUENCIES} frequencies. "
            "Its third number is the step in MHz: make it larger."
        )
    return (*(round(start + n * step, 9) for n in range(max(math.ceil(steps), 1))), stop)


def band_range_mhz(band_mhz: str | Sequence[float]) -> tuple[float, float, float]:
    """Return a band's start, stop and step, from text or from three numbers."""
    try:
        start, stop, step = map(
            float, band_mhz.split(":") if isinstance(band_mhz, str) else band_mhz
        )
    except (TypeError, ValueError):
        start = stop = step = math.nan
    if not (0 < start < stop < math.inf and 0 < step < math.inf):
        raise PatterncraftError(
            "Give band_mhz as START:STOP:STEP in MHz, rising and with points as decimal marks, "
            f"such as 1710:2170:115, not {band_mhz!r}."
        )
    return start, stop, step
