"""The deploying stage: from designs to the cases that the engine simulates."""

import functools
from collections.abc import Iterable
from dataclasses import replace

from patterncraft.antenna.models import Isotropic
from patterncraft.errors import PatterncraftError
from patterncraft.network.system import System
from patterncraft.study.config.plan import ScenarioPlan
from patterncraft.study.designs.deployment import Deployed, deploy
from patterncraft.study.designs.design import Design
from patterncraft.study.montecarlo.engine import Case, Engine

ISOTROPIC = Isotropic()


class Deployer:
    """Puts designs on one scenario's arrays. Each pattern is deployed only once."""

    def __init__(self, engine: Engine, planned: ScenarioPlan, band: bool) -> None:
        self._engine, self._planned, self._band = engine, planned, band
        # Each design is kept, so that no other pattern can take the id of its own.
        self._deployed: dict[int, tuple[Design, Deployed]] = {}

    def deploy(self, designs: Iterable[Design]) -> None:
        planned = self._planned
        new = {id(d.pattern): d for d in designs if id(d.pattern) not in self._deployed}
        on_arrays = functools.partial(
            deploy,
            scenario=planned.scenario,
            gain=planned.gain,
            preset_baseline=planned.preset_baseline,
        )
        found = self._engine.workers.map(on_arrays, [design.pattern for design in new.values()])
        self._deployed.update(zip(new, zip(new.values(), found, strict=True), strict=True))

    def deployed(self, design: Design) -> Deployed:
        if id(design.pattern) not in self._deployed:
            self.deploy([design])
        return self._deployed[id(design.pattern)][1]

    def case(self, system: System, design: Design) -> Case:
        """Return a design in a system, at the frequency whose path loss it is ranked with."""
        own_mhz = design.pattern.info.frequency_mhz
        is_banded = self._band or design.name != design.family
        # Without handover the network keeps the scenario's path loss, as stored studies expect.
        if own_mhz and is_banded and system.has_handover:
            try:
                system = _at_frequency(system, own_mhz)
            except PatterncraftError as error:
                raise PatterncraftError(f"{design.name}: {error}") from None
        return self.case_as_it_is(system, design)

    def case_as_it_is(self, system: System, design: Design) -> Case:
        return Case(system, ISOTROPIC if system.rules.isotropic else self.deployed(design).pattern)


@functools.lru_cache(maxsize=256)
def _at_frequency(system: System, frequency_mhz: float) -> System:
    return replace(system, scenario=system.scenario.at_frequency(frequency_mhz))
