"""What a reader must be warned of in a result's designs, options and run."""

import re
from collections.abc import Iterator, Sequence

from patterncraft.errors import listed
from patterncraft.network.settings import SETTINGS
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.config.definition import Study, as_list
from patterncraft.study.config.plan import Plan
from patterncraft.study.designs.design import by_family
from patterncraft.study.results.cone_warnings import width_warnings
from patterncraft.study.results.network_warnings import coverage_warnings, scenario_warnings
from patterncraft.study.results.record import Comparison, DesignRecord
from patterncraft.units import NO_FIELD_DB

_MOST_ALIKE = 4
_FAR_FREQUENCY = 0.2
_DIFFERENT_GAIN_DB = 0.5
_DIFFERENT_BAND = 0.05
_NARROW_ELEVATION_BEAM_DEG = 20.0
_TILTS = {"downtilt_deg", "electrical_tilt_deg"}
_NOTABLE_TILT_DEG = 3.0
_FEW_DROPS = 30
_FEW_DROPS_AT_ONE_RATE = 100


def warnings_about(
    plan: Plan,
    designs: Sequence[DesignRecord],
    baselines: Sequence[DesignRecord],
    rankings: Rankings,
) -> list[str]:
    # Best first, so that a warning about a leader is never hidden in "and 90 more".
    order = [entry.design.name for entry in rankings.combinations[0].entries]
    places = {name: place for place, name in enumerate(order)}
    everyone = [*sorted(designs, key=lambda design: places[design.name]), *baselines]
    return [
        *coverage_warnings(rankings),
        *scenario_warnings(plan),
        *_pattern_warnings(plan, everyone, rankings),
        *_frequency_warnings(plan, everyone, rankings),
        *_gain_warnings(plan, everyone),
        *_tilt_warnings(plan, everyone if plan.study.baseline else designs, bool(baselines)),
        *width_warnings(plan, everyone),
        *_option_warnings(plan, designs),
        *_run_warnings(plan.study, rankings),
    ]


def unmatched(comparisons: Sequence[Comparison]) -> list[str]:
    labels = [f"'{c.label or c.quantity}'" for c in comparisons if c.ours is None]
    text = f"These published figures do not single out one of ours: {listed(labels)}."
    return [text] if labels else []


def _pattern_warnings(
    plan: Plan, designs: Sequence[DesignRecord], rankings: Rankings
) -> Iterator[str]:
    """Yield each warning once with its designs. Many that differ only in numbers become one."""
    kinds: dict[str, dict[str, list[str]]] = {}
    for design in designs:
        for text in [
            *_warnings_of(plan, design),
            *rankings.deployment_warnings.get(design.name, ()),
        ]:
            kind = re.sub(r"[-+]?\d[\d.]*", "", text)
            kinds.setdefault(kind, {}).setdefault(text, []).append(design.name)
    for owners in kinds.values():
        (text, (first, *_)), *others = owners.items()
        if len(others) < _MOST_ALIKE:
            yield from (f"{listed(names)}: {text}" for text, names in owners.items())
        else:
            rest = [name for names in owners.values() for name in names][1:]
            yield f"{first}: {text} Likewise {listed(rest)}."


