"""The unit of a table's levels: from a name, from a title, or from the numbers themselves."""

import re
from functools import partial

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.levels import NOISE_SHARE, UNIT_WORDS
from patterncraft.formats.measured import vocabulary as words
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.series import Axis, Series
from patterncraft.formats.text.numbers import FILL_DB, finite_number
from patterncraft.units import FloatArray, wrap_deg

_UNITY = 1.001
_OVERFLOW = 1e29  # instruments report one as 9.9e37
_NEAR_BORESIGHT_DEG = 15.0
_SHALLOWEST_BEAM_DB = 3.0
_NO_LOSS_DB, _DEEPEST_LOSS_DB = 0.05, 100.0
_FLOOR_SHARE = 0.15
_SURELY_A_BEAM = 0.2
"""The most `_middle_share` that unnamed levels may have and not be a wide beam's losses."""
_DEEPEST_PATTERN_DB = 200.0
_ADVICE = {
    "db": "Confirm with unit=db or unit=dbi, or add unit=power, unit=field or unit=loss",
    "loss": "If they are levels, add unit=db",
    "power": "If they are a field or voltage, add unit=field",
    "gain": "If they are decibels, add unit=dbi; if they are not calibrated, unit=power",
}
_REFERENCE = re.compile(r"^\W*ref(?:erence)?(?: level)? ?[=:] *([-+\d.,]+) ?dbi\W*$", re.M)
_LINEAR = ("power", "field", "gain")


def unit_of(series: Series, axes: list[Axis], values: FloatArray) -> tuple[str, str | None]:
    """Return the unit, and a warning if it is only the likeliest. Ask if none is that."""
    name, has_field = series.column, values > FILL_DB
    if not has_field.any():
        raise PatterncraftError(f"{series.column_label!r} holds only fill values, and so no field.")
    values = values[has_field]
    lowest, highest = values.min(), values.max()
    in_title = _line_with_unit(series, lowest)
    stated = name.unit or (in_title.unit if not name.has(words.LINEAR) else None)
    if stated in ("dbi", "dbd") and name.has(words.RELATIVE):
        stated = "db"
    if lowest == highest:
        return stated or "db", None
    ask = partial(_question, series, values)
    is_noise = lowest > -NOISE_SHARE * highest and highest < _OVERFLOW
    is_positive = lowest >= 0 or (is_noise and (stated or _is_mostly_near_zero(values)))
    unknown = "" if (stated or "").startswith("db") else name.unknown_unit or ""
    # Negative levels can only be decibels, so there a remark such as "(Port B)" does no harm.
    if unknown and (is_positive or unknown.strip().isalpha()):
        reason = f"their unit {unknown!r} is not known. If it is none of these, convert them to dB"
        raise ask(reason, _any_unit(values) if is_positive else ("db", "dbi"))
    if stated in _LINEAR:
        if not is_positive:
            raise ask("are named as linear, which cannot be negative", ("db", "dbi"))
        return stated, None
    if "loss" in (name.quantity, in_title.quantity) and highest > max(-lowest, 1.0):
        is_plainly_named = name.quantity == "loss" and not name.unknown_words
        if is_plainly_named or (is_positive and _is_upside_down(values)):
            return "loss", None
        raise ask("it is not clear whether larger means weaker", _decibels(values))
    if stated in ("dbi", "dbd"):
        return stated, None
    if not is_positive:
        if not stated and highest - lowest > _DEEPEST_PATTERN_DB:
            raise ask("name no unit, and span more than decibels would", ("db", "dbi"))
        if not stated and lowest >= -_UNITY and 0 < highest <= _UNITY:
            advice = "If they are a signed field, give their magnitudes"
            return "db", f"{_found(series, values)}, and are taken as dB. {advice}."
        return stated or "db", None
    if name.has(r"db[mu]v\w*") or in_title.has(r"db[mu]v\w*"):  # field strengths are positive
        return "db", None
    dips_ahead = len(axes) == 1 and _dips_at_boresight(axes[0].values[has_field], values)
    return _unit_of_positive(series, values, stated, dips_ahead=dips_ahead)


def _unit_of_positive(
    series: Series, values: FloatArray, stated: str | None, *, dips_ahead: bool
) -> tuple[str, str | None]:
    """Return the unit of levels that may be decibels, losses or, unless it is stated, linear."""
    name, lowest, highest = series.column, values.min(), values.max()
    ask, is_inverted = partial(_question, series, values), _is_upside_down(values)
    starts_at_zero = lowest <= _NO_LOSS_DB
    unit: str | None = None
    if dips_ahead and is_inverted and starts_at_zero and highest < _DEEPEST_LOSS_DB:
        unit = "loss"
    elif name.unknown_words:
        reason = f"the word {name.unknown_words[0]!r} is not known, so they could be losses"
        raise (
            ask(reason, _decibels(values))
            if stated
            else ask(f"{reason} or linear", _any_unit(values))
        )
    elif stated:
        is_valley = is_inverted or (dips_ahead and highest - lowest > _SHALLOWEST_BEAM_DB)
        if name.quantity == "gain" or not (is_valley or starts_at_zero):
            return stated, None
        raise ask("could as well be losses, where larger means weaker", _decibels(values))
    elif linear := _named_linear(name, highest):
        return linear, None
    elif name.quantity == "gain" or not (is_inverted or dips_ahead):
        unit = _likely_unit(name, values)
    if unit is None:
        raise ask("name no unit", _any_unit(values))
    return unit, f"{_found(series, values)}, and are taken as {UNIT_WORDS[unit]}. {_ADVICE[unit]}."


