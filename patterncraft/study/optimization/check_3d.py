"""Ranking the winner of an azimuth-only search again in three dimensions.

The azimuth cut hides where the power goes in elevation, and a search will exploit that.
"""

import math
from collections.abc import Sequence

from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.study.analysis.simulation import rank_designs
from patterncraft.study.config.plan import Plan, make_plan
from patterncraft.study.designs.design import Design
from patterncraft.study.designs.lineup import untuned_lineups
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.montecarlo.statistics import Estimate, least
from patterncraft.study.results.record import Check3d

Family = Sequence[Design]


def check_in_3d(
    engine: Engine, plan: Plan, winner: Family, starts: Sequence[Family], drops: int
) -> list[Check3d]:
    """Set the winner against each starting design, if the search was 2-D and they have spheres."""
    starts = [family for family in starts if _has_sphere(family)]
    if plan.systems[0].scenario.geometry != "2d" or not starts or not _has_sphere(winner):
        return []

    def rates(geometry: str) -> list[Estimate]:
        changes = {
            "set": plan.study.set | {"geometry": geometry},
            "drops": drops,
            "precision": None,
        }
        given = {key: value for key, value in plan.study if key in plan.study.model_fields_set}
        designs = [design for family in (winner, *starts) for design in family]
        changed = make_plan(given | changes, plan.folder)
        lineups = untuned_lineups(changed, designs, {})
        (ranking,) = rank_designs(engine, changed, lineups).combinations
        likely = {entry.design: entry.likely for entry in ranking.entries}
        return [least([likely[design] for design in family]) for family in (winner, *starts)]

    (flat_winner, *flat), (full_winner, *full) = rates("2d"), rates("3d")
    return [
        Check3d(
            start=family[0].family,
            winner_2d_mbps=flat_winner.value,
            start_2d_mbps=in_2d.value,
            winner_3d_mbps=full_winner.value,
            start_3d_mbps=in_3d.value,
            lead_3d_ci_mbps=(full_winner - in_3d).interval,
            is_gain_gone=_lead(flat_winner, in_2d) > _lead(full_winner, in_3d)
            and flat_winner.value > in_2d.value,
        )
        for family, in_2d, in_3d in zip(starts, flat, full, strict=True)
    ]


def _has_sphere(family: Family) -> bool:
    patterns = [design.pattern for design in family]
    return all(p.has_elevation and math.isfinite(sphere_mean_gain(p)) for p in patterns)


def _lead(first: Estimate, second: Estimate) -> int:
    """Return 1 if the first is clearly ahead, -1 if it is clearly behind, and 0 for a tie."""
    return 0 if first.ties_with(second) else 1 if first.value > second.value else -1
