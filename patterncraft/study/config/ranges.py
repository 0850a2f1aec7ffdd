"""The ranges of a sweep or a search, and a search's limits and tolerances."""

import dataclasses
import itertools
import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from patterncraft.antenna.analysis.metrics import PatternMetrics
from patterncraft.errors import suggest
from patterncraft.schema import EntryError
from patterncraft.study.optimization.successive_halving import SearchSpace

MOST_POINTS = 100_000
MOST_DIMENSIONS = 8
RATE_LIMIT = "median_rate_mbps"
METRIC_LIMITS = tuple(field.name for field in dataclasses.fields(PatternMetrics))
_OTHER_LIMITS = (RATE_LIMIT, "s11_db", "diameter_mm", "depth_mm", "peak_elevation_deg")
TOLERANCE_UNITS = ("mm", "deg")


class Limit(NamedTuple):
    quantity: str
    sign: float  # 1 for a least value, -1 for a greatest
    bound: float

    def shortfall(self, value: float | None) -> float:
        """Return by how much a value misses. One that is unknown misses."""
        return math.inf if value is None else max(0.0, self.sign * (self.bound - value))

    def __str__(self) -> str:
        return f"{self.quantity}{'>=' if self.sign > 0 else '<='}{self.bound:g}"


def sweep_values(sweep: Mapping[str, Any]) -> dict[str, list[float]]:
    """Expand each parameter's ``start:stop:step``, or its list of values."""
    values = {name: _values(name, given) for name, given in sweep.items()}
    if (points := math.prod(map(len, values.values()))) > MOST_POINTS:
        raise EntryError(
            f"This sweep has {points:,} points, and the limit is {MOST_POINTS:,}. Take larger "
            "steps, or use optimize.",
            ("sweep",),
        )
    return values


def grid_points(values: Mapping[str, list[float]]) -> list[dict[str, float]]:
    return [dict(zip(values, point, strict=True)) for point in itertools.product(*values.values())]


def search_space(optimize: Mapping[str, Any]) -> SearchSpace:
    """Read each parameter's ``low:high``, or ``low:high:step`` to allow only those steps."""
    if len(optimize) > MOST_DIMENSIONS:
        raise EntryError(f"At most {MOST_DIMENSIONS} parameters can be optimised.", ("optimize",))
    rows = []
    for name, given in optimize.items():
        numbers = _numbers(given, ":")
        if (
            len(numbers) not in (2, 3)
            or not numbers[0] < numbers[1]
            or min(numbers[2:], default=1) <= 0
        ):
            raise EntryError(
                f"Give {name} as low:high, such as 0:45, or as low:high:step, not '{given}'.",
                ("optimize", name),
            )
        fine = 10.0 ** math.floor(math.log10((numbers[1] - numbers[0]) / 400))
        rows.append([*numbers, fine][:3])
    return SearchSpace(*np.transpose(rows))


def read_limit(text: str, place: int = 0) -> Limit:
    match = re.fullmatch(r"\s*(\w+)\s*(>=?|<=?|≥|≤)(.+)", text)
    bound = _numbers(match[3], ":") if match else []
    if not match or len(bound) != 1:
        raise EntryError(
            f"Write a limit as \"front_to_back_db>=20\", in quotes, not '{text}'.",
            ("limits", place),
        )
    quantities = [*_OTHER_LIMITS, *METRIC_LIMITS]
    if (quantity := match[1].lower()) not in quantities:
        raise EntryError(
            f"Cannot limit '{match[1]}'. {suggest(quantity, quantities)}", ("limits", place)
        )
    if quantity == "s11_db" and bound[0] >= 0:
        raise EntryError(
            'S11 in dB is always negative. For a return loss of 10 dB, write "s11_db<=-10".',
            ("limits", place),
        )
    return Limit(quantity, 1.0 if match[2][0] in ">≥" else -1.0, bound[0])


def read_tolerances(tolerances: Mapping[str, Any]) -> dict[str, float]:
    """Read how far a workshop may miss each dimension, to either side."""
    found = {}
    for name, given in tolerances.items():
        numbers = _numbers(re.sub(r"^\s*(±|\+/?-)", "", str(given)), ":")
        if len(numbers) != 1 or numbers[0] < 0:
            raise EntryError(
                f"Give the tolerance of {name} as one number with a decimal point, such as 0.5 "
                f"for ±0.5, not '{given}'.",
                ("tolerances", name),
            )
        found[name] = numbers[0]
    return found


def _values(name: str, given: Any) -> list[float]:
    is_range = isinstance(given, str) and ":" in given
    numbers = _numbers(given, ":" if is_range else ",")
    # A tuple such as (0, 45, 5) is a range to optimize, so here it is not taken for three values.
    looks_like_range = isinstance(given, tuple) and len(numbers) == 3 and numbers[2] < numbers[1]
    if numbers and not is_range and not looks_like_range:
        return sorted(set(numbers))
    if looks_like_range or len(numbers) != 3 or numbers[2] <= 0 or numbers[1] < numbers[0]:
        raise EntryError(
            f"Give {name} as start:stop:step with decimal points, such as 0:45:1.5, or as a list "
            f"such as 0,15,20, not '{given}'.",
            ("sweep", name),
        )
    start, stop, step = numbers
    steps = (stop - start) / step + 1e-9
    if steps > MOST_POINTS:
        raise EntryError(f"{name} takes over {MOST_POINTS:,} steps. Enlarge them.", ("sweep", name))
    return [round(start + place * step, 10) + 0.0 for place in range(math.floor(steps) + 1)]


def _numbers(given: Any, separator: str) -> list[float]:
    """Return the finite numbers in a text or a sequence; none if anything else is there."""
    try:
        parts = given.split(separator) if isinstance(given, str) else np.atleast_1d(given)
        numbers = [float(part) for part in parts]
    except (TypeError, ValueError):
        return []
    return numbers if all(map(math.isfinite, numbers)) else []
