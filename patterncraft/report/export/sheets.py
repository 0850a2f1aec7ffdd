"""The exact tables that go out as CSV files, and as the sheets of a workbook."""

from typing import Any

from patterncraft.report.content import data_tables
from patterncraft.report.content.data_tables import DataTable
from patterncraft.report.content.selection import View
from patterncraft.study.results.record import Combination, Record


def sheets(view: View) -> dict[str, DataTable]:
    """Return every table that the record has rows for, by name."""
    record = view.record
    found = {
        "ranking": data_tables.ranking(record, record.results + record.benchmark),
        "worst-frequency": data_tables.ranking(record, record.worst_case),
        "designs": _designs(record),
        "distributions": _distributions(view),
        "explanations": _explanations(record),
        "trials": _trials(record),
        "coverage": _coverage(record),
        "published": _published(record),
    }
    return {name: table for name, table in found.items() if table}


def _designs(record: Record) -> DataTable:
    return [
        {
            key: "; ".join(map(str, value)) if isinstance(value, list) else value
            for key, value in (design.inspection | {"name": design.name}).items()
            if key != "claims"
        }
        for design in record.designs
    ]


def _distributions(view: View) -> DataTable:
    """Return the curves of the designs that are drawn; result.json has those of all."""
    drawn = [view.rows(part)[name] for part in view.verdicts for name in view.shown]
    table = []
    for row in drawn + view.record.benchmark:
        assert row.curves is not None
        whose = {"design": row.design} | row.model_dump(include=set(Combination.model_fields))
        table += _by_percentile(view.record, whose, row.curves.model_dump(exclude={"worst_share"}))
    return table


def _coverage(record: Record) -> DataTable:
    whose, table = {"design", "scenario"}, []
    for each in record.coverage:
        labels, curves = each.model_dump(include=whose), each.model_dump(exclude=whose)
        table += _by_percentile(record, labels, curves)
    return table


def _by_percentile(record: Record, whose: dict[str, Any], curves: dict[str, Any]) -> DataTable:
    return [
        whose | {"percentile": percentile} | {key: curve[place] for key, curve in curves.items()}
        for place, percentile in enumerate(record.percentiles)
    ]


def _explanations(record: Record) -> DataTable:
    table = []
    for each in record.explanations:
        whose = each.model_dump(include={"design", *Combination.model_fields})
        causes = {f"{cause}_share": share for cause, share in each.limited_by.items()}
        columns = each.slice_centres_deg, each.change_mbps, each.change_ci_mbps
        for at, change, bounds in zip(*columns, strict=True):
            cells = {"slice_centre_deg": at, "change_mbps": change, "change_ci_mbps": bounds}
            table.append(whose | data_tables.flat(cells) | causes)
    return table


def _trials(record: Record) -> DataTable:
    trials = record.optimum.trials if record.optimum else []
    return [trial.parameters | trial.model_dump(exclude={"parameters"}) for trial in trials]


def _published(record: Record) -> DataTable:
    return [
        data_tables.flat({key.replace("_range", "_ci"): value for key, value in each})
        for each in record.published
    ]
