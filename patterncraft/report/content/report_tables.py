"""The tables that a report shows, rounded for reading."""

from collections.abc import Iterator
from typing import Any

from patterncraft.report.content import text_tables, wording
from patterncraft.report.content.blocks import TableBlock, TextTable
from patterncraft.report.content.selection import OMNI, View
from patterncraft.report.content.wording import number
from patterncraft.study.results.record import Row, Verdict

_RATES = ["95%-likely (Mbit/s)", "95% interval", "Median (Mbit/s)", "Gain over Omni"]
_SHARE = "Share of ideal"
_METRICS = {
    "peak_gain_dbi": "Peak gain (dBi)",
    "beamwidth_deg": "Beamwidth (°)",
    "front_to_back_db": "Front to back (dB)",
    "sector_power_ratio_percent": "Sector power ratio (%)",
}
_CHECKS = {
    "passed": "passed",
    "failed": "FAILED",
    "not_applicable": "does not apply",
    "not_run": "not run",
}


def rankings(view: View, verdict: Verdict) -> Iterator[TableBlock]:
    """Yield a combination's ranking, after that by worst frequency if it has one."""
    record = view.record
    worst = wording.rows_of(record.worst_case, verdict)
    caption = view.caption(verdict)
    titles = ["At each design's worst frequency", "At every frequency"] if worst else [""]
    header = ["Rank", "Design", *_RATES, _SHARE, "Unserved", *_METRICS.values()]
    omni = wording.benchmark_of(record, verdict)
    for title, rows in zip(titles, filter(None, [worst, view.rows(verdict).values()]), strict=True):
        names = [row.design for row in rows]
        lines = [_cells(row, view.labels[row.design]) + _metrics(view, row) for row in rows]
        lines.append(_cells(omni, OMNI.label) + [""] * len(_METRICS))
        decides = title == titles[0]
        is_won = decides and verdict.runner_up and not verdict.tied_with
        yield TableBlock(
            TextTable.of(": ".join(filter(None, [caption, title])), header, lines, {"Design"}),
            wording.verdict_text(record, verdict) if caption and decides else "",
            [*(view.series(name) if name in view.shown else None for name in names), OMNI],
            names.index(verdict.winner) if is_won else None,
            folded=verdict is not view.main,
        )


def by_combination(view: View) -> TableBlock:
    """Return the one design of a study in each combination, above the benchmarks."""
    rows = [row for row in view.record.results if row.setting != "omni"] + view.record.benchmark
    keys = wording.varying(rows)
    lines = [_cells(row, wording.choices(row, keys))[1:] for row in rows]
    header = ["Combination", *_RATES, _SHARE, "Unserved"]
    return TableBlock(TextTable.of("", header, lines, {"Combination"}))


def checks(view: View) -> TableBlock:
    header = ["Design", "Format", "Frequency (MHz)", "Levels", "Mean gain, azimuth"]
    header += ["Mean gain, sphere", "Scaled by", "Lossless check", "Elevation"]
    header += ["Elevation beamwidth (°)", "Downtilt (°)"]
    lines = []
    for name, row in view.rows().items():
        facts = view.designs[name].inspection
        line = [view.labels[name], facts["format"] or "", number(facts["frequency_mhz"], "g")]
        line += [facts["level"].replace("_", " ")]
        line += [number(facts[key], ".4g") for key in ("mean_gain", "sphere_mean_gain")]
        line += [number(row.scale, ".4g"), _CHECKS[facts["check"]], facts["elevation"] or ""]
        line += [number(facts[key], "z.1f") for key in ("elevation_beamwidth_deg", "tilt_deg")]
        lines.append(line)
    words = {"Design", "Format", "Levels", "Lossless check", "Elevation"}
    remark = (
        "A lossless pattern has a mean linear gain of 1. Means are those of the pattern as "
        "supplied, and the ranking multiplies its gain by the scale."
    )
    if any(_CHECKS["not_run"] in line for line in lines):
        remark += " A large ranking of shapes does not check the sphere; "
        remark += "'patterncraft inspect' does."
    return TableBlock(TextTable.of("Lossless check", header, lines, words), remark)


def sources(view: View) -> TableBlock:
    header = ["Design", "Spec", "SHA-256 of its file"]
    lines = [[d.name, d.spec or "made in Python", d.sha256 or ""] for d in view.record.designs]
    table = TextTable.of("Where each design came from", header, lines, set(header))
    return TableBlock(table, folded=True)


def scenario_values(view: View) -> TableBlock:
    scenarios = list(view.record.scenarios.values())
    lines = [
        [key, ", ".join(dict.fromkeys(_value(scenario[key]) for scenario in scenarios))]
        for key in scenarios[0]
    ]
    table = TextTable.of("Every scenario value", ["Key", "Value"], lines, {"Key", "Value"})
    remark = "Values that belong to another propagation model are listed, but play no part."
    return TableBlock(table, remark, folded=True)


def _cells(row: Row, label: str) -> list[str]:
    unserved = f"{100 * row.unserved_share:.3g}%" if row.unserved_share else ""
    return [*text_tables.rate_cells(row, label), number(row.share_of_ideal, ".0%"), unserved]


def _metrics(view: View, row: Row) -> list[str]:
    return [number(view.designs[row.design].inspection[key], "z.1f") for key in _METRICS]


def _value(value: Any) -> str:
    if value is None:
        return "the model's own"
    return f"{value:g}" if isinstance(value, float) else str(value)
