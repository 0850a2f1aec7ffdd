"""The order of a report's sections. A section with nothing to show is left out."""

from collections.abc import Iterable, Sequence

from patterncraft.report.content import appendix, hints, summary, wording
from patterncraft.report.content.blocks import Block, Document, Paragraphs, Section
from patterncraft.report.content.datasheet import (
    figures_side_by_side,
    main_figures,
    statistics_blocks,
)
from patterncraft.report.content.selection import ALL_DRAWN_UP_TO, Series, View
from patterncraft.report.figures import cone, datasheet
from patterncraft.report.figures.sections import SECTIONS
from patterncraft.study.results.record import DesignRecord

_APPENDIX = {"Inputs and checks": appendix.inputs_section, "Method": appendix.method_section}
_SECTIONS = {"Answer": summary.summary_section} | SECTIONS | _APPENDIX


def datasheet_outline(designs: Sequence[DesignRecord], heading: Document) -> Document:
    """Return a datasheet of patterns that were not ranked, under a heading that has no sections."""
    drawn = drawn_designs(designs)
    shown = [design for _, design in drawn]
    opening: list[Block] = list(figures_side_by_side(shown))
    if len(shown) < len(designs):
        text = f"The figures draw the first {len(shown)} patterns. designs.csv has every number."
        opening = [main_figures(designs)._replace(remark=text)]
    warnings = appendix.remarks_about(designs, "warnings")
    cautions = [hints.caution(text, [design.name for design in designs]) for text in warnings]
    if cautions:
        opening.append(Paragraphs(cautions, "warning", "Cautions"))
    cuts = {plane: datasheet.supplied_cuts(drawn, plane) for plane in ("azimuth", "elevation")}
    sections: dict[str, Iterable[Block]] = {
        "Figures": opening,
        "The design": cone.datasheet_blocks(designs),
        "Statistics after BASTA": statistics_blocks(designs),
        "Cuts": [datasheet.cut_charts(cuts)],
        "Co- and cross-polar cuts": datasheet.polarisation_blocks(drawn),
        "Gain over the sphere": datasheet.sphere_blocks(drawn),
    }
    if len(designs) == 2:
        cost = "A datasheet simulates nothing. For what that costs in rate, rank the two patterns."
        sections["Difference between the patterns"] = datasheet.difference_blocks(
            designs[0], designs[1], cost
        )
    sections["Inputs and checks"] = [
        *appendix.all_warnings(warnings, cautions),
        *appendix.pattern_inputs(designs, shown),
    ]
    filled = [Section(title, list(blocks)) for title, blocks in sections.items()]
    return heading._replace(sections=[section for section in filled if section.blocks])


def drawn_designs(designs: Sequence[DesignRecord]) -> list[tuple[Series, DesignRecord]]:
    first = designs[:ALL_DRAWN_UP_TO]
    return [(Series.of_design(wording.label(d), index), d) for index, d in enumerate(first)]


def outline(view: View) -> Document:
    record = view.record
    sections = [Section(title, list(blocks(view))) for title, blocks in _SECTIONS.items()]
    facts = [wording.count(len(view.family_labels), "design")]
    if view.varying:
        facts.append(wording.count(len(view.verdicts), "combination"))
    if "scenario" not in view.varying:
        facts.append(f"the {view.main.scenario} scenario")
    return Document(
        record.title or "Antenna pattern ranking",
        ", ".join(facts),
        record.study.get("description", ""),
        [section for section in sections if section.blocks],
        " · ".join(filter(None, [record.project, record.author, record.date])),
        record.author,
    )
