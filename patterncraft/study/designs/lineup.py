"""The designs that meet in each combination of a plan."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from patterncraft.errors import PatterncraftError, listed
from patterncraft.network.system import System
from patterncraft.study.config.plan import Plan, ScenarioPlan
from patterncraft.study.designs.design import Design, by_family


class Lineup(NamedTuple):
    """Tuning makes the designs differ from one combination to the next."""

    planned: ScenarioPlan
    system: System
    designs: Sequence[Design]
    baselines: Sequence[Design]
    """The one antenna to beat, at each of its frequencies."""


def untuned_lineups(
    plan: Plan, designs: Sequence[Design], baselines: Mapping[str, Sequence[Design]]
) -> list[Lineup]:
    for own in baselines.values():
        require_one_baseline(list(by_family(own)))
    return [
        Lineup(planned, system, designs, baselines.get(planned.name, ()))
        for planned in plan.scenarios
        for system in planned.systems
    ]


def require_one_baseline(names: Sequence[str]) -> None:
    if len(names) > 1:
        raise PatterncraftError(
            f"The baseline must be one antenna, but it names {len(names)}: {listed(names)}. Name "
            "one file or, if these are the electrical tilts of one antenna, add --tune "
            "electrical_tilt_deg=0:14:1."
        )