def _warnings_of(plan: Plan, design: DesignRecord) -> Iterator[str]:
    yield from design.inspection["warnings"]
    if plan.study.sha256 and design.sha256 not in (None, *plan.study.sha256):
        yield "Its file has changed, or was added, since the study was stored."
    azimuth_db = design.cuts.azimuth_db
    in_own_sector_db = azimuth_db[len(azimuth_db) // 3 + 1 : 2 * len(azimuth_db) // 3]
    if NO_FIELD_DB in in_own_sector_db and not all(s.has_handover for s in plan.systems):
        yield (
            "It has no gain towards part of its own sector. Users there fall to a farther array "
            "of their cell where the setting allows it, and are otherwise unserved."
        )


def _frequency_warnings(
    plan: Plan, designs: Sequence[DesignRecord], rankings: Rankings
) -> Iterator[str]:
    own_mhz = {design.name: design.inspection["frequency_mhz"] for design in designs}
    for ranking in rankings.combinations:
        cases = dict(ranking.cases)
        if ranking.baseline:
            cases[ranking.baseline[0].design] = ranking.baseline[1]
        used_mhz = {design: case.system.scenario.frequency_mhz for design, case in cases.items()}
        far: dict[float, dict[str, float]] = {}
        for design, network_mhz in used_mhz.items():
            mhz = own_mhz.get(design.name)
            if mhz and abs(mhz / network_mhz - 1) > _FAR_FREQUENCY:
                far.setdefault(network_mhz, {})[design.name] = mhz
        for network_mhz, owners in far.items():
            ends_mhz = sorted({min(owners.values()), max(owners.values())})
            yield (
                f"{listed(owners)}: the pattern's frequency "
                f"({' to '.join(f'{mhz:g}' for mhz in ends_mhz)} MHz) is far from the scenario's "
                f"{network_mhz:g} MHz. The pattern is used as it is, with the scenario's path loss."
            )
        tops_mhz = [max(used_mhz[d] for d in each) for each in by_family(ranking.cases).values()]
        if max(tops_mhz) / min(tops_mhz) - 1 > _DIFFERENT_BAND:
            yield (
                f"The designs' bands end at different frequencies ({min(tops_mhz):g} to "
                f"{max(tops_mhz):g} MHz), and each is ranked with its own path loss. That favours "
                "the lower bands, whatever the patterns. Compare designs over the same band."
            )


def _gain_warnings(plan: Plan, designs: Sequence[DesignRecord]) -> Iterator[str]:
    real = [design for design in designs if not design.is_reference]
    peaks_dbi = [peak for d in real if (peak := d.inspection["peak_gain_dbi"]) is not None]
    lossless = [planned.scenario for planned in plan.scenarios if planned.gain == "lossless"]
    if lossless and peaks_dbi and max(peaks_dbi) - min(peaks_dbi) > _DIFFERENT_GAIN_DB:
        is_flat = any(scenario.geometry == "2d" for scenario in lossless)
        ranked = "shapes" if is_flat else "shapes and directivities, and not their losses,"
        yield (
            f"Only the patterns' {ranked} are ranked, although their peak gains differ "
            f"({min(peaks_dbi):.1f} to {max(peaks_dbi):.1f} dBi). To let gain count, use --gain "
            f"absolute{', and --set geometry=3d for the elevation beam' if is_flat else ''}."
        )
    if len(lossless) < len(plan.scenarios):
        ideal = [d.name for d in real if d.inspection.get("level") == "directivity" and d.sha256]
        if ideal:
            yield f"{listed(ideal)}: the file holds directivity, so its losses do not count."


def _tilt_warnings(
    plan: Plan, designs: Sequence[DesignRecord], has_baseline: bool
) -> Iterator[str]:
    study = plan.study
    for_all = {*study.tune, *(key for key, each in study.set.items() if len(as_list(each)) > 1)}
    varied = {*for_all, *study.sweep, *study.optimize}
    is_flat = all(planned.scenario.geometry == "2d" for planned in plan.scenarios)
    if is_flat and ("electrical_tilt_deg" in varied or any(_is_steered(d) for d in designs)):
        yield (
            "Electrical tilt has next to no effect in the azimuth-only model, which takes each "
            "pattern's cut through its beam. Add --set geometry=3d to let it count."
        )
    narrow = [
        design.family
        for design in designs
        if (design.inspection["elevation_beamwidth_deg"] or 360) < _NARROW_ELEVATION_BEAM_DEG
        and not design.parameters.keys() & _TILTS
    ]
    remedy = "Add --tune downtilt_deg=0:14:1 to rank each at its best."
    if varied & _TILTS or study.optimize:
        remedy = "To compare each at its best tilt, use rank with --tune downtilt_deg=0:14:1."
    is_compared = has_baseline or len({design.family for design in designs}) > 1
    if narrow and is_compared and not is_flat and not for_all & _TILTS:
        yield (
            f"{listed(narrow)}: the elevation beam is narrow, so tilt may decide the order, and "
            f"each is ranked only at the tilt that it was given. {remedy}"
        )
    own_deg = {d.family: d.inspection["tilt_deg"] or 0.0 for d in designs if d.family in narrow}
    added_deg = max(p.scenario.typical_tilt_deg if p.site_file else 0.0 for p in plan.scenarios)
    tilted = [name for name, tilt_deg in own_deg.items() if tilt_deg >= _NOTABLE_TILT_DEG]
    if tilted and added_deg >= _NOTABLE_TILT_DEG and not plan.tuning:
        yield (
            f"{listed(tilted)}: the pattern has a tilt of its own, and the site list adds about "
            f"{added_deg:g} degrees, up to {added_deg + max(own_deg.values()):.0f} in all. If the "
            "list holds the installed antennas' tilts, add downtilt=none,electrical_tilt=none to "
            "its name and use --tune."
        )


def _is_steered(design: DesignRecord) -> bool:
    return "electrical_tilt_deg=" in (design.spec or "")


def _option_warnings(plan: Plan, designs: Sequence[DesignRecord]) -> Iterator[str]:
    study = plan.study
    blind = [setting for setting in study.setting if SETTINGS[setting].isotropic]
    if blind and (len(designs) > 1 or len(blind) == len(study.setting)):
        yield f"Antennas are isotropic in {listed(blind)}, so there the pattern has no effect."
    if study.solver != "default" and all(s.has_closed_form for s in plan.systems):
        yield f"--solver {study.solver} has no effect: these power schemes need no solver."
    moves_path_loss = any(system.has_handover for system in plan.systems) and any(
        design.inspection["frequency_mhz"] for design in designs
    )
    if study.band and not moves_path_loss and all(d.name == d.family for d in designs):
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
