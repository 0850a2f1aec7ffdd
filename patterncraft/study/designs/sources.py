"""From what a study lists under ``patterns`` to designs, or to a model that builds them."""

import contextlib
import dataclasses
import functools
import inspect
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from patterncraft.antenna.models import FunctionPattern
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.registry import is_built_in
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.models import has_band, load_model
from patterncraft.formats.spec.resolve import expand_spec, load_patterns, split_spec
from patterncraft.formats.text.arrays import is_data
from patterncraft.study.config.plan import Plan
from patterncraft.study.designs.design import (
    Design,
    LoadedPattern,
    family_of,
    name_designs,
    with_options,
)
from patterncraft.study.montecarlo.pool import Workers
from patterncraft.study.results.record import ATTACHMENT_NAME


@dataclass
class Loader:
    """Reads a study's patterns, and settles which frequencies of a file are meant."""

    folder: Path | None
    scenario_mhz: Sequence[float]
    band: bool
    skip_bad: bool
    skipped: list[str] = field(default_factory=list)

    def load(self, entries: Sequence[Any]) -> list[LoadedPattern]:
        """Return the patterns in order, or raise one error that names every bad entry."""
        entries = [_spec_or_pattern(entry) for entry in entries]
        given = {id(entry) for entry in entries}
        found, pinned = self._read(entries), self._files_with_a_stated_frequency(entries)
        return [each for p in found for each in self._settle(p, id(p) in given, pinned)]

    def for_spec(self, spec: str | None) -> "Loader":
        """Return a loader for a spec's variants. If they need no file, it can go to any worker."""
        target, options = split_spec(spec or "-")
        needs_no_file = is_built_in(target) and "mismatch" not in options
        return dataclasses.replace(self, folder=None, skipped=[]) if needs_no_file else self

    def read_one(self, spec: str) -> RadiationPattern:
        """Return the one pattern of a spec that names its frequency, even within a band."""
        target, options = split_spec(spec)
        return load_model(target, options)[0] if "band_mhz" in options else self._read([spec])[0]

    def _read(self, entries: Sequence[Any]) -> list[RadiationPattern]:
        patterns, skipped = load_patterns(
            entries, relative_to=self.folder, skip_bad=self.skip_bad, near_mhz=self.scenario_mhz[0]
        )
        self.skipped += skipped
        return patterns

    def _files_with_a_stated_frequency(self, entries: Sequence[Any]) -> set[str]:
        files: set[str] = set()
        for entry in entries:
            with contextlib.suppress(PatterncraftError):  # a bad entry has been skipped already
                if isinstance(entry, str) and "frequency_mhz" in split_spec(entry)[1]:
                    specs = expand_spec(entry, relative_to=self.folder)
                    files.update(split_spec(spec)[0] for spec in specs)
        return files

    def _settle(
        self, pattern: RadiationPattern, is_object: bool, pinned: set[str]
    ) -> list[LoadedPattern]:
        spec = pattern.info.spec
        if spec is None or self._is_attachment(pattern):
            return [LoadedPattern(pattern, None)]
        if has_band(pattern):
            return [LoadedPattern(pattern, with_options(spec, frequency_mhz=None))]
        is_open = len(pattern.info.frequencies_mhz) > 1 and split_spec(spec)[0] not in pinned
        if not is_open or (is_object and not self.band):
            return [LoadedPattern(pattern, spec)]
        asked = with_options(spec, frequency_mhz=None)
        if self.band:
            every = with_options(spec, frequency_mhz="all", name=pattern.name)
            return [LoadedPattern(each, asked) for each in self._read([every])]
        if len(self.scenario_mhz) > 1:
            raise PatterncraftError(
                f"{pattern.name} holds several frequencies, and the scenarios differ in theirs. "
                "Name one on its spec with frequency_mhz=, rank all with --band, or run each "
                "scenario apart."
            )
        return [LoadedPattern(pattern, asked)]

    def _is_attachment(self, pattern: RadiationPattern) -> bool:
        """Whether it is a stored result's own copy, which the next result must hold as well."""
        path = Path(split_spec(pattern.info.spec or "")[0])
        is_named_so = re.fullmatch(ATTACHMENT_NAME, f"{path.parent.name}/{path.name}")
        return bool(is_named_so) and pattern.info.format == "patterncraft"


def _spec_or_pattern(entry: Any) -> Any:
    if isinstance(entry, str | os.PathLike | RadiationPattern):
        return entry
    if is_data(entry):
        return load_patterns([entry])[0][0]
    if callable(entry) and not isinstance(entry, type):
        return FunctionPattern(entry)
    raise PatterncraftError(
        f"Cannot rank {entry!r:.80}. Give a pattern spec, a RadiationPattern, a DataFrame or a "
        "function of azimuth."
    )


