"""The options that tell a reader how to read a file."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from patterncraft.errors import PatterncraftError, suggest

UNITS = ("db", "dbi", "dbd", "dbm", "loss", "gain", "power", "field")
AXES = ("+x", "-x", "+y", "-y", "+z", "-z")
ANGLES = ("azimuth", "elevation", "theta", "phi")
LAYOUT = ("rows", *ANGLES, "frequency_column", "polarisation_column", "units_per_turn")
"""The options that state a table's layout. With one of them, any file is read as a table."""

_WORDS = {
    "unit": UNITS,
    "angle_unit": ("deg", "rad"),
    "boresight": AXES,
    "up": AXES,
    "sense": ("ccw", "cw"),
    "vertical_zero": ("horizon", "zenith", "nadir"),
    "vertical_sense": ("up", "down"),
}
_SYNONYMS = {
    "clockwise": "cw",
    "counterclockwise": "ccw",
    "counter-clockwise": "ccw",
    "anticlockwise": "ccw",
    "degrees": "deg",
    "radians": "rad",
    "linear": "power",
    "voltage": "field",
    "x": "+x",
    "y": "+y",
    "z": "+z",
}


@dataclass(frozen=True)
class ReadOptions:
    """What the user said about a file. None means that the reader decides, and says so.

    A reader is given only the options that its `Format` lists, already checked.
    """

    frequency_mhz: float | None = None
    """The loader picks the frequency from a reader's results, so few readers need this."""
    column: str | None = None
    """A column's name, a part of its name or its number from 1; see `choose`."""
    entry: str | None = None
    """Which of several antennas, blocks or polarisations; see `choose`."""
    unit: str | None = None
    """One of `UNITS`; see `patterncraft.formats.levels`."""
    angle_unit: str | None = None
    """``deg`` or ``rad``."""
    plane: str | None = None
    """Which cut serves as the azimuth cut, in lower case. Each reader checks its own words."""
    boresight: str | None = None
    """One of `AXES`: where the antenna faces in the file's frame."""
    up: str | None = None
    """One of `AXES`: which way is up in the file's frame."""
    sense: str | None = None
    """``ccw`` or ``cw``: which way the file's azimuth (or phi) rises, seen from above."""
    vertical_zero: str | None = None
    """``horizon``, ``zenith`` or ``nadir``: where the file's vertical angle is 0."""
    vertical_sense: str | None = None
    """``up`` or ``down``: which way the file's vertical angle rises in front of the antenna."""
    rows: str | None = None
    """The first and last line of a table's numbers, as ``FIRST:LAST``."""
    angles: tuple[tuple[str, str], ...] = ()
    """The options among `ANGLES` in the order written, each with a column or a range."""
    frequency_column: str | None = None
    polarisation_column: str | None = None
    units_per_turn: float | None = None
    """How many of the table's units of angle make 360 degrees."""
    elevation_file: str | None = None
    """The table that holds the same antenna's elevation cut."""
    gate_ns: float | None = None
    """The width of a sweep's time gate."""
    gate_centre_ns: float | None = None
    reference: str | None = None
    """The Touchstone file measured with a reference antenna in place of the one under test."""
    reference_gain_dbi: float | None = None

    @classmethod
    def names(cls) -> list[str]:
        return [*(item.name for item in fields(cls) if item.name != "angles"), *ANGLES]

    @classmethod
    def parse(cls, texts: Mapping[str, str]) -> Self:
        """Return checked options from their spelling in a spec."""
        values: dict[str, Any] = {key: text for key, text in texts.items() if key not in ANGLES}
        values["angles"] = tuple((key, text) for key, text in texts.items() if key in ANGLES)
        for name, text in texts.items():
            if name in _WORDS:
                values[name] = _SYNONYMS.get(text.lower(), text.lower())
                if values[name] not in _WORDS[name]:
                    raise PatterncraftError(
                        f"{name}={text} is not known. {suggest(text, _WORDS[name])}"
                    )
            elif name.endswith(("_mhz", "_ns", "_dbi", "_per_turn")):
                values[name] = option_number(name, text)
            elif name == "plane":
                values[name] = text.lower()
        return cls(**values)

    def forbid(self, *names: str, because: str) -> None:
        """Raise if any of these options is set: one that cannot be used is never ignored."""
        for name in names:
            if getattr(self, name) is not None:
                raise PatterncraftError(
                    f"The option '{name}' does not apply: {because}. Remove it."
                )


def option_number(name: str, text: str) -> float:
    """Return an option's number. A comma could be a decimal mark or a list, so it is refused."""
    try:
        number = float(text.replace("\u2212", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise PatterncraftError(
            f"{name} must be one number, with a decimal point and no unit, not {text!r}."
        )
    return number


def matching(wanted: str, names: list[str]) -> list[int]:
    """Return the indices that ``wanted`` means: a name, a number from 1, or a part of names.

    Where the names are numbers themselves, ``#2`` is still the second.
    """
    key = _plain(wanted)
    exact = [index for index, name in enumerate(names) if _plain(name) == key]
    number = key.removeprefix("#")
    if not exact and number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(names):
        return [int(number) - 1]
    word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", re.I)
    by_word = [index for index, name in enumerate(names) if word.search(name)]
    return exact or by_word or [index for index, name in enumerate(names) if key in _plain(name)]


def alternatives(wanted: str, names: list[str]) -> list[str]:
    """Split ``2+3`` into its parts, unless the plus belongs to a name, as in ``+45``."""
    parts = wanted.split("+")
    return parts if all(parts) and not matching(wanted, names) else [wanted]


def choose(option: str, wanted: str, names: list[str]) -> int:
    """Return the one index that is `matching`, or raise with the choices."""
    matches = matching(wanted, names)
    if len(matches) == 1:
        return matches[0]
    verdict = "matches several" if matches else "matches nothing"
    raise PatterncraftError(
        f"{option}={wanted} {verdict}. Give a name or number: {listing(names)}."
    )


def listing(names: list[str], most: int = 12) -> str:
    """Return numbered names for a message."""
    shown = ", ".join(f"{number} {name[:60]!r}" for number, name in enumerate(names[:most], 1))
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")


def _plain(name: str) -> str:
    return "".join(name.casefold().split())
