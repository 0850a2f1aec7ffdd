"""From pattern specs to patterns.

A spec is a file, a folder, a glob, a bundled name or a model, with options after a colon.
"""

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from patterncraft import bundled
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.registry import model_names
from patterncraft.errors import PatterncraftError, PatterncraftWarning, suggest
from patterncraft.formats.pattern_file import choices, load_file, load_sweep
from patterncraft.formats.spec import discovery
from patterncraft.formats.spec.grammar import Spec, exists, join_spec, locate, spell, split_spec
from patterncraft.formats.spec.models import REFERENCES, across_band, load_model

__all__ = ["expand_spec", "join_spec", "load_pattern", "load_patterns", "split_spec"]

_BUNDLED_FILES = tuple(f"arp-{number}" for number in range(1, 7))


def load_pattern(
    spec: Spec, *, relative_to: Spec | None = None, near_mhz: float | None = None, **options: object
) -> RadiationPattern:
    """Return the one pattern that a spec names.

    Parameters
    ----------
    spec : str or path
        A file, a folder of Touchstone files, a bundled name such as ``arp-3``, or a model such as
        ``ideal:beamwidth_deg=90``. Text may end with options, as in ``horn.csv:unit=db``.
    relative_to : str or path, optional
        The folder at which a relative path starts. The default is the current folder.
    near_mhz : float, optional
        If the file holds several frequencies and none is named, the one nearest to this, in MHz,
        is read. The default is the middle one.
    **options
        The options of a spec, which docs/formats.md lists. They replace the spec's own.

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
    """
    target, written = split_spec(spec, relative_to=relative_to)
    written |= {key: spell(value) for key, value in options.items() if value is not None}
    found, _ = _expand(target, written, relative_to, is_path=isinstance(spec, os.PathLike))
    if len(found) == 1:
        patterns = _load(*found[0], relative_to, near_mhz)
        if len(patterns) == 1:
            for text in patterns[0].info.warnings:
                warnings.warn(f"{patterns[0].name}: {text}", PatterncraftWarning, stacklevel=2)
            return patterns[0]
    raise PatterncraftError(
        f"{join_spec(target, written)} names {len(found) if len(found) > 1 else len(patterns)} "
        "patterns, where one is needed. Name one file, one entry and one frequency."
    )


def load_patterns(
    specs: Spec | Iterable[Spec | RadiationPattern],
    *,
    relative_to: Spec | None = None,
    near_mhz: float | None = None,
    skip_bad: bool = False,
) -> tuple[list[RadiationPattern], list[str]]:
    """Return every pattern that the specs name, and a message for whatever was left out.

    A pattern among the specs is passed through. The error names every bad file; with
    ``skip_bad`` they are left out instead, provided that some pattern remains.
    """
    patterns: list[RadiationPattern] = []
    notes: list[str] = []
    faults: list[str] = []
    for spec in [specs] if isinstance(specs, str | os.PathLike) else specs:
        if isinstance(spec, RadiationPattern):
            patterns += across_band(spec)
            continue
        with _collecting(faults):
            found, ignored = _expand_spec(spec, relative_to)
            notes += ignored
            for target, options in found:
                with _collecting(faults):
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
    return found, ignored


def _entries(path: Path, options: dict[str, str]) -> list[_Found]:
    found = [options]
    for key in ("entry", "column"):
        if options.get(key, "").lower() == "all":
            numbers = choices(path, options, key)
            found = [one | {key: f"#{number}"} for one in found for number in numbers]
    return [(path, one) for one in found]


def _load(
    target: str | Path, options: dict[str, str], relative_to: Spec | None, near_mhz: float | None
) -> list[RadiationPattern]:
    options = {
        key: str(locate(text, relative_to)) if key in ("reference", "mismatch") and text else text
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
