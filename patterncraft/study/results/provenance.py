"""What a result keeps of its inputs: each design as supplied, and a study that runs it again."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.spec.resolve import join_spec
from patterncraft.study.config.definition import Study
from patterncraft.study.config.plan import Plan
from patterncraft.study.designs.design import Design, with_options
from patterncraft.study.designs.sources import ParametricModel
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.results.design_record import describe_design
from patterncraft.study.results.record import DesignRecord

_MOST_CHECKED_ANYWAY = 50


def describe_designs(engine: Engine, plan: Plan, designs: Sequence[Design]) -> list[DesignRecord]:
    # The check that a sphere radiates no excess is slow, and only absolute gain depends on it.
    sphere = plan.study.gain == "absolute" or len(designs) <= _MOST_CHECKED_ANYWAY
    records = []
    describe = partial(describe_design, sphere=sphere, among=len(designs))
    for record in engine.workers.threads.map(describe, designs):
        records.append(record)
        engine.progress.step("Measuring patterns", len(records) / len(designs))
    return records


def repeatable_study(
    study: Study, model: ParametricModel | None, fixed: Sequence[Design], designs: Sequence[Design]
) -> tuple[dict[str, Any], dict[str, RadiationPattern]]:
    """Return a study file's entries, and the patterns that it needs beside it, by file name.

    ``fixed`` are the designs that the study lists, and ``designs`` all that were ranked. Whatever
    exists only in Python is stored as samples.
    """
    entries = dict(study)
    specs: list[str] = []
    attachments: dict[str, RadiationPattern] = {}
    if model and model.spec:
        specs.append(model.spec)
    elif model:
        fixed, entries = (
            designs,
            entries | {"sweep": {}, "optimize": {}, "limits": (), "tolerances": {}},
        )
    # One spec stands for all the frequencies that --band found in its file.
    for design in {(d.family, d.asked or d.name): d for d in fixed}.values():
        name = design.family if design.parameters else design.pattern.name
        if design.asked:
            specs.append(with_options(design.asked, name=name))
        else:
            path = f"patterns/{len(attachments) + 1}.csv"
            attachments[path] = design.pattern
            specs.append(join_spec(path, {"name": name}))
    hashes = tuple(dict.fromkeys(filter(None, (d.pattern.info.sha256 for d in designs if d.asked))))
    entries |= {"patterns": specs, "sha256": hashes}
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
