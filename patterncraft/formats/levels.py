"""From a file's unit to decibels."""

import numpy as np

from patterncraft.antenna.pattern import Level
from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.numbers import FILL_DB, without_fill
from patterncraft.units import NO_FIELD_DB, FloatArray, to_db

DIPOLE_GAIN_DBI = 2.15
NOISE_SHARE = 0.02
"""How far below zero a linear reading may be, as a share of the peak: a detector's offset."""

UNIT_WORDS = {
    "db": "relative dB",
    "dbi": "dBi",
    "dbd": "dBd",
    "dbm": "received power in dBm",
    "loss": "dB below the peak",
    "gain": "linear gain over an isotropic radiator",
    "power": "linear relative power",
    "field": "linear relative field strength",
}


def level_of(unit: str) -> Level:
    """Return what values in this unit are, if the file says no more."""
    return "gain" if unit in ("dbi", "dbd", "gain") else "relative"


def in_db(values: FloatArray, unit: str) -> FloatArray:
    """Return values in dB (dBi if they are absolute). Fill values become no field; NaN stays."""
    if unit in ("gain", "power", "field"):
        negative = values[(values < 0) & (values > FILL_DB)]
        if negative.size and negative.min() < -NOISE_SHARE * np.nanmax(values):
            raise PatterncraftError(
                f"The levels are read as {UNIT_WORDS[unit]}, but some are negative. If they are "
                "decibels, add unit=db or unit=dbi."
            )
        return to_db(np.clip(values, 0.0, 1e100) ** (2 if unit == "field" else 1))
    level_db = without_fill(-values if unit == "loss" else values)
    return raised(level_db, DIPOLE_GAIN_DBI) if unit == "dbd" else level_db


def raised(level_db: FloatArray, by_db: float) -> FloatArray:
    """Return levels moved up by some decibels. No field stays no field."""
    return np.where(level_db <= NO_FIELD_DB, NO_FIELD_DB, level_db + by_db)
