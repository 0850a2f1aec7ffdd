"""The tuning stage: each antenna's own best value of some options, in each combination.

Every value is tried on a few drops. Those clearly behind the best are dropped, and the rest go on
to more. The ranking then uses other drops, so choosing the best does not flatter it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from patterncraft.errors import PatterncraftError, listed
from patterncraft.network.system import System
from patterncraft.study.analysis.ranking import combination_of
from patterncraft.study.config.plan import Plan, ScenarioPlan
from patterncraft.study.designs.cases import Deployer
from patterncraft.study.designs.design import Design
from patterncraft.study.designs.lineup import Lineup, require_one_baseline
from patterncraft.study.designs.sources import LoadedDesigns, Loader
from patterncraft.study.designs.variants import (
    ELECTRICAL_TILT,
    TunableAntenna,
    Values,
    tunable_antennas,
)
from patterncraft.study.montecarlo.engine import Engine
from patterncraft.study.montecarlo.memory import Store
from patterncraft.study.montecarlo.statistics import Estimate, least
from patterncraft.study.results.record import Tuning, TuningPoint

NEAR_BEST = 0.99
"""The range that is reported holds the values with at least this share of the best rate."""

_FIRST_TUNING_DROP = 2**31 + 2**30  # clear of the drops of a ranking and of a search
_TILTS = ("downtilt_deg", ELECTRICAL_TILT)


class _Round(NamedTuple):
    drop_share: float
    fewest_users: int
    kept: int  # at most, for each tuned option


_ROUNDS = (_Round(1 / 32, 6_000, 5), _Round(1 / 8, 20_000, 3), _Round(1 / 3, 50_000, 1))


class Tuned(NamedTuple):
    lineups: list[Lineup]
    curves: list[Tuning]
    warnings: list[str]


@dataclass
class _Trials:
    """One antenna in one combination."""

    antenna: TunableAntenna
    variants: Mapping[Values, list[Design]]
    rounds: list[tuple[int, dict[Values, Estimate]]] = field(default_factory=list)

    @property
    def best(self) -> Values:
        rates = self.rounds[-1][1]
        return max(rates, key=lambda values: rates[values].value)

    def survivors(self) -> list[Values]:
        """Return the values that may yet come within `NEAR_BEST` of the best."""
        if not self.rounds:
            return list(self.variants)
        rates = self.rounds[-1][1]
        leader, kept = rates[self.best], _ROUNDS[len(self.rounds) - 1].kept * len(self.best)
        order = sorted(rates, key=lambda values: -rates[values].value)[:kept]
        margin = (1 - NEAR_BEST) * leader.value
        return [values for values in order if (leader - rates[values]).interval[0] <= margin]

    def points(self) -> list[TuningPoint]:
        """Return each value's rate from its last round, scaled as the best's has changed since."""
        best, points = self.best, {}
        final_mbps = self.rounds[-1][1][best].value
        for drops, rates in self.rounds:
            scale = final_mbps / rates[best].value if rates[best].value else 1.0
            for values, rate in rates.items():
                points[values] = TuningPoint(
                    values=dict(values), likely_rate_mbps=rate.value * scale, drops=drops
                )
        return list(points.values())

    def winner(self) -> list[Design]:
        rates_mbps = {tuple(p.values.items()): p.likely_rate_mbps for p in self.points()}
        ranges = {key: _near_best_range(rates_mbps, self.best, key) for key, _ in self.best}
        return [replace(design, tuned_range=ranges) for design in self.variants[self.best]]


def _near_best_range(
    rates_mbps: Mapping[Values, float], best: Values, key: str
) -> tuple[float, float]:
    """Return how far one option can move from the best, either way, before the rate falls away."""
    along = {
        dict(values)[key]: rate
        for values, rate in rates_mbps.items()
        if all(pair in best or pair[0] == key for pair in values)
    }
    poor = [value for value, rate in along.items() if rate < NEAR_BEST * rates_mbps[best]]
    centre = dict(best)[key]
    near = [v for v in along if not any(min(v, centre) <= p <= max(v, centre) for p in poor)]
    return min(near), max(near)


def tune(engine: Engine, plan: Plan, loaded: LoadedDesigns, designs: Sequence[Design]) -> Tuned:
    """Return each combination's designs and baseline, each at its best values."""
    _check_options(plan)
    tuned = Tuned([], [], [])
    antennas = tunable_antennas(designs, plan.tuning, loaded.loader)
    variants = _build_variants(engine, plan, antennas, loaded.loader, tuned.warnings, required=True)
    for planned in plan.scenarios:
        baselines = tunable_antennas(loaded.baselines[planned.name], plan.tuning, loaded.loader)
        require_one_baseline([antenna.name for antenna in baselines])
        variants |= _build_variants(engine, plan, baselines, loaded.loader, tuned.warnings)
        deployer, store = Deployer(engine, planned, plan.study.band), Store(engine.workers)
        for system in planned.systems:
            trials = {a: _Trials(a, variants[a]) for a in antennas + baselines if variants[a]}
            _run_rounds(engine, plan, deployer, store, system, list(trials.values()))
            chosen = [
                [d for a in group for d in (trials[a].winner() if a in trials else a.members)]
                for group in (antennas, baselines)
            ]
            tuned.lineups.append(Lineup(planned, system, *chosen))
            tuned.curves.extend(
                Tuning(
                    **combination_of(planned.name, system),
                    design=antenna.name,
                    is_baseline=antenna in baselines,
                    points=each.points(),
                )
                for antenna, each in trials.items()
            )
            tuned.warnings.extend(_end_warnings(plan, planned, list(trials.values())))
    return tuned


