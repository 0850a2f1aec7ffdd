"""What a result keeps of its inputs: a study that runs it again."""

from collections.abc import Sequence
from typing import Any

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.spec.resolve import join_spec
from patterncraft.network.presets import PRESETS
from patterncraft.study.config.plan import Plan, wants_no_baseline
from patterncraft.study.designs.design import Design, with_options
from patterncraft.study.designs.sources import LoadedDesigns


def repeatable_study(
    plan: Plan, loaded: LoadedDesigns, ranked: Sequence[Design]
) -> tuple[dict[str, Any], dict[str, RadiationPattern]]:
    """Return a study file's entries, and the patterns that it needs beside it, by file name.

    ``ranked`` are the designs before tuning. What exists only in Python is stored as samples.
    """
    study, model, fixed = plan.study, loaded.model, loaded.fixed
    entries = dict(study)
    attachments: dict[str, RadiationPattern] = {}

    def specs_of(designs: Sequence[Design]) -> list[str]:
        specs = []
        # One spec stands for all the frequencies that --band found in its file.
        for design in {(d.family, d.asked or d.name): d for d in designs}.values():
            name = design.family if design.parameters else design.pattern.name
            if design.asked:
                specs.append(with_options(design.asked, name=name))
            else:
                path = f"patterns/{len(attachments) + 1}.csv"
                attachments[path] = design.pattern
                specs.append(join_spec(path, {"name": name}))
        return specs

    if model and not model.spec:
        fixed = list(ranked)
        entries |= {"sweep": {}, "optimize": {}, "limits": (), "tolerances": {}}
    entries["patterns"] = ([model.spec] if model and model.spec else []) + specs_of(fixed)
    baselines = loaded.baselines[plan.scenarios[0].name] if study.baseline else []
    if not wants_no_baseline(study):
        entries["baseline"] = specs_of(baselines)
    hashes = [d.pattern.info.sha256 for d in (*fixed, *ranked, *baselines) if d.asked]
    hashes += [planned.site_file.sha256 for planned in plan.scenarios if planned.site_file]
    entries["sha256"] = tuple(dict.fromkeys(filter(None, hashes)))
    for key in {key for preset in PRESETS.values() for key in preset.run_defaults}:
        if key not in study.model_fields_set:
            del entries[key]  # it is left to the preset, also if another is chosen later
    return {key: _plain(value) for key, value in entries.items() if _is_said(value)}, attachments


def _is_said(value: Any) -> bool:
    return value not in (None, "", (), {})


def _plain(value: Any) -> Any:
    """Return a value in the types that YAML and JSON share."""
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | range | set):
        return [_plain(item) for item in value]
    return "function" if callable(value) else value
