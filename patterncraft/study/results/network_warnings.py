"""What a reader must be warned of in a result's networks."""

from collections.abc import Iterator

import numpy as np

from patterncraft.errors import listed
from patterncraft.network.propagation.registry import model_of
from patterncraft.study.analysis.ranking import LEAST_COVERED_BIT_S_HZ
from patterncraft.study.analysis.simulation import Ranking, Rankings
from patterncraft.study.config.plan import Plan, ScenarioPlan
from patterncraft.study.montecarlo.statistics import LIKELY_LEVEL
from patterncraft.study.montecarlo.summary import CURVE_PERCENTILES

_DIFFERENT_HEIGHT_M = 3.0
_HEAVY_SHADOWING_DB = 5.0
_WEAK_SIGNAL_DB = -10.0
_PRESET_BELOW_MHZ = {"passive-rural": 1200.0, "passive-urban": 2800.0, "macro-urban": np.inf}


def scenario_warnings(plan: Plan) -> Iterator[str]:
    for planned in plan.scenarios:
        yield from planned.scenario.warnings(planned.chosen_keys)
        if planned.site_file:
            texts = _site_list_warnings(planned, plan.study.sha256)
            yield from (f"{planned.site_file.name}: {text}" for text in texts)


def _site_list_warnings(planned: ScenarioPlan, known_hashes: tuple[str, ...]) -> Iterator[str]:
    file = planned.site_file
    assert file is not None
    yield from file.warnings
    if known_hashes and file.sha256 not in known_hashes:
        yield "The file has changed, or was added, since the study was stored."
    if uneven := [
        site[0].site
        for site in file.sectors.sites
        if np.ptp([sector.height_m for sector in site]) > _DIFFERENT_HEIGHT_M
    ]:
        yield (
            f"At {listed(uneven)} the sectors differ in height by more than "
            f"{_DIFFERENT_HEIGHT_M:g} m. They are simulated at their site's mean height."
        )
    is_tilted = any(each.downtilt_deg or each.electrical_tilt_deg for each in file.sectors.sectors)
    if is_tilted and planned.scenario.geometry == "2d":
        yield "Its tilts have no effect in the azimuth-only model. Add --set geometry=3d."


def coverage_warnings(rankings: Rankings) -> Iterator[str]:
    """Say where the rate that designs are ranked by is too low to mean anything, and why."""
    for ranking in rankings.combinations:
        scenario, name = ranking.planned.scenario, ranking.planned.name
        floor = f"{LEAST_COVERED_BIT_S_HZ * scenario.bandwidth_mhz:g} Mbit/s"
        if ranking.winner.row.out_of_coverage:
            preset = next(p for p, mhz in _PRESET_BELOW_MHZ.items() if scenario.frequency_mhz < mhz)
            remedy = f"Try --scenario {preset}, which is a network as operators build it."
            if ranking.planned.preset_baseline:
                remedy = "Check the patterns' gain and tilt, and the changes made to the preset."
            if ranking.planned.preset_baseline and ranking.planned.site_file:
                remedy += " If the list has gaps, or a site far from the others, rank a part of it."
            yield (
                f"In the scenario {name}, the worst 5% of users are out of coverage: even the "
                f"winner gives them under {floor}, so this ranking is no basis for a choice. "
                f"{' '.join(_reasons(ranking))} {remedy}"
            )
            continue
        rows = [entry.row for entry in ranking.entries]
        rows += [ranking.baseline[0].row] if ranking.baseline else []
        if names := [row.design for row in rows if row.out_of_coverage]:
            yield (
                f"{listed(names)}: in the scenario {name}, the worst 5% of users are out of "
                f"coverage, with under {floor}. No ratio is given against so low a rate."
            )


def _reasons(ranking: Ranking) -> list[str]:
    row = next(entry.row for entry in ranking.entries if entry.design is ranking.winner.design)
    system, scenario = ranking.system, ranking.planned.scenario
    has_buildings = "indoor_share" in model_of(scenario).keys
    reasons = []
    if row.unserved_share >= LIKELY_LEVEL:
        return ["No array that may serve them has any gain towards them."]
    if not system.has_handover and (
        has_buildings or (scenario.shadowing_db or 0) > _HEAVY_SHADOWING_DB
    ):
        reasons.append(
            "Users stay with the cell in which they stand, even where another is far stronger."
        )
    if system.power != "upa" and has_buildings and scenario.indoor_share:
        reasons.append(
            "Max-min power control spends most of an array's power on a user deep indoors."
        )
    assert row.curves is not None
    signal_db = np.interp(100 * LIKELY_LEVEL, CURVE_PERCENTILES, row.curves.signal_db)
    if signal_db < _WEAK_SIGNAL_DB:
        reasons.append(
            "Their signal is far below the noise, so for them the sites are too far apart or too "
            "weak."
        )
    return reasons or [
        "Interference, or sharing a sector with many others, leaves them too little."
    ]