def _check_options(plan: Plan) -> None:
    tilt = next((key for key in plan.tuning if key in _TILTS), None)
    for planned in plan.scenarios:
        if tilt and planned.scenario.geometry == "2d":
            raise PatterncraftError(
                f"Tuning {tilt} has no effect in the azimuth-only model of the scenario "
                f"{planned.name}. Choose one such as --scenario passive-urban, or add --set "
                "geometry=3d."
            )
    if isotropic := [system.setting for system in plan.systems if system.rules.isotropic]:
        raise PatterncraftError(
            f"Antennas are isotropic in {isotropic[0]}, so there is nothing to tune. Leave that "
            "setting out."
        )


def _build_variants(
    engine: Engine,
    plan: Plan,
    antennas: Sequence[TunableAntenna],
    loader: Loader,
    warnings: list[str],
    required: bool = False,
) -> dict[TunableAntenna, dict[Values, list[Design]]]:
    """Build each antenna at every value that it accepts, and warn of those that it refuses."""
    wanted = [
        (antenna, values, loader.for_spec(antenna.members[0].pattern.info.spec))
        for antenna in antennas
        for values in antenna.points(plan.tuning)
    ]
    found: dict[TunableAntenna, tuple[dict[Values, list[Design]], list[str]]]
    found = {antenna: ({}, []) for antenna in antennas}
    outcomes = engine.workers.map(_variant_or_refusal, wanted)
    for (antenna, values, _), outcome in zip(wanted, outcomes, strict=True):
        built, refusals = found[antenna]
        if isinstance(outcome, str):
            refusals.append(outcome)
        else:
            built[values] = outcome
    if required and not any(built for built, _ in found.values()):
        raise PatterncraftError(f"No design can be tuned. {found[antennas[0]][1][0]}")
    for antenna, (built, refusals) in found.items():
        if refusals:
            outcome = f"is tuned without {len(refusals)} of the values" if built else "is not tuned"
            warnings.append(f"{antenna.name} {outcome}. {refusals[0]}")
    return {antenna: built for antenna, (built, _) in found.items()}


def _variant_or_refusal(wanted: tuple[TunableAntenna, Values, Loader]) -> list[Design] | str:
    antenna, values, loader = wanted
    try:
        return antenna.at(values, loader)
    except PatterncraftError as error:
        return str(error)


def _run_rounds(
    engine: Engine,
    plan: Plan,
    deployer: Deployer,
    store: Store,
    system: System,
    trials: Sequence[_Trials],
) -> None:
    for stage in _ROUNDS:
        enough = round(stage.fewest_users / system.layout.counted_users)
        count = max(round(plan.study.drops * stage.drop_share), min(enough, plan.study.drops), 2)
        drops = range(_FIRST_TUNING_DROP, _FIRST_TUNING_DROP + count)
        alive = [(each, each.survivors()) for each in trials]
        alive = [(each, points) for each, points in alive if len(points) > 1 or not each.rounds]
        designs = [d for each, points in alive for values in points for d in each.variants[values]]
        deployer.deploy(designs)
        cases = {design: deployer.case(system, design) for design in designs}
        summaries = engine.evaluate(list(cases.values()), drops, f"Tuning on {count} drops", store)
        for each, points in alive:
            rates = {
                v: least([summaries[cases[d]].likely for d in each.variants[v]]) for v in points
            }
            each.rounds.append((count, rates))


def _end_warnings(plan: Plan, planned: ScenarioPlan, trials: Sequence[_Trials]) -> Iterator[str]:
    at_end: dict[tuple[str, float, bool], list[str]] = {}
    for each in trials:
        for key, value in each.best:
            tried = sorted({dict(values)[key] for values in each.variants})
            if len(tried) > 1 and value in (tried[0], tried[-1]):
                own_deg = each.antenna.by_tilt if key == ELECTRICAL_TILT else {}
                is_last = bool(own_deg) and value in (min(own_deg), max(own_deg))
                at_end.setdefault((key, value, is_last), []).append(each.antenna.name)
    where = f" in {planned.name}" if len(plan.scenarios) > 1 else ""
    for (key, value, is_last), names in at_end.items():
        what = key.removesuffix("_deg").replace("_", " ")
        amount = f"{value:g} degrees" if key.endswith("_deg") else f"{value:g}"
        limit = "the vendor's range" if is_last else "the tuned range"
        remedy = "Add --tune downtilt_deg=-4:8:1 too." if is_last else "Widen the range of --tune."
        yield (
            f"{listed(names)}: the best {what}{where}, {amount}, is at an end of {limit}, so a "
            f"better one may lie beyond it. {remedy}"
        )
