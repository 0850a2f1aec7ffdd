"""NEC-2 output, as nec2c and 4nec2 print it."""

import contextlib
import re
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.formats.far_field.polarisation import co_and_cross
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.simulators import blocks
from patterncraft.formats.text.numbers import finite_number, is_blank, split_numbers
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

_BANNERS = ("numerical electromagnetics code", "- radiation patterns -")
_FREQUENCY = re.compile(r"\s*FREQUENCY\s*[:=]\s*(\S+)\s*MHZ", re.I)
_CARD = re.compile(r"[\s*]*(?:DATA CARD|INPUT LINE)[^\d]*\d+\s+(RP|XQ)\s(.*)", re.I)
_HEADING = re.compile(r"\s*-[- ]*([A-Z][A-Z ]*[A-Z]) -[- ]*")
_NO_ROW = r"(?!-?\d+\.\d)\S"
_XQ_ROWS = {91, 182}


@dataclass
class _Run:
    """One solution of the currents, with the tables that its RP cards ask for."""

    frequency_mhz: float | None
    has_ground: bool
    spans: dict[Level, list[tuple[int, int]]] = field(default_factory=dict)


def recognises(source: Source) -> bool:
    return any(map(source.mentions, _BANNERS))


def find_solutions(source: Source, options: ReadOptions) -> list[blocks.Solution]:
    solutions = [
        blocks.Solution(level, run.frequency_mhz, partial(_build, source, run, level, options))
        for run in _runs(source)
        for level in run.spans
    ]
    if not solutions:
        raise source.error(
            "This NEC output has no table of radiation patterns. Add an RP card and run it again."
        )
    return solutions


def _runs(source: Source) -> list[_Run]:
    runs = [_Run(None, False)]
    counts: set[int] = set()
    level: Level | None = None
    is_table = has_ended = False
    texts = list(blocks.find_lines(source, _NO_ROW))
    for index, stop in zip(texts, [*texts[1:], len(source.lines)], strict=False):
        line, run = source.lines[index][:200], runs[-1]
        heading = match[1] if (match := _HEADING.fullmatch(line)) else None
        has_ended = has_ended or "RUN TIME" in line
        if match := _FREQUENCY.match(line):
            mhz = blocks.frequency_in_mhz(source, index, finite_number(match[1]), "mhz")
            runs.append(_Run(mhz, run.has_ground))
        elif match := _CARD.match(line):
            counts |= _XQ_ROWS if match[1].upper() == "XQ" else _declared_rows(match[2])
        elif heading == "ANTENNA ENVIRONMENT":
            run.has_ground = "FREE SPACE" not in "".join(source.lines[stop : stop + 1])
        elif heading == "ANTENNA INPUT PARAMETERS" and run.spans:
            runs.append(_Run(run.frequency_mhz, run.has_ground))
        elif heading == "EXCITATION" and "PLANE WAVE" in "".join(source.lines[stop : stop + 1]):
            raise source.error("It is a scattering run, with no gain. Feed the antenna.", index + 1)
        elif heading == "RADIATION PATTERNS":
            is_table, level = True, None
        elif is_table and "GAINS" in line:
            level = "directivity" if "DIRECTIVE" in line else "gain"
        elif is_table and level and line.lstrip().startswith("DEGREES"):
            is_table = False
            found = sum(not is_blank(row) for row in source.lines[index + 1 : stop])
            if counts and found not in counts:
                raise source.error(
                    f"The table that ends here has {found} rows, which no RP card asks for. "
                    f"{blocks.DAMAGED}",
                    stop,
                )
            if found:
                run.spans.setdefault(level, []).append((index + 1, stop))
    if counts and not has_ended:
        raise source.error(f"It stops before the run ends. {blocks.DAMAGED}", len(source.lines))
    return runs


def _declared_rows(card: str) -> set[int]:
    """Return the sizes that an RP card's table may have: whole, cut off by a ground, or empty."""
    numbers = split_numbers(re.sub(r"(?<=\d)-", " -", card))
    if not numbers or len(numbers) < 7 or not np.isfinite(numbers).all():
        return set()
    thetas, phis = (max(int(count), 1) for count in numbers[1:3])
    if numbers[3] % 10 == 2:  # asks for the average gain alone
        return {0}
    above_ground = (numbers[4] + numbers[6] * np.arange(min(thetas, 10**6)) <= 90.01).sum()
    return {thetas * phis, int(above_ground) * phis}


def _table(source: Source, start: int, stop: int) -> FloatArray:
    """Return theta, phi, two partial gains and the total. The other columns vary.

    If every row ends with them, the magnitude and phase of E-theta and of E-phi follow.
    """
    lines = source.lines[start:stop]
    if stop == len(source.lines) and 0 < len(lines[-1].split()) < min(len(lines[0].split()), 11):
        raise source.error(f"The last row breaks off. {blocks.DAMAGED}", stop)
    has_fields = len(lines[0].split()) >= 11
    for columns in [[*range(5), *range(-4, 0)]] * has_fields + [list(range(5))]:
        with contextlib.suppress(ValueError):
            return np.loadtxt(lines, usecols=columns, comments=None, ndmin=2)
    rows = []
    for number, line in enumerate(lines, start + 1):
        if row := split_numbers(" ".join(line.split()[:5]), 5):
            rows.append(row)
        elif not is_blank(line):
            raise source.error(f"{quoted(line)} is no row of gains. {blocks.DAMAGED}", number)
    return np.array(rows)


def _build(source: Source, run: _Run, level: Level, options: ReadOptions) -> RadiationPattern:
    tables = [_table(source, *span) for span in run.spans[level]]
    theta_deg, phi_deg, *parts_db, level_db = np.concatenate([t[:, :5] for t in tables]).T
    fields = None
    if all(table.shape[1] > 5 for table in tables):
        polar = np.concatenate(tables)[:, 5:]
        fields = np.ascontiguousarray(polar[:, ::2] * np.exp(1j * np.radians(polar[:, 1::2])))
    usual_up = "+z" if run.has_ground else None
    # The axes of the polarisation ellipse turn with direction, so they are no co and cross.
    is_ellipse = "MAJOR" in "".join(
        source.lines[run.spans[level][0][0] - 3 : run.spans[level][0][0]]
    )
    return spherical_pattern(
        theta_deg,
        phi_deg,
        level_db,
        options,
        level=level,
        usual_up=usual_up,
        polarisations_db=None if is_ellipse else co_and_cross(*parts_db),
        fields=None if fields is None else fields.view(float),
    )


FORMAT = blocks.format_with_entries("nec", recognises, find_solutions, OPTIONS)
