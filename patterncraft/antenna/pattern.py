"""What every radiation pattern is: gain towards directions, and a record of where it came from."""

import copy
import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patterncraft.antenna.gain_function import evaluate, principal_angles
from patterncraft.antenna.lobes import CutAnalysis
from patterncraft.antenna.notebook import pattern_html
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.units import FloatArray, to_db

Level = Literal["directivity", "gain", "realized_gain", "relative"]
ComplexArray = NDArray[np.complex128]
_T = TypeVar("_T")


class Port(NamedTuple):
    """An antenna's input impedance, and that of the line which feeds it."""

    impedance_ohm: complex
    line_ohm: float

    @property
    def s11(self) -> complex:
        return (self.impedance_ohm - self.line_ohm) / (self.impedance_ohm + self.line_ohm)

    @property
    def s11_db(self) -> float:
        return float(to_db(abs(self.s11) ** 2))


@dataclass(frozen=True)
class PatternInfo:
    """What is known about a pattern besides its gain."""

    name: str | None = None
    spec: str | None = None
    """A pattern spec that loads this very pattern again, with an absolute path for a file."""
    sha256: str | None = None
    """Hash of the file or files it was read from."""
    format: str | None = None
    level: Level = "relative"
    """What the gain is. All but ``relative`` are ratios to an isotropic radiator."""
    frequency_mhz: float | None = None
    frequencies_mhz: tuple[float, ...] = ()
    """Every frequency that its file holds."""
    claims: Mapping[str, float] = field(default_factory=dict)
    """Figures stated in a file's header, under the names of the metrics they should equal."""
    turn_deg: float = 0.0
    """How far the reader turned it, counter-clockwise, to aim it at the sector."""
    downtilt_deg: float | None = None
    """Its own mechanical tilt, already part of its gain. It replaces the scenario's."""
    electrical_tilt_deg: float | None = None
    """The electrical tilt that is already part of its gain, positive down, or None if unknown."""
    antenna_model: str | None = None
    """The maker's name for the antenna, which its files for other tilts and ports share."""
    co_polar: "RadiationPattern | None" = None
    """The gain in the wanted polarisation, on the same scale and cuts as the total."""
    cross_polar: "RadiationPattern | None" = None
    """The gain in the orthogonal polarisation, likewise."""
    read_as: str | None = None
    """One short line on the column, sheet, entry, frequency or plane chosen in reading it."""
    is_reference: bool = False
    """True for an ideal pattern that nobody can build, which is never recommended."""
    is_reconstruction: bool = False
    assumptions: tuple[str, ...] = ()
    """Each choice made in reading it, as a sentence."""
    warnings: tuple[str, ...] = ()
    port: Port | None = None
    """The feed point, if a model solves for it."""


def require_level(level: Level) -> Level:
    if level not in get_args(Level):
        raise PatterncraftError(f"There is no level {level!r}. {suggest(level, get_args(Level))}")
    return level


class SampleAngles(NamedTuple):
    """The angles at which a pattern's cuts have samples, so that metrics step over none."""

    azimuth_deg: FloatArray = np.empty(0)
    elevation_deg: FloatArray = np.empty(0)


