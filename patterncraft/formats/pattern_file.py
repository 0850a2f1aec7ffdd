"""From one file to its patterns: the format, the options, the frequency and the record."""

from collections.abc import Sequence
from pathlib import Path

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, listed, require_number, suggest
from patterncraft.formats import registry
from patterncraft.formats.ambiguity import AmbiguityError, with_specs, working_answers
from patterncraft.formats.options import LAYOUT, ReadOptions
from patterncraft.formats.reader import Format, Reading, noting_choice
from patterncraft.formats.spec import adjustments, discovery
from patterncraft.formats.spec.grammar import join_spec, shell_word, spell
from patterncraft.formats.text.source import Source

_LOADER_OPTIONS = ("format", "sheet", "frequency_mhz")
_SAME_FREQUENCY = 2e-5
"""The relative difference within which two frequencies are one: that of rounding to 5 digits."""
_NOTABLE_TURN_DEG = 0.5
_LONGEST_TRIED = 2_000_000
"""The most characters in a file that is read again to try out each spec that a refusal offers."""


def load_file(
    path: Path, options: dict[str, str], near_mhz: float | None
) -> list[RadiationPattern]:
    """Return a file's pattern, or with ``frequency_mhz=all`` one for each frequency."""
    return load_source(Source(path, options.get("sheet")), options, near_mhz)


def load_source(
    source: Source, options: dict[str, str], near_mhz: float | None
) -> list[RadiationPattern]:
    """Return the patterns in a file that is open, or in samples from Python."""

    def read(given: dict[str, str]) -> list[RadiationPattern]:
        if "file" in given:
            rest = {key: text for key, text in given.items() if key != "file"}
            return _read(Source(Path(given["file"])), rest, near_mhz)
        is_other_sheet = given.get("sheet") != options.get("sheet")
        return _read(source.on_sheet(given["sheet"]) if is_other_sheet else source, given, near_mhz)

    def spec_of(given: dict[str, str]) -> str:
        if source.is_file:
            return shell_word(join_spec(given.get("file", source.path), given | {"file": None}))
        return f"load_pattern(data, {', '.join(f'{k}={v!r}' for k, v in given.items())})"

    try:
        return _read(source, options, near_mhz)
    except AmbiguityError as error:
        is_quick = len(source.text) <= _LONGEST_TRIED
        answers = working_answers(error, options, read if is_quick else lambda _: None)
        if not error.cause.startswith(str(source.path)):
            error.cause = f"{source.path}: {error.cause}"
        raise with_specs(error, answers, spec_of) from None


def _read(
    source: Source, options: dict[str, str], near_mhz: float | None
) -> list[RadiationPattern]:
    form = _format(source, options)
    readings = form.read(source, _read_options(options, form.name, form.options))
    warnings, choice = source.warnings, ""
    # The table reader looks at every sheet, and says itself which it chose.
    if source.sheet and source.other_sheets and form.name != "table":
        others = listed(repr(sheet.name) for sheet in source.other_sheets)
        choice = f"sheet {source.sheet.name!r}"
        warnings += (f"Only the {choice} was read, not {others}. Choose with sheet=NAME.",)
    patterns = []
    for pattern in _build(readings, options, near_mhz):
        recorded = noting_choice(pattern, choice).with_info(
            name=pattern.info.name or source.stem,
            format=form.name,
            sha256=pattern.info.sha256 or source.sha256,
            warnings=(*warnings, *pattern.info.warnings),
        )
        aim = form.aim and "boresight" not in options
        finished = _finish(recorded, source.path, options, aim=aim)
        patterns.append(finished if source.is_file else finished.with_info(spec=None))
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


def choices(source: Source, options: dict[str, str], key: str) -> list[int]:
    """Return the numbers that ``entry=all`` or ``column=all`` stands for."""
    form = _format(source, options)
    if form.choices is None or key not in form.options:
        raise source.error(f"{key}=all does not apply to the format '{form.name}'.")
    if form.name != "table":
        return form.choices(source, key)
    from patterncraft.formats.measured import table

    rest = {name: text for name, text in options.items() if name not in ("entry", "column")}
    try:
        return table.choices(source, key, _read_options(rest, form.name, form.options))
    except PatterncraftError:
        return []  # loading it gives the same refusal, with its specs


def _format(source: Source, options: dict[str, str]) -> Format:
    if "format" in options:
        return registry.format_named(options["format"].lower())
    is_table = not source.is_file or any(key in options for key in LAYOUT)
    return registry.format_named("table") if is_table else registry.format_of(source)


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
    if len(held_mhz) > 1:
        count = f"MHz of {len(held_mhz)} frequencies"
        patterns = [(mhz, noting_choice(each, f"{mhz or 0:g} {count}")) for mhz, each in patterns]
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
    read_as = adjusted.info.read_as
    turn_deg = adjusted.info.turn_deg
    if abs(turn_deg) >= _NOTABLE_TURN_DEG and "turn_deg" not in options:
        turn = f"turned {abs(turn_deg):.0f} degrees {'left' if turn_deg > 0 else 'right'}"
        read_as = f"{read_as}; {turn}" if read_as else turn
    return adjusted.with_info(spec=join_spec(path, options), read_as=read_as)
