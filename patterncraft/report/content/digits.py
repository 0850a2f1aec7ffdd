"""Rounding for reading. An estimate gets only as many digits as its interval supports."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from patterncraft.study.results.record import Interval

_FEWEST_DIGITS, _USUAL_DIGITS, _MOST_DIGITS = 2, 3, 4
_LEAST_WRITTEN_OUT = 1e-4
LARGEST_AS_PERCENT = 10.0
TIMES = "\N{MULTIPLICATION SIGN}"


class Rounded(NamedTuple):
    """An estimate and its 95% interval as text. It prints as ``1.38 (1.33 to 1.43)``."""

    value: str
    interval: str

    def __str__(self) -> str:
        return f"{self.value} ({self.interval})" if self.interval else self.value


def number(value: float | None, form: str = ".4g") -> str:
    return "" if value is None else format(value, form)


def percent(share: float) -> str:
    """Return a share that has no interval as a percentage of about two digits."""
    return format(share, ".1%" if 0 < share < 0.1 else ".0%")


def estimate(
    value: float | None,
    bounds: Interval | None = None,
    *,
    sign: str = "",
    unit: str = "",
    most_decimals: float = math.inf,
) -> Rounded:
    """Round a value and its interval to the first digit of the interval's half-width.

    A half-width that starts with 1 or 2 keeps a second digit, as is usual for uncertainties.
    ``sign="+"`` marks positive numbers, and ``unit`` follows each.
    """
    if value is None:
        return Rounded("", "")
    decimals = int(min(_supported_decimals(value, bounds), most_decimals))

    def text(each: float) -> str:
        return _text(each, decimals, _FEWEST_DIGITS, sign) + unit

    return Rounded(text(value), " to ".join(map(text, bounds or ())))


def column(estimates: Sequence[tuple[float, Interval]]) -> list[Rounded]:
    """Round the estimates of a table's column, none more finely than the typical one."""
    typical = statistics.median_low(_supported_decimals(*each) for each in estimates)
    return [estimate(*each, most_decimals=typical) for each in estimates]


def times(ratio: float | None, bounds: Interval | None = None) -> Rounded:
    """Return a ratio as a multiple, with the sign for "times"."""
    return estimate(ratio, bounds, unit=TIMES)


def change(ratio: float | None, bounds: Interval | None = None) -> Rounded:
    """Return a ratio as a change in percent, such as +12%, or as a multiple if it is large."""
    if ratio is None or ratio > LARGEST_AS_PERCENT:
        return times(ratio, bounds)
    value, *ends = (round(100 * each - 100, 2) for each in (ratio, *(bounds or ())))
    decimals = min(_supported_decimals(value, (ends[0], ends[1]) if ends else None), 1)
    texts = [_text(each, decimals, 1, "+") + "%" for each in (value, *ends)]
    return Rounded(texts[0], " to ".join(texts[1:]))


def margin(ratio: float, bounds: Interval) -> str:
    """Return what follows "beats it by": ``12%``, or ``a factor of 25``."""
    text = change(ratio, bounds).value
    return f"a factor of {text[:-1]}" if text.endswith(TIMES) else text.removeprefix("+")


def _text(value: float, decimals: int, fewest_digits: int, sign: str) -> str:
    """Round to so many decimals, or to more if the value would otherwise lose its own digits."""
    if 0 < abs(value) < _LEAST_WRITTEN_OUT:
        return f"{value:{sign}.1e}"
    places = max(decimals, _decimals(value, fewest_digits)) if value else 0
    return f"{round(value, places):{sign}z.{max(places, 0)}f}"


def _supported_decimals(value: float, bounds: Interval | None) -> int:
    if bounds is None or bounds[0] >= bounds[1]:
        return _decimals(value, _USUAL_DIGITS)
    half_width, largest = (bounds[1] - bounds[0]) / 2, max(map(abs, (value, *bounds)))
    return min(_decimals(half_width / 3, 1), _decimals(largest, _MOST_DIGITS))


def _decimals(value: float, digits: int) -> int:
    """Return the decimals that give a value so many significant digits."""
    return digits - 1 - math.floor(math.log10(abs(value))) if value else 0
