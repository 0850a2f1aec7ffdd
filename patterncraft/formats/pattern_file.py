"""From one file to its patterns: the format, the options, the frequency and the record."""

from collections.abc import Sequence
from pathlib import Path

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, require_number, suggest
from patterncraft.formats import registry
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.spec import adjustments, discovery
from patterncraft.formats.spec.grammar import join_spec, spell
from patterncraft.formats.text.source import Source

_LOADER_OPTIONS = ("format", "sheet", "frequency_mhz")
_SAME_FREQUENCY = 2e-5
"""The relative difference within which two frequencies are one: that of rounding to 5 digits."""


def load_file(
    path: Path, options: dict[str, str], near_mhz: float | None
) -> list[RadiationPattern]:
    """Return a file's pattern, or with ``frequency_mhz=all`` one for each frequency."""
    source, form = _open(path, options)
    readings = form.read(source, _read_options(options, form.name, form.options))
    patterns = []
    for pattern in _build(readings, options, near_mhz):
        recorded = pattern.with_info(
            name=pattern.info.name or source.stem,
            format=form.name,
            sha256=pattern.info.sha256 or source.sha256,
            warnings=(*source.warnings, *pattern.info.warnings),
        )
        patterns.append(
            _finish(recorded, path, options, aim=form.aim and "boresight" not in options)
        )
    return patterns


def load_sweep(
    path: Path, options: dict[str, str], near_mhz: float | None
) -> list[RadiationPattern]:
    """Return the pattern in a folder or glob of Touchstone files, one for each angle."""
    from patterncraft.formats.vna import touchstone

    if "sheet" in options:
        raise PatterncraftError("It is not a workbook, so the option 'sheet' does not apply.")
    files = discovery.sweep_files(discovery.find_files(path)[0])
    readings = touchstone.read_sweep(
        files, _read_options(options, "touchstone", touchstone.OPTIONS)
    )
    return [
        _finish(pattern, path, options, aim=True) for pattern in _build(readings, options, near_mhz)
    ]


def choices(path: Path, options: dict[str, str], key: str) -> list[int]:
    """Return the numbers that ``entry=all`` or ``column=all`` stands for."""
    source, form = _open(path, options)
    if form.choices is None or key not in form.options:
        raise source.error(f"{key}=all does not apply to the format '{form.name}'.")
    return form.choices(source, key)


def _open(path: Path, options: dict[str, str]) -> tuple[Source, Format]:
    source = Source(path, options.get("sheet"))
    name = options.get("format")
    return source, registry.format_named(name.lower()) if name else registry.format_of(source)


def _read_options(options: dict[str, str], format_name: str, usable: Sequence[str]) -> ReadOptions:
    general = [*_LOADER_OPTIONS, *adjustments.NAMES]
    for key in options:
        if key in general or key in usable:
            continue
        if key not in ReadOptions.names():
            raise PatterncraftError(
                f"There is no option '{key}'. {suggest(key, [*usable, *general])}"
            )
        others = f" Its own options are: {', '.join(usable)}." if usable else ""
        raise PatterncraftError(
            f"The option '{key}' does not apply to the format '{format_name}'. Remove it.{others}"
        )
    texts = {key: text for key, text in options.items() if key in ReadOptions.names()}
    if _wants_all(options):
        del texts["frequency_mhz"]
    return ReadOptions.parse(texts)


def _wants_all(options: dict[str, str]) -> bool:
    return options.get("frequency_mhz", "").lower() == "all"


def _build(
    readings: Sequence[Reading], options: dict[str, str], near_mhz: float | None
) -> list[RadiationPattern]:
    if not readings:
        raise PatterncraftError("It holds no pattern. Export it again.")
    readings = sorted(readings, key=lambda reading: reading.frequency_mhz or 0.0)
    held_mhz = tuple(reading.frequency_mhz for reading in readings if reading.frequency_mhz)
    notes: tuple[str, ...] = ()
    if not _wants_all(options):
        chosen, notes = _choose(readings, held_mhz, options.get("frequency_mhz"), near_mhz)
        readings = [chosen]
    patterns = [(reading.frequency_mhz, reading.build()) for reading in readings]
    return [
        pattern.with_info(
            frequency_mhz=frequency_mhz or None,
            frequencies_mhz=held_mhz,
            assumptions=(*notes, *pattern.info.assumptions),
        )
        for frequency_mhz, pattern in patterns
    ]


def _choose(
    readings: list[Reading], held_mhz: tuple[float, ...], wanted: str | None, near_mhz: float | None
) -> tuple[Reading, tuple[str, ...]]:
    def nearest(frequency_mhz: float) -> Reading:
        return min(readings, key=lambda reading: abs((reading.frequency_mhz or 0) - frequency_mhz))

    if wanted is not None:
        wanted_mhz = ReadOptions.parse({"frequency_mhz": wanted}).frequency_mhz
        wanted_mhz = require_number("frequency_mhz", wanted_mhz, above=0)
        if not held_mhz:
            note = f"The file states no frequency; {wanted_mhz:g} MHz is taken from the spec."
            return readings[0]._replace(frequency_mhz=wanted_mhz), (note,)
        if min(abs(held - wanted_mhz) for held in held_mhz) > _SAME_FREQUENCY * wanted_mhz:
            raise PatterncraftError(
                f"It holds no {wanted_mhz:g} MHz; the nearest is "
                f"{nearest(wanted_mhz).frequency_mhz:g}. Set frequency_mhz to one of: "
                f"{_listed(held_mhz)}."
            )
        return nearest(wanted_mhz), ()
    if len(held_mhz) < 2:
        return readings[-1], ()
    chosen = nearest(near_mhz or held_mhz[(len(held_mhz) - 1) // 2])
    why = f"the nearest to {near_mhz:g} MHz" if near_mhz else "the middle one"
    return chosen, (
        f"Of {len(held_mhz)} frequencies from {held_mhz[0]:g} to {held_mhz[-1]:g} MHz, "
        f"{chosen.frequency_mhz:g} MHz is read, {why} (option frequency_mhz).",
    )


def _listed(frequencies_mhz: tuple[float, ...]) -> str:
    texts = [f"{frequency:g}" for frequency in frequencies_mhz]
    return ", ".join(texts if len(texts) <= 40 else [*texts[:10], "...", *texts[-10:]])


def _finish(
    pattern: RadiationPattern, path: Path, options: dict[str, str], *, aim: bool
) -> RadiationPattern:
    """Apply the options that every spec has, and record the spec that loads the pattern again."""
    info = pattern.info
    if len(info.frequencies_mhz) > 1 or _wants_all(options):
        options = {key: text for key, text in options.items() if key != "frequency_mhz"}
        options |= {"frequency_mhz": spell(info.frequency_mhz)} if info.frequency_mhz else {}
    adjusted = adjustments.adjust(pattern, options, aim=aim)
    return adjusted.with_info(spec=join_spec(path, options))
