"""What the names of columns and the titles of blocks say, in the wordings that labs use."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from patterncraft.formats.text.numbers import MHZ_PER_UNIT, finite_number

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?"
_FREQUENCY = re.compile(rf"(?<![\d.,])({_NUMBER})[\s_(\[]*([kmg]?hz)(?![a-z])[)\]]?")
_KEYED_FREQUENCY = re.compile(rf"freq[a-z]*[\W_]*?([kmg]?hz)?[\W_]*?(?<![-+])({_NUMBER})")
_FIXED_ANGLE = re.compile(
    rf"(?<![a-z])(phi|theta|az(?:imuth?)?|el(?:ev(?:ation)?)?)"
    rf"(?: angle ?[=:])?[\s_=:']*({_NUMBER})(?: ?deg[a-z]*)?'?"
)
_SYMBOLS = str.maketrans(
    {"\u03b8": " theta ", "\u03c6": " phi ", "\u03bc": "u", "\u2212": "-", "%": " percent "}
)

_AXES = {
    "theta": r"theta|th|zenith|polar angle",
    "phi": r"phi|ph|roll",
    "azimuth": r"az|azi|azim\w*|acimut|bearing|heading|turntable|drehscheibe|drehteller|pan|yaw",
    "elevation": r"el|ele|elev\w*|pitch",
    "angle": r"angles?|ang|angolo|angulo|\w*winkel|hoek|position\w*|pos|rotation|direction"
    r"|deg|degs|degrees?|grad|grados?|graus?|degres?|rad|radians?",
}
_UNITS = {
    "dbi": r"dbi[cl]?",
    "dbd": r"dbd",
    "dbm": r"dbm|dbw|dbmw",
    "db": r"db\w*|decibels?|logmag",
    "power": r"[munp]?w|watts?",
    "field": r"[mu]v|volts?|v m",
}
_POLARISATIONS = {
    "total": r"e?tot|e?total|gesamt|sum",
    "cross": r"cross\w*|x ?pol\w*|xp|cx",
    "co": r"co|copol\w*|p pol",
    "h": r"(h|hor\w*) ?pol\w*|pol\w* (deg )?(0|h|hor\w*)|ph|hp|e ?phi|gain phi|phi (gain|pol\w*)",
    "v": r"(v|ver\w*) ?pol\w*|pol\w* (deg )?(90|v|ver\w*)|pv|vp|e ?theta"
    r"|gain theta|theta (gain|pol\w*)",
    "left": r"lhcp?",
    "right": r"rhcp?",
}
_PLANES = {
    "azimuth": r"az|azim\w*|h ?plane|h ?ebene|hrp|h|hor|horiz\w*|xy",
    "elevation": r"el|elev\w*|[ev] ?plane|e ?ebene|vrp|v|ver|vert\w*",
}
_GAIN = r"gain\w*|gewinn|ganancia|ganho|guadagno|directivity|dbi[cl]?|dbd"
_LOSS = r"loss|att|atten\w*|dampfung"
_FIELD = r"field|feld\w*|volt\w*|amp|ampl\w*|mag|magn\w*|s21|s12|e(?! plane)|etheta|ephi|etotal"
_POWER = r"power|pwr|leistung|intensity|eirp|erp"
_LEVEL = rf"{_GAIN}|{_LOSS}|{_FIELD}|{_POWER}|level|pegel|messwert|value|rssi|signal|pattern|pol"
_UNRELATED = (
    r"phase|phs|pha|arg|s11|s22|v?swr|return|axial|ar|xpd|efficiency|temp\w*|time\w*|zeit|date"
    r"|index|idx|no|nr|id|step|sample|point|distance|height|std|stdev|sigma|uncertainty|error"
)
_PARTS = {"real": r"re|real|^i$", "imaginary": r"im|imag\w*|^q$"}


@dataclass(frozen=True)
class Label:
    """A column's name, a label in a column or a block's title."""

    text: str = ""

    @cached_property
    def plain(self) -> str:
        """In lower case, without accents, and with Greek letters spelled out."""
        text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=Re|Im)(?=[A-Z])", " ", self.text[:2000])
        text = re.sub(r"(?i)(?<![a-z])d[ _]b(?=[imd]?(?![a-z]))", "dB", text)
        text = re.sub(r"(?i)(?<![a-z])([kmg])[ _]hz", r"\1Hz", text)
        text = re.sub("[\u00b0\u00ba]", " deg ", text)
        text = unicodedata.normalize("NFKD", text).lower().translate(_SYMBOLS)
        return "".join(letter for letter in text if not unicodedata.combining(letter))

    @cached_property
    def words(self) -> str:
        """Its words and numbers, without the frequency or fixed angle that it may state."""
        text = _FIXED_ANGLE.sub(" ", _FREQUENCY.sub(" ", self.plain))
        return " ".join(re.findall(r"[^\W_]+", text))

    def has(self, words: str) -> bool:
        return bool(re.search(rf"\b({words})\b", self.words))

    def _first(self, vocabulary: dict[str, str]) -> str | None:
        return next((meaning for meaning, words in vocabulary.items() if self.has(words)), None)

    @cached_property
    def role(self) -> str | None:
        """``angle``, ``frequency``, ``level``, ``entry``, ``unrelated``, or None if unclear."""
        if self.has(r"phase|phs|s11|s22|v?swr|axial|return loss"):
            return "unrelated"
        if self.has(r"\w*freq\w*|frec\w*|[kmg]?hz") and not (self.unit or self.has(_GAIN)):
            return None if self.frequency_mhz else "frequency"
        if self.has(r"polari[sz]\w*|^pol( angle)?( deg)?$") and not (
            self.unit or self.polarisation
        ):
            return "entry"
        is_angle = self.has(_AXES["angle"]) and not self.unit
        if not is_angle and (self.unit or self.part or self.has(_LEVEL)):
            is_statistic = self.has(r"ar|xpd|std|stdev|uncertainty|error|efficiency")
            return "unrelated" if is_statistic else "level"
        if self.axis:
            return "angle"
        return "unrelated" if self.has(_UNRELATED) else None

    @property
    def axis(self) -> str | None:
        return self._first(_AXES)

    @property
    def angle_unit(self) -> str | None:
        return self._first({"rad": r"rad|radians?", "deg": r"degs?|degrees?|grad"})

    @property
    def is_auxiliary(self) -> bool:
        """Whether it names a level that a rig logs beside the pattern."""
        return self.has(r"noise|background|floor|snr|ref|reference|tx")

    @cached_property
    def unit(self) -> str | None:
        """The unit of levels, if it is stated outright."""
        unit = self._first(_UNITS) or (
            "field" if re.search(r"[(\[] ?v ?[)\]]", self.plain) else None
        )
        return "db" if unit in ("dbi", "dbd") and self.has(r"norm\w*|rel\w*") else unit

    @property
    def quantity(self) -> str | None:
        """``gain``, ``loss``, ``power`` or ``field``."""
        return self._first({"gain": _GAIN, "loss": _LOSS, "power": _POWER, "field": _FIELD})

    @property
    def polarisation(self) -> str | None:
        return self._first(_POLARISATIONS)

    @property
    def plane(self) -> str | None:
        """The one cut that it names, if it does not name a polarisation by the same word."""
        planes = [plane for plane, words in _PLANES.items() if self.has(words)]
        if self.polarisation in ("h", "v") or self.unit == "field":
            planes = [plane for plane in planes if self.has(plane[:4] + r"\w*|\w?plane")]
        return planes[0] if len(planes) == 1 else None

    @cached_property
    def part(self) -> str | None:
        """``real`` or ``imaginary``."""
        return None if self.has(r"db\w*") else self._first(_PARTS)

    @property
    def without_part(self) -> str:
        return " ".join(re.sub(rf"\b({'|'.join(_PARTS.values())})\b", " ", self.words).split())

    @property
    def is_only_unit(self) -> bool:
        units = "|".join(
            [*_UNITS.values(), *MHZ_PER_UNIT, r"deg\w*|grad|rad\w*|lin\w*|percent|v|s"]
        )
        return bool(re.fullmatch(units, self.words))

    @property
    def frequency_unit(self) -> str | None:
        return self._first({unit: unit for unit in MHZ_PER_UNIT})

    @cached_property
    def frequency_mhz(self) -> float | None:
        """The one radio frequency that it states, as in ``2.4 GHz`` or ``Frequency (MHz): 900``."""
        found = _FREQUENCY.findall(self.plain)
        found = found or [(number, unit) for unit, number in _KEYED_FREQUENCY.findall(self.plain)]
        stated_mhz = {in_mhz(_frequency_number(number, unit), unit) for number, unit in found}
        radio_mhz = {frequency for frequency in stated_mhz if frequency >= 1.0}
        return radio_mhz.pop() if len(radio_mhz) == 1 else None

    @cached_property
    def fixed_angle(self) -> tuple[str, float] | None:
        """The axis and value in a name such as ``Gain phi=90``."""
        match = _FIXED_ANGLE.search(_FREQUENCY.sub(" ", self.plain))
        angle = finite_number(match[2]) if match else None
        return None if match is None or angle is None else (match[1], angle)


shared_label = lru_cache(maxsize=1024)(Label)
"""A `Label` that is analysed once, however many columns of a matrix bear it."""


def in_mhz(frequency: float, unit: str | None) -> float:
    """Return a frequency in MHz. With no unit, its size tells Hz, MHz and GHz apart."""
    unit = unit or ("hz" if frequency >= 1e6 else "ghz" if frequency < 100 else "mhz")
    return round(frequency * MHZ_PER_UNIT[unit], 6)


def _frequency_number(text: str, unit: str) -> float:
    return abs(finite_number(text, "." if unit == "mhz" else None) or 0.0)
