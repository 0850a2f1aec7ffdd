"""From summaries to ranked rows and a verdict."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.study.designs.design import Design
from patterncraft.study.montecarlo.statistics import Estimate, least
from patterncraft.study.montecarlo.summary import Summary
from patterncraft.study.results.record import Curves, Row, Verdict, as_stored

LEAST_COVERED_BIT_S_HZ = 0.005
"""Users with a lower spectral efficiency than this are out of coverage."""


class RankedDesign(NamedTuple):
    """A design's outcome in one combination."""

    design: Design
    row: Row
    likely: Estimate
    baseline: Estimate | None = None
    """The baseline's 95%-likely rate at the same frequency, unless it is out of coverage."""


def combination_of(scenario_name: str, system: System) -> dict[str, Any]:
    """Return the fields of a `Combination`."""
    choices = ("setting", "precoder", "power", "pilot_reuse")
    return {"scenario": scenario_name} | {key: getattr(system, key) for key in choices}


def is_out_of_coverage(summary: Summary, scenario: Scenario) -> bool:
    return summary.likely.value < LEAST_COVERED_BIT_S_HZ * scenario.bandwidth_mhz


def gain_over_baseline(likely: Estimate, baseline: Estimate | None) -> dict[str, Any]:
    """Return the fields of a `Row` that set it against the baseline."""
    gain = likely.over(baseline) if baseline else None
    return {
        "gain_over_baseline": gain and gain.value,
        "gain_over_baseline_ci": gain and gain.interval,
    }


def make_row(
    summary: Summary,
    scenario_values: Scenario,
    omni: Summary,
    ideal: Summary | None = None,
    **fields: Any,
) -> Row:
    """Return a summary's figures beside Omni's and the ideal sector's, named by ``fields``."""
    gain = summary.likely.over(omni.likely)
    share = summary.likely.over(ideal.likely) if ideal else None
    has_one_cell_shape = scenario_values.layout != "sites"
    return Row(
        **fields,
        out_of_coverage=is_out_of_coverage(summary, scenario_values),
        likely_rate_mbps=summary.likely.value,
        likely_rate_ci_mbps=summary.likely.interval,
        median_rate_mbps=summary.median.value,
        median_rate_ci_mbps=summary.median.interval,
        gain_over_omni=gain.value if gain else None,
        gain_over_omni_ci=gain.interval if gain else None,
        share_of_ideal=share.value if share else None,
        unserved_share=float(summary.unserved_share),
        curves=Curves(
            rate_mbps=[float(f"{rate:.5g}") for rate in summary.rate_curve_mbps.tolist()],
            signal_db=summary.signal_curve_db.round(2).tolist(),
            coherent_db=summary.coherent_curve_db.round(2).tolist(),
            sinr_db=summary.sinr_curve_db.round(2).tolist(),
            worst_share=as_stored(summary.worst_share, 3) if has_one_cell_shape else [],
        ),
    )


def ranked(entries: Sequence[RankedDesign]) -> list[RankedDesign]:
    """Order entries by 95%-likely rate, and fill in their ranks, ties and leads.

    A design shares the rank of the first of its group for as long as it ties with that one. So a
    long chain of close neighbours does not collapse into one rank.
    """
    order = sorted(entries, key=lambda e: (-e.likely.value, -e.row.median_rate_mbps))
    ties = [upper.likely.ties_with(lower.likely) for upper, lower in pairwise(order)]
    result, head = [], 0
    for place, entry in enumerate(order):
        if not entry.likely.ties_with(order[head].likely):
            head = place
        neighbours = [place - 1] if place > 0 and ties[place - 1] else []
        lead = None
        if place < len(ties):
            neighbours += [place + 1] if ties[place] else []
            lead = entry.likely - order[place + 1].likely
        standing = {
            "rank": head + 1,
            "tied_with": [order[other].design.name for other in neighbours],
            "lead_mbps": lead.value if lead else None,
            "lead_ci_mbps": lead.interval if lead else None,
        }
        result.append(entry._replace(row=entry.row.model_copy(update=standing)))
    return result


def worst_cases(entries: Sequence[RankedDesign]) -> list[RankedDesign]:
    """Return each family's worst entry, ranked, or nothing if no family has several."""
    families: dict[str, list[RankedDesign]] = {}
    for entry in entries:
        families.setdefault(entry.design.family, []).append(entry)
    if len(families) == len(entries):
        return []
    worst = []
    for members in families.values():
        design, row, *_ = min(members, key=lambda entry: entry.likely.value)
        likely = least([entry.likely for entry in members])
        changes: dict[str, Any] = {"curves": None, "likely_rate_ci_mbps": likely.interval}
        baselines = [entry.baseline for entry in members if entry.baseline]
        baseline = least(baselines) if len(baselines) == len(members) else None
        changes |= gain_over_baseline(likely, baseline)
        worst.append(RankedDesign(design, row.model_copy(update=changes), likely, baseline))
    return ranked(worst)


def candidates(order: Sequence[RankedDesign]) -> Sequence[RankedDesign]:
    """Return the entries that can win. An ideal reference can only if all are ideal."""
    return [entry for entry in order if not entry.design.pattern.info.is_reference] or order


def select_winner(order: Sequence[RankedDesign], **fields: Any) -> Verdict:
    """Name the winner among ranked entries."""
    winner, *others = candidates(order)
    lead = winner.likely - others[0].likely if others else None
    return Verdict(
        **fields,
        winner=winner.design.name,
        tied_with=[e.design.name for e in others if e.likely.ties_with(winner.likely)],
        runner_up=others[0].design.name if others else None,
        lead_mbps=lead.value if lead else None,
        lead_ci_mbps=lead.interval if lead else None,
        confidence=float((1 + np.sign(lead.resampled).mean()) / 2) if lead else None,
    )
