"""What the formats of planning tools share: two cuts, a clockwise azimuth and header claims."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern, analyse_azimuth, analyse_elevation
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.levels import DIPOLE_GAIN_DBI, raised
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.text.numbers import MHZ_PER_UNIT, finite_number, without_fill
from patterncraft.units import FloatArray, wrap_deg

COMMENTS = {
    "relative": "The levels are relative: the gain is not calibrated.",
    "directivity": "The gain is directivity.",
    "realized_gain": "The gain is realized gain.",
    "no_elevation": "The vertical cut is a placeholder.",
    "is_reconstruction": "This is a reconstruction and not measured data.",
    "is_reference": "This is an ideal reference.",
}
"""What our writers say in a comment, and our readers take from it."""

OPTIONS = ("sense", "plane", "vertical_sense")
"""The options of every format that holds two cuts."""

_NUMBER = re.compile(r"[-+\u2212]?(?:\d+(?:[.,]\d+)*|[.,]\d+)(?:[eE][-+]?\d+)?")
_NOTABLE_DB = 0.5
_NOT_A_LOSS_DB = -3.0
_ROUNDING_DB = 0.1
_LEAST_TILT_DEG = 2.0
_NARROW_DEG = 25.0
_WIDTH_RATIO = 3.0
"""An azimuth cut that is narrow, and this many times narrower than the other, may be exchanged."""
_HORIZON_AT_DEG = {"horizon": 0.0, "zenith": 90.0, "nadir": 270.0}


@dataclass
class PlanningCuts:
    """A file's cuts as rows of angle and level in dB, and what its reader has to say of them.

    ``horizontal`` has the file's own azimuths. ``vertical`` has elevations, positive upward.
    """

    horizontal: FloatArray
    vertical: FloatArray | None = None
    gain_dbi: float | None = None
    """The gain that a level of 0 dB stands for, or None if the pattern is relative."""
    claims: dict[str, float | None] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    comments: str = ""
    """The file's comments, where our own writers say what the format cannot."""
    unit: str = "db"
    """The unit that the file's samples were taken to be in."""
    vertical_sense: str = "down"
    """Which way the format's vertical angle rises."""
    electrical_tilt_deg: float | None = None
    """The header's."""

    @property
    def peak_db(self) -> float:
        cuts = (self.horizontal, self.vertical)
        return max(float(cut[:, 1].max()) for cut in cuts if cut is not None)

    def pattern(self, options: ReadOptions) -> RadiationPattern:
        sign, sense = (1, "counter-clockwise") if options.sense == "ccw" else (-1, "clockwise")
        offset_db = self.gain_dbi or 0.0
        said = {key for key, sentence in COMMENTS.items() if sentence in self.comments}
        vertical = None if "no_elevation" in said else self.vertical
        if vertical is None:
            options.forbid("vertical_sense", because="the file has no vertical cut")
        elif options.vertical_sense not in (None, self.vertical_sense):
            vertical = vertical * [-1, 1]
        level: Level = "relative" if self.gain_dbi is None else "gain"
        pattern = SampledPattern(
            sign * self.horizontal[:, 0],
            raised(without_fill(self.horizontal[:, 1]), offset_db),
            elevation_deg=None if vertical is None else vertical[:, 0],
            elevation_gain_db=(
                None if vertical is None else raised(without_fill(vertical[:, 1]), offset_db)
            ),
        )
        return pattern.with_info(
            electrical_tilt_deg=self.electrical_tilt_deg,
            level=next((other for other in get_args(Level) if other in said), level),
            is_reconstruction="is_reconstruction" in said,
            is_reference="is_reference" in said,
            claims={name: value for name, value in self.claims.items() if value is not None},
            assumptions=(
                f"The file's azimuth is taken to rise {sense}, seen from above (option sense).",
                *self.assumptions,
            ),
            warnings=(*self.warnings, *self._signs_of_a_mix_up(pattern, options)),
        )

    def _signs_of_a_mix_up(self, pattern: RadiationPattern, options: ReadOptions) -> Iterator[str]:
        """Yield a warning if the vertical cut seems upside down, or exchanged with the other."""
        elevation = analyse_elevation(pattern)
        if elevation is None:
            return
        stated_deg, found_deg = self.electrical_tilt_deg or 0.0, elevation.tilt_deg or 0.0
        is_opposite = stated_deg >= _LEAST_TILT_DEG > abs(stated_deg + found_deg)
        if is_opposite and found_deg < 0 and options.vertical_sense is None:
            yield (
                f"The header states {stated_deg:g} degrees of downtilt, but the beam points "
                f"{-found_deg:.1f} degrees up. If the vertical cut is upside down, add "
                f"vertical_sense={'up' if self.vertical_sense == 'down' else 'down'}."
            )
        high_deg = elevation.beamwidth_deg or 0.0
        wide_deg = analyse_azimuth(pattern).beamwidth_deg or 360.0
        if wide_deg < min(_NARROW_DEG, high_deg / _WIDTH_RATIO) and options.plane is None:
            yield (
                f"The beam is {wide_deg:.0f} degrees wide and {high_deg:.0f} high, which is "
                "unusual for a sector antenna. If the file's cuts are exchanged, add "
                "plane=elevation; if not, plane=azimuth."
            )


