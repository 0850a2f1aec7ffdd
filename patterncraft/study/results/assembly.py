"""The last stage of a run: its rankings and other findings, put together as a record."""

import datetime
from typing import Any

from patterncraft._version import __version__
from patterncraft.study.analysis.overall import overall_verdicts
from patterncraft.study.analysis.published import compare
from patterncraft.study.analysis.ranking import combination_of, select_winner, worst_cases
from patterncraft.study.analysis.simulation import Rankings
from patterncraft.study.config.plan import Plan
from patterncraft.study.montecarlo.summary import CURVE_PERCENTILES
from patterncraft.study.results.networks import describe_network
from patterncraft.study.results.notes import notes_about
from patterncraft.study.results.record import Record
from patterncraft.study.results.warnings import unmatched, warnings_about


def assemble_record(
    plan: Plan, rankings: Rankings, warnings: list[str], sections: dict[str, Any]
) -> Record:
    """Return the record. ``sections`` holds the fields that earlier stages have filled."""
    study, combinations = plan.study, rankings.combinations
    rows = [entry.row for ranking in combinations for entry in ranking.entries]
    benchmark = list({r.benchmark.combination: r.benchmark for r in combinations}.values())
    worst = [worst_cases(ranking.entries) for ranking in combinations]
    baseline = [ranking.baseline[0].row for ranking in combinations if ranking.baseline]
    figures = study.published.values if study.published else ()
    published = [
        compare(f, rows + benchmark + baseline, sections.get("coverage", [])) for f in figures
    ]
    gains: set[str] = {planned.gain for planned in plan.scenarios}
    designs, baselines = sections["designs"], sections["baseline_designs"]
    warnings = warnings + warnings_about(plan, designs, baselines, rankings) + unmatched(published)
    return Record(
        patterncraft_version=__version__,
        title=study.title,
        author=study.author,
        project=study.project,
        date=datetime.date.today().isoformat(),
        gain=gains.pop() if len(gains) == 1 else "mixed",
        drops=len(rankings.drops),
        seed=study.seed,
        results=rows,
        benchmark=benchmark,
        baseline=baseline,
        overall=overall_verdicts(combinations),
        networks={planned.name: describe_network(planned) for planned in plan.scenarios},
        verdicts=[
            select_winner(
                order or ranking.entries,
                by_worst_frequency=bool(order),
                **combination_of(ranking.planned.name, ranking.system),
            )
            for ranking, order in zip(combinations, worst, strict=True)
        ],
        worst_case=[entry.row for order in worst for entry in order],
        warnings=list(dict.fromkeys(warnings)),
        notes=notes_about(plan, designs, baselines),
        published_source=study.published.source if study.published else None,
        published=published,
        scenarios={planned.name: planned.scenario.model_dump() for planned in plan.scenarios},
        percentiles=CURVE_PERCENTILES.tolist(),
        **sections,
    )
