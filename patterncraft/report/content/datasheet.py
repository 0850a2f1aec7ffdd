"""A datasheet's numbers: figures side by side, statistics after BASTA, and a difference."""

import dataclasses
import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from patterncraft.antenna.analysis.basta import Statistic, basta_statistics
from patterncraft.antenna.analysis.difference import PatternDifference, pattern_difference
from patterncraft.antenna.analysis.metrics import LABELS
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.errors import listed
from patterncraft.formats.spec.grammar import split_spec
from patterncraft.report.content.blocks import Block, Paragraphs, TableBlock, TextTable
from patterncraft.report.content.data_tables import DataTable
from patterncraft.report.content.digits import number
from patterncraft.study.results.record import DesignRecord

_MOST_NARROW_COLUMNS, _MOST_COLUMNS = 8, 5
_LONGEST_NARROW_NAME = 8
_MOST_STATISTICS_TABLES = 4
_BAND_GAP_RATIO = 1.25
"""Frequencies further apart than this belong to different bands, which BASTA states apart."""
_SAME_FREQUENCY_SHARE = 0.02
_MAIN_FIGURES = (
    "peak_gain_dbi",
    "beamwidth_deg",
    "front_to_back_db",
    "elevation_beamwidth_deg",
    "tilt_deg",
)
_NAMES = {"frequency_mhz": ("Frequency", "MHz"), **LABELS, "s11_db": ("S11", "dB")}
_DEFINITIONS = (
    "Beamwidths are between the points 3 dB below the peak. Azimuths count from boresight, "
    "positive to the left seen from above. Sector power ratio is the power outside ±60° over that "
    "inside. An empty cell means no such lobe, or no data for it."
)


def figures_side_by_side(designs: Sequence[DesignRecord]) -> Iterator[Block]:
    """Yield tables with a row for each figure, and a column for each design."""
    is_narrow = all(len(design.name) <= _LONGEST_NARROW_NAME for design in designs)
    tables = math.ceil(len(designs) / (_MOST_NARROW_COLUMNS if is_narrow else _MOST_COLUMNS))
    size, notes = math.ceil(len(designs) / tables), [_DEFINITIONS]
    if names := [design.name for design in designs if design.is_reconstruction]:
        notes.append(f"Reconstructed, not measured: {listed(names, len(names))}.")
    for start in range(0, len(designs), size):
        some = designs[start : start + size]
        rows = [[_name(key), *(_figure(d.inspection, key) for d in some)] for key in _NAMES]
        header = ["Figure", *(design.name for design in some)]
        table = TextTable("", header, [row for row in rows if any(row[1:])], (0,))
        yield TableBlock(table, notes=notes if some[-1] is designs[-1] else [])


def main_figures(designs: Sequence[DesignRecord]) -> TableBlock:
    """Return a row for each design, for more designs than can stand side by side."""
    keys = ("frequency_mhz", *_MAIN_FIGURES)
    lines = [
        {"Design": design.name} | {_name(key): _figure(design.inspection, key) for key in keys}
        for design in designs
    ]
    return TableBlock(TextTable.of_cells(lines, {"Design"}))


def statistics_blocks(designs: Sequence[DesignRecord]) -> Iterator[Block]:
    found = antenna_statistics(designs)
    if not found:
        return
    text = (
        "Over each antenna's frequencies, ports and tilts, after the NGMN Alliance's BASTA "
        "recommendation. A value with ± is the mean, and the average distance from it to the 6.7th "
        "and 93.3rd percentiles. An upper limit (≤) is the 84th percentile, and a lower limit (≥) "
        "the 16th. This is no statement of compliance."
    )
    if len(found) > _MOST_STATISTICS_TABLES:
        text += f" The first {_MOST_STATISTICS_TABLES} are shown; statistics.csv has all."
    yield Paragraphs([text], "small")
    for title, statistics in list(found.items())[:_MOST_STATISTICS_TABLES]:
        lines = [
            {
                "Figure": _name(key),
                "After BASTA": _statistic(each),
                "Least": f"{each.least:z.1f}",
                "Greatest": f"{each.greatest:z.1f}",
                "Patterns": str(each.count),
            }
            for key, each in statistics.items()
        ]
        yield TableBlock(TextTable.of_cells(lines, {"Figure"})).titled(title)


def statistics_table(designs: Sequence[DesignRecord]) -> DataTable:
    return [
        {"antenna": antenna, "figure": _name(key)} | dataclasses.asdict(each)
        for antenna, statistics in antenna_statistics(designs).items()
        for key, each in statistics.items()
    ]


def antenna_statistics(designs: Sequence[DesignRecord]) -> dict[str, dict[str, Statistic]]:
    """Return the statistics of each antenna with several patterns, by its name and band."""
    antennas: dict[str, dict[object, DesignRecord]] = {}
    for design in (each for each in designs if not each.parameters):
        facts = design.inspection
        antenna = _model_number(design) or design.sha256 or design.family
        # The same pattern with another mechanical tilt, or another column of its file, is no port.
        entry = split_spec(design.spec)[1].get("entry") if design.spec else None
        variant = design.sha256, entry, facts["frequency_mhz"], facts.get("electrical_tilt_deg")
        antennas.setdefault(antenna, {}).setdefault(variant, design)
    found = {}
    for variants in antennas.values():
        for band in _bands(list(variants.values())):
            if len(band) > 1:
                found[_antenna_name(band)] = basta_statistics([each.inspection for each in band])
    return found


