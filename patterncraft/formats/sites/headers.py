"""The words and units by which a site list's columns are recognised."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple


class Quantity(NamedTuple):
    """Something that a column can hold."""

    words: str
    units: Mapping[str, float]
    """What each unit that it may have is worth in the first, which is the default."""
    names: tuple[str, ...]
    """Patterns for its header without spaces, punctuation or unit, with the surest first."""


_LENGTH = {"m": 1.0, "km": 1e3, "ft": 0.3048}
_ANGLE = {"deg": 1.0, "rad": math.degrees(1.0)}
_OWNER = "(tx|transmitter)?(site|sector|cell)?(ant|antenna)?"
_TILT = "(down)?tilt(angle)?"

QUANTITIES = {
    "site": Quantity(
        "site name",
        {},
        ("site(id|name|code|no|number)?", "(station|[eg]?nodeb|[eg]nb|bts|bs)(id|name)?", "name"),
    ),
    "latitude": Quantity("latitude", _ANGLE, (f"{_OWNER}lat(itude)?n?(wgs84)?",)),
    "longitude": Quantity("longitude", _ANGLE, (f"{_OWNER}(lon|long|lng|longitude)e?(wgs84)?",)),
    "x": Quantity(
        "distance east", _LENGTH, (f"{_OWNER}(utm|pos)?(x|east|easting)(coord(inate)?)?",)
    ),
    "y": Quantity(
        "distance north", _LENGTH, (f"{_OWNER}(utm|pos)?(y|north|northing)(coord(inate)?)?",)
    ),
    "height": Quantity(
        "antenna height",
        _LENGTH,
        (
            "(tx)?(ant|antenna)(height|hgt|ht)(agl|aboveground)?",
            "(tx|sector|cell)?((height|hgt|ht)(agl|aboveground)?|agl|hba)",
        ),
    ),
    "azimuth": Quantity(
        "azimuth",
        _ANGLE,
        (f"{_OWNER}(azimuth|azim|azi|az|bearing)(true)?", f"{_OWNER}(direction|orientation)"),
    ),
    "downtilt": Quantity(
        "mechanical downtilt",
        _ANGLE,
        (f"{_OWNER}((m|mech|mechanical){_TILT}|tilt(m|mech|mechanical)|mdt)", _OWNER + _TILT),
    ),
    "electrical_tilt": Quantity(
        "electrical downtilt",
        _ANGLE,
        (f"{_OWNER}(additional)?((e|el|elec|electrical){_TILT}|tilt(e|elec|electrical)|edt|ret)",),
    ),
    "power": Quantity(
        "transmitter power",
        {"dbm": 1.0, "w": 1.0, "dbw": 1.0},  # not multiples of each other; see `rows`
        ("(max|maximum|total)?(tx|transmit|transmitter|bs|sector|cell|output)?(power|pwr)",),
    ),
}
"""Each quantity, under the option that names its column."""

UNITS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), "m"),
    **dict.fromkeys(("ft", "feet", "foot"), "ft"),
    **dict.fromkeys(("deg", "degree", "degrees", "dd", "dms"), "deg"),
    **dict.fromkeys(("rad", "radians"), "rad"),
    **dict.fromkeys(("w", "watt", "watts"), "w"),
    **{unit: unit for unit in ("km", "cm", "mm", "mi", "dbm", "dbw", "mw", "kw", "mil", "grad")},
}
_SILENT_WORDS = {"in", "decimal"}


def plain(text: str) -> str:
    """Return text in lower case, without accents and with single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


def compact(text: str) -> str:
    """Return only the letters and digits of a header, as an option's name can spell it."""
    return re.sub(r"[\W_]", "", plain(text))


def header_words(header: str) -> list[str]:
    """Split a header at punctuation and where a capital starts a word."""
    header = re.sub("[\u00b0\u00ba\u02da]", " deg ", header)
    return re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", header)))


def name_and_unit(header: str) -> tuple[str, str | None]:
    """Return a header's name, as `Quantity.names` spells it, and the unit that it states."""
    words = [word for word in header_words(header) if word not in _SILENT_WORDS]
    places = [at for at, word in enumerate(words) if at and word in UNITS]
    # The m of "Tilt M" or "Antenna M-Tilt" stands for mechanical.
    if not places or ("tilt" in "".join(words) and words[places[-1]] == "m"):
        return "".join(words), None
    return "".join(words[: places[-1]] + words[places[-1] + 1 :]), UNITS[words[places[-1]]]


def recognise(header: str) -> tuple[str, int] | None:
    """Return the quantity that a header names and how surely, where 0 is the surest."""
    name, _ = name_and_unit(header)
    for key, quantity in QUANTITIES.items():
        for rank, pattern in enumerate(quantity.names):
            if re.fullmatch(pattern, name):
                return key, rank
    return None
