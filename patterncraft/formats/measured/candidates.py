"""Which of several series is the pattern.

One is passed over only if it is known to be no pattern, or another view of the same one: the same
shape on another scale, a single run beside its mean, or a polarisation beside its total. If more
than one remains, the user is asked.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from patterncraft.antenna.pattern import Level
from patterncraft.errors import PatterncraftError
from patterncraft.formats.ambiguity import MOST_ANSWERS, AmbiguityError, Answer
from patterncraft.formats.measured import vocabulary as words
from patterncraft.formats.measured.decibels import SeriesDb, in_decibels
from patterncraft.formats.measured.layout.ranges import spoken, whole_range
from patterncraft.formats.measured.selection import grouped, plane_of
from patterncraft.formats.measured.series import ReadingLog, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import FloatArray

_SAME_SHAPE_DB = 0.12
"""How much the gap between two views of one pattern may vary: about the rounding to 0.1 dB."""
_SAME_LINEAR_SHAPE_DB, _LINEAR_DEPTH_DB = 0.5, 20.0
"""Likewise where one is linear, and how far down its printed digits can be trusted."""
_FLAT_DB = 3.0
_NOISE_SHARE = 0.08
"""Noise jumps by more than this share of its range from row to row, and a pattern does not."""
_MOST_COMPARED = 40
_ORTHOGONAL = (("h", "v"), ("left", "right"))
_BARE = {"azimuth": "h", "elevation": "v", "phi": "h", "theta": "v"}
_WORDS = {"h": "horizontal", "v": "vertical", "left": "left-hand", "right": "right-hand"}


@dataclass(frozen=True)
class Chosen:
    summed: list[Series]
    """The one series that is the pattern, or the two polarisations whose powers add up to it."""
    polarisations: list[Series] = field(default_factory=list)
    """Two orthogonal polarisations of it, or none."""

    @property
    def is_co_first(self) -> bool:
        return polarisation_of(self.polarisations[1]) == "cross"

    def polarisations_db(self, level: Level, options: ReadOptions) -> list[SeriesDb]:
        """Return both polarisations, or none unless they are surely on the pattern's scale."""
        units = {series.column.unit for series in (*self.summed, *self.polarisations)}
        with suppress(PatterncraftError):
            parts = [in_decibels(series, options, ReadingLog()) for series in self.polarisations]
            axes = len(self.summed[0].swept_axes)
            if len(units) == 1 and all(len(part.axes) == axes for part in parts):
                return parts
        return []


def wants_sum(options: ReadOptions) -> bool:
    """Whether the user says that two series are polarisations, whatever they are called."""
    asked = (str(options.column).lower(), str(options.entry).lower())
    return "total" in asked or options.polarisation_column is not None


def choose_levels(
    found: list[Series], everything: list[Series], options: ReadOptions, log: ReadingLog
) -> Chosen:
    """Choose among one plane's series. ``everything`` holds the other plane's too."""
    likely = [series for series in found if not _is_no_pattern(series)] or found
    likely = _without_single_runs(_without_other_views(likely))
    chosen = _explained(likely, options)
    if chosen is None:
        raise _question(likely, everything, options)
    labels = [repr(_label(series, found)) for series in chosen.summed]
    option = _option(found)
    if len(chosen.summed) == 2:
        log.assumptions.append(f"The powers of {' and '.join(labels)} are added (option {option}).")
        log.choices.append(" + ".join(labels))
    elif len(found) > 1:
        log.assumptions.append(
            f"Of {len(found)} sets of levels, {labels[0]} is read (option {option})."
        )
        log.choices.append(f"{option} {labels[0]}")
    elif not (options.column or options.entry):
        _check_lone_polarisation(found[0], everything, log)
    return chosen


def polarisation_of(series: Series) -> str | None:
    names = (series.column, series.entry)
    named = [name.polarisation for name in names]
    # Among the series of one plane, "horizontal" and "vertical" can only be polarisations.
    named += [_BARE.get(name.plane or "") for name in names if not name.cut]
    return next(filter(None, [*named, _BARE.get(series.entry.words)]), None)


def _subject(series: Series) -> tuple[str, ...]:
    return (*series.column.subject, "|", *series.entry.subject)


def _is_no_pattern(series: Series) -> bool:
    """Whether it is constant, or named as something that a rig logs beside the pattern."""
    spread = np.fmax.reduce(series.values) - np.fmin.reduce(series.values)
    name = series.column
    if not spread > 0:
        return not polarisation_of(series)
    # A reference, a transmitter or a floor mount may be an antenna with a pattern of its own.
    if not name.has(words.BESIDE_PATTERN):
        return False
    roughness = np.nanmedian(np.abs(np.diff(series.values[~np.isnan(series.values)])))
    return spread < _FLAT_DB or roughness > _NOISE_SHARE * spread or name.subject == ("snr",)


