"""The cone reflector as a radiation pattern."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.cone.far_field import FarField, solve_far_field
from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.antenna.models import model_spec
from patterncraft.antenna.pattern import PatternInfo, RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.units import FloatArray, to_db, wrap_deg

FITTED_DIMENSIONS = (
    "frequency_mhz",
    "base_radius_mm",
    "ground_radius_mm",
    "feed_height_mm",
    "vertical_ratio",
)
"""The parameters whose defaults are a fit, and which `fit_cone` can fit to other cuts."""

_POWER_TOLERANCE = 2e-3
_SPLIT_DB = 3.0
_TE11_CUT_OFF_WAVELENGTHS = 0.29  # the radius of a circular waveguide
_CUT_OFF_POWER = 0.01
# Segments a wavelength, and the radiated power (over the free feed's) for which they are enough.
# A choked feed's field is a small difference of large ones, and a resonant one's shifts with the
# mesh. Power can balance in both cases while the pattern is still off.
_MESHES = ((15, 0.02, 10.0), (30, 1e-4, np.inf))


@dataclass(frozen=True, kw_only=True, eq=False)
class ConeReflector(ConeGeometry, RadiationPattern):
    """The directivity of a perfectly conducting cone on a ground disc, over the whole sphere.

    A conical wall stands on the disc, and their axis is boresight. The feed is two short dipoles
    at one point of the axis, in phase: one points up on the mast, and one lies along the axis.

    Parameters
    ----------
    height_mm : float, default 30
        The wall's height along the axis. 0 is no wall.
    taper_deg : float, default 20
        The wall's angle from the axis, from -80 to 80. Positive flares outward.
    frequency_mhz : float, default 9920
        The frequency at which the fields are solved.
    base_radius_mm : float, default 9.3
        The radius at which the wall stands on the disc.
    ground_radius_mm : float, default 31.4
        The disc's radius, at least the base radius.
    feed_height_mm : float, default 3
        The feed's distance from the disc.
    vertical_ratio : float, default 0.76
        The moment of the dipole along the axis, over that of the other.

    Notes
    -----
    The default frequency, radii and feed are one of several fits to the six beamwidths of
    Shahsavari et al. (arXiv:2104.10805). They are not the dimensions of a built antenna.

    The fields come from the method of moments for a body of revolution, after Mautz and
    Harrington (1969).

    Examples
    --------
    >>> import patterncraft as pc
    >>> cone = pc.ConeReflector(height_mm=30, taper_deg=20)
    >>> round(pc.inspect_pattern(cone)["beamwidth_deg"])
    99
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(_far_field=self._solve(), has_elevation=True)
        parameters = dataclasses.asdict(self)
        named = {
            name: value
            for name, value in parameters.items()
            if name not in FITTED_DIMENSIONS or value != getattr(ConeGeometry, name)
        }
        vars(self)["info"] = PatternInfo(
            name=model_spec("cone", named, digits=6),
            spec=model_spec("cone", parameters),
            level="directivity",
            frequency_mhz=self.frequency_mhz,
            assumptions=tuple(self._assumptions()),
            warnings=tuple(self._warnings()),
        )

    @property
    def far_field(self) -> FarField:
        """The solution, with its power balance."""
        return vars(self)["_far_field"]

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        elevation = np.radians(elevation_deg)
        cos_theta = np.cos(elevation) * np.cos(np.radians(azimuth_deg))
        # On the axis phi has no meaning, and any finite value gives the same gain.
        cos_phi = np.sin(elevation) / np.sqrt(np.maximum(1 - cos_theta**2, 1e-12))
        return self.far_field.directivity(np.arccos(cos_theta), cos_phi)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.far_field.directivity(np.radians(abs(wrap_deg(azimuth_deg))))

    def _solve(self) -> FarField:
        feed_height = self.feed_height_mm / self.wavelength_mm
        for density, least_power, most_power in _MESHES:
            field = solve_far_field(self.mesh(density), feed_height, self.vertical_ratio)
            is_resolved = least_power <= field.radiated_power <= most_power
            if is_resolved and field.power_imbalance <= _POWER_TOLERANCE:
                return field
        raise PatterncraftError(
            f"The cone with height_mm={self.height_mm:g} and taper_deg={self.taper_deg:g} cannot "
            f"be solved reliably at {self.frequency_mhz:g} MHz: its feed radiates "
            f"{to_db(field.radiated_power):.0f} dB relative to free space, and supplied and "
            f"radiated power differ by {field.power_imbalance:.2%}. A wall narrower than 0.29 "
            f"wavelengths in radius ({_TE11_CUT_OFF_WAVELENGTHS * self.wavelength_mm:.3g} mm) "
            "shuts the field in: raise base_radius_mm or taper_deg, or lower height_mm."
        )

    def _assumptions(self) -> Iterator[str]:
        defaults = [
            f"{name}={getattr(self, name):g}"
            for name in FITTED_DIMENSIONS
            if getattr(self, name) == getattr(ConeGeometry, name)
        ]
        if defaults:
            yield (
                f"The cone uses default values ({', '.join(defaults)}). They are one of several "
                "fits to six published beamwidths, not the dimensions of a built antenna."
            )

    def _warnings(self) -> Iterator[str]:
        cut = self.far_field.coefficients[0]
        dip_db = to_db(cut.max()) - to_db(cut[0])
        if dip_db > _SPLIT_DB:
            yield (
                f"The beam is split: boresight is {dip_db:.1f} dB below the azimuth cut's peaks at "
                f"{180 * cut.argmax() / (cut.size - 1):.0f} degrees to either side, so its "
                "beamwidth is that of one lobe."
            )
        if self.far_field.radiated_power < _CUT_OFF_POWER:
            yield (
                f"The feed radiates {-to_db(self.far_field.radiated_power):.0f} dB less than it "
                "would in free space. A built antenna would be hard to match, and its gain may be "
                "far below this directivity."
            )
