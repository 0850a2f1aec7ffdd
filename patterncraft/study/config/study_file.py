"""Study and scenario files."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from patterncraft.bundled import STUDIES
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.spec.grammar import locate
from patterncraft.formats.spec.resolve import expand_spec, join_spec, load_patterns, split_spec
from patterncraft.formats.text.decoding import is_unicode
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import SCENARIO_KEYS
from patterncraft.schema import Faults, KeyPath, error_list, folded
from patterncraft.study.config.definition import STUDY_VERSION, Study, as_list
from patterncraft.study.config.plan import Plan, make_plan
from patterncraft.study.config.scenarios import layered
from patterncraft.study.config.yaml_file import YamlFile

_PATTERN_KEYS = {"patterns", "baseline"}
_EMPTY_IS_FINE = {
    "title",
    "description",
    "set",
    "precision",
    "published",
    "limits",
    "sha256",
    "author",
    "project",
    "tune",
    "baseline",
}


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(STUDIES.glob("*.yaml"))}


def find_study(name: str | os.PathLike[str]) -> Path:
    """Return the file that a path, a result folder or a bundled study's name stands for."""
    path, studies = Path(name).expanduser(), bundled_studies()
    for candidate in (path, studies.get(str(name).lower()), path / "study.yaml"):
        if candidate is not None and candidate.is_file():
            return candidate
    raise PatterncraftError(
        f"There is no study file or bundled study '{name}'. {suggest(path.stem, studies)}"
    )


def read_study(path: Path, overrides: Mapping[str, Any]) -> Plan:
    """Read a study file, or name all its faults. ``overrides`` replace keys, and add to ``set``."""
    file = YamlFile.read(path)
    _check_version(file)
    faults, entries = file.faults, _usable_entries(file)
    specs = _settle_specs(entries, faults)
    overridden: list[KeyPath] = [(key,) for key in overrides if key != "set"]
    overridden += [("set", key) for key in overrides.get("set", {})]
    values = entries.get("set", {})
    if "set" in overrides and isinstance(values, dict):
        changes = _with_absolute_sites(overrides["set"], Path())
        overrides = {**overrides, "set": layered(values, changes)}
    entries |= _from_here(overrides)
    plan = None
    with faults.gathered():
        plan = plan_study(entries, path.parent)
    skips_bad = plan.study.skip_bad if plan else folded(entries.get("skip_bad")) in (True, "true")
    unchecked = {*overrides, "patterns"} if skips_bad else {*overrides}
    _check_specs({at: s for at, s in specs.items() if at[0] not in unchecked}, path.parent, faults)
    if plan and not faults.found:
        return plan
    messages = [
        str(fault)
        if fault.path[:1] in overridden or fault.path[:2] in overridden
        else file.locate(fault, fault.path)
        for fault in sorted(faults.found, key=lambda fault: file.line_of(fault.path) or 0)
    ]
    raise PatterncraftError(error_list(messages))


def _check_specs(specs: Mapping[KeyPath, str], folder: Path, faults: Faults) -> None:
    """Note the specs that name nothing and, if no run will follow, the models that are refused.

    The contents of files are checked, all together, when a run loads them.
    """
    models = {}
    for path, spec in specs.items():
        with faults.gathered(path):
            found = expand_spec(spec, relative_to=folder) if folded(spec) != "none" else []
            models[path] = [each for each in found if not Path(split_spec(each)[0]).is_absolute()]
    if faults.found:
        for path, named in models.items():
            with faults.gathered(path):
                load_patterns(named)


