"""One verdict over all the scenarios of a study."""

from collections.abc import Sequence

from patterncraft.study.analysis.ranking import candidates
from patterncraft.study.analysis.simulation import Ranking
from patterncraft.study.results.record import OverallVerdict


def overall_verdicts(combinations: Sequence[Ranking]) -> list[OverallVerdict]:
    """Return a verdict for each combination of options, if several scenarios cover their users."""
    by_scenario: dict[str, list[Ranking]] = {}
    for ranking in combinations:
        by_scenario.setdefault(ranking.planned.name, []).append(ranking)
    groups = (
        [ranking for ranking in group if not ranking.winner.row.out_of_coverage]
        for group in zip(*by_scenario.values(), strict=True)
    )
    return [_verdict(g) for g in groups if len(g) > 1 and not g[0].system.rules.isotropic]


def _verdict(rankings: Sequence[Ranking]) -> OverallVerdict:
    losses: dict[str, list[float]] = {}
    beaten = set()
    for ranking in rankings:
        entries = candidates(ranking.families)
        best = entries[0].likely
        for design, _, likely, _ in entries:
            losses.setdefault(design.family, []).append(
                1 - likely.value / best.value if best.value else 0
            )
            if not likely.ties_with(best):
                beaten.add(design.family)
    order = sorted(losses, key=lambda name: (name in beaten, max(losses[name]), sum(losses[name])))
    return OverallVerdict(
        setting=rankings[0].system.setting,
        combinations=[ranking.entries[0].row.combination for ranking in rankings],
        winner=order[0],
        beats_baseline={
            ranking.planned.name: likely.value > baseline.value and not likely.ties_with(baseline)
            for ranking in rankings
            for design, _, likely, baseline in ranking.families
            if baseline and design.family == order[0]
        },
        best_everywhere=[name for name in order if name not in beaten],
        worst_loss={name: max(losses[name]) for name in order},
        worst_scenario={
            name: rankings[losses[name].index(max(losses[name]))].planned.name for name in order
        },
    )
