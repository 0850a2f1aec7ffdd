"""Ansys HFSS reports: a column for each swept variable, then one for each trace.

A variable that is not swept down the rows stands in the trace's name, as in
``dB(GainTotal) [] - Freq='2GHz' Phi='90deg'``, so wide and long layouts are one case.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import groupby

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.formats.far_field.polarisation import co_and_cross
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.levels import in_db, level_of
from patterncraft.formats.options import ReadOptions, choose, listing
from patterncraft.formats.reader import noting_choice
from patterncraft.formats.simulators import blocks
from patterncraft.formats.simulators.hfss_report import SWEPT, TRACE, Report, RowIndex, read_report
from patterncraft.formats.simulators.hfss_traces import COMPLEMENTS, Column, Expression, best_sum
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray, from_db, to_db

_ANGLE = re.compile(r"(?:^|[\s,;|\"])(?:theta|phi)\s*(?:[\[(,;|\t\"]|$)", re.I)
_UNSTATED_DEG = {"theta": 90.0, "phi": 0.0}


def recognises(source: Source) -> bool:
    lines = unicodedata.normalize("NFKC", source.head).split("\n", 40)[:40]
    named = (line for line in lines if "theta" in line.lower() or "phi" in line.lower())
    return any(_ANGLE.search(line) and TRACE.search(line) for line in named)


def find_solutions(source: Source, options: ReadOptions) -> list[blocks.Solution]:
    report = read_report(source)
    names, notes = _choose_traces(report, options)
    pair = [] if options.column else _polarisation_pair(report, names[0])
    groups: dict[tuple[str, float | None], list[tuple[Column, RowIndex]]] = {}
    for stepped, rows in _variations(report):
        seen: Counter[tuple[object, ...]] = Counter()
        filled = set(np.flatnonzero(~np.isnan(report.values[rows]).all(axis=0)).tolist())
        for trace in report.traces:
            if trace.name in (*names, *pair) and trace.index in filled:
                entry, mhz = _key(report, stepped | trace.fixed)
                # Traces alike in every variable were pasted from different designs.
                seen[twin := (trace.name, *trace.fixed.items())] += 1
                entry += f" ({seen[twin]})" if seen[twin] > 1 else ""
                groups.setdefault((entry, mhz), []).append((trace, rows))
    if not any(trace.name in names for pieces in groups.values() for trace, _ in pieces):
        raise report.error(f"The column {names[0]!r} holds no numbers. Choose with column=.")
    return [
        blocks.Solution(entry, mhz, partial(_build, report, pieces, names, pair, notes, options))
        for (entry, mhz), pieces in groups.items()
        if any(trace.name in names for trace, _ in pieces)
    ]


def _choose_traces(report: Report, options: ReadOptions) -> tuple[list[str], list[str]]:
    """Return the expressions whose powers add up to the pattern, and a note of the choice."""
    names = list(dict.fromkeys(trace.name for trace in report.traces))
    known = {name: parsed for name in names if (parsed := Expression.parse(name))}
    if options.column is not None:
        chosen = [names[choose("column", options.column, names)]]
    else:
        chosen = (
            best_sum(known) or [name for name in known if not known[name].part][:1] or names[:1]
        )
    if not chosen or (chosen[0] not in known and options.unit is None):
        raise report.error(
            f"No gain, directivity or rE was found or chosen among {listing(names)}. If one of "
            "them is a pattern, name it with column= and give its unit, as in unit=dbi."
        )
    notes = [f"Levels come from {' + '.join(chosen)}. Choose with column=: {listing(names)}."]
    return chosen, notes if len(names) > 1 else []


def _polarisation_pair(report: Report, chosen: str) -> list[str]:
    """Return the names of two orthogonal components on the scale of the chosen trace, if any."""
    total = Expression.parse(chosen)
    held: dict[str, str] = {}
    for name in dict.fromkeys(trace.name for trace in report.traces):
        one = Expression.parse(name)
        is_plain = one and total and not (one.part or one.is_normalised or total.is_normalised)
        if one and total and is_plain and one.quantity == total.quantity:
            held.setdefault(one.component, name)
    pairs = [sorted(pair) for pair in COMPLEMENTS[::-1] if len(pair) == 2 and pair <= held.keys()]
    return [held[component] for component in pairs[0]] if pairs else []


def _variations(report: Report) -> Iterator[tuple[dict[str, str], RowIndex]]:
    """Yield each combination of the variables besides the angles, with its rows."""
    columns = [column for column in report.variables if column.name.lower() not in ("theta", "phi")]
    values = report.values[:, [column.index for column in columns]]
    groups: list[RowIndex] = [slice(None)]
    if (values != values[0]).any():
        order = np.lexsort(values.T[::-1])
        starts = np.flatnonzero((values[order][1:] != values[order][:-1]).any(axis=1)) + 1
        if 3 * starts.size >= len(values):
            raise report.error(
                "It sweeps frequency or a design variable, not theta or phi, so it holds no "
                "pattern. Export a radiation pattern's report."
            )
        groups = [*np.split(order, starts)]
    for rows in groups:
        pairs = zip(columns, values[rows][0], strict=True)
        yield {column.name: f"{value:.12g}{column.unit or ''}" for column, value in pairs}, rows


def _key(report: Report, variables: dict[str, str]) -> tuple[str, float | None]:
    """Return the entry and the frequency that these values of the variables stand for."""
    design = [f"{key}={value}" for key, value in variables.items() if key.lower() not in SWEPT]
    frequencies = [report.frequency_mhz(v) for key, v in variables.items() if key.lower() == "freq"]
    return " ".join(design) or "nominal", frequencies[0] if frequencies else None


def _build(
    report: Report,
    pieces: list[tuple[Column, RowIndex]],
    names: list[str],
    pair: list[str],
    notes: list[str],
    options: ReadOptions,
) -> RadiationPattern:
    samples: dict[str, list[FloatArray]] = {}
    notes, warnings = list(notes), []
    for (name, _), alike in groupby(pieces, lambda piece: (piece[0].name, piece[0].unit)):
        samples.setdefault(name, []).append(_samples(report, list(alike), options))
    joined = {name: np.concatenate(parts, axis=1) for name, parts in samples.items()}
    first, *others = (joined[name] for name in joined if name in names)
    parts = [joined[n][2] for n in pair if n in joined and np.array_equal(joined[n][:2], first[:2])]
    pieces = [piece for piece in pieces if piece[0].name in names]
    theta_deg, phi_deg, level_db = first
    is_summed = bool(others) and all(np.array_equal(other[:2], first[:2]) for other in others)
    if is_summed:
        level_db = to_db(sum(from_db(one[2]) for one in (first, *others)))
    trace, rows = pieces[0]
    expression = Expression.parse(trace.name)
    level: Level = (
        blocks.stated_level(expression.level, options)
        if expression
        else level_of(options.unit or "db")
    )
    if expression and expression.component != "total" and not is_summed and not options.column:
        warnings.append(
            f"Only the component {trace.name} was read, because the file gives no total. Export "
            "GainTotal, or confirm with column=."
        )
    if ((theta_deg == theta_deg[0]) & (phi_deg == phi_deg[0])).sum() > 1:
        warnings.append(
            "Its rows repeat directions, which are averaged. If they are different designs, put "
            "the columns that tell them apart before the levels."
        )
    cells = sum(report.values[rows, trace.index].size for trace, rows in pieces)
    if empty := cells - sum(one.shape[1] for one in (first, *others)):
        notes.append(f"Cells without a number ({empty}) are left out.")
    for name, default_deg in _UNSTATED_DEG.items():
        if report.angle_deg(name, trace, rows) is None:
            notes.append(f"The file does not state {name}, which is taken as {default_deg:g}.")
    pattern = spherical_pattern(
        theta_deg,
        phi_deg,
        level_db,
        options,
        level=level,
        assumptions=notes,
        warnings=warnings,
        polarisations_db=co_and_cross(*parts) if len(parts) == 2 else None,
    )
    is_chosen = any(other.name not in names for other in report.traces) or len(names) > 1
    return noting_choice(pattern, f"column {' + '.join(names)}" if is_chosen else "")


def _samples(
    report: Report, pieces: list[tuple[Column, RowIndex]], options: ReadOptions
) -> FloatArray:
    """Return traces of one expression and unit as three rows: theta, phi and level in dB."""
    columns = [report.values[rows, trace.index] for trace, rows in pieces]
    stops = np.cumsum([column.size for column in columns]).tolist()
    samples = np.empty((3, stops[-1]))
    for (trace, rows), start, stop in zip(pieces, [0, *stops], stops, strict=False):
        for row, (name, default_deg) in enumerate(_UNSTATED_DEG.items()):
            angle_deg = report.angle_deg(name, trace, rows)
            samples[row, start:stop] = default_deg if angle_deg is None else angle_deg
    values, trace = np.concatenate(columns), pieces[0][0]
    if expression := Expression.parse(trace.name):
        samples[2] = expression.level_db(values, trace.unit)
    else:
        samples[2] = in_db(values, options.unit or "db")
    is_empty = np.isnan(values)
    return samples[:, ~is_empty] if is_empty.any() else samples


FORMAT = blocks.format_with_entries(
    "hfss_csv", recognises, find_solutions, (*OPTIONS, "column", "unit")
)
