"""What a reader must be told about a result: warnings, and notes on what its numbers are."""

import re
from collections.abc import Iterator, Sequence

from patterncraft.errors import listed
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import SETTINGS
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.config.definition import Study, as_list
from patterncraft.study.config.plan import Plan, assignment
from patterncraft.study.results.record import Comparison, DesignRecord
from patterncraft.units import NO_FIELD_DB

_MOST_ALIKE = 4
_FAR_FREQUENCY = 0.2
_DIFFERENT_GAIN_DB = 0.5
_NOTABLE_TURN_DEG = 0.05
_FEW_DROPS = 30
_FEW_DROPS_AT_ONE_RATE = 100


def warnings_about(plan: Plan, designs: Sequence[DesignRecord], rankings: Rankings) -> list[str]:
    study, scenarios = plan.study, [planned.scenario for planned in plan.scenarios]
    # Best first, so that a warning about a leader is never hidden in "and 90 more".
    places = {
        entry.design.name: place for place, entry in enumerate(rankings.combinations[0].entries)
    }
    found = [
        *(text for scenario in scenarios for text in scenario.warnings()),
        *_pattern_warnings(study, sorted(designs, key=lambda design: places[design.name])),
        *_frequency_warnings(scenarios, designs),
        *_gain_warnings(study, scenarios, designs),
        *_option_warnings(plan, designs),
        *_run_warnings(study, rankings),
    ]
    return list(dict.fromkeys(found))


def unmatched(comparisons: Sequence[Comparison]) -> list[str]:
    labels = [f"'{c.label or c.quantity}'" for c in comparisons if c.ours is None]
    text = f"These published figures do not single out one of ours: {listed(labels)}."
    return [text] if labels else []


def notes_about(plan: Plan, designs: Sequence[DesignRecord]) -> list[str]:
    study, scenarios = plan.study, [planned.scenario for planned in plan.scenarios]
    geometries = {scenario.geometry for scenario in scenarios}
    over = " or ".join(sorted({"2d": "azimuth", "3d": "the sphere"}[g] for g in geometries))
    notes = [
        f"Gain is lossless: every pattern is scaled to a mean gain of 1 over {over}."
        if study.gain == "lossless"
        else "Gain is absolute: every pattern keeps the dBi with which it was supplied."
    ]
    values = scenarios[0].model_dump()
    if fixed := [key for key, given in study.set.items() if len(as_list(given)) == 1]:
        changes = ", ".join(assignment(key, values[key]) for key in fixed)
        notes.append(f"The scenario is changed by {changes}.")
    if names := [design.name for design in designs if design.is_reconstruction]:
        notes.append(
            f"{listed(names)}: reconstructed from the paper's beamwidths with a fitted cone "
            "model, not measured and not the authors' data."
        )
    if any((design.spec or "").startswith("cone:") for design in designs):
        notes.append(
            "Any cone dimension that is not given is a default: one fit to the paper's "
            "beamwidths, not a built antenna."
        )
    turns = [
        f"{design.name} by {turn_deg:+.1f} degrees"
        for design in designs
        if abs(turn_deg := design.inspection["turn_deg"]) >= _NOTABLE_TURN_DEG
        and not design.parameters
    ]
    if turns:
        notes.append(f"Turned to aim at the sector, counter-clockwise: {listed(turns)}.")
    if any(scenario.propagation == "cost231" for scenario in scenarios):
        notes.append(
            "The paper does not state its path loss, shadowing or user placement. The defaults "
            "for these are inferred from its results, and the order of designs can move with them."
        )
    if names := [design.name for design in designs if design.spec is None]:
        notes.append(
            f"{listed(names)}: made in Python, so the stored study runs a sampled copy, whose "
            "rates can differ slightly."
        )
    if study.sweep:
        notes.append(
            "The best point of a sweep is picked and judged on the same drops, which flatters it "
            "slightly. 'optimize' judges its winner on fresh ones."
        )
    return notes


def _pattern_warnings(study: Study, designs: Sequence[DesignRecord]) -> Iterator[str]:
    """Yield each warning once with its designs. Many that differ only in numbers become one."""
    kinds: dict[str, dict[str, list[str]]] = {}
    for design in designs:
        for text in _warnings_of(study, design):
            kind = re.sub(r"[-+]?\d[\d.]*", "", text)
            kinds.setdefault(kind, {}).setdefault(text, []).append(design.name)
    for owners in kinds.values():
        (text, (first, *_)), *others = owners.items()
        if len(others) < _MOST_ALIKE:
            yield from (f"{listed(names)}: {text}" for text, names in owners.items())
        else:
            rest = [name for names in owners.values() for name in names][1:]
            yield f"{first}: {text} Likewise {listed(rest)}."


