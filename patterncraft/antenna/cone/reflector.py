"""The cone reflector as a radiation pattern."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.cone.far_field import FarField
from patterncraft.antenna.cone.geometry import DIPOLE_DEFAULT_WAVELENGTHS, ConeGeometry
from patterncraft.antenna.models import model_spec
from patterncraft.antenna.pattern import ComplexArray, PatternInfo, Port, RadiationPattern
from patterncraft.antenna.transforms import transform_chain
from patterncraft.errors import PatterncraftError
from patterncraft.units import FloatArray, to_db, wrap_deg

if TYPE_CHECKING:
    import skrf

CONE_AXES = np.array([[0.0, 0.0, 1.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]])
"""The cone's own x (along the dipole), y and z (its axis), as (forward, left, up) on the mast."""

FITTED_DIMENSIONS = (
    "frequency_mhz",
    "base_radius_mm",
    "ground_radius_mm",
    "feed_height_mm",
    "vertical_ratio",
)
"""The parameters whose defaults are a fit, and which `fit_cone` can fit to other cuts."""

_POWER_TOLERANCE = 2e-3
_DIPOLE_POWER_TOLERANCE = 0.02  # the wire radiates as a filament, which a thick one is not quite
_POOR_MATCH_DB = -6.0
_SPLIT_DB = 3.0
_TE11_CUT_OFF_WAVELENGTHS = 0.29  # the radius of a circular waveguide
_CUT_OFF_POWER = 0.01
# Segments a wavelength, and the radiated power (over the free feed's) for which they are enough.
# A choked feed's field is a small difference of large ones, and a resonant one's shifts with the
# mesh. Power can balance in both cases while the pattern is still off.
_MESHES = ((15, 0.02, 10.0), (30, 1e-4, np.inf))


