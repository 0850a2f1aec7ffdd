"""Altair FEKO far fields (.ffe): blocks of ``#Key: value`` lines, column names and rows."""

import re
from dataclasses import dataclass, field
from functools import partial

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.options import ReadOptions, choose
from patterncraft.formats.simulators import blocks
from patterncraft.formats.text.numbers import finite_number
from patterncraft.formats.text.source import Source

_LEVELS: dict[str, Level] = {
    "directivity": "directivity",
    "gain": "gain",
    "realisedgain": "realized_gain",
    "realizedgain": "realized_gain",
}
_FIELDS = ["re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_NAMING_KEYS = ("configuration name", "request name", "characteristic mode index")


@dataclass
class _Block:
    index: int
    keys: dict[str, str] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    spans: list[tuple[int, int]] = field(default_factory=list)

    def number(self, key: str) -> float | None:
        return finite_number(self.keys.get(key, ""))


def recognises(source: Source) -> bool:
    return bool(re.search(r"##\s*File Type\s*:\s*Far[ -]?field", source.head, re.I))


def find_solutions(source: Source, options: ReadOptions) -> list[blocks.Solution]:
    counted = [(block, _rows(source, block)) for block in _blocks(source)]
    if not counted:
        raise source.error(f"It has no block of data. {blocks.DAMAGED}", len(source.lines))
    # A request for the whole sphere says more than one for a cut, so it comes first.
    counted.sort(key=lambda pair: -pair[1].count)
    return [
        blocks.Solution(
            " ".join(block.keys[key] for key in _NAMING_KEYS if key in block.keys) or "far field",
            blocks.frequency_in_mhz(source, block.index, block.number("frequency")),
            partial(_build, block, rows, options),
        )
        for block, rows in counted
    ]


def _blocks(source: Source) -> list[_Block]:
    found: list[_Block] = []
    marked = list(blocks.find_lines(source, r"#|\*\*"))
    for index, stop in zip(marked, [*marked[1:], len(source.lines)], strict=False):
        line = source.lines[index].strip()
        if line.startswith("#") and not line.startswith("##"):
            if not found or found[-1].spans:
                found.append(_Block(index))
            key, colon, value = line[1:].partition(":")
            if colon:
                found[-1].keys[" ".join(key.lower().split())] = value.strip()
            elif not found[-1].names:
                found[-1].names = re.findall(r'"([^"]*)"', line) or line[1:].split()
        if found and blocks.next_filled(source, index + 1) < stop:
            found[-1].spans.append((index + 1, stop))
    return found


def _rows(source: Source, block: _Block) -> blocks.CountedRows:
    if block.keys.get("coordinate system", "spherical").lower() != "spherical":
        raise source.error(
            "The far field is not on a grid of theta and phi. Request it in spherical coordinates.",
            block.index + 1,
        )
    counts = (block.number(f"no. of {angle} samples") for angle in ("theta", "phi"))
    count = blocks.row_count(source, block.index, *counts)
    return blocks.CountedRows(source, block.spans or [(block.index, block.index)], count)


def _build(block: _Block, rows: blocks.CountedRows, options: ReadOptions) -> RadiationPattern:
    names = ["".join(name.lower().split()) for name in block.names]
    results = [index for index, name in enumerate(names) if name.split("(")[0] in _LEVELS]
    fields = [index for index, name in enumerate(names) if name.startswith(("re(e", "im(e"))]
    is_scattering = "rcs" in block.keys.get("result type", "").lower()
    if is_scattering or not {"theta", "phi"} <= set(names) or not (results or fields):
        raise rows.source.error(
            "The block has no columns of theta, phi and an antenna's gain or field. Export gain "
            "or directivity, not a radar cross section.",
            block.index + 1,
        )
    values = rows.read(len(names))
    totals = [index for index in results if names[index].endswith("(total)")]
    level: Level = "relative"
    if options.column is not None:
        totals = [results[choose("column", options.column, [block.names[i] for i in results])]]
    if chosen := totals or ([] if fields else results):
        level, level_db = _LEVELS[names[chosen[0]].split("(")[0]], values[:, chosen[0]]
        note = f"Levels come from the column {block.names[chosen[0]]!r}; choose with column=."
    else:
        level_db = blocks.field_level_db(values[:, fields])
        note = "The file states no gain, so its total field gives relative levels."
    theta_deg, phi_deg = (values[:, names.index(angle)] for angle in ("theta", "phi"))
    is_total = not chosen or names[chosen[0]].endswith("(total)")
    has_fields = is_total and [names[index] for index in fields] == _FIELDS
    return spherical_pattern(
        theta_deg,
        phi_deg,
        level_db,
        options,
        level=level,
        assumptions=[note],
        fields=values[:, fields] if has_fields else None,
    )


FORMAT = blocks.format_with_entries("feko_ffe", recognises, find_solutions, (*OPTIONS, "column"))