class _CachedDefault(cached_property[_T]):
    """A cached property that a dataclass does not mistake for the default of its own field."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            raise AttributeError(self.attrname)
        return super().__get__(instance, owner)


class RadiationPattern(ABC):
    """An antenna's power gain as a function of direction. A pattern is immutable.

    Azimuth is in degrees from boresight, counter-clockwise seen from above. Elevation is in
    degrees up from the horizon.

    To make a pattern of your own, write a subclass that implements `gain`. Your method is always
    given arrays of one shape, with azimuth in [-180, 180), or single numbers if it cannot take
    arrays.

    Attributes
    ----------
    name : str
        What tables and figures call the pattern.
    has_elevation : bool
        Whether it says how gain changes off the azimuth cut.
    info : PatternInfo
        Where it came from and what was assumed, such as ``info.level``, ``info.frequency_mhz``
        and ``info.warnings``.

    Examples
    --------
    >>> import numpy as np
    >>> import patterncraft as pc
    >>> class Dipole(pc.RadiationPattern):
    ...     def gain(self, azimuth_deg, elevation_deg=0.0):
    ...         return 1.5 * np.cos(np.radians(elevation_deg)) ** 2
    >>> Dipole().gain(0, [0, 60]).round(3).tolist()
    [1.5, 0.375]
    """

    _sample_angles = SampleAngles()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__.startswith("patterncraft."):
            return
        # A built-in class's cuts, spec and flags would all go on describing the unchanged pattern.
        for base in cls.__mro__:
            if base.__module__.startswith("patterncraft.") and base is not RadiationPattern:
                raise PatterncraftError(
                    f"{base.__name__} cannot be subclassed. Subclass RadiationPattern, and call a "
                    f"{base.__name__}'s gain from yours."
                )
        if "gain" in vars(cls):
            cls.gain = _broadcasting_gain(vars(cls)["gain"])  # type: ignore[method-assign]

    @abstractmethod
    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        """Return the linear power gain towards directions.

        Parameters
        ----------
        azimuth_deg : array_like
            Degrees from boresight, counter-clockwise seen from above.
        elevation_deg : array_like, default 0
            Degrees up from the horizon. It broadcasts against ``azimuth_deg`` as in NumPy.

        Returns
        -------
        numpy.ndarray
            A power ratio, not dB. It is NaN towards a direction that the data does not cover.

        Examples
        --------
        >>> import patterncraft as pc
        >>> pc.IdealSector(beamwidth_deg=90).gain([0, 60]).tolist()
        [4.0, 0.0]
        """

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        """Return the linear power gain along the azimuth cut, which is all that the 2-D model sees.

        The cut follows the horizon, except for a tilted beam, whose cut passes through its peak.

        Parameters
        ----------
        azimuth_deg : array_like
            Degrees from boresight, counter-clockwise seen from above.

        Returns
        -------
        numpy.ndarray
            A power ratio for each azimuth, or NaN where there is no data.

        Examples
        --------
        >>> import patterncraft as pc
        >>> pc.ParabolicElement(peak_gain_dbi=0).azimuth_gain([0, 32.5]).round(2).tolist()
        [1.0, 0.5]
        """
        return self.gain(azimuth_deg, 0.0)

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        """Return the linear power gain around the vertical circle through the beam.

        Parameters
        ----------
        elevation_deg : array_like
            Degrees around the circle: 0 is the horizon ahead, 90 is straight up, -90 is straight
            down and 180 is the horizon behind.

        Returns
        -------
        numpy.ndarray
            A power ratio for each angle, or NaN where there is no data.

        Examples
        --------
        >>> import patterncraft as pc
        >>> pc.ParabolicElement(peak_gain_dbi=0).elevation_gain([0, 180]).round(3).tolist()
        [1.0, 0.001]
        """
        return self.gain(*principal_angles(self._beam_azimuth_deg, elevation_deg))

    def _field(self, directions: FloatArray) -> ComplexArray | None:
        """Return the far field towards unit vectors (..., 3), or None if only power is known.

        It is a complex vector (..., 3) along boresight, left and up. Its squared norm is the gain.
        """
        return None

    @cached_property
    def _beam_azimuth_deg(self) -> float:
        """Boresight, unless the azimuth cut is over 3 dB stronger somewhere else."""
        azimuth_deg = np.arange(0.0, 360.0, 0.25)
        gain = np.nan_to_num(self.azimuth_gain(azimuth_deg))
        return 0.0 if gain[0] >= 0.5 * gain.max() else float(azimuth_deg[gain.argmax()])

    @_CachedDefault
    def has_elevation(self) -> bool:
        """Whether the pattern says how gain changes off the azimuth cut."""
        gain = self.gain(*np.meshgrid(np.arange(-180.0, 180.0, 5.0), [0.0, -7.0, -41.0, 67.0]))
        return not all(np.array_equal(gain[0], row, equal_nan=True) for row in gain[1:])

    @_CachedDefault
    def info(self) -> PatternInfo:
        """Where the pattern came from and what was assumed about it."""
        return PatternInfo()

    @_CachedDefault
    def name(self) -> str:
        """What tables and figures call it."""
        return self.info.name or type(self).__name__

    def with_info(self, **changes: Any) -> Self:
        """Return a copy of the pattern with some fields of `info` replaced.

        Parameters
        ----------
        **changes
            New values, such as ``name="Panel A"``, ``frequency_mhz=1900``, or ``level="gain"`` to
            declare that the gain is in dBi. A change other than the name drops ``info.spec``,
            which would no longer load the same pattern.

        Returns
        -------
        RadiationPattern
            A pattern of the same class, with the same gain.

        Examples
        --------
        >>> import patterncraft as pc
        >>> pc.IdealSector().with_info(name="Target").name
        'Target'
        """
        fields = [each.name for each in dataclasses.fields(PatternInfo)]
        for key in changes:
            if key in {"downtilt_deg", "turn_deg"}:
                raise PatterncraftError(f"with_info moves no beam. Put {key} on the spec instead.")
            if key not in fields:
                raise PatterncraftError(f"A pattern's info has no '{key}'. {suggest(key, fields)}")
        require_level(changes.get("level", "relative"))
        if changes.keys() - {"name"}:
            changes.setdefault("spec", None)
        return self._replace_info(**changes)

    def _replace_info(self, **changes: Any) -> Self:
        pattern = copy.copy(self)
        vars(pattern)["info"] = dataclasses.replace(self.info, **changes)
        if changes.get("name"):
            vars(pattern)["name"] = changes["name"]
        return pattern

    def __repr__(self) -> str:
        return f"<{type(self).__name__.lstrip('_')} {self.name!r}>"

    def _repr_html_(self) -> str:
        cuts = analyse_azimuth(self), analyse_elevation(self)
        return pattern_html(self.name, *cuts, is_absolute=self.info.level != "relative")


class FrozenPattern(RadiationPattern):
    """A pattern whose attributes can be set only once."""

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise AttributeError(
                f"A pattern cannot be changed. Make a new one, or use with_info() to set {name}."
                if name in {"name", "info"}
                else f"A pattern cannot be changed. Make a new one with another {name}."
            )
        super().__setattr__(name, value)


def analyse_azimuth(pattern: RadiationPattern) -> CutAnalysis:
    """Return the peak, beam and lobes of a pattern's azimuth cut."""
    return CutAnalysis(pattern.azimuth_gain, pattern._sample_angles.azimuth_deg)


def analyse_elevation(pattern: RadiationPattern) -> CutAnalysis | None:
    """Return the peak, beam and lobes of a pattern's elevation cut, if it has one."""
    gain, samples_deg = pattern.elevation_gain, pattern._sample_angles.elevation_deg
    return CutAnalysis(gain, samples_deg, prefer_front=True) if pattern.has_elevation else None


def _broadcasting_gain(method: Callable[..., Any]) -> Callable[..., FloatArray]:
    def gain(
        self: RadiationPattern, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0
    ) -> FloatArray:
        bound = method.__get__(self, type(self))
        return evaluate(bound, azimuth_deg, elevation_deg, name=self.name, allow_nan=True)

    gain.__doc__ = method.__doc__
    return gain