def are_exchanged(options: ReadOptions, *, has_vertical: bool) -> bool:
    """Whether the option ``plane`` says that the file's vertical cut is the azimuth cut."""
    if options.plane not in (None, "azimuth", "horizontal", "elevation", "vertical"):
        raise PatterncraftError(f"For cuts, plane is azimuth or elevation, not {options.plane!r}.")
    is_vertical = options.plane in ("elevation", "vertical")
    if is_vertical and not has_vertical:
        options.forbid("plane", because="the file has no vertical cut")
    return is_vertical


def from_losses(
    horizontal: FloatArray,
    vertical: FloatArray | None,
    gain_dbi: float | None,
    options: ReadOptions,
) -> PlanningCuts:
    """Return cuts from rows in the MSI convention: losses, and a vertical angle that falls."""
    if not all(np.isfinite(cut[:, 0]).all() for cut in (horizontal, vertical) if cut is not None):
        raise PatterncraftError("One of its angles is infinite. Export the file again.")
    if are_exchanged(options, has_vertical=vertical is not None) and vertical is not None:
        horizontal, vertical = vertical, horizontal
    cuts = PlanningCuts(horizontal * [1, -1], None if vertical is None else -vertical, gain_dbi)
    for name, cut in (("horizontal", cuts.horizontal), ("vertical", cuts.vertical)):
        if cut is not None and _are_levels(-cut[:, 1]):
            cut[:, 1] = -cut[:, 1] - np.max(-cut[:, 1])
            cuts.warnings.append(
                f"The {name} values are negative, so they are read as levels and not as losses, "
                "with their highest at the peak gain."
            )
    angle_deg, loss_db = horizontal.T
    ahead_db = loss_db[np.cos(np.radians(angle_deg)).argmax()]
    if 0 <= loss_db.min() < 0.5 and loss_db.max() <= 1.0 and ahead_db >= 0.95:
        cuts.warnings.append(
            "The horizontal values run from 1 at boresight towards 0, like linear ratios, but the "
            "format holds losses in dB, so this is read as nearly an omni. If they are ratios, "
            "save the angles and values as a table, and add sense=cw with unit=field or "
            "unit=power."
        )
    _check_peak_loss(cuts)
    apply_vertical_zero(cuts, options)
    return cuts


def _are_levels(loss_db: FloatArray) -> bool:
    """Whether losses are really levels: far below 0, or, as for an omni, never above it."""
    lowest_db, highest_db = loss_db.min(), loss_db.max()
    return bool(lowest_db < _NOT_A_LOSS_DB or highest_db < _ROUNDING_DB < -lowest_db)


