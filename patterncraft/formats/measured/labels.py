"""What the names of columns and the titles of blocks say, and which of their words are unknown."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from patterncraft.formats.measured import vocabulary as words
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

_WORD_BREAK = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=Re|Im)(?=[A-Z])|(?<=\b[HV])(?=Re|Im|Mag|Amp|Pha|Gain)"
)
_UNIT_PLACE = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]?\s*$|(?:/|\bin )\s*([^\s()\[\]]+)\s*$")
_SCALED_DB = re.compile(r"(?<![\d.])0[.,](0?)1 ?db|db[a-z]* ?[x*/\u00d7] ?10(0?)(?!\d)")
_MEANINGFUL = re.compile(
    r"\b({})\b".format(
        "|".join(
            [
                *words.POLARISATIONS.values(),
                words.BELOW_PEAK,
                *words.UNITS.values(),
                *words.PLANES.values(),
                *words.AXES.values(),
                *words.SENSES.values(),
                *words.PARTS.values(),
                *(words.LEVEL, words.LINEAR, words.RELATIVE, words.CUT, words.NEUTRAL),
            ]
        )
    )
)
_ALSO_KNOWN = re.compile(
    "|".join(
        [
            *(words.NO_PATTERN, words.NO_PATTERN_IF_LEVEL, words.CONDITIONS, words.COUNTERS),
            *(words.BESIDE_PATTERN, words.MEAN, words.SINGLE_RUN, words.SUBJECTS, r"\d+"),
        ]
    )
)


@dataclass(frozen=True)
class Label:
    """A column's name, a label in a column or a block's title."""

    text: str = ""
    stated_axis: str | None = None
    """Which angle the user says that the column is."""

    @cached_property
    def plain(self) -> str:
        """In lower case, without accents, and with Greek letters spelled out."""
        text = _WORD_BREAK.sub(" ", self.text[:2000])
        text = re.sub(r"(?i)(?<![a-z])d[ _]b(?=[imd]?(?![a-z]))", "dB", text)
        text = re.sub(r"(?i)(?<![a-z])([kmg])[ _]hz", r"\1Hz", text)
        text = re.sub("[\u00b0\u00ba\u02da]", " deg ", text)
        text = unicodedata.normalize("NFKD", text).lower().translate(_SYMBOLS)
        return "".join(letter for letter in text if not unicodedata.combining(letter))

    @cached_property
    def words(self) -> str:
        """Its words and numbers, without the frequency or fixed angle that it may state."""
        text = _FIXED_ANGLE.sub(" ", _FREQUENCY.sub(" ", self.plain))
        return " ".join(re.findall(r"[^\W_]+", text))

    def has(self, any_of: str) -> bool:
        return bool(self.words and re.search(rf"\b({any_of})\b", self.words))

    def _first(self, vocabulary: dict[str, str]) -> str | None:
        return next((meaning for meaning, forms in vocabulary.items() if self.has(forms)), None)

    @cached_property
    def subject(self) -> tuple[str, ...]:
        """The words that say whose pattern it is, and not its quantity, unit or plane."""
        return tuple(_MEANINGFUL.sub(" ", self.words).split())

    @cached_property
    def unknown_words(self) -> list[str]:
        return [word for word in self.subject if not _ALSO_KNOWN.fullmatch(word)]

    @cached_property
    def unknown_unit(self) -> str | None:
        """What stands where a unit would, as in ``Level (ADC)``, if it is not understood."""
        match = _UNIT_PLACE.search(self.text[:2000])
        unit = Label(match[1] or match[2] or "") if match else Label()
        return unit.text if unit.unknown_words or re.search(r"\^|\*\*", unit.text) else None

    @cached_property
    def role(self) -> str | None:
        """``angle``, ``frequency``, ``level``, ``entry``, ``counter``, ``unrelated`` or None.

        A word such as "axial" or "error" sets a column in decibels aside only if the rest of its
        name is understood, since the name may be an antenna's.
        """
        may_be_antenna = bool(self.unit and self.unknown_words)
        is_gain = self.unit in ("dbi", "dbd")
        is_no_phase = self.has(r"db\w*") and self.has(r"phase") and self.subject != ("phase",)
        if self.has(words.NO_PATTERN) and not (may_be_antenna or is_gain or is_no_phase):
            return "unrelated"
        if self.has(r"\w*freq\w*|frec\w*|[kmg]?hz|^f$") and not (self.unit or self.has(words.GAIN)):
            return None if self.frequency_mhz else "frequency"
        is_polarisation = self.has(r"polari[sz]\w*|^pol( angle| axis)?( deg)?$")
        if is_polarisation and not (self.unit or self.polarisation):
            return "entry"
        is_angle = self.has(words.AXES["angle"]) and not self.unit
        if not is_angle and (self.unit or self.part or self.has(words.LEVEL)):
            is_statistic = self.has(words.NO_PATTERN_IF_LEVEL) and not may_be_antenna
            return "unrelated" if is_statistic and not (is_gain and self.has("ar")) else "level"
        if self.has(f"{words.CONDITIONS}|{words.NO_PATTERN_IF_LEVEL}"):
            return "unrelated"
        if self.axis:
            return "angle"
        return "counter" if self.has(words.COUNTERS) else None

    @cached_property
    def axis(self) -> str | None:
        return self.stated_axis or self._first(words.AXES)

    @property
    def is_angle_by_unit_alone(self) -> bool:
        """Whether only its unit makes it an angle, so that it could be a phase or a temperature."""
        rest = re.sub(rf"\b({words.DEGREES}|{words.RADIANS})\b", " ", self.words)
        return bool(self.angle_unit and self.unknown_words and not Label(rest).axis)

    @property
    def angle_unit(self) -> str | None:
        return self._first({"rad": words.RADIANS, "deg": words.DEGREES})

    @property
    def sense(self) -> str | None:
        return self._first(words.SENSES)

    @cached_property
    def unit(self) -> str | None:
        """The unit of levels, if it is stated outright."""
        is_volts = re.search(r"[(\[] ?v ?[)\]]", self.plain)
        unit = self._first(words.UNITS) or ("field" if is_volts else None)
        return "db" if unit in ("dbi", "dbd") and self.has(words.RELATIVE) else unit

    @property
    def steps_per_db(self) -> float:
        """How many of its units make a decibel: 10 for ``0.1 dB`` or ``dB x10``."""
        match = _SCALED_DB.search(self.plain)
        return 1.0 if match is None else 100.0 if match[1] or match[2] else 10.0

    @cached_property
    def quantity(self) -> str | None:
        """``gain``, ``loss``, ``power`` or ``field``. A loss is any level that counts downward."""
        if self.has(words.BELOW_PEAK) or re.search(r"(^|[(\[/]) ?- ?db|[ _]-db", self.plain):
            return "loss"
        return self._first(
            {"gain": words.GAIN, "loss": words.LOSS, "power": words.POWER, "field": words.FIELD}
        )

    @cached_property
    def polarisation(self) -> str | None:
        """Bare "cross", "co" or "total" among unknown words may be part of an antenna's name."""
        found = self._first(words.POLARISATIONS)
        is_bare = self.has(r"cross(?! ?pol)\w*|co(?! pol)|total") and not self.has(
            r"\w*pol(ar\w*)?"
        )
        return None if is_bare and self._describes_unknown(r"cross\w*|co|total") else found

    def _describes_unknown(self, adjectives: str) -> bool:
        """Whether one of these words stands before an unknown one, as in "vertical dipole"."""
        match = re.search(rf"\b(?:{adjectives}) (\w\w+)", self.words)
        return bool(match and match[1] in self.unknown_words)

    @cached_property
    def plane(self) -> str | None:
        """The one cut that it names, if it does not name a polarisation by the same word."""
        planes = [plane for plane, forms in words.PLANES.items() if self.has(forms)]
        if self.polarisation in ("h", "v") or self.unit == "field":
            planes = [plane for plane in planes if self.has(plane[:4] + r"\w*|\w?plane")]
        is_antenna = self._describes_unknown(r"hor\w*|ver\w*") and not self.has(words.CUT)
        # In a sentence, "el" or "v" may be a word of another language.
        is_prose = len(self.unknown_words) > 1 and not self.has(r"azim\w*|elev\w*|\w?plane|cut")
        return planes[0] if len(planes) == 1 and not (is_antenna or is_prose) else None

    @property
    def cut(self) -> str | None:
        """Its `plane`, if that cannot be a polarisation, as a bare "vertical" can."""
        return self.plane if self.has(words.CUT) else None

    @cached_property
    def part(self) -> str | None:
        """``real`` or ``imaginary``."""
        return None if self.has(r"db\w*") else self._first(words.PARTS)

    @property
    def without_part(self) -> str:
        return " ".join(re.sub(rf"\b({'|'.join(words.PARTS.values())})\b", " ", self.words).split())

    @property
    def is_only_unit(self) -> bool:
        others = rf"{words.DEGREES}|rad\w*|lin\w*|percent|v|{words.OTHER_ANGLE_UNITS}"
        is_bracketed = re.fullmatch(r"[(\[][^()\[\]]{1,20}[)\]]", self.text)
        units = "|".join([*words.UNITS.values(), *MHZ_PER_UNIT, others])
        return bool(is_bracketed or (re.fullmatch(units, self.words) and self.role != "counter"))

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
