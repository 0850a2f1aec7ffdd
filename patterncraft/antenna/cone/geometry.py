"""A cone reflector's dimensions, and which of them can be built and solved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from patterncraft.antenna.cone.band import band_frequencies_mhz, band_range_mhz
from patterncraft.antenna.cone.dipole import Dipole
from patterncraft.antenna.cone.far_field import FarField, dipole_fed_field, point_fed_field
from patterncraft.antenna.cone.mesh import Mesh, Point, distance_to_piece, graded_mesh
from patterncraft.errors import PatterncraftError, require_number, suggest
from patterncraft.units import SPEED_OF_LIGHT_M_S, FloatArray

STEEPEST_TAPER_DEG = 80.0
LARGEST_WAVELENGTHS = 10.0
_SMALLEST_GROUND_WAVELENGTHS = 0.05
_LEAST_CLEARANCE_WAVELENGTHS = 0.005
_NEGLIGIBLE_WAVELENGTHS = 1e-4
_LIMITS: dict[str, dict[str, float]] = {
    "height_mm": {"at_least": 0},
    "taper_deg": {"at_least": -STEEPEST_TAPER_DEG, "at_most": STEEPEST_TAPER_DEG},
    "frequency_mhz": {"above": 0},
    "base_radius_mm": {"above": 0},
    "ground_radius_mm": {"above": 0},
    "feed_height_mm": {"above": 0},
    "vertical_ratio": {"at_least": -100, "at_most": 100},
    "dipole_length_mm": {"above": 0},
    "wire_radius_mm": {"above": 0},
    "port_ohm": {"at_least": 1, "at_most": 10_000},
}

DIPOLE_DEFAULT_WAVELENGTHS = {
    "height_mm": 0.2,
    "base_radius_mm": 0.4,
    "feed_height_mm": 0.15,
    "dipole_length_mm": 0.433,
    "wire_radius_mm": 0.005,
}
"""With a dipole feed, the lengths that are not given. They make a cup that matches 50 ohm."""
DIPOLE_PARAMETERS = ("dipole_length_mm", "wire_radius_mm", "port_ohm")
_FEEDS = ("point", "dipole")
_PORT_OHM = 50.0
# The range within which the wire is thin, and its modes converge.
_DIPOLE_WAVELENGTHS = (0.05, 1.5)
_WIRE_WAVELENGTHS = (1e-4, 0.02)
_LEAST_LENGTH_IN_RADII = 20.0
_LEAST_CLEARANCE_IN_RADII = 3.0
_LEAST_CLEARANCE_IN_LENGTHS = 0.03
_POINTS_ON_ARM = 9


class _Default(float):
    """A default that can be told from the same number given, since it holds for a point feed."""


@dataclass(frozen=True, kw_only=True, eq=False)
class ConeGeometry:
    """A ground disc, a conical wall that stands on it, and a feed on their axis."""

    height_mm: float = _Default(30.0)
    taper_deg: float = 20.0
    frequency_mhz: float = _Default(9920.0)
    base_radius_mm: float = _Default(9.3)
    ground_radius_mm: float = _Default(31.4)
    feed_height_mm: float = _Default(3.0)
    vertical_ratio: float = _Default(0.76)
    feed: str = "point"
    dipole_length_mm: float | None = None
    wire_radius_mm: float | None = None
    port_ohm: float | None = None
    band_mhz: str | Sequence[float] | None = None

    def __post_init__(self) -> None:
        values = vars(self)
        values["feed"] = str(self.feed).lower()
        if self.feed not in _FEEDS:
            raise PatterncraftError(f"There is no feed '{self.feed}'. {suggest(self.feed, _FEEDS)}")
        left_out = [name for name, x in values.items() if x is None or isinstance(x, _Default)]
        for name, limit in _LIMITS.items():
            if values[name] is not None:
                values[name] = require_number(name, values[name], **limit)
        if self.band_mhz is not None:
            self._settle_band(self.band_mhz, is_frequency_given="frequency_mhz" not in left_out)
        if self.has_dipole:
            self._settle_dipole(left_out)
        elif given := [name for name in DIPOLE_PARAMETERS if name not in left_out]:
            raise PatterncraftError(f"{given[0]} belongs to a wire feed. Add feed=dipole.")
        values["_left_out"] = tuple(left_out)
        self._check_size()
        self._check_feed()
        if self.has_wall:
            self._check_wall()
        if self.has_dipole:
            self._check_dipole()

    @property
    def has_dipole(self) -> bool:
        return self.feed == "dipole"

    @property
    def frequencies_mhz(self) -> tuple[float, ...]:
        """The band's frequencies, or without a band the only one."""
        return band_frequencies_mhz(self.band_mhz) if self.band_mhz else (self.frequency_mhz,)

    @property
    def centre_mhz(self) -> float:
        return (self.frequencies_mhz[0] + self.frequencies_mhz[-1]) / 2

    @property
    def dipole_mm(self) -> Dipole:
        """The wire. A point feed has no length and no radius."""
        return Dipole(self.dipole_length_mm or 0.0, self.wire_radius_mm or 0.0, self.feed_height_mm)

    @property
    def diameter_mm(self) -> float:
        """The overall width, without the sheet's thickness."""
        rim_mm = self.rim_radius_mm if self.has_wall else 0.0
        return max(2 * self.ground_radius_mm, 2 * rim_mm, self.dipole_mm.length)

    @property
    def depth_mm(self) -> float:
        """From the disc to the rim or the feed, whichever stands out farther."""
        return max(self.height_mm, self.feed_height_mm + self.dipole_mm.radius)

    @property
    def wavelength_mm(self) -> float:
        return SPEED_OF_LIGHT_M_S / self.frequency_mhz / 1e3

    @property
    def rim_radius_mm(self) -> float:
        """The radius of the wall's upper edge."""
        return self.base_radius_mm + self.height_mm * math.tan(math.radians(self.taper_deg))

    @property
    def has_wall(self) -> bool:
        return self.height_mm > _NEGLIGIBLE_WAVELENGTHS * self.wavelength_mm

    @property
    def feed_clearance_mm(self) -> float:
        """How near the feed comes to the disc or the wall."""
        return min(self.feed_height_mm, self._wall_clearance_mm() if self.has_wall else math.inf)

    def solve(self, density: float) -> FarField:
        """Return the fields, from a mesh of at least ``density`` segments a wavelength."""
        dipole = Dipole(*(size_mm / self.wavelength_mm for size_mm in self.dipole_mm))
        if self.has_dipole:
            return dipole_fed_field(self.mesh(density), dipole, density)
        return point_fed_field(self.mesh(density), dipole.height, self.vertical_ratio)

    def outline_mm(self) -> list[FloatArray]:
        """Return the metal's cross-section, as (n, 2) polylines of (radius, height)."""
        ground = np.array([(0.0, 0.0), (self.ground_radius_mm, 0.0)])
        return [ground, np.array(self._wall_mm)] if self.has_wall else [ground]

    def mesh(self, density: float) -> Mesh:
        """Return the outline in wavelengths, with at least ``density`` segments to each."""
        centre, foot, edge = (0.0, 0.0), self._wall_mm[0], (self.ground_radius_mm, 0.0)
        pieces = [(centre, foot), self._wall_mm] if self.has_wall else [(centre, edge)]
        if self.has_wall and edge[0] - foot[0] > _NEGLIGIBLE_WAVELENGTHS * self.wavelength_mm:
            pieces.append((foot, edge))

        def scaled(point: Point) -> Point:
            return point[0] / self.wavelength_mm, point[1] / self.wavelength_mm

        feed = [scaled(point) for point in self._feed_points_mm]
        return graded_mesh([(scaled(start), scaled(end)) for start, end in pieces], feed, density)

    @property
    def _wall_mm(self) -> tuple[Point, Point]:
        return (self.base_radius_mm, 0.0), (self.rim_radius_mm, self.height_mm)

    @property
    def _feed_points_mm(self) -> list[Point]:
        count = _POINTS_ON_ARM if self.has_dipole else 1
        radii_mm = np.linspace(0.0, self.dipole_mm.length / 2, count).tolist()
        return [(radius_mm, self.feed_height_mm) for radius_mm in radii_mm]

    def _settle_band(self, band_mhz: str | Sequence[float], *, is_frequency_given: bool) -> None:
        start, stop, step = band_range_mhz(band_mhz)
        vars(self)["band_mhz"] = f"{start:.12g}:{stop:.12g}:{step:.12g}"
        if not is_frequency_given:
            vars(self)["frequency_mhz"] = self.centre_mhz
        if not self.frequencies_mhz[0] <= self.frequency_mhz <= self.frequencies_mhz[-1]:
            raise PatterncraftError(
                f"frequency_mhz={self.frequency_mhz:g} lies outside band_mhz={self.band_mhz}. "
                "Remove one of them."
            )

    def _settle_dipole(self, left_out: Sequence[str]) -> None:
        """Scale the lengths that are not given to the middle of the band, with no flange."""
        if "vertical_ratio" not in left_out and self.vertical_ratio:
            raise PatterncraftError(
                "vertical_ratio belongs to the point feed, and a wire dipole has no part along the "
                "axis. Remove it, or remove feed=dipole."
            )
        wavelength_mm = SPEED_OF_LIGHT_M_S / self.centre_mhz / 1e3
        defaults = {
            name: float(f"{size * wavelength_mm:.4g}")
            for name, size in DIPOLE_DEFAULT_WAVELENGTHS.items()
        }
        if "ground_radius_mm" not in left_out:
            defaults["base_radius_mm"] = min(defaults["base_radius_mm"], self.ground_radius_mm)
        defaults |= {"vertical_ratio": 0.0, "port_ohm": _PORT_OHM}
        vars(self).update({name: value for name, value in defaults.items() if name in left_out})
        if "ground_radius_mm" in left_out:
            vars(self)["ground_radius_mm"] = self.base_radius_mm

    def _check_size(self) -> None:
        def refuse(what: str, size_mm: float, limit: str) -> PatterncraftError:
            return PatterncraftError(
                f"The cone's {what} of {size_mm:.4g} mm is {size_mm / self.wavelength_mm:.3g} "
                f"wavelengths at {self.frequency_mhz:g} MHz, and the solver takes {limit}. Check "
                "that lengths are in mm and the frequency in MHz. Default lengths follow the "
                "frequency only with feed=dipole."
            )

        sizes_mm = {"ground radius": self.ground_radius_mm, "feed height": self.feed_height_mm}
        if self.has_wall:
            sizes_mm |= {"wall length": math.dist(*self._wall_mm), "rim radius": self.rim_radius_mm}
        for what, size_mm in sizes_mm.items():
            if size_mm > LARGEST_WAVELENGTHS * self.wavelength_mm:
                raise refuse(what, size_mm, f"at most {LARGEST_WAVELENGTHS:g}")
        if self.ground_radius_mm < _SMALLEST_GROUND_WAVELENGTHS * self.wavelength_mm:
            limit = f"at least {_SMALLEST_GROUND_WAVELENGTHS:g}"
            raise refuse("ground radius", self.ground_radius_mm, limit)

    def _check_feed(self) -> None:
        least_mm = _LEAST_CLEARANCE_WAVELENGTHS * self.wavelength_mm
        if self.feed_height_mm < least_mm:
            raise PatterncraftError(
                f"The cone's feed is all but on the ground. At {self.frequency_mhz:g} MHz, "
                f"feed_height_mm must be at least {least_mm:.3g}, not {self.feed_height_mm:g}."
            )

    def _check_wall(self) -> None:
        least_mm = _LEAST_CLEARANCE_WAVELENGTHS * self.wavelength_mm
        if self.base_radius_mm > self.ground_radius_mm:
            raise PatterncraftError(
                f"The cone's wall does not stand on its ground disc: base_radius_mm "
                f"({self.base_radius_mm:g}) must be at most ground_radius_mm "
                f"({self.ground_radius_mm:g})."
            )
        # The feed is on the axis, so this keeps the wall off the feed too.
        if min(self.base_radius_mm, self.rim_radius_mm) < least_mm:
            raise PatterncraftError(
                f"The cone's wall closes on the axis: its radius runs from {self.base_radius_mm:g} "
                f"to {self.rim_radius_mm:.3g} mm and must stay above {least_mm:.3g} mm. Raise "
                "taper_deg or base_radius_mm, or lower height_mm."
            )

    def _check_dipole(self) -> None:
        length_mm, radius_mm, height_mm = self.dipole_mm
        for name, (least, most) in (
            ("dipole_length_mm", _DIPOLE_WAVELENGTHS),
            ("wire_radius_mm", _WIRE_WAVELENGTHS),
        ):
            if not least <= getattr(self, name) / self.wavelength_mm <= most:
                raise PatterncraftError(
                    f"At {self.frequency_mhz:g} MHz the solver takes {name} from "
                    f"{least * self.wavelength_mm:.3g} to {most * self.wavelength_mm:.4g} "
                    f"({least:g} to {most:g} wavelengths), not {getattr(self, name):g}."
                )
        if length_mm < _LEAST_LENGTH_IN_RADII * radius_mm:
            raise PatterncraftError(
                f"The dipole is too thick to be solved as a wire: at {length_mm:g} mm long, "
                f"wire_radius_mm must be at most {length_mm / _LEAST_LENGTH_IN_RADII:.3g}."
            )
        least_mm = max(
            _LEAST_CLEARANCE_IN_RADII * radius_mm, _LEAST_CLEARANCE_IN_LENGTHS * length_mm
        )
        if height_mm < least_mm:
            raise PatterncraftError(
                f"The dipole is too near the disc: feed_height_mm must be at least {least_mm:.3g} "
                f"for this wire, not {height_mm:g}."
            )
        if self.has_wall and self._wall_clearance_mm() < least_mm:
            raise PatterncraftError(
                f"The dipole, {length_mm:g} mm long, touches the wall or comes within "
                f"{least_mm:.3g} mm of it. Shorten dipole_length_mm, or raise base_radius_mm or "
                "taper_deg."
            )

    def _wall_clearance_mm(self) -> float:
        tip = self._feed_points_mm[-1]
        wall_radius_mm = self.base_radius_mm + tip[1] * math.tan(math.radians(self.taper_deg))
        if tip[1] <= self.height_mm and wall_radius_mm <= tip[0]:
            return 0.0
        by_ends = [math.dist(end, (min(end[0], tip[0]), tip[1])) for end in self._wall_mm]
        return min(distance_to_piece(tip, *self._wall_mm), *by_ends)
