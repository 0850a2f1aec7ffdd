"""Notes on what a result's numbers are, and are not."""

from collections.abc import Iterator, Sequence

from patterncraft.errors import listed
from patterncraft.network.presets import BASELINE_TILT_DEG
from patterncraft.network.propagation.model import PAPER_SHADOWING_DB
from patterncraft.network.propagation.registry import model_of
from patterncraft.network.topology.site_list import MOST_SITES_SIMULATED_WHOLE, NEAR_SITES
from patterncraft.study.config.definition import as_list
from patterncraft.study.config.plan import Plan, ScenarioPlan
from patterncraft.study.config.scenarios import assignment
from patterncraft.study.results.cone_warnings import uses_fitted_defaults
from patterncraft.study.results.record import DesignRecord

_NOTABLE_TURN_DEG = 0.05


def notes_about(
    plan: Plan, designs: Sequence[DesignRecord], baselines: Sequence[DesignRecord]
) -> list[str]:
    notes = [
        *_gain_notes(plan),
        *_design_notes(plan, [*designs, *baselines]),
        *_network_notes(plan),
    ]
    has_own_files = any(design.sha256 and not design.is_reconstruction for design in designs)
    if has_own_files and not any(system.has_handover for system in plan.systems):
        notes.append(
            "This is an idealised network with no handover, and the order can differ in a deployed "
            "one. To check, add --scenario passive-urban (or macro-urban, for massive MIMO)."
        )
    return list(dict.fromkeys(notes))


def _gain_notes(plan: Plan) -> Iterator[str]:
    is_mixed = len({planned.gain for planned in plan.scenarios}) > 1
    for gain in ("lossless", "absolute"):
        if not (own := [planned for planned in plan.scenarios if planned.gain == gain]):
            continue
        where = f" in {listed(planned.name for planned in own)}" if is_mixed else ""
        over = {"azimuth" if p.scenario.geometry == "2d" else "the sphere" for p in own}
        yield f"Gain is {gain}{where}: every pattern " + (
            f"is scaled to a mean gain of 1 over {' or '.join(sorted(over))}."
            if gain == "lossless"
            else "that states its dBi keeps it."
        )


def _network_notes(plan: Plan) -> Iterator[str]:
    first = plan.scenarios[0].scenario
    if fixed := [key for key, given in plan.study.set.items() if len(as_list(given)) == 1]:
        changes = ", ".join(assignment(key, getattr(first, key)) for key in fixed)
        yield f"The scenario is changed by {changes}."
    for planned in plan.scenarios:
        scenario, model = planned.scenario, model_of(planned.scenario)
        if scenario.propagation == "cost231" and scenario.layout == "paper":
            yield (
                "The paper does not state its path loss, shadowing or user placement. The defaults "
                "for these are inferred from its results, and the order of designs can move with "
                "them."
            )
        elif scenario.shadowing_db is None and scenario.layout != "paper" and not model.spreads:
            yield (
                f"Shadowing is {PAPER_SHADOWING_DB:.2f} dB, as inferred from the paper's results. "
                "Real cities have 6 to 8 dB. To change it, add --set shadowing_db=8."
            )
        if planned.baseline and not plan.study.baseline:
            yield (
                "The preset's baseline is 3GPP's model of a panel, which has no feed loss and a "
                "cleaner pattern than most real ones. For your own, add --baseline FILE."
            )
            if scenario.typical_tilt_deg > 0:
                yield (
                    f"The network adds {scenario.typical_tilt_deg:g}° of tilt to a typical sector, "
                    f"so the baseline gives up as much of its own {BASELINE_TILT_DEG:g}°."
                )
        yield from _preset_notes(planned)
        nominal_m, heights_m = model.nominal_site_height_m, scenario.site_heights_m
        if nominal_m and set(heights_m) != {nominal_m}:
            yield (
                f"The {model.name} path-loss model is stated for sites {nominal_m:g} m high. "
                f"These are {' to '.join(f'{h:.3g}' for h in sorted(set(heights_m)))} m high."
            )
        if planned.site_file:
            yield from (
                f"{planned.site_file.name}: {text}" for text in planned.site_file.assumptions
            )
            sectors = planned.site_file.sectors.sectors
            if len(planned.site_file.sectors.sites) > MOST_SITES_SIMULATED_WHOLE:
                yield (
                    f"Each user's {NEAR_SITES} nearest sites are simulated one by one, and a "
                    "sample stands for the rest. That may raise the 95%-likely rates by 1 or 2%."
                )
            if any(each.downtilt_deg or each.electrical_tilt_deg for each in sectors):
                yield "Each sector's tilt in the site list is added to the antenna's own."


def _preset_notes(planned: ScenarioPlan) -> Iterator[str]:
    """Say where a run departs from what its preset is made for."""
    used = {
        key: {getattr(system, key) for system in planned.systems} for key in ("precoder", "power")
    }
    used["gain"] = {planned.gain}
    if replaced := [
        f"--{key} {default}"
        for key, given in planned.preset.run_defaults.items()
        for default in as_list(given)
        if default not in used[key]
    ]:
        yield f"The scenario {planned.name} usually runs with {listed(replaced)}, but not here."
    scenario = planned.scenario
    if "high_loss_share" in planned.preset.values.keys() & scenario.unused_keys():
        yield (
            f"The {scenario.propagation} path-loss model has no loss in buildings or cars, so all "
            "users are outdoors, unlike the preset's."
        )


def _design_notes(plan: Plan, designs: Sequence[DesignRecord]) -> list[str]:
    study = plan.study
    notes = [
        f"{name}: {line}"
        for name, line in {
            d.family: d.inspection.get("read_as") for d in designs if not d.parameters
        }.items()
        if line
    ]
    if names := [design.name for design in designs if design.is_reconstruction]:
        notes.append(
            f"{listed(names)}: reconstructed from the paper's beamwidths with a fitted cone "
            "model, not measured and not the authors' data."
        )
    if uses_fitted_defaults(designs):
        notes.append(
            "Any cone dimension that is not given is a default: one fit to the paper's "
            "beamwidths, not a built antenna."
        )
    turns = [
        f"{design.name} by {turn_deg:+.1f} degrees"
        for design in designs
        if abs(turn_deg := design.inspection["turn_deg"]) >= _NOTABLE_TURN_DEG
        and not (design.parameters or design.inspection.get("read_as"))
    ]
    if turns:
        notes.append(f"Turned to aim at the sector, counter-clockwise: {listed(turns)}.")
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
    if study.tune:
        notes.append(
            f"Each design is ranked at its own best {listed(study.tune)}, which is chosen on other "
            "drops than those of the ranking."
        )
    return notes
