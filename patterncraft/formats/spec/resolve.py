"""From pattern specs to patterns.

A spec is a file, a folder, a glob, a bundled name or a model, with options after a colon.
"""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from patterncraft import bundled
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.registry import model_names
from patterncraft.errors import PatterncraftError, PatterncraftWarning, suggest
from patterncraft.formats import registry
from patterncraft.formats.options import ANGLES
from patterncraft.formats.pattern_file import choices, load_file, load_source, load_sweep
from patterncraft.formats.spec import adjustments, discovery
from patterncraft.formats.spec.grammar import Spec, exists, join_spec, locate, spell, split_spec
from patterncraft.formats.spec.models import REFERENCES, across_band, load_model
from patterncraft.formats.text.arrays import data_text, is_data
from patterncraft.formats.text.source import Source

__all__ = ["expand_spec", "join_spec", "load_pattern", "load_patterns", "split_spec"]

Data = Any
"""Samples in Python: a DataFrame, a Series, an array, or a tuple or dict of arrays."""

_FILE_OPTIONS = ("reference", "mismatch", "elevation_file")
_BUNDLED_FILES = tuple(f"arp-{number}" for number in range(1, 7))


def load_pattern(
    spec: Spec | RadiationPattern | Data,
    *,
    relative_to: Spec | None = None,
    near_mhz: float | None = None,
    **options: object,
) -> RadiationPattern:
    """Return the one pattern that a spec names, or that samples in Python hold.

    Parameters
    ----------
    spec : str, path, DataFrame, array, dict or RadiationPattern
        A file, a folder of Touchstone files, a bundled name such as ``arp-3``, or a model such as
        ``ideal:beamwidth_deg=90``. Text may end with options, as in ``horn.csv:unit=db``.
        A DataFrame, a Series, an array, a tuple of arrays or a dict of named arrays is read as the
        same table in a file would be. A pattern takes the options that every spec has.
    relative_to : str or path, optional
        The folder at which a relative path starts. The default is the current folder.
    near_mhz : float, optional
        If the file holds several frequencies and none is named, the one nearest to this, in MHz,
        is read. The default is the middle one.
    **options
        The options of a spec, which docs/formats.md lists. They replace the spec's own. With
        an array of levels, ``azimuth``, ``elevation``, ``theta`` and ``phi`` may be arrays of
        degrees.

    Returns
    -------
    RadiationPattern
        Its ``info`` records where it came from and each choice made in reading it.

    Raises
    ------
    PatterncraftError
        If the input is damaged or ambiguous, or holds several patterns. The message names the
        option that settles it.

    Warns
    -----
    PatterncraftWarning
        For whatever is doubtful in the reading. It is kept in ``info.warnings`` too.

    Examples
    --------
    >>> sector = load_pattern("ideal:beamwidth_deg=90", name="Quarter")
    >>> sector.name, sector.gain([0, 180]).tolist()
    ('Quarter', [4.0, 0.0])
    >>> cut = load_pattern({"angle": [0, 90, 180, 270], "gain_dbi": [10, 0, -10, -3]}, aim=False)
    >>> cut.gain([0, 180]).round(2).tolist()
    [10.0, 0.1]
    """
    given = {key: value for key, value in options.items() if value is not None}
    if isinstance(spec, RadiationPattern) or is_data(spec):
        for key in given.keys() & set(_FILE_OPTIONS):
            given[key] = locate(str(given[key]), relative_to)
        called, patterns = "The data", _load_object(spec, given, near_mhz)
        count = len(patterns)
        if "all" in (given.get("entry"), given.get("column")):
            raise PatterncraftError("load_pattern returns one pattern. Name one entry or column.")
    else:
        target, written = split_spec(spec, relative_to=relative_to)
        written |= {key: spell(value) for key, value in given.items()}
        found, _ = _expand(target, written, relative_to, is_path=isinstance(spec, os.PathLike))
        patterns = _load(*found[0], relative_to, near_mhz) if len(found) == 1 else []
        called, count = join_spec(target, written), len(patterns or found)
    if count != 1:
        raise PatterncraftError(
            f"{called} names {count} patterns, where one is needed. Name one file, one entry and "
            "one frequency."
        )
    for text in patterns[0].info.warnings:
        warnings.warn(f"{patterns[0].name}: {text}", PatterncraftWarning, stacklevel=2)
    return patterns[0]