def _from_here(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Settle the paths among the overrides, which start here and not at the study file."""
    settled = dict(overrides)
    if "scenario" in settled:
        settled["scenario"] = [_scenario(entry, Path()) for entry in as_list(settled["scenario"])]
    for key in settled.keys() & _PATTERN_KEYS:
        settled[key] = [each for entry in as_list(settled[key]) for each in _expanded(entry)]
    return settled


def _expanded(entry: Any) -> list[Any]:
    is_spec = isinstance(entry, str | os.PathLike) and folded(entry) != "none"
    return expand_spec(entry) if is_spec else [entry]


def _with_absolute_sites(values: Any, folder: Path) -> Any:
    """Return scenario values in which a site list's path no longer depends on ``folder``."""

    def absolute(spec: Any) -> Any:
        if not isinstance(spec, str | os.PathLike):
            return spec
        target, options = split_spec(spec, relative_to=folder)
        return join_spec(locate(target, folder), options)

    if not isinstance(values, dict) or values.get("sites") is None:
        return values
    specs = [absolute(spec) for spec in as_list(values["sites"])]
    return values | {"sites": specs[0] if len(specs) == 1 else specs}


def encoding_warnings(path: Path) -> list[str]:
    text = (
        f"{path.name} is not Unicode, and is read in the Western Windows code page. If a name or "
        "title looks garbled, save the file as UTF-8."
    )
    return [] if is_unicode(path) else [text]


def plan_study(entries: Mapping[str, Any], folder: Path = Path()) -> Plan:
    """Check a study's entries, after reading any scenario files that they name."""
    faults, scenarios = Faults(), []
    for place, entry in enumerate(as_list(entries.get("scenario", "paper"))):
        with faults.gathered(("scenario", place)):
            scenarios.append(_scenario(entry, folder))
    values = _with_absolute_sites(entries.get("set", {}), folder)
    if faults.found and not scenarios:
        scenarios, values = ["paper"], {}  # so that the study's other keys are still checked
    with faults.gathered():
        plan = make_plan({**entries, "scenario": scenarios, "set": values}, folder)
    faults.raise_if_any()
    return plan


def _check_version(file: YamlFile) -> None:
    version = str(file.entries.get("version") or STUDY_VERSION)
    if version not in (str(STUDY_VERSION), f"{STUDY_VERSION}.0"):
        message = (
            f"This patterncraft reads version {STUDY_VERSION}, not version {version}. Correct "
            "the number, or upgrade patterncraft."
        )
        raise PatterncraftError(file.locate(message, ("version",)))


def _usable_entries(file: YamlFile) -> dict[str, Any]:
    """Drop empty sections. An empty value elsewhere is more likely an accident than a default."""
    entries = {}
    for key, value in file.entries.items():
        if key in SCENARIO_KEYS:
            file.faults.add(f"{key} is a scenario value. Put it, indented, under 'set:'.", (key,))
        elif value is not None or key not in Study.model_fields:
            entries[key] = value
        elif key not in _EMPTY_IS_FINE:
            file.faults.add(f"{key} has no value. Give it one, or remove the line.", (key,))
    return entries


def _settle_specs(entries: dict[str, Any], faults: Faults) -> dict[KeyPath, str]:
    """Replace each pattern entry by its spec, and return the specs by their places."""
    specs: dict[KeyPath, str] = {}
    for key in _PATTERN_KEYS & entries.keys():
        given = as_list(entries[key])
        for place, entry in enumerate(given):
            with faults.gathered((key, place)):
                specs[key, place] = _spec(entry)
        entries[key] = [spec for path, spec in specs.items() if path[0] == key]
        if given and not entries[key]:
            del entries[key]  # it would be reported again, as an empty list
    return specs


def _spec(entry: Any) -> str:
    """Return a pattern entry as a spec. It may be a mapping: a ``spec`` and options."""
    if isinstance(entry, str):
        return entry
    if not isinstance(entry, dict) or not isinstance(entry.get("spec"), str):
        raise PatterncraftError(
            "A pattern is a spec such as cone:height_mm=30, with no space after the colon, or a "
            "'spec:' key with options beside it."
        )
    target, options = split_spec(entry["spec"])
    return join_spec(target, {**options, **{k: v for k, v in entry.items() if k != "spec"}})


def _scenario(entry: Any, folder: Path) -> Any:
    """Return a scenario entry, with the values of its file in place of the file's name."""
    if not isinstance(entry, str | os.PathLike) or str(entry).strip().lower() in PRESETS:
        return _with_absolute_sites(entry, folder)
    path = folder / Path(str(entry).replace("\\", "/")).expanduser()
    if not path.is_file():
        return str(entry)
    file = YamlFile.read(path)
    values = {"name": path.stem} | {k: v for k, v in file.entries.items() if k != "version"}
    values = _with_absolute_sites(values, path.parent)
    _check_version(file)
    with file.faults.gathered():
        make_plan({"scenario": values, "pilot_reuse": 1, "precoder": "mr"})
    located = Faults()
    for fault in file.faults.found:
        inner = fault.path[2:] if fault.path[:1] == ("scenario",) else fault.path
        located.add(file.locate(fault, inner))
    located.raise_if_any()
    return values
