"""Why a design does as it does: where more gain would help, and what holds its worst users down."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.transforms import Transformed, scaled, transform
from patterncraft.network.downlink import Links, solve_downlink
from patterncraft.network.drops import draw_drops
from patterncraft.network.links import link_source
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.sinr import precode
from patterncraft.network.system import System
from patterncraft.study.analysis.ranking import combination_of
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.designs.deployment import radiated_power
from patterncraft.study.montecarlo.engine import Case, Engine
from patterncraft.study.montecarlo.statistics import LIKELY_LEVEL, Estimate
from patterncraft.study.results.record import Explanation
from patterncraft.units import FloatArray, from_db, wrap_deg

SLICE_DEG = 10.0
STEP_DB = 1.0
SLICE_CENTRES_DEG = np.arange(-180.0 + SLICE_DEG / 2, 180.0, SLICE_DEG)
CAUSES = ("noise", "noncoherent_interference", "pilot_contamination")

MOST_EXPLAINED = 8
"""Explaining a design costs 36 rankings of it, so only this many leaders are explained."""

_DROPS_FOR_CAUSES = 100


@dataclass(eq=False, repr=False)
class _Raised(Transformed):
    """A pattern with more gain in one slice of azimuth."""

    centre_deg: float

    def _factor(self, azimuth_deg: ArrayLike) -> FloatArray:
        off_deg = wrap_deg(np.asarray(azimuth_deg) - self.centre_deg)
        return from_db(STEP_DB * ((off_deg >= -SLICE_DEG / 2) & (off_deg < SLICE_DEG / 2)))

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self.base.gain(azimuth_deg, elevation_deg) * self._factor(azimuth_deg)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self.base.azimuth_gain(azimuth_deg) * self._factor(azimuth_deg)


def explain_leaders(engine: Engine, rankings: Rankings) -> list[Explanation]:
    """Explain the leaders of each combination, each at its worst frequency, as the verdict is."""
    found = []
    for ranking in rankings.combinations:
        if ranking.system.rules.isotropic:
            continue
        likely = {entry.design: entry.likely for entry in ranking.entries}
        fields = combination_of(ranking.planned.name, ranking.system)
        for design, *_ in ranking.families[:MOST_EXPLAINED]:
            case, base = ranking.cases[design], likely[design]
            found.append(explain(engine, case, rankings.drops, base, design=design.name, **fields))
    return found


def explain(engine: Engine, case: Case, drops: range, base: Estimate, **fields: Any) -> Explanation:
    """Explain one case, whose 95%-likely rate on ``drops`` is ``base``."""
    scenario = case.system.scenario
    power = radiated_power(case.pattern, scenario)

    def variant(centre_deg: float) -> Case:
        raised = transform(case.pattern, lambda part: _Raised(part, centre_deg))
        return Case(case.system, scaled(raised, power / radiated_power(raised, scenario)))

    variants = list(engine.workers.map(variant, SLICE_CENTRES_DEG))
    summaries = engine.evaluate(variants, drops, f"Explaining {fields['design']}")
    changes = [summary.likely - base for summary in summaries.values()]
    return Explanation(
        **fields,
        slice_centres_deg=SLICE_CENTRES_DEG.tolist(),
        change_mbps=[change.value for change in changes],
        change_ci_mbps=[change.interval for change in changes],
        limited_by=limiting_causes(engine, case, drops[:_DROPS_FOR_CAUSES]),
    )


def limiting_causes(engine: Engine, case: Case, indices: Sequence[int]) -> dict[str, float]:
    """Share out 1 / SINR among the causes, averaged over the worst 5% of users."""
    system, links_in = case.system, link_source(case.system, case.pattern)

    def in_drop(index: int) -> FloatArray:
        drop = draw_drops(system.scenario, system.layout, engine.seed, [index])
        return _causes(system, links_in(drop), engine.solver)[:, drop.users.is_counted[0]]

    rate_mbps, *shares = np.concatenate(list(engine.workers.map(in_drop, indices)), axis=1)
    worst = (rate_mbps <= np.quantile(rate_mbps, LIKELY_LEVEL)) & (rate_mbps > 0)
    if not worst.any():
        return {}
    return {cause: float(share[worst].mean()) for cause, share in zip(CAUSES, shares, strict=True)}


def _causes(system: System, links: Links, solver: Solver) -> FloatArray:
    """Return each user's rate and the share of each cause, as (4, users).

    Pilot contamination does two things: it adds coherent interference, and it spoils the channel
    estimate and so the signal. Its share is the part of 1 / SINR that goes if both are undone at
    the same powers. Noise and non-coherent interference divide the rest by their size.
    """
    schedule, allocations, received, rate_mbps = solve_downlink(system, links, solver)
    clean_signal = np.zeros(len(rate_mbps))
    for turn, allocation in zip(schedule.turns, allocations, strict=True):
        gain = links.gain[turn.arrays, turn.user[..., None]]
        estimated = system.pilot_snr * gain**2 / (1.0 + system.pilot_snr * gain)
        beam_gain = system.downlink_snr * precode(system, turn).array_gain[turn.arrays]
        amplitude = np.sqrt(beam_gain * estimated * allocation.eta).sum(axis=-1)
        clean_signal[turn.user[turn.is_first]] = amplitude[turn.is_first] ** 2
    noise = np.divide(
        received.sinr, clean_signal, out=np.zeros(clean_signal.shape), where=clean_signal > 0
    )
    noncoherent = noise * received.noncoherent
    return np.array([rate_mbps, noise, noncoherent, 1 - noise - noncoherent])
