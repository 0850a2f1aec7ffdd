"""The exact tables that go out as CSV files, and as the sheets of a workbook."""

from collections.abc import Sequence
from typing import Any

from patterncraft.report.content import data_tables
from patterncraft.report.content.data_tables import DataTable
from patterncraft.report.content.datasheet import difference_table, statistics_table
from patterncraft.report.content.selection import View
from patterncraft.report.export.area_grid import grid_table
from patterncraft.study.results.record import Combination, DesignRecord, Record, Row

_CURVES = ("rate_mbps", "signal_db", "coherent_db", "sinr_db")
_COVERAGE_CURVES = ("coupling_gain_db", "geometry_sinr_db", "geometry_sir_db")


def sheets(view: View) -> dict[str, DataTable]:
    """Return every table that the record has rows for, by name."""
    record = view.record
    pair = [design for _, design in view.compared_pair()]
    found = {
        "ranking": _ranking(view),
        "worst-frequency": data_tables.ranking(view, record.worst_case),
        "scenarios": _over_scenarios(record),
        "tuning": _tuning(record),
        "designs": designs_table(record.designs + record.baseline_designs),
        "statistics": statistics_table(record.designs),
        "difference": difference_table(*pair) if pair else [],
        "distributions": _distributions(view),
        "explanations": _explanations(record),
        "trials": _trials(record),
        "coverage": _coverage(record),
        "load": _load(record),
        "map": grid_table(record),
        "published": _published(record),
    }
    return {name: table for name, table in found.items() if table}


def datasheet_sheets(designs: Sequence[DesignRecord]) -> dict[str, DataTable]:
    found = {
        "designs": designs_table(designs),
        "statistics": statistics_table(designs),
        "difference": difference_table(*designs) if len(designs) == 2 else [],
    }
    return {name: table for name, table in found.items() if table}


def _ranking(view: View) -> DataTable:
    """Return the designs, then the baseline and the benchmark, which may share their names."""
    rows = [*view.record.results, *view.record.baseline, *view.record.benchmark]
    return [
        cells | _role(view, row)
        for cells, row in zip(data_tables.ranking(view, rows), rows, strict=True)
    ]


def _role(view: View, row: Row) -> dict[str, str]:
    if view.is_baseline(row):
        return {"role": "baseline"}
    return {"role": "Omni benchmark" if row.rank is None else "design"}


def _over_scenarios(record: Record) -> DataTable:
    return [
        {
            "design": family,
            "setting": each.setting,
            "best_or_tied_everywhere": family in each.best_everywhere,
        }
        | {"worst_loss_share": loss, "worst_scenario": each.worst_scenario[family]}
        for each in record.overall
        for family, loss in each.worst_loss.items()
    ]


def _tuning(record: Record) -> DataTable:
    return [
        {"design": each.design}
        | each.model_dump(exclude={"points"})
        | point.values
        | point.model_dump(exclude={"values"})
        for each in record.tuning
        for point in each.points
    ]


def _load(record: Record) -> DataTable:
    """Return the mean number of users of each sector of a site list."""
    table = []
    for each in record.coverage:
        network = record.networks.get(each.scenario)
        for sector, users in zip(
            network.sectors if network else (), each.users_per_sector, strict=False
        ):
            whose = {"design": each.design, "scenario": each.scenario}
            table.append(whose | sector.model_dump(exclude_none=True) | {"mean_users": users})
    return table


def designs_table(designs: Sequence[DesignRecord]) -> DataTable:
    return [
        {
            key: "; ".join(map(str, value)) if isinstance(value, list) else value
            for key, value in (design.inspection | {"name": design.name}).items()
            if key != "claims"
        }
        for design in designs
    ]


def _distributions(view: View) -> DataTable:
    """Return the curves of the designs that are drawn; result.json has those of all."""
    drawn = [view.rows(part)[name] for part in view.verdicts for name in view.shown]
    table = []
    for row in drawn + view.record.baseline + view.record.benchmark:
        assert row.curves is not None
        whose = {"design": row.design} | row.model_dump(include=set(Combination.model_fields))
        curves = {key: getattr(row.curves, key) for key in _CURVES}
        table += [cells | _role(view, row) for cells in _by_percentile(view.record, whose, curves)]
    return table


def _coverage(record: Record) -> DataTable:
    whose, table = {"design", "scenario"}, []
    for each in record.coverage:
        curves = {key: getattr(each, key) for key in _COVERAGE_CURVES}
        table += _by_percentile(record, each.model_dump(include=whose), curves)
    return table


def _by_percentile(record: Record, whose: dict[str, Any], curves: dict[str, Any]) -> DataTable:
    return [
        whose | {"percentile": percentile} | {key: c[place] for key, c in curves.items() if c}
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
