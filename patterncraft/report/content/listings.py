"""The tables that a report shows, rounded for reading."""

from collections.abc import Iterator, Sequence
from typing import Any

from patterncraft.report.content import result_tables as tables
from patterncraft.report.content import wording
from patterncraft.report.content.blocks import Listing
from patterncraft.report.content.result_tables import Display
from patterncraft.report.content.selection import OMNI, View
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


def rankings(view: View, verdict: Verdict) -> Iterator[Listing]:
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
        yield Listing(
            _display(": ".join(filter(None, [caption, title])), header, lines, {"Design"}),
            wording.verdict(record, verdict) if caption and decides else "",
            [*(view.series(name) if name in view.shown else None for name in names), OMNI],
            names.index(verdict.winner) if is_won else None,
            folded=verdict is not view.main,
        )


def by_combination(view: View) -> Listing:
    """Return the one design of a study in each combination, above the benchmarks."""
    rows = [row for row in view.record.results if row.setting != "omni"] + view.record.benchmark
    keys = wording.varying(rows)
    lines = [_cells(row, wording.choices(row, keys))[1:] for row in rows]
    header = ["Combination", *_RATES, _SHARE, "Unserved"]
    return Listing(_display("", header, lines, {"Combination"}))


def checks(view: View) -> Listing:
    header = ["Design", "Format", "Frequency (MHz)", "Levels", "Mean gain, azimuth"]
    header += ["Mean gain, sphere", "Scaled by", "Lossless check", "Elevation"]
    header += ["Elevation beamwidth (°)", "Downtilt (°)"]
    lines = []
    for name, row in view.rows().items():
        facts = view.designs[name].inspection
        line = [view.labels[name], facts["format"] or "", _number(facts["frequency_mhz"], "g")]
        line += [facts["level"].replace("_", " ")]
        line += [_number(facts[key], ".4g") for key in ("mean_gain", "sphere_mean_gain")]
        line += [_number(row.scale, ".4g"), _CHECKS[facts["check"]], facts["elevation"] or ""]
        line += [_number(facts[key], "z.1f") for key in ("elevation_beamwidth_deg", "tilt_deg")]
        lines.append(line)
    words = {"Design", "Format", "Levels", "Lossless check", "Elevation"}
    remark = (
        "A lossless pattern has a mean linear gain of 1. Means are those of the pattern as "
        "supplied, and the ranking multiplies its gain by the scale."
    )
    if any(_CHECKS["not_run"] in line for line in lines):
        remark += (
            " A large ranking of shapes does not check the sphere; 'patterncraft inspect' does."
        )
    return Listing(_display("Lossless check", header, lines, words), remark)


def sources(view: View) -> Listing:
    header = ["Design", "Spec", "SHA-256 of its file"]
    lines = [[d.name, d.spec or "made in Python", d.sha256 or ""] for d in view.record.designs]
    return Listing(_display("Where each design came from", header, lines, set(header)), folded=True)


def scenario_values(view: View) -> Listing:
    scenarios = list(view.record.scenarios.values())
    lines = [
        [key, ", ".join(dict.fromkeys(_value(scenario[key]) for scenario in scenarios))]
        for key in scenarios[0]
    ]
    header = ["Key", "Value"]
    remark = "Values that belong to another propagation model are listed, but play no part."
    return Listing(
        _display("Every scenario value", header, lines, set(header)), remark, folded=True
    )


def _cells(row: Row, label: str) -> list[str]:
    unserved = f"{100 * row.unserved_share:.3g}%" if row.unserved_share else ""
    return [*tables.rate_cells(row, label), _number(row.share_of_ideal, ".0%"), unserved]


def _metrics(view: View, row: Row) -> list[str]:
    return [_number(view.designs[row.design].inspection[key], "z.1f") for key in _METRICS]


def _number(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def _value(value: Any) -> str:
    if value is None:
        return "the model's own"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _display(title: str, header: Sequence[str], lines: list[list[str]], words: set[str]) -> Display:
    """Return a table without its empty columns. ``words`` are the headings of those with text."""
    used = [place for place in range(len(header)) if any(line[place] for line in lines)]
    header, *lines = ([line[place] for place in used] for line in (header, *lines))
    return Display(title, header, lines, tuple(i for i, name in enumerate(header) if name in words))