def _preference(series: Series) -> tuple[bool, ...]:
    """Rank the views of one pattern by how much they say."""
    name = series.column
    return name.unit in ("dbi", "dbd"), name.quantity == "gain", name.has(r"db\w*"), bool(name.unit)


def _without_other_views(found: list[Series]) -> list[Series]:
    if not 1 < len(found) <= _MOST_COMPARED:
        return found
    kept: list[Series] = []
    for series in sorted(found, key=_preference, reverse=True):
        if not any(_is_view_of(other, series) for other in kept):
            kept.append(series)
    return [series for series in found if any(series is other for other in kept)]


def _is_view_of(first: Series, second: Series) -> bool:
    """Whether two series are one pattern on two scales, such as raw and normalised decibels."""
    polarisations = {polarisation_of(first), polarisation_of(second)}
    if len(polarisations) > 1 and polarisations not in ({None, "total"}, {None, "co"}):
        return False
    axes = zip(first.axes, second.axes, strict=False)
    if not all(np.array_equal(one.values, other.values, equal_nan=True) for one, other in axes):
        return False
    known = np.isfinite(first.values) & np.isfinite(second.values)
    one, other = first.values[known], second.values[known]
    if one.size < 3:
        return False
    names = first.column, second.column
    is_same_gain = all(name.unit == "dbi" for name in names) and _subject(first) != _subject(second)
    if is_same_gain or (not any(name.has(r"db\w*") for name in names) and one.min() >= 0):
        return bool(np.allclose(one, other, rtol=1e-3)) or (
            not is_same_gain and _is_multiple(one, other)
        )
    if np.ptp(one - other) <= _SAME_SHAPE_DB:
        return True
    if second.column.quantity == "loss" or first.column.quantity == "loss":
        return bool(np.ptp(one + other) <= _SAME_SHAPE_DB)
    return _is_logarithm(one, other) or _is_logarithm(other, one)


def _is_multiple(one: FloatArray, other: FloatArray) -> bool:
    return _is_logarithm(10 * np.log10(np.maximum(one, 1e-300)), other)


def _is_logarithm(level_db: FloatArray, linear: FloatArray) -> bool:
    """Whether decibels are those of a linear power or field."""
    is_strong = level_db >= level_db.max() - _LINEAR_DEPTH_DB
    if linear.min() < 0 or linear[is_strong].min() <= 0 or np.ptp(level_db[is_strong]) < _FLAT_DB:
        return False
    gaps_db = (level_db[is_strong] - k * np.log10(linear[is_strong]) for k in (10, 20))
    return any(np.ptp(gap_db) <= _SAME_LINEAR_SHAPE_DB for gap_db in gaps_db)


def _without_single_runs(found: list[Series]) -> list[Series]:
    def is_mean(series: Series) -> bool:
        return series.column.has(words.MEAN) or series.entry.has(words.MEAN)

    def antenna(series: Series) -> list[str]:
        subject = " ".join(_subject(series))
        return re.sub(rf"\b({words.MEAN}|({words.SINGLE_RUN})( \d+)?)\b", "", subject).split()

    means = [antenna(series) for series in found if is_mean(series)]
    return [
        series
        for series in found
        if is_mean(series)
        or antenna(series) not in means
        or not (series.column.has(words.SINGLE_RUN) or series.entry.has(words.SINGLE_RUN))
    ]


def _explained(likely: list[Series], options: ReadOptions) -> Chosen | None:
    """Return the pattern, if all that remain are polarisations of one antenna."""
    if len(likely) == 1:
        return Chosen(likely)
    held = {polarisation_of(series): series for series in likely}
    pairs = [
        [held[a], held[b]] for a, b in (("co", "cross"), *_ORTHOGONAL) if {a, b} <= held.keys()
    ]
    is_listed = any("+" in (asked or "").lstrip("+") for asked in (options.column, options.entry))
    is_summed = len(likely) == 2 and "total" not in held
    if is_summed and wants_sum(options):
        return Chosen(likely, pairs[0] if pairs else likely)
    if len(held) < len(likely) or (len(set(map(_subject, likely))) > 1 and not is_listed):
        return Chosen(likely, likely) if is_summed and is_listed else None
    whole = held.get("total") or held.get(None)
    if held.keys() == {None, "cross"}:
        name = held["cross"].column
        is_antenna = name.unknown_words and name.polarisation and not name.has(r"\w*pol(ar\w*)?|xp")
        return None if is_antenna else Chosen([held[None]], [held[None], held["cross"]])
    if whole and not {None, "total"} <= held.keys() and (pairs or "total" in held):
        return Chosen([whole], pairs[0] if pairs else [])
    if whole or not pairs:
        return None
    return Chosen(pairs[0][:1] if "co" in held and "cross" in held else pairs[0], pairs[0])