@dataclass(frozen=True)
class ParametricModel:
    """A pattern whose parameters can be varied: a spec, or a function that builds patterns."""

    name: str
    spec: str | None
    entry_at: Callable[[Mapping[str, float]], Any]
    loader: Loader

    def designs(self, parameters: Mapping[str, float]) -> list[Design]:
        values = ", ".join(f"{key}={value:.10g}" for key, value in parameters.items())
        members = self.loader.load([self.entry_at(parameters)])
        return family_of(f"{self.name} ({values or 'as given'})", members, parameters)


def as_model(entry: Any, loader: Loader) -> ParametricModel:
    """Return the model that the first entry of a sweep or a search stands for."""
    if isinstance(entry, RadiationPattern) and entry.info.spec:
        entry = entry.info.spec
    if isinstance(entry, str | os.PathLike):
        specs = expand_spec(entry, relative_to=loader.folder)
        if len(specs) != 1:
            raise PatterncraftError(f"'{entry}' holds {len(specs)} patterns. Vary one at a time.")
        target, options = split_spec(specs[0])
        name = options.get("name") or Path(target).stem
        spec_at = functools.partial(_spec_at, specs[0])
        return ParametricModel(name, specs[0], spec_at, loader.for_spec(specs[0]))
    if not callable(entry):
        raise PatterncraftError(
            "Only a pattern spec, or a function or class that builds a pattern from keyword "
            f"arguments, can be varied, not {entry!r:.80}."
        )
    name = getattr(entry, "__name__", "model").replace("<lambda>", "model")

    def build(values: Mapping[str, float]) -> Any:
        try:
            inspect.signature(entry).bind(**values)
        except TypeError as error:
            raise PatterncraftError(
                f"{name} cannot be built from these parameters: {error}."
            ) from None
        return entry(**values)

    return ParametricModel(name, None, build, loader)


def _spec_at(spec: str, values: Mapping[str, float]) -> str:
    return with_options(spec, **values)


class LoadedDesigns(NamedTuple):
    model: ParametricModel | None
    """What a sweep or a search varies."""
    fixed: list[Design]
    baselines: dict[str, list[Design]]
    """The antenna to beat in each scenario, at each of its frequencies or tilts."""
    loader: Loader
    """It reads further patterns as these were read, and never skips a bad one."""
    skipped: list[str]
    """A message for each file that was left out."""


def load_designs(plan: Plan, workers: Workers | None = None) -> LoadedDesigns:
    """Read everything that a study lists under ``patterns`` and ``baseline``."""
    study = plan.study
    frequencies_mhz = sorted({planned.scenario.frequency_mhz for planned in plan.scenarios})
    loader = Loader(plan.folder, frequencies_mhz, study.band, study.skip_bad)
    strict = dataclasses.replace(loader, skip_bad=False, skipped=[])
    model = as_model(study.patterns[0], strict) if study.sweep or study.optimize else None
    entries = study.patterns[1:] if model else study.patterns
    fixed = name_designs(loader.load(_with_cones_solved(entries, workers) if workers else entries))
    if not (model or fixed):
        raise PatterncraftError("\n".join([*loader.skipped, "No pattern is left to rank."]))
    read: dict[object, list[Design]] = {}
    baselines = {}
    for planned in plan.scenarios:
        key = None if study.baseline else planned.preset_baseline
        if key not in read:
            read[key] = _baseline_designs(strict.load(planned.baseline), fixed)
        baselines[planned.name] = read[key]
    return LoadedDesigns(model, fixed, baselines, strict, loader.skipped)


def _with_cones_solved(entries: Sequence[Any], workers: Workers) -> list[Any]:
    """Replace the specs of cones by their patterns, which are slow to build."""
    specs = [each for each in entries if isinstance(each, str) and re.match("cone(:|$)", each)]
    # The first of these options names a file, and with the second a spec is several patterns.
    cones = [spec for spec in specs if not re.search("mismatch|band.mhz", spec, re.IGNORECASE)]
    solved = dict(zip(cones, workers.map(_solved, cones), strict=True))
    return [solved.get(each, each) if isinstance(each, str) else each for each in entries]


def _solved(spec: str) -> RadiationPattern | str:
    """Return a bad spec as it is, so that it is reported or skipped with the other bad ones."""
    try:
        return load_patterns([spec])[0][0]
    except PatterncraftError:
        return spec


def _baseline_designs(loaded: Sequence[LoadedPattern], ranked: Sequence[Design]) -> list[Design]:
    """Name the baseline, so that it cannot be mistaken for another design with its name."""
    designs = name_designs(loaded)
    specs = {design.name: design.pattern.info.spec for design in ranked}
    if all(d.name not in specs or specs[d.name] == (d.pattern.info.spec or "") for d in designs):
        return designs
    return [
        dataclasses.replace(d, name=f"{d.name} (baseline)", family=f"{d.family} (baseline)")
        for d in designs
    ]
