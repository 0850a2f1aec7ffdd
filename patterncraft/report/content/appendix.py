"""The end of a report: what went in, how it was simulated, and how to run it again."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from patterncraft.errors import listed
from patterncraft.report.content import network, summary, wording
from patterncraft.report.content.blocks import Block, Paragraphs, TableBlock, TextTable
from patterncraft.report.content.digits import number
from patterncraft.report.content.selection import View
from patterncraft.study.config.yaml_file import study_text
from patterncraft.study.results.record import DesignRecord

_MOST_UNFOLDED_LINES = 12
_MOST_OWNERS, _MOST_ALIKE = 8, 2
_HASH_DIGITS = 16
_MOST_SCENARIO_COLUMNS = 4
_CHECKS = {
    "passed": "passed",
    "failed": "FAILED",
    "not_applicable": "does not apply",
    "not_run": "not run",
}
_ELEVATIONS = {"sphere": "given", "rebuilt": "from two cuts", "assumed": "assumed"}


def inputs_section(view: View) -> Iterator[Block]:
    record = view.record
    yield from all_warnings(record.warnings, summary.cautions(view))
    # A sweep's points are all made one way, so those that are drawn, or fail, stand for the rest.
    rows = [
        row
        for name, row in view.rows().items()
        if name in view.shown
        or not view.designs[name].parameters
        or view.designs[name].inspection["check"] == "failed"
    ]
    designs = [view.designs[row.design] for row in rows]
    designs += [each for each in record.baseline_designs if each != view.designs.get(each.name)]
    scales = [row.scale for row in rows]
    drawn = [view.designs[name] for name in view.shown]
    yield from pattern_inputs(designs, drawn, scales)


def all_warnings(warnings: list[str], on_first_page: list[str]) -> Iterator[Block]:
    if warnings != on_first_page:
        yield Paragraphs(warnings, "warning", "All warnings, with what to do about them")


def pattern_inputs(
    designs: Sequence[DesignRecord], drawn: Sequence[DesignRecord], scales: Sequence[float] = ()
) -> Iterator[Block]:
    """Yield how each pattern was read and checked. ``scales`` multiplied the first ones' gains."""
    yield _checks(designs, scales)
    remarks = {
        "What was read from each file": wording.read_summaries(designs),
        "Assumed on import": remarks_about(designs, "assumptions"),
        "Notes on the patterns drawn": remarks_about(drawn, "notes"),
    }
    for title, lines in remarks.items():
        if lines:
            yield Paragraphs(lines, "list", title, folded=len(lines) > _MOST_UNFOLDED_LINES)
    cells = [
        {
            "Design": d.name,
            "Spec": d.spec or "made in Python",
            "Start of its file's SHA-256": (d.sha256 or "")[:_HASH_DIGITS],
        }
        for d in designs
    ]
    table = TextTable.of_cells(cells, set(cells[0]))
    yield TableBlock(table, folded=True).titled("Where each design came from")


def method_section(view: View) -> Iterator[Block]:
    record = view.record
    yield Paragraphs(
        [
            "Each design is put on every sector of the network. All designs meet the same "
            f"{record.drops:,} drops, from seed {record.seed}. A drop is one random placement of "
            "users, with its shadowing.",
            "The 95%-likely rate is the 5th percentile over all users of all drops. Intervals come "
            "from resampling the drops. Designs are compared on the same resamples, so two whose "
            "intervals overlap need not be tied.",
            "The rates follow Shahsavari et al., “Multi-point Coordination in Massive MIMO "
            "Systems with Sectorized Antennas”, arXiv:2104.10805.",
        ]
    )
    if len(record.scenarios) > 1:
        lines = [f"{name}: {network.network_sentence(view, name)}" for name in record.scenarios]
        yield Paragraphs(lines, "list", "The scenarios")
    yield Paragraphs(wording.general_notes(record), "list", "What the numbers are")
    yield Paragraphs(list(_limits(view)), "list", "What the model leaves out")
    yield _scenario_values(view)
    text = (
        f"patterncraft {record.patterncraft_version} made this result. The command below repeats "
        "it in the result's folder. It needs the files that the study names, which are shown here "
        "without their folders."
    )
    yield Paragraphs([text], title="To run it again")
    yield Paragraphs(["patterncraft run study.yaml"], "code")
    study = {key: value for key, value in record.study.items() if key != "sha256"}
    yield Paragraphs(study_text(study).splitlines(), "code", "study.yaml", folded=True)