def _check_lone_polarisation(series: Series, everything: list[Series], log: ReadingLog) -> None:
    polarisation = polarisation_of(series)
    is_plane = len(series.swept_axes) == 1 and not (
        series.column.polarisation or series.entry.polarisation
    )
    if polarisation is None and len(series.swept_axes) == 2:
        polarisation = series.title.polarisation if series.title.has(r"pol\w*") else None
    if polarisation == "cross":
        raise AmbiguityError(
            f"Its only levels, {_label(series, everything)!r}, are named as cross-polar.",
            [Answer("they are to be ranked", {"column": str(series.column_number)})],
        )
    if polarisation in _WORDS and not is_plane:
        log.warnings.append(
            f"It holds only the {_WORDS[polarisation]} polarisation, and the other is missing. If "
            "the antenna radiates in both, or the file is cut short, the pattern is incomplete."
        )


def _option(found: list[Series]) -> str:
    if len({series.sheet for series in found}) > 1:
        return "sheet"
    return "entry" if len({series.entry.text for series in found}) > 1 else "column"


def _label(series: Series, among: list[Series]) -> str:
    option = _option(among)
    text = series.column_label if option == "column" else series.entry.text
    return " ".join((series.sheet if option == "sheet" else text).split())[:40]


def _question(
    likely: list[Series], everything: list[Series], options: ReadOptions
) -> AmbiguityError:
    """Offer each antenna with its polarisations and its other cut, or else each series."""
    antennas = list(grouped(likely, _subject).values())
    if len(antennas) == 1 or any(len({*map(polarisation_of, a)}) < len(a) for a in antennas):
        antennas = [[series] for series in likely]
    plane = plane_of(likely[0])
    other_cuts = [series for series in everything if plane_of(series) not in (plane, None)]
    answers = [_answer(members, likely, other_cuts) for members in antennas[:MOST_ANSWERS]]
    option = "column" if _option(likely) == "column" else "entry"
    if len(likely) == 2 and not any(map(polarisation_of, likely)):
        answers.append(Answer("they are two polarisations", {option: "total"}))
    if not options.entry and all(series.entry.has("sweep|table") for series in likely):
        answers.append(Answer("they are readings of one pattern, to average", {"entry": "mean"}))
    if option == "column" and len(likely) >= 4 and not any(series.column.text for series in likely):
        answers[:0] = _matrix_answers(likely[0], len(everything))
    is_each_whole = len(antennas) == len(likely) and not other_cuts
    return AmbiguityError(
        f"It holds {len(antennas)} patterns, and nothing says which is meant."
        + (f" To rank each, add {option}=all." if is_each_whole else ""),
        answers,
    )


def _answer(members: list[Series], likely: list[Series], other_cuts: list[Series]) -> Answer:
    option, first = _option(likely), members[0]
    if option == "sheet" or len(set(map(_subject, other_cuts))) > 1:
        other_cuts = [series for series in other_cuts if _subject(series) == _subject(first)]
    if option == "column":
        mark = "#" if any(series.column.text.isdecimal() for series in likely) else ""
        keys = [f"{mark}{series.column_number}" for series in (*members, *other_cuts)]
    else:
        entries = (series.entry for series in (*members, *other_cuts))
        keys = [entry.words if entry.fixed_angle else entry.text for entry in entries]
    asked = {"column" if option == "column" else "entry": "+".join(dict.fromkeys(keys))}
    if option == "sheet" and len(set(keys)) == 1:
        asked = {"sheet": first.sheet}
    names = " with ".join(dict.fromkeys(repr(_label(series, likely)) for series in members))
    if option == "entry" and likely[0].line != likely[-1].line:
        names += f", from line {first.line},"
    return Answer(f"{names} is the pattern", asked)


def _matrix_answers(series: Series, columns: int) -> list[Answer]:
    """Offer to read unnamed columns as the steps of a second angle."""
    angle = series.axes[0]
    if len(series.axes) > 1 or angle.column is None:
        return []
    lowest, span = np.nanmin(angle.values), np.nanmax(angle.values) - np.nanmin(angle.values)
    if span > 180.0:
        down, across = "phi", f"theta={whole_range(0, 180, columns)}"
    else:
        down, across = ("elevation", "azimuth") if lowest < 0 else ("theta", "phi")
        across += f"={whole_range(0, 360, columns)}"
    name, _, extent = across.partition("=")
    condition = f"the rows are {down}, and the columns are {name} from {spoken(extent)}"
    return [Answer(condition, {down: str(angle.column), name: extent})]