def difference_of(design: DesignRecord, reference: DesignRecord) -> PatternDifference:
    """Return a design's stored cuts less another's, each relative to its own peak."""
    return pattern_difference(_as_pattern(design), _as_pattern(reference))


def difference_table(design: DesignRecord, reference: DesignRecord) -> DataTable:
    found = difference_of(design, reference)
    return [
        {"design": design.name, "less": reference.name, "cut": plane}
        | {"angle_deg": angle_deg, "difference_db": round(difference_db, 2)}
        for plane, cut in (("azimuth", found.azimuth), ("elevation", found.elevation))
        if cut
        for angle_deg, difference_db in zip(
            cut.angle_deg.tolist(), cut.difference_db.tolist(), strict=True
        )
        if math.isfinite(difference_db)
    ]


def difference_sentences(design: DesignRecord, reference: DesignRecord) -> Iterator[str]:
    found = difference_of(design, reference)
    for plane, cut in (("azimuth", found.azimuth), ("elevation", found.elevation)):
        if cut and cut.rms_in_beam_db is not None:
            where = "round the whole cut"
            if cut.beam_deg:
                low_deg, high_deg = cut.beam_deg
                where = f"within the second one's beam ({low_deg:z.0f}° to {high_deg:z.0f}°)"
            yield f"In {plane} they differ by {cut.rms_in_beam_db:.2f} dB rms {where}."
    peaks_dbi = [each.inspection["peak_gain_dbi"] for each in (design, reference)]
    if None not in peaks_dbi:
        excess_db = peaks_dbi[0] - peaks_dbi[1]
        side = "above" if excess_db >= 0 else "below"
        yield f"The peak gain of {design.name} is {abs(excess_db):.2f} dB {side} the other's."


def _as_pattern(design: DesignRecord) -> SampledPattern:
    def samples(levels_db: list[float | None]) -> np.ndarray:
        angle_deg = np.linspace(-180, 180, len(levels_db), endpoint=False)
        both = np.array([angle_deg, levels_db], float)
        return both[:, np.isfinite(both[1])]

    azimuth_deg, gain_db = samples(design.cuts.azimuth_db)
    if design.cuts.elevation_db is None:
        return SampledPattern(azimuth_deg, gain_db)
    elevation_deg, elevation_db = samples(design.cuts.elevation_db)
    return SampledPattern(
        azimuth_deg, gain_db, elevation_deg=elevation_deg, elevation_gain_db=elevation_db
    )


def _model_number(design: DesignRecord) -> str:
    """Return the start of a vendor's name for a pattern, before its port and its frequency.

    That ends with the first word that has a digit, and any plain numbers after it but a frequency.
    """
    words = re.findall(r"[^\s_]+", design.inspection.get("antenna_model") or "")
    end = next(
        (place + 1 for place, word in enumerate(words) if re.search(r"\d", word)), len(words)
    )
    own_mhz = design.inspection["frequency_mhz"] or math.inf
    while end < len(words) and words[end].isdecimal():
        if math.isclose(int(words[end]), own_mhz, rel_tol=_SAME_FREQUENCY_SHARE):
            break
        end += 1
    return " ".join(words[:end])


def _bands(designs: list[DesignRecord]) -> list[list[DesignRecord]]:
    designs = sorted(designs, key=lambda design: design.inspection["frequency_mhz"] or 0)
    bands = [[designs[0]]]
    for lower, upper in pairwise(designs):
        low_mhz, high_mhz = (each.inspection["frequency_mhz"] or 0 for each in (lower, upper))
        if high_mhz > _BAND_GAP_RATIO * low_mhz:
            bands.append([])
        bands[-1].append(upper)
    return bands


def _antenna_name(band: list[DesignRecord]) -> str:
    name = _model_number(band[0]) or band[0].family
    if len({each.family for each in band}) > 1 and not _model_number(band[0]):
        name = Path(split_spec(band[0].spec or name)[0]).name
    held_mhz = (each.inspection["frequency_mhz"] for each in (band[0], band[-1]))
    span = " to ".join(dict.fromkeys(f"{mhz:g}" for mhz in held_mhz if mhz))
    return f"{name}, {span} MHz" if span else name


def _name(key: str) -> str:
    words, unit = _NAMES[key]
    return f"{words} ({'°' if unit == 'degrees' else unit})"


def _figure(inspection: dict[str, float | None], key: str) -> str:
    """Return a figure as text. Results of the first release lack the later ones."""
    return number(inspection.get(key), "g" if key == "frequency_mhz" else "z.1f")


def _statistic(each: Statistic) -> str:
    if each.kind == "tolerance":
        return f"{each.value:z.1f} ± {each.tolerance:.1f}"
    return f"{'≥' if each.kind == 'lower_limit' else '≤'} {each.value:z.1f}"