def remarks_about(designs: Sequence[DesignRecord], key: str) -> list[str]:
    """Return each remark once, after the names of the designs of which it is said.

    Of many that differ only in their numbers, the first stands for all.
    """
    kinds: dict[str, dict[str, list[str]]] = {}
    for design in designs:
        for text in design.inspection[key]:
            kind = re.sub(r"-?\d[\d.]*", "", text)
            kinds.setdefault(kind, {}).setdefault(text, []).append(design.name)
    lines = []
    for owners in kinds.values():
        texts = list(owners) if len(owners) <= _MOST_ALIKE else list(owners)[:1]
        for text in texts:
            whose = listed(owners.pop(text), _MOST_OWNERS)
            lines.append(text if text.startswith(f"{whose} is ") else f"{whose}: {text}")
        if others := [name for names in owners.values() for name in names]:
            lines[-1] += f" Likewise, with other numbers, {listed(others, _MOST_OWNERS)}."
    return lines


def _checks(designs: Sequence[DesignRecord], scales: Sequence[float]) -> TableBlock:
    lines = []
    for design, scale in zip_longest(designs, scales):
        facts = design.inspection
        lines.append(
            {
                "Design": wording.label(design),
                "Format": facts["format"] or "",
                "Frequency (MHz)": number(facts["frequency_mhz"], "g"),
                "Levels": facts["level"].replace("_", " "),
                "Sphere": _ELEVATIONS.get(facts["elevation"], ""),
                "Mean gain, azimuth": number(facts["mean_gain"], ".3g"),
                "Mean gain, sphere": number(facts["sphere_mean_gain"], ".3g"),
                "Ranked with gain times": number(scale, ".3g"),
                "Lossless check": _CHECKS[facts["check"]],
            }
        )
    remark = (
        "No antenna radiates more than it is fed, so its linear gain averages at most 1 over the "
        "sphere. The means are those of the patterns as supplied."
    )
    if any(design.inspection["check"] == "not_run" for design in designs):
        remark += " A large ranking of shapes skips this check; 'patterncraft inspect' makes it."
    table = TextTable.of_cells(lines, {"Design", "Format", "Levels", "Sphere", "Lossless check"})
    return TableBlock(table, remark).titled("Lossless check")


def _limits(view: View) -> Iterator[str]:
    """Yield what is left out of at least one of the study's scenarios."""
    scenarios = view.record.scenarios
    yield "Intervals cover the noise of the simulation, not errors in the patterns or the model."
    if any(values.get("array_columns", 1) == 1 for values in scenarios.values()):
        yield "Each antenna of an array fades independently, which flatters narrow beams."
    yield "Fading is Rayleigh, with no mutual coupling or polarisation."
    if not all(map(network.has_scattering, scenarios.values())):
        yield (
            "Gain is taken along the direct path. Scattering fills in real nulls and back lobes, "
            "so the model overstates how much they matter."
        )
    if not all(network.has_handover(view, name) for name in scenarios):
        yield "A user belongs to the cell in which it stands, with no handover to a stronger one."
    if any(each.sectors for each in view.record.networks.values()):
        yield "The ground is flat, with no map of buildings, and users are spread evenly over it."
    yield (
        "Every user always has data to receive. Rates are achievable lower bounds, with no "
        "scheduling by channel quality and no cap from modulation."
    )


def _scenario_values(view: View) -> TableBlock:
    """Return the values that took part: those that all share, then those that differ."""
    used = {name: network.used_values(view, name) for name in view.record.scenarios}
    # A value that is not set follows from others. Only shadowing then has a say of its own.
    keys = dict.fromkeys(
        key
        for values in used.values()
        for key, value in values.items()
        if value is not None or key == "shadowing_db"
    )
    texts = {k: [_value(v[k]) if k in v else "not used" for v in used.values()] for k in keys}
    if 1 < len(used) <= _MOST_SCENARIO_COLUMNS:
        header, rows = ["Key", *used], [[key, *values] for key, values in texts.items()]
    else:
        pairs = [[key, ", ".join(dict.fromkeys(values))] for key, values in texts.items()]
        half = math.ceil(len(pairs) / 2)
        header = ["Key", "Value"] * 2
        rows = [a + b for a, b in zip_longest(pairs[:half], pairs[half:], fillvalue=["", ""])]
    title = "The scenario values that took part"
    return TableBlock(TextTable(title, header, rows, tuple(range(len(header)))), folded=True)


def _value(value: Any) -> str:
    if value is None:
        return "the default"
    return f"{value:g}" if isinstance(value, float) else str(value)