def _warnings_of(study: Study, design: DesignRecord) -> Iterator[str]:
    yield from design.inspection["warnings"]
    if study.sha256 and design.sha256 not in (None, *study.sha256):
        yield "Its file has changed, or was added, since the study was stored."
    azimuth_db = design.cuts.azimuth_db
    if NO_FIELD_DB in azimuth_db[len(azimuth_db) // 3 + 1 : 2 * len(azimuth_db) // 3]:
        yield (
            "It has no gain towards part of its own sector. Users there fall to a farther array "
            "of their cell where the setting allows it, and are otherwise unserved."
        )


def _frequency_warnings(
    scenarios: Sequence[Scenario], designs: Sequence[DesignRecord]
) -> Iterator[str]:
    for network_mhz in dict.fromkeys(scenario.frequency_mhz for scenario in scenarios):
        far = {
            design.name: own_mhz
            for design in designs
            if (own_mhz := design.inspection["frequency_mhz"])
            and abs(own_mhz / network_mhz - 1) > _FAR_FREQUENCY
        }
        if far:
            span = " to ".join(f"{mhz:g}" for mhz in sorted({min(far.values()), max(far.values())}))
            yield (
                f"{listed(far)}: the pattern's frequency ({span} MHz) is far from the scenario's "
                f"{network_mhz:g} MHz. The pattern is used as it is, with the scenario's path loss."
            )


def _gain_warnings(
    study: Study, scenarios: Sequence[Scenario], designs: Sequence[DesignRecord]
) -> Iterator[str]:
    real = [design for design in designs if not design.is_reference]
    peaks_dbi = [peak for d in real if (peak := d.inspection["peak_gain_dbi"]) is not None]
    if (
        study.gain == "lossless"
        and peaks_dbi
        and max(peaks_dbi) - min(peaks_dbi) > _DIFFERENT_GAIN_DB
    ):
        is_flat = any(scenario.geometry == "2d" for scenario in scenarios)
        yield (
            f"Only the patterns' shapes are ranked, although their peak gains differ "
            f"({min(peaks_dbi):.1f} to {max(peaks_dbi):.1f} dBi). To let gain count, use --gain "
            f"absolute{', and --set geometry=3d for the elevation beam' if is_flat else ''}."
        )
    if study.gain == "absolute":
        ideal = [d.name for d in real if d.inspection.get("level") == "directivity" and d.sha256]
        if ideal:
            yield f"{listed(ideal)}: the file holds directivity, so its losses do not count."


def _option_warnings(plan: Plan, designs: Sequence[DesignRecord]) -> Iterator[str]:
    study = plan.study
    blind = [setting for setting in study.setting if SETTINGS[setting].isotropic]
    if blind and (len(designs) > 1 or len(blind) == len(study.setting)):
        yield f"Antennas are isotropic in {listed(blind)}, so there the pattern has no effect."
    if study.solver != "default" and all(s.has_closed_form for s in plan.systems):
        yield f"--solver {study.solver} has no effect: these power schemes need no solver."
    if study.band and all(design.name == design.family for design in designs):
        yield "--band has no effect: each pattern has one frequency, or one is named on its spec."


def _run_warnings(study: Study, rankings: Rankings) -> Iterator[str]:
    unserved: dict[str, float] = {}
    for row in (entry.row for ranking in rankings.combinations for entry in ranking.entries):
        if row.unserved_share:
            unserved[row.design] = max(row.unserved_share, unserved.get(row.design, 0.0))
    if unserved:
        shares = listed(f"{name} ({100 * share:.3g}%)" for name, share in unserved.items())
        yield (
            f"Some users are unserved, because no serving array has gain towards them: {shares}. "
            "They count with a rate of 0, and from 5% on the 95%-likely rate is 0."
        )
    # Network-wide max-min gives a whole drop one rate, so a drop is a single sample.
    enough = _FEW_DROPS_AT_ONE_RATE if "cpa-nmf" in study.power else _FEW_DROPS
    if (drops := len(rankings.drops)) < enough:
        yield (
            f"With only {drops} drops the intervals are too narrow and ties can be missed. Use at "
            f"least {enough}."
        )
    if study.precision and rankings.widest_interval > study.precision:
        yield (
            f"The precision asked for is not reached: after {drops:,} drops, the most that it "
            f"adds, intervals are up to ±{rankings.widest_interval:.2%}."
        )
    if rankings.solver_fallbacks:
        yield (
            f"The default solver could not close its gap on {rankings.solver_fallbacks} problems. "
            "CVXPY solved those instead."
        )
