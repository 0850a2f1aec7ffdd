"""The words for a result's parts, the same in the terminal and in every report."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from patterncraft.errors import listed
from patterncraft.network.settings import SETTINGS
from patterncraft.report.content import digits
from patterncraft.study.results.record import (
    Combination,
    DesignRecord,
    Explanation,
    Optimum,
    Record,
)

_Row = TypeVar("_Row", bound=Combination)

SETTING_NAMES = {
    "omni": "Omni",
    "secmd": "SecMD",
    "secmp": "SecMP",
    "compsec": "CoMPSec",
    "compomn": "CoMPOmn",
}
CAUSE_NAMES = {
    "noise": "noise",
    "noncoherent_interference": "non-coherent interference",
    "pilot_contamination": "pilot contamination",
}
QUANTITY_NAMES = {
    "likely_rate_mbps": "95%-likely rate",
    "median_rate_mbps": "median rate",
    "gain_over_omni": "gain over Omni",
    "coupling_gain_db": "coupling gain",
    "geometry_sinr_db": "geometry SINR",
    "geometry_sir_db": "geometry SIR",
}
_OPTION_NAMES = {"downtilt_deg": "mechanical downtilt"}
_UNITS = {"deg": "°", "mm": "mm", "mhz": "MHz", "db": "dB", "dbi": "dBi", "ohm": "ohms"}


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def all_of(number: int) -> str:
    return "both" if number == 2 else f"all {number}"


def option_name(key: str) -> tuple[str, str]:
    """Return a spec's option in words, and its unit."""
    stem, _, suffix = key.rpartition("_")
    words, unit = (stem, _UNITS[suffix]) if stem and suffix in _UNITS else (key, "")
    return _OPTION_NAMES.get(key, words.replace("_", " ")), unit


def with_unit(value: float, unit: str) -> str:
    return f"{value:g}{unit}" if unit in ("", "°") else f"{value:g} {unit}"


def tuned_values(values: Mapping[str, float]) -> str:
    """Return "6° electrical tilt" for ``{"electrical_tilt_deg": 6}``."""
    names = map(option_name, values)
    pairs = zip(values.values(), names, strict=True)
    return listed(f"{with_unit(value, unit)} {words}" for value, (words, unit) in pairs)


def quantity(key: str) -> str:
    return QUANTITY_NAMES.get(key, key)


def label(design: DesignRecord) -> str:
    """Return a design's name, marked if it is a reference or a reconstruction."""
    if (design.spec or "").partition(":")[0].lower() == "omni":
        return f"{design.name} (isotropic on every sector)"
    if design.is_reference:
        return f"{design.name} (reference)"
    return f"{design.name} (reconstruction)" if design.is_reconstruction else design.name


def read_summaries(designs: Iterable[DesignRecord]) -> list[str]:
    """Return a line for each file from which a column, sheet, entry or the like was chosen."""
    files: dict[str | None, list[DesignRecord]] = {}
    for design in (each for each in designs if each.inspection.get("read_as")):
        files.setdefault(design.sha256 if design.parameters else design.family, []).append(design)
    lines = []
    for members in files.values():
        first, *others = (each.inspection["read_as"].split("; ") for each in members)
        shared = [choice for choice in first if all(choice in other for other in others)]
        if (frequencies := len({each.inspection["frequency_mhz"] for each in members})) > 1:
            shared.insert(0, f"{frequencies} frequencies")
        lines.append(f"{members[0].family}: {'; '.join(shared or first)}")
    return lines


def general_notes(record: Record) -> list[str]:
    """Return a record's notes without those on what was read, which `read_summaries` gives."""
    designs = record.designs + record.baseline_designs
    read = {f"{design.family}: {design.inspection.get('read_as')}" for design in designs}
    return [note for note in record.notes if note not in read]


def choices(part: Combination, keys: Iterable[str]) -> str:
    """Name some of the choices that make a combination."""
    words = {
        "scenario": part.scenario,
        "setting": SETTING_NAMES[part.setting],
        "precoder": part.precoder.upper(),
        "power": part.power.upper(),
        "pilot_reuse": f"pilot reuse {part.pilot_reuse}",
    }
    return ", ".join(words[key] for key in keys)


def combination_name(part: Combination) -> str:
    return f"{part.scenario}: {choices(part, ('setting', 'precoder', 'power', 'pilot_reuse'))}"


def varying(parts: Sequence[Combination]) -> list[str]:
    """Return the choices in which these combinations differ."""
    return [key for key in Combination.model_fields if len({getattr(p, key) for p in parts}) > 1]


def is_isotropic(part: Combination) -> bool:
    return any(rules.isotropic for name, rules in SETTINGS.items() if name == part.setting)


def rows_of(rows: Iterable[_Row], part: Combination) -> list[_Row]:
    return [row for row in rows if row.combination == part.combination]


def optimum(best: Optimum) -> list[str]:
    """Say what the search found, and how flat the optimum is."""
    lines = [f"Best found: {best.design}."]
    if best.start == best.design:
        lines.append("It was already the best of the starting sample.")
    else:
        lead = digits.estimate(best.lead_mbps, best.lead_ci_mbps, sign="+")
        lines.append(
            f"On fresh drops it differs by {lead.value} Mbit/s ({lead.interval}) from the best "
            f"starting design, {best.start}"
            + ("." if best.lead_ci_mbps[0] > 0 else ", so it is not clearly better.")
        )
    for name, span in best.tolerances.items():
        low = f"{span.low:.4g}{' (a bound or limit)' * span.low_is_bound}"
        high = f"{span.high:.4g}{' (a bound or limit)' * span.high_is_bound}"
        lines.append(f"The rate stays within 1% for {name} from {low} to {high}.")
    return lines


def explanation(found: Explanation) -> list[str]:
    """Say where more gain would help most and least, and what limits the worst users."""
    columns = found.change_mbps, found.change_ci_mbps, found.slice_centres_deg
    slices = sorted(zip(*columns, strict=True))

    def describe(chosen: list[tuple[float, tuple[float, float], float]]) -> str:
        parts = [f"{at - 5:+g} to {at + 5:+g} deg ({mbps:+.2g} Mbit/s)" for mbps, _, at in chosen]
        return ", ".join(parts)

    helps = [each for each in slices[::-1] if each[1][0] > 0][:3]
    hurts = [each for each in slices if each[1][1] < 0][:3]
    lines = ["1 dB more gain clearly helps in no slice.", "It clearly hurts in no slice."]
    if helps:
        lines[0] = f"1 dB more gain helps most at {describe(helps)}."
    if hurts:
        lines[1] = f"It hurts most at {describe(hurts)}."
    if found.limited_by:
        causes = sorted(found.limited_by.items(), key=lambda pair: -pair[1])
        shares = ", ".join(f"{CAUSE_NAMES[cause]} ({share:.0%})" for cause, share in causes)
        lines.append(f"The worst 5% of users are limited by {shares}.")
    return lines