def load_patterns(
    specs: Spec | RadiationPattern | Iterable[Spec | RadiationPattern | Data],
    *,
    relative_to: Spec | None = None,
    near_mhz: float | None = None,
    skip_bad: bool = False,
) -> tuple[list[RadiationPattern], list[str]]:
    """Return every pattern that the specs name, and a message for whatever was left out.

    Patterns and samples may stand among the specs. The error names every bad file; with
    ``skip_bad`` they are left out instead, provided that some pattern remains.
    """
    patterns: list[RadiationPattern] = []
    notes: list[str] = []
    faults: list[str] = []
    is_one = isinstance(specs, str | os.PathLike | RadiationPattern | Mapping)
    found: list[Any] = []
    items: Any = [specs] if is_one or hasattr(specs, "to_csv") else specs
    for spec in items:
        try:
            if isinstance(spec, RadiationPattern) or is_data(spec):
                found += [(pattern, {}) for pattern in _load_object(spec, {}, near_mhz)]
            else:
                named, ignored = _expand_spec(spec, relative_to)
                found, notes = found + named, notes + ignored
        except PatterncraftError as error:
            found.append((error, {}))  # it keeps its place among the files' own faults
    for target, options in _paired(found):
        with _collecting(faults):
            if isinstance(target, RadiationPattern):
                patterns += across_band(target)
            elif isinstance(target, PatterncraftError):
                raise target
            else:
                for pattern in _load(target, options, relative_to, near_mhz):
                    patterns += across_band(pattern)
    if faults and not (skip_bad and patterns):
        if len(faults) > 1:
            faults.insert(0, f"{len(faults)} patterns cannot be read:")
        if patterns:
            faults.append("To go on with the others, add --skip-bad (in Python, skip_bad=True).")
        raise PatterncraftError("\n".join(faults))
    return patterns, [*notes, *(f"Skipped {fault}" for fault in faults)]


def expand_spec(spec: Spec, *, relative_to: Spec | None = None) -> list[str]:
    """Return a spec for each pattern that a spec names, with absolute paths.

    ``frequency_mhz=all`` stays as it is, so that the file is parsed only once.
    """
    return [join_spec(*found) for found in _expand_spec(spec, relative_to)[0]]


_Found = tuple[str | Path, dict[str, str]]
"""A name or a path, and its options."""


def _expand_spec(spec: Spec, relative_to: Spec | None) -> tuple[list[_Found], list[str]]:
    target, options = split_spec(spec, relative_to=relative_to)
    return _expand(target, options, relative_to, is_path=isinstance(spec, os.PathLike))


def _expand(
    target: str, options: dict[str, str], relative_to: Spec | None, *, is_path: bool
) -> tuple[list[_Found], list[str]]:
    name = target.lower().removesuffix(":")
    if not is_path and re.fullmatch(r"[\w-]+", name) and name in _names():
        return [(name, options)], []
    path = locate(target, relative_to)
    if exists(path) and path.is_file():
        return _entries(path, options), []
    files, ignored = discovery.find_files(path)
    if not files:
        raise _nothing_there(target, path, ignored)
    found: list[_Found] = []
    if sweep := discovery.sweep_files(files):
        found.append((path, options | {"format": "touchstone"}))
    if options.get("format", "").lower() != "touchstone" or not sweep:
        found += [entry for file in files if file not in sweep for entry in _entries(file, options)]
    return _paired(found), ignored


def _entries(path: Path, options: dict[str, str]) -> list[_Found]:
    found = [options]
    for key in ("entry", "column"):
        if options.get(key, "").lower() == "all":
            numbers = choices(Source(path, options.get("sheet")), options, key)
            found = [one | {key: f"#{number}"} for one in found for number in numbers] or found
    return [(path, one) for one in found]


