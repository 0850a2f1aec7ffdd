"""The order of a report's sections. A section with nothing to show is left out."""

from patterncraft.report.content import appendix, summary, wording
from patterncraft.report.content.blocks import Document, Section
from patterncraft.report.content.selection import View
from patterncraft.report.figures.sections import SECTIONS
from patterncraft.study.results.record import Combination

_APPENDIX = {"Inputs and checks": appendix.inputs_section, "Method": appendix.method_section}
_SECTIONS = {"Answer": summary.summary_section} | SECTIONS | _APPENDIX


def outline(view: View) -> Document:
    record = view.record
    sections = [Section(title, list(blocks(view))) for title, blocks in _SECTIONS.items()]
    shared = [key for key in Combination.model_fields if key not in view.varying]
    facts = [_count(len(record.designs), "design")]
    facts += [_count(len(view.verdicts), "combination")] * bool(view.varying)
    facts += [f"{view.main.scenario} scenario"] * ("scenario" in shared)
    facts += [wording.choices(view.main, (key for key in shared if key != "scenario"))]
    return Document(
        record.title or "Antenna pattern ranking",
        " · ".join(filter(None, [*facts, f"{record.drops:,} drops"])),
        record.study.get("description", ""),
        [section for section in sections if section.blocks],
    )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
