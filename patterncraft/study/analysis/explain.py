"""Why a design does as it does: where more gain would help, and what holds its worst users down."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.transforms import scaled
from patterncraft.network.drops import draw_drops
from patterncraft.network.power_control.allocation import solve_downlink
from patterncraft.network.sinr import associate, sinr_coefficients
from patterncraft.study.analysis.ranking import combination_of, worst_cases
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


class _Raised(RadiationPattern):
    """A pattern with more gain in one slice of azimuth."""

    def __init__(self, pattern: RadiationPattern, centre_deg: float) -> None:
        self._pattern, self._centre_deg = pattern, centre_deg

    def _factor(self, azimuth_deg: ArrayLike) -> FloatArray:
        off_deg = wrap_deg(np.asarray(azimuth_deg) - self._centre_deg)
        return from_db(STEP_DB * ((off_deg >= -SLICE_DEG / 2) & (off_deg < SLICE_DEG / 2)))

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        return self._pattern.gain(azimuth_deg, elevation_deg) * self._factor(azimuth_deg)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return self._pattern.azimuth_gain(azimuth_deg) * self._factor(azimuth_deg)


def explain_leaders(engine: Engine, rankings: Rankings) -> list[Explanation]:
    """Explain the leaders of each combination, each at its worst frequency, as the verdict is."""
    found = []
    for ranking in rankings.combinations:
        if ranking.system.rules.isotropic:
            continue
        likely = {entry.design: entry.likely for entry in ranking.entries}
        fields = combination_of(ranking.scenario_name, ranking.system)
        for design, *_ in (worst_cases(ranking.entries) or ranking.entries)[:MOST_EXPLAINED]:
            case, base = ranking.cases[design], likely[design]
            found.append(explain(engine, case, rankings.drops, base, design=design.name, **fields))
    return found


def explain(engine: Engine, case: Case, drops: range, base: Estimate, **fields: Any) -> Explanation:
    """Explain one case, whose 95%-likely rate on ``drops`` is ``base``."""
    scenario = case.system.scenario
    power = radiated_power(case.pattern, scenario)

    def variant(centre_deg: float) -> Case:
        raised = _Raised(case.pattern, centre_deg)
        return Case(case.system, scaled(raised, power / radiated_power(raised, scenario)))

    variants = list(engine.workers.threads.map(variant, SLICE_CENTRES_DEG))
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
    per_drop = engine.workers.threads.map(lambda index: _causes(engine, case, index), indices)
    sinr, *shares = np.concatenate(list(per_drop), axis=1)
    worst = (sinr <= np.quantile(sinr, LIKELY_LEVEL)) & (sinr > 0)
    if not worst.any():
        return {}
    return {cause: float(share[worst].mean()) for cause, share in zip(CAUSES, shares, strict=True)}


def _causes(engine: Engine, case: Case, index: int) -> FloatArray:
    """Return each user's SINR and the share of each cause, as (4, users).

    Pilot contamination does two things: it adds coherent interference, and it spoils the channel
    estimate and so the signal. Its share is the part of 1 / SINR that goes if both are undone at
    the same powers. Noise and non-coherent interference divide the rest by their size.
    """
    system, cells = case.system, case.system.layout.cells
    drop = draw_drops(system.scenario, system.layout, engine.seed, [index])
    link_gain = drop.link_gain(case.pattern, 0)
    allocation, received = solve_downlink(system, link_gain, drop.sector[0], engine.solver)

    gain = link_gain.reshape(cells, system.rules.arrays_per_cell, cells, -1)
    serves = associate(system, gain, drop.sector[0].reshape(cells, -1))
    alone = [
        sinr_coefficients(system, gain, serves, np.array([cell])).own_amplitude
        for cell in range(cells)
    ]
    clean_signal = (np.concatenate(alone) * np.sqrt(allocation.eta)).sum(axis=1) ** 2
    rest = np.divide(
        received.sinr, clean_signal, out=np.zeros(clean_signal.shape), where=clean_signal > 0
    )
    noise, noncoherent = rest, rest * received.noncoherent
    return np.reshape([received.sinr, noise, noncoherent, 1 - noise - noncoherent], (4, -1))