def _found(series: Series, values: FloatArray) -> str:
    return (
        f"The levels in {series.column_label!r} run from {values.min() + 0:g} to {values.max():g}"
    )


def _question(
    series: Series, values: FloatArray, reason: str, units: tuple[str, ...]
) -> AmbiguityError:
    answers = (Answer(f"they are {UNIT_WORDS[unit]}", {"unit": unit}) for unit in units)
    return AmbiguityError(f"{_found(series, values)}, and {reason}.", answers)


def _decibels(values: FloatArray) -> tuple[str, ...]:
    """Return the units in decibels, the likeliest first."""
    return ("loss", "db", "dbi") if _is_upside_down(values) else ("db", "dbi", "loss")


def _any_unit(values: FloatArray) -> tuple[str, ...]:
    decibels = _decibels(values)
    return (*_LINEAR, *decibels) if _is_mostly_near_zero(values) else (*decibels, *_LINEAR)


def _is_upside_down(values: FloatArray) -> bool:
    """Whether most numbers are nearer the highest than the lowest, as a sector's losses are."""
    return bool(np.ptp(values) > _SHALLOWEST_BEAM_DB and _middle_share(values) > 0.5)


def _middle_share(values: FloatArray) -> float:
    """Return how far the median lies from the lowest number towards the highest, from 0 to 1."""
    return float((np.median(values) - values.min()) / np.ptp(values))


def _named_linear(name: Label, highest: float) -> str | None:
    if name.quantity in ("field", "power"):
        return name.quantity if name.has(r"lin|linear|percent|ratio") or highest <= _UNITY else None
    return _linear_gain(name, highest) if name.has(r"lin|linear|ratio") else None


def _linear_gain(name: Label, highest: float) -> str | None:
    if name.quantity != "gain":
        return None
    return "gain" if highest > _UNITY and not name.has(r"norm\w*|rel\w*") else "power"


def _likely_unit(name: Label, values: FloatArray) -> str | None:
    """Return the one likely unit of positive levels. Their shape cannot tell power from field."""
    lowest, highest = values.min(), values.max()
    if _is_mostly_near_zero(values):
        is_floored = highest > _UNITY and np.mean(values == 0) > 0.1  # as for a polar plot in dB
        return None if is_floored else _linear_gain(name, highest)
    # On a linear scale, a beam's nulls would come far closer to zero.
    is_shallow = lowest >= max(0.5, 0.15 * highest) and highest > _UNITY
    fits_decibels = highest <= 140.0 and highest - lowest <= 60.0 and highest != 100.0
    # A wide beam's losses are also mostly low, but their lowest is a rounded dip and no floor.
    has_floor = np.mean(values == lowest) > _FLOOR_SHARE
    is_shallow &= name.quantity == "gain" or has_floor or _middle_share(values) < _SURELY_A_BEAM
    is_decibels = is_shallow and fits_decibels and name.quantity != "field"
    return "db" if is_decibels else None


def _is_mostly_near_zero(values: FloatArray) -> bool:
    return bool(np.mean(values < 0.05 * values.max()) > 0.2)


def _dips_at_boresight(angle_deg: FloatArray, values: FloatArray) -> bool:
    """Whether the numbers form a valley around angle 0 and stay high elsewhere, as losses do."""
    off_deg = np.abs(wrap_deg(angle_deg))
    share = (values - values.min()) / np.ptp(values)
    is_lowest = share <= 0.01
    return bool(
        off_deg[is_lowest].min() <= _NEAR_BORESIGHT_DEG
        and off_deg[is_lowest].max() <= 3 * _NEAR_BORESIGHT_DEG
        and share[off_deg.argmax()] > 0.25
        and np.median(share) > 0.25
    )


def _line_with_unit(series: Series, lowest: float) -> Label:
    """Return the line of a title that gives the table's unit, as opposed to a setting's."""
    for line in map(Label, reversed([*series.title.text.split("\n")[-30:], series.entry.text])):
        is_setting = line.has(r"\d+ ?(db\w*|[munp]?[wv])|tx|source")
        is_setting |= line.has(r"ref\w*|peak|max\w*") and not line.has(words.BELOW_PEAK)
        if is_setting or not (line.unit or line.quantity == "loss"):
            continue
        if line.unit not in _LINEAR or (lowest >= 0 and line.has(r"units?")):
            return line
    return Label()


def reference_dbi(series: Series) -> float | None:
    """Return the gain that 0 dB stands for, if a title says so as EZNEC's does."""
    match = _REFERENCE.search(series.title.plain)
    gain_dbi = finite_number(match[1]) if match and series.column.unit == "db" else None
    # In other tables, a reference with a gain of its own is likelier to be a standard horn.
    return gain_dbi if gain_dbi == 0 or series.column.words in ("tot db", "v db", "h db") else None