def _paired(found: list[_Found]) -> list[_Found]:
    """Make one antenna of two tables whose names differ only in naming the two cuts."""
    paired = list(found)
    for path, options in found:
        if not isinstance(path, Path) or options.keys() & {"plane", "elevation_file"}:
            continue
        named = discovery.cut_in_name(path.name.partition(".gz")[0].rpartition(".")[0])
        partner = discovery.azimuth_partner(path) if named and named.is_cut else None
        if (
            partner
            and (partner, options) in paired
            and (path, options) in paired
            and _is_table(path)
        ):
            paired[paired.index((partner, options))] = (
                partner,
                options | {"elevation_file": str(path)},
            )
            paired.remove((path, options))
    return paired


def _is_table(path: Path) -> bool:
    with suppress(PatterncraftError):
        return registry.format_of(Source(path)).name == "table"
    return False


def _load_object(
    item: RadiationPattern | Data, given: dict[str, object], near_mhz: float | None
) -> list[RadiationPattern]:
    """Return the patterns in a Python object, which is read as its table in a file would be."""
    angles = {key: value for key, value in given.items() if key in ANGLES and is_data(value)}
    options = {key: spell(value) for key, value in given.items() if key not in angles}
    if not isinstance(item, RadiationPattern):
        text = data_text(item, {f"{key} (deg)": value for key, value in angles.items()})
        return load_source(Source(Path("data"), content=text.encode()), options, near_mhz)
    for key in given:
        if key not in adjustments.NAMES:
            raise PatterncraftError(
                f"The option '{key}' does not apply to a pattern that is already loaded. "
                f"{suggest(key, adjustments.NAMES)}"
            )
    return [adjustments.adjust(item, options)] if options else [item]


def _load(
    target: str | Path, options: dict[str, str], relative_to: Spec | None, near_mhz: float | None
) -> list[RadiationPattern]:
    options = {
        key: str(locate(text, relative_to)) if key in _FILE_OPTIONS and text else text
        for key, text in options.items()
    }
    try:
        if empty := [key for key, text in options.items() if not text]:
            raise PatterncraftError(
                f"The option '{empty[0]}' has no value. Give one, or remove it."
            )
        if isinstance(target, Path):
            load = load_file if exists(target) and target.is_file() else load_sweep
            return load(target, options, near_mhz)
        if target in _BUNDLED_FILES:
            patterns = load_file(bundled.PATTERNS / f"{target}.csv", options, near_mhz)
            return [pattern.with_info(spec=join_spec(target, options)) for pattern in patterns]
        return load_model(target, options)
    except PatterncraftError as error:
        if str(error).startswith(str(target)):
            raise
        raise PatterncraftError(f"{target}: {error}") from error


def _names() -> list[str]:
    return [*REFERENCES, *_BUNDLED_FILES, *model_names()]


def _nothing_there(target: str, path: Path, ignored: list[str]) -> PatterncraftError:
    if ignored or (exists(path) and path.is_dir()):
        return PatterncraftError(" ".join([f"{path} holds no pattern file.", *ignored]))
    if re.search(r"[*?]", target):
        return PatterncraftError(f"{path} matches no file. Check the folder and the spelling.")
    if exists(path):
        return PatterncraftError(f"{path} is not an ordinary file. Name a file or a folder.")
    if ":" in target[2:]:
        hint = "Options are written key=value, as in horn.csv:unit=db or ideal:beamwidth_deg=90."
    elif re.fullmatch(r"[\w-]+", target):
        hint = f"Nor is it a bundled pattern or a model. {suggest(target, _names())}"
    else:
        hint = discovery.similar_file(path)
    return PatterncraftError(f"{path} does not exist. {hint}")


@contextmanager
def _collecting(faults: list[str]) -> Iterator[None]:
    try:
        yield
    except PatterncraftError as error:
        faults.append(str(error))
