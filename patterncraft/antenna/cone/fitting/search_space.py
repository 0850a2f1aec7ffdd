"""Which of a cone's dimensions a fit must find, and the range that it searches for each."""

from collections.abc import Mapping, Sequence

from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.antenna.cone.reflector import FITTED_DIMENSIONS
from patterncraft.errors import PatterncraftError, require_number, suggest
from patterncraft.units import SPEED_OF_LIGHT_M_S, FloatArray

Range = tuple[float, float]

# The ranges searched unless others are given, in wavelengths. The first of these lengths that is
# known sets the range of an unknown frequency.
_WAVELENGTHS = {
    "ground_radius_mm": (0.3, 2.5),
    "base_radius_mm": (0.2, 1.5),
    "height_mm": (0.1, 2.5),
    "feed_height_mm": (0.03, 0.6),
}
_VERTICAL_RATIO = (0.0, 2.0)
_LOWEST_WALL_WAVELENGTHS = 0.005
_MM_MHZ = SPEED_OF_LIGHT_M_S / 1e3


class SearchSpace:
    """The dimensions to fit, as coordinates of the unit cube."""

    def __init__(self, known: Mapping[str, float | Range], tallest_wall_mm: float) -> None:
        self._given = {name: _checked_range(name, value) for name, value in known.items()}
        lengths_mm = self._given | {"height_mm": (tallest_wall_mm, tallest_wall_mm)}
        known_lengths = [name for name in _WAVELENGTHS if lengths_mm.get(name, (0, 0))[0] > 0]
        if not tallest_wall_mm and "base_radius_mm" in known_lengths:
            known_lengths.remove("base_radius_mm")

        self.has_scale = bool(known_lengths) or "frequency_mhz" in known
        """Whether anything given says how large the antenna is."""
        self._band_mhz = (ConeGeometry.frequency_mhz, ConeGeometry.frequency_mhz)
        if known_lengths:
            least, most = _WAVELENGTHS[known_lengths[0]]
            short_mm, long_mm = lengths_mm[known_lengths[0]]
            self._band_mhz = (least * _MM_MHZ / long_mm, most * _MM_MHZ / short_mm)
        elif not self.has_scale:
            self._given["frequency_mhz"] = self._band_mhz
        highest_mhz = self._given.get("frequency_mhz", self._band_mhz)[1]
        if 0 < (wavelengths := tallest_wall_mm * highest_mhz / _MM_MHZ) < _LOWEST_WALL_WAVELENGTHS:
            raise PatterncraftError(
                f"The tallest wall, {tallest_wall_mm:g} mm, is only {wavelengths:.2g} wavelengths "
                f"at {highest_mhz:g} MHz. Check that lengths are in mm and the frequency in MHz."
            )
        fixed = {name for name, (low, high) in self._given.items() if low == high}
        self.names = tuple(name for name in FITTED_DIMENSIONS if name not in fixed)

    def dimensions(self, point: FloatArray | Sequence[float]) -> dict[str, float]:
        """Return every dimension, known or not, at a point of the unit cube."""
        places = dict(zip(self.names, map(float, point), strict=True))
        values: dict[str, float] = {}
        for name in FITTED_DIMENSIONS:
            low, high = self._given.get(name) or self._usual_range(name, values)
            place = places.get(name, 0.0)
            is_linear = name == "vertical_ratio"
            values[name] = low + (high - low) * place if is_linear else low * (high / low) ** place
        return values

    def _usual_range(self, name: str, earlier: Mapping[str, float]) -> Range:
        if name == "frequency_mhz":
            return self._band_mhz
        if name == "vertical_ratio":
            return _VERTICAL_RATIO
        low, high = (size * _MM_MHZ / earlier["frequency_mhz"] for size in _WAVELENGTHS[name])
        # The wall stands on the disc.
        if name == "ground_radius_mm":
            low = max(low, earlier["base_radius_mm"])
            return low, max(high, 2 * low)
        if name == "base_radius_mm" and "ground_radius_mm" in self._given:
            high = min(high, self._given["ground_radius_mm"][1])
            return min(low, high / 2), high
        return low, high


def _checked_range(name: str, value: float | Range) -> Range:
    if name in ("height_mm", "taper_deg"):
        raise PatterncraftError(f"{name} belongs to each prototype: give it with its cut.")
    if name not in FITTED_DIMENSIONS:
        raise PatterncraftError(
            f"A cone has no dimension '{name}'. {suggest(name, FITTED_DIMENSIONS)}"
        )
    ends = value if isinstance(value, tuple | list) and len(value) == 2 else (value, value)
    above = None if name == "vertical_ratio" else 0
    low, high = sorted(require_number(name, end, above=above) for end in ends)
    return low, high