def are_losses(rows: FloatArray, gain: float | None) -> bool:
    """Whether samples start from 0 near boresight, and rise to something other than the gain."""
    angle_deg, least = rows[rows[:, 1].argmin()]
    most = rows[:, 1].max()
    is_gain = gain is not None and abs(most - gain) <= DIPOLE_GAIN_DBI + _NOTABLE_DB
    is_ahead = abs(wrap_deg(angle_deg)) <= 45
    return bool(0 <= least <= _NOTABLE_DB and is_ahead and most > -_NOT_A_LOSS_DB and not is_gain)


def _check_peak_loss(cuts: PlanningCuts) -> None:
    least_loss_db = -cuts.peak_db
    if cuts.gain_dbi is None or abs(least_loss_db) <= _NOTABLE_DB:
        return
    if cuts.gain_dbi > 3.0 and abs(least_loss_db - cuts.gain_dbi) <= _NOTABLE_DB:
        cuts.warnings.append(
            f"The smallest loss, {least_loss_db:.2f} dB, equals the gain, which would leave 0 dBi. "
            "The pattern is raised so that its peak has the stated gain."
        )
        cuts.gain_dbi += least_loss_db
    else:
        cuts.assumptions.append(
            f"The smallest loss is {least_loss_db:.2f} dB, not 0, so the cuts peak at "
            f"{cuts.gain_dbi - least_loss_db:.2f} dBi. Set peak_gain_dbi to change that."
        )


def apply_vertical_zero(cuts: PlanningCuts, options: ReadOptions) -> None:
    """Turn a vertical cut that counts from the zenith, where the format counts from the horizon.

    It shows as a beam straight down, and a horizon that is far below the horizontal cut's level.
    """
    if cuts.vertical is None:
        options.forbid("vertical_zero", because="the file has no vertical cut")
        return
    zero = options.vertical_zero or "horizon"
    if options.vertical_zero is None:
        vertical = Cut.from_samples(cuts.vertical[:, 0], cuts.vertical[:, 1])
        front_db = Cut.from_samples(cuts.horizontal[:, 0], cuts.horizontal[:, 1])(0.0)
        near_deg = np.arange(-10.0, 11.0)
        ahead_db, below_db = vertical(near_deg).max(), vertical(near_deg - 90.0).max()
        if below_db > vertical.level_db.max() - 3.0 and ahead_db < min(front_db, below_db) - 6.0:
            zero = "zenith"
            cuts.warnings.append(
                "The vertical cut peaks a quarter turn from the horizon and disagrees with the "
                "horizontal cut there, so its angles are counted from the zenith. If the antenna "
                "does point straight down, add vertical_zero=horizon."
            )
    cuts.vertical[:, 0] += _HORIZON_AT_DEG[zero]


def first_number(text: str | None) -> float | None:
    """Return the first number in a header's value, such as ``2 deg electrical``."""
    match = _NUMBER.search(text or "")
    return finite_number(match[0]) if match else None


def header_frequency_mhz(text: str | None) -> float | None:
    """Return a header's frequency, or the middle of its band. The unit is MHz unless it says."""
    text = re.sub(r"(?<=\d)\s*[-\u2013]\s*(?=\d)", " to ", text or "").lower()
    unit = re.search(r"[kmg]?hz", text)
    scale = MHZ_PER_UNIT[unit[0]] if unit else 1.0
    ends = [first_number(part) for part in text.split(" to ")[:2]]
    known = [end for end in ends if end is not None and end > 0]
    return scale * sum(known) / len(known) if known else None


def port_and_band(port: object, frequency_mhz: float | None) -> str:
    """Return the words that tell one port's pattern at one frequency from the product's others."""
    band = f"{frequency_mhz:.0f}" if frequency_mhz else ""
    return f"{str(port or '').replace('+', 'P').replace('-', 'M')} {band}"