@dataclass(frozen=True, kw_only=True, eq=False)
class ConeReflector(ConeGeometry, RadiationPattern):
    """The gain of a perfectly conducting cone on a ground disc, over the whole sphere.

    A conical wall stands on the disc, and their axis is boresight. The point feed is two short
    dipoles at one point of the axis, in phase: one points up on the mast, and one lies along the
    axis. It gives directivity. The dipole feed is a centre-fed wire that points up on the mast. It
    has an input impedance, and gives realized gain.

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
        The moment of the dipole along the axis, over that of the other. Only for the point feed.
    feed : {"point", "dipole"}, default "point"
        With ``"dipole"``, the default lengths are instead these shares of a wavelength: height
        0.2, base radius 0.4 and feed height 0.15, on a disc as wide as the wall's base.
    dipole_length_mm : float, optional
        The wire's length from tip to tip. By default 0.433 wavelengths.
    wire_radius_mm : float, optional
        The wire's radius. By default 0.005 wavelengths.
    port_ohm : float, optional
        The impedance of the line that feeds the wire. By default 50.
    band_mhz : str or (float, float, float), optional
        ``"START:STOP:STEP"`` in MHz. A ranking then judges the design by its worst frequency.
        `gain` is at ``frequency_mhz``, which is by default the middle of the band.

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
    >>> fed = pc.ConeReflector(feed="dipole", frequency_mhz=3500)
    >>> pc.inspect_pattern(fed)["s11_db"] < -15
    True
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(_far_field=self._converged_field(), has_elevation=True)
        parameters = dataclasses.asdict(self)
        del parameters["vertical_ratio" if self.has_dipole else "feed"]
        named = {name: value for name, value in parameters.items() if self._is_in_name(name)}
        vars(self)["info"] = PatternInfo(
            name=model_spec("cone", named, digits=6),
            spec=model_spec("cone", parameters),
            level="realized_gain" if self.has_dipole else "directivity",
            frequency_mhz=self.frequency_mhz,
            frequencies_mhz=self.frequencies_mhz if self.band_mhz else (),
            port=self._port,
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
        # On the axis phi has no meaning, and any value gives the same gain.
        cos_phi = np.sin(elevation) / np.sqrt(np.maximum(1 - cos_theta**2, 1e-12))
        return self._efficiency * self.far_field.directivity(np.arccos(cos_theta), cos_phi)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self._efficiency * self.far_field.directivity(np.radians(abs(wrap_deg(azimuth_deg))))

    def to_network(self) -> "skrf.Network":
        """Return the match of a dipole feed over the band, or else at the one frequency.

        Returns
        -------
        skrf.Network
            A one-port, with S11 against ``port_ohm``.

        Examples
        --------
        >>> import patterncraft as pc
        >>> cone = pc.ConeReflector(feed="dipole", band_mhz="3400:3600:100")
        >>> network = cone.to_network()
        >>> network.f / 1e6
        array([3400., 3500., 3600.])
        >>> bool(network.s_db.max() < -10)
        True
        """
        import skrf

        if not self.has_dipole:
            raise PatterncraftError("A point feed has no port, and so no match. Add feed=dipole.")
        cones = (dataclasses.replace(self, frequency_mhz=mhz) for mhz in self.frequencies_mhz)
        return skrf.Network(
            frequency=skrf.Frequency.from_f(self.frequencies_mhz, unit="MHz"),
            s=np.array([cone._port.s11 for cone in cones if cone._port]),
            z0=self.port_ohm,
            name=self.name,
        )

    @property
    def _port(self) -> Port | None:
        impedance_ohm = self.far_field.impedance_ohm
        return Port(impedance_ohm, self.port_ohm) if impedance_ohm and self.port_ohm else None

    @property
    def _efficiency(self) -> float:
        """The share of the available power that the feed accepts."""
        return 1 - abs(self._port.s11) ** 2 if self._port else 1.0

    def _field(self, directions: FloatArray) -> ComplexArray:
        x, y, z = np.moveaxis(directions @ CONE_AXES.T, -1, 0)
        theta, phi = np.arccos(np.clip(z, -1.0, 1.0)), np.arctan2(y, x)
        along, across = self.far_field.components(theta, phi)
        outward = along * np.cos(theta)
        field = [
            outward * np.cos(phi) - across * np.sin(phi),
            outward * np.sin(phi) + across * np.cos(phi),
            -along * np.sin(theta),
        ]
        return np.sqrt(self._efficiency) * np.stack(field, axis=-1) @ CONE_AXES

    def _converged_field(self) -> FarField:
        tolerance = _DIPOLE_POWER_TOLERANCE if self.has_dipole else _POWER_TOLERANCE
        for density, least_power, most_power in _MESHES:
            field = self.solve(density)
            is_resolved = least_power <= field.radiated_power <= most_power
            if is_resolved and field.power_imbalance <= tolerance:
                return field
        if field.impedance_ohm is not None:
            raise PatterncraftError(
                f"The cone cannot be solved reliably at {self.frequency_mhz:g} MHz, because its "
                f"dipole hardly radiates: its resistance is {field.impedance_ohm.real:.2g} ohm. "
                "Raise feed_height_mm or base_radius_mm."
            )
        raise PatterncraftError(
            f"The cone with height_mm={self.height_mm:g} and taper_deg={self.taper_deg:g} cannot "
            f"be solved reliably at {self.frequency_mhz:g} MHz: its feed radiates "
            f"{to_db(field.radiated_power):.0f} dB relative to free space, and supplied and "
            f"radiated power differ by {field.power_imbalance:.2%}. A wall narrower than 0.29 "
            f"wavelengths in radius ({_TE11_CUT_OFF_WAVELENGTHS * self.wavelength_mm:.3g} mm) "
            "shuts the field in: raise base_radius_mm or taper_deg, or lower height_mm."
        )

    def _is_in_name(self, name: str) -> bool:
        if self.has_dipole:
            return name not in vars(self)["_left_out"]
        return name not in FITTED_DIMENSIONS or getattr(self, name) != getattr(ConeGeometry, name)

    def _assumptions(self) -> Iterator[str]:
        optional = DIPOLE_DEFAULT_WAVELENGTHS if self.has_dipole else FITTED_DIMENSIONS
        defaults = [f"{n}={getattr(self, n):g}" for n in optional if not self._is_in_name(n)]
        if defaults and self.has_dipole:
            yield (
                f"Lengths that are not given are scaled to {self.centre_mhz:g} MHz: "
                f"{', '.join(defaults)}."
            )
        elif defaults:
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
        if self._port and self._port.s11_db > _POOR_MATCH_DB:
            yield (
                f"The feed is poorly matched to {self.port_ohm:g} ohm: S11 is "
                f"{self._port.s11_db:.1f} dB, which costs {-to_db(self._efficiency):.1f} dB of "
                "gain. A ranking counts this loss only with --gain absolute."
            )


def cone_of(pattern: RadiationPattern) -> ConeReflector | None:
    """Return the cone that a pattern was made from, if any."""
    return next((p for p in transform_chain(pattern) if isinstance(p, ConeReflector)), None)
