"""The unit of a table's levels: from a name, from a title, or from the numbers themselves."""

import numpy as np

from patterncraft.errors import PatterncraftError
from patterncraft.formats.levels import NOISE_SHARE, UNIT_WORDS
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.series import Axis, Series
from patterncraft.formats.text.numbers import FILL_DB
from patterncraft.units import FloatArray, wrap_deg

_UNITY = 1.001
_OVERFLOW = 1e29  # instruments report one as 9.9e37
_NEAR_BORESIGHT_DEG = 15.0
_ADVICE = {
    "db": "Confirm with unit=db or unit=dbi, or add unit=power, unit=field or unit=loss",
    "loss": "If they are levels, add unit=db",
    "power": "If they are a field or voltage, add unit=field",
    "gain": "If they are decibels, add unit=dbi; if they are not calibrated, unit=power",
}


def unit_of(series: Series, axes: list[Axis], values: FloatArray) -> tuple[str, str | None]:
    """Return the unit, and a warning if it is only the likeliest. Raise if none is that."""
    name, has_field = series.column, values > FILL_DB
    if not has_field.any():
        raise PatterncraftError(f"{series.column_label!r} holds only fill values, and so no field.")
    values = values[has_field]
    lowest, highest = values.min(), values.max()
    stated = name.unit or _unit_in_title(series, lowest)
    if stated in ("db", None) and name.quantity == "loss" and highest > max(-lowest, 1.0):
        return "loss", None
    if stated not in ("db", None) or lowest == highest:
        return stated or "db", None
    found = f"The levels in {series.column_label!r} run from {lowest:g} to {highest:g}"
    is_noise = lowest > -NOISE_SHARE * highest and highest < _OVERFLOW
    if lowest < 0 and (stated or not (is_noise and _is_mostly_near_zero(values))):
        may_be_field = not stated and lowest >= -_UNITY and 0 < highest <= _UNITY
        warning = (
            f"{found}, and are taken as dB. If they are a signed field, give their magnitudes."
        )
        return "db", warning if may_be_field else None
    if not stated and (linear := _named_linear(name, highest)):
        return linear, None
    dips_ahead = len(axes) == 1 and _dips_at_boresight(axes[0].values[has_field], values)
    if dips_ahead and lowest <= 0.05 and 3.0 < highest < 100.0:
        unit: str | None = "loss"
    elif stated and lowest > 0 and not dips_ahead:
        return "db", None
    else:
        unit = stated or _likely_unit(name, values, dips_ahead=dips_ahead)
    if unit:
        return unit, f"{found}, and are taken as {UNIT_WORDS[unit]}. {_ADVICE[unit]}."
    raise PatterncraftError(
        f"{found} and name no unit. If they are linear, add unit=power, unit=field (voltage) or "
        "unit=gain (absolute). If they are decibels, add unit=db, unit=dbi or unit=loss (larger "
        "is weaker)."
    )


def _named_linear(name: Label, highest: float) -> str | None:
    if name.quantity in ("field", "power"):
        return name.quantity if name.has(r"lin|linear|percent|ratio") or highest <= _UNITY else None
    return _linear_gain(name, highest) if name.has(r"lin|linear|ratio") else None


def _linear_gain(name: Label, highest: float) -> str | None:
    if name.quantity != "gain":
        return None
    return "gain" if highest > _UNITY and not name.has(r"norm\w*|rel\w*") else "power"


def _likely_unit(name: Label, values: FloatArray, *, dips_ahead: bool) -> str | None:
    """Return the one likely unit of positive levels. Their shape cannot tell power from field."""
    lowest, highest = values.min(), values.max()
    if _is_mostly_near_zero(values):
        is_floored = highest > _UNITY and np.mean(values == 0) > 0.1  # as for a polar plot in dB
        return None if is_floored else _linear_gain(name, highest)
    # On a linear scale, a beam's nulls would come far closer to zero.
    is_shallow = lowest >= max(0.5, 0.15 * highest) and highest > _UNITY
    fits_decibels = highest <= 140.0 and highest - lowest <= 60.0 and highest != 100.0
    is_inverted = dips_ahead and name.quantity != "gain"
    is_decibels = is_shallow and fits_decibels and name.quantity != "field" and not is_inverted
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


def _unit_in_title(series: Series, lowest: float) -> str | None:
    """Return a unit that a title gives for the table, as opposed to one after a number."""
    if series.column.has(r"lin|linear"):
        return None
    for line in reversed([*series.title.text.split("\n")[-30:], series.entry.text]):
        name = Label(line)
        if name.unit and not name.has(r"\d+ ?(db\w*|[munp]?[wv])|ref\w*|peak|max\w*|tx|source"):
            is_decibels = name.unit.startswith("db")
            if is_decibels or (lowest >= 0 and name.has(r"units?")):
                return "db" if series.column.has(r"norm\w*|rel\w*") and is_decibels else name.unit
    return None
