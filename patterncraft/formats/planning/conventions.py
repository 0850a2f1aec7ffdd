"""What the formats of planning tools share: two cuts, a clockwise azimuth and header claims."""

import re
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.formats.levels import raised
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.text.numbers import MHZ_PER_UNIT, finite_number, without_fill
from patterncraft.units import FloatArray

COMMENTS = {
    "relative": "The levels are relative: the gain is not calibrated.",
    "directivity": "The gain is directivity.",
    "realized_gain": "The gain is realized gain.",
    "no_elevation": "The vertical cut is a placeholder.",
    "is_reconstruction": "This is a reconstruction and not measured data.",
    "is_reference": "This is an ideal reference.",
}
"""What our writers say in a comment, and our readers take from it."""

_NUMBER = re.compile(r"[-+\u2212]?(?:\d+(?:[.,]\d+)*|[.,]\d+)(?:[eE][-+]?\d+)?")
_NOTABLE_DB = 0.5
_NOT_A_LOSS_DB = -3.0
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

    @property
    def peak_db(self) -> float:
        cuts = (self.horizontal, self.vertical)
        return max(float(cut[:, 1].max()) for cut in cuts if cut is not None)

    def pattern(self, options: ReadOptions) -> RadiationPattern:
        sign, sense = (1, "counter-clockwise") if options.sense == "ccw" else (-1, "clockwise")
        offset_db = self.gain_dbi or 0.0
        said = {key for key, sentence in COMMENTS.items() if sentence in self.comments}
        vertical = None if "no_elevation" in said else self.vertical
        level: Level = "relative" if self.gain_dbi is None else "gain"
        return SampledPattern(
            sign * self.horizontal[:, 0],
            raised(without_fill(self.horizontal[:, 1]), offset_db),
            elevation_deg=None if vertical is None else vertical[:, 0],
            elevation_gain_db=(
                None if vertical is None else raised(without_fill(vertical[:, 1]), offset_db)
            ),
        ).with_info(
            level=next((other for other in get_args(Level) if other in said), level),
            is_reconstruction="is_reconstruction" in said,
            is_reference="is_reference" in said,
            claims={name: value for name, value in self.claims.items() if value is not None},
            assumptions=(
                f"The file's azimuth is taken to rise {sense}, seen from above (option sense).",
                *self.assumptions,
            ),
            warnings=tuple(self.warnings),
        )


def from_losses(
    horizontal: FloatArray,
    vertical: FloatArray | None,
    gain_dbi: float | None,
    options: ReadOptions,
) -> PlanningCuts:
    """Return cuts from rows in the MSI convention: losses, and a vertical angle that falls."""
    cuts = PlanningCuts(horizontal * [1, -1], None if vertical is None else -vertical, gain_dbi)
    for name, cut in (("horizontal", cuts.horizontal), ("vertical", cuts.vertical)):
        if cut is not None and -cut[:, 1].max() < _NOT_A_LOSS_DB:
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
            "save the angles and values as a table, and add unit=field or unit=power."
        )
    _check_peak_loss(cuts)
    apply_vertical_zero(cuts, options)
    return cuts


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
