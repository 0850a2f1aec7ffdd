"""What the name of a column in an HFSS report says: an expression, a unit and fixed variables."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from patterncraft.antenna.pattern import Level
from patterncraft.formats.levels import in_db, raised
from patterncraft.units import FloatArray

QUANTITY = (
    r"(realizedgain|systemgain|gain|dir|re)"
    r"(total|theta|phi|lhcp|rhcp|l3x|l3y|copolar|crosspolar|x|y|z)"
)

# In the order in which they are preferred.
_LEVELS: dict[str, Level] = {
    "realizedgain": "realized_gain",
    "systemgain": "realized_gain",
    "gain": "gain",
    "dir": "directivity",
    "re": "relative",
}
_NAME = re.compile(
    r"(.*?)(?:(?<=\))[_ ]\d+)? ?(?:\[([^\[\]]*)\])?(?: (?:- )?([^ =\[]+ ?=.*))?", re.S
)
_ROUND_UNIT = re.compile(r"^(theta|phi|freq)(?:uency)?\s*[(\[](\w+)[)\]]$", re.I)
_VARIABLE = re.compile(r"([^\s=']+)\s*=\s*'([^']*)'")
_EXPRESSION = re.compile(rf"((?:[\w*]+\()*){QUANTITY}(?:_\d+)?\)*")
_DB_FACTORS = {"db": None, "db10": 10, "db20": 20, "10*log10": 10, "20*log10": 20}
_PREFIXES_DB = {"f": -300, "p": -240, "n": -180, "u": -120, "\u03bc": -120, "m": -60, "k": 60}
COMPLEMENTS = (
    {"total"},
    {"theta", "phi"},
    {"lhcp", "rhcp"},
    {"l3x", "l3y"},
    {"copolar", "crosspolar"},
    {"x", "y", "z"},
)


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    """A variable, or an expression such as ``dB(GainTotal)``."""
    unit: str | None
    fixed: dict[str, str]

    @classmethod
    def parse(cls, index: int, text: str, below: str = "") -> Self:
        """Read a heading. The cell ``below`` it may hold the unit instead."""
        text = " ".join(unicodedata.normalize("NFKC", text[:2000]).strip('"# ').split())
        text = _ROUND_UNIT.sub(r"\1 [\2]", text)
        match = _NAME.fullmatch(text)
        name, unit, fixed = match.groups() if match else (text, None, None)
        unit = unit.strip() if unit else below.strip("[]() ") or unit
        return cls(index, name, unit, dict(_VARIABLE.findall(fixed or "")))


@dataclass(frozen=True)
class Expression:
    """A far-field quantity under functions that can be undone."""

    quantity: str
    component: str
    part: str
    """``re`` or ``im``, or empty for a magnitude."""
    db_factor: int | None
    """What multiplies the logarithm, or None if there is no logarithm."""
    is_normalised: bool

    @classmethod
    @lru_cache(maxsize=64)
    def parse(cls, text: str) -> Self | None:
        match = _EXPRESSION.fullmatch(text.lower().replace(" ", ""))
        if not match:
            return None
        calls, quantity, component = match.groups()
        names = [call.removesuffix("normalize") for call in calls.split("(")]
        names = [name for name in names if name not in ("", "mag", "abs")]
        function = names[0] if names else ""
        is_part = function in ("re", "im") and quantity == "re"
        if len(names) > 1 or not (is_part or function in ("", *_DB_FACTORS)):
            return None
        factor = _DB_FACTORS.get(function)
        if function == "db":
            factor = 20 if quantity == "re" else 10
        return cls(quantity, component, function if is_part else "", factor, "normalize" in calls)

    @property
    def level(self) -> Level:
        return "relative" if self.is_normalised else _LEVELS[self.quantity]

    def level_db(self, values: FloatArray, unit: str | None) -> FloatArray:
        is_field = self.quantity == "re"
        if self.db_factor:
            return in_db(values * ((20 if is_field else 10) / self.db_factor), "db")
        if unit and unit.lower().startswith("db"):
            return in_db(values, "db")
        if not is_field:
            return in_db(values, "power")
        prefix = unit[0] if unit and unit[1:].lower().startswith("v") else ""
        return raised(in_db(np.abs(values), "field"), _PREFIXES_DB.get(prefix, 0))


def best_sum(expressions: dict[str, Expression]) -> list[str]:
    """Return the names whose powers add up to the most telling total, or none if there is none."""
    for quantity in _LEVELS:
        for components in COMPLEMENTS:
            for parts in ([""], ["re", "im"]):
                wanted = {(component, part) for component in components for part in parts}
                found: dict[tuple[str, str], str] = {}
                for name, one in sorted(expressions.items(), key=lambda e: e[1].is_normalised):
                    # Components normalised one by one no longer add up.
                    if one.quantity == quantity and (len(wanted) == 1 or not one.is_normalised):
                        found.setdefault((one.component, one.part), name)
                if wanted <= found.keys():
                    return [found[key] for key in sorted(wanted)]
    return []
