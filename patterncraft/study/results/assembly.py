"""The last stage of a run: its rankings and other findings, put together as a record."""

from typing import Any

from patterncraft._version import __version__
from patterncraft.study.analysis.published import compare
from patterncraft.study.analysis.ranking import combination_of, select_winner, worst_cases
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.config.plan import Plan
from patterncraft.study.montecarlo.summary import CURVE_PERCENTILES
from patterncraft.study.results.record import Record
from patterncraft.study.results.warnings import notes_about, unmatched, warnings_about


def assemble_record(
    plan: Plan, rankings: Rankings, warnings: list[str], sections: dict[str, Any]
) -> Record:
    """Return the record. ``sections`` holds the fields that earlier stages have filled."""
    study, combinations = plan.study, rankings.combinations
    rows = [entry.row for ranking in combinations for entry in ranking.entries]
    benchmark = list({r.benchmark.combination: r.benchmark for r in combinations}.values())
    worst = [worst_cases(ranking.entries) for ranking in combinations]
    figures = study.published.values if study.published else ()
    published = [compare(f, rows + benchmark, sections.get("coverage", [])) for f in figures]
    return Record(
        patterncraft_version=__version__,
        title=study.title,
        gain=study.gain,
        drops=len(rankings.drops),
        seed=study.seed,
        results=rows,
        benchmark=benchmark,
        verdicts=[
            select_winner(
                order or ranking.entries,
                by_worst_frequency=bool(order),
                **combination_of(ranking.scenario_name, ranking.system),
            )
            for ranking, order in zip(combinations, worst, strict=True)
        ],
        worst_case=[entry.row for order in worst for entry in order],
        warnings=warnings
        + warnings_about(plan, sections["designs"], rankings)
        + unmatched(published),
        notes=notes_about(plan, sections["designs"]),
        published_source=study.published.source if study.published else None,
        published=published,
        scenarios={planned.name: planned.scenario.model_dump() for planned in plan.scenarios},
        percentiles=CURVE_PERCENTILES.tolist(),
        **sections,
    )
