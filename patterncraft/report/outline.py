"""The order of a report's sections. A section with nothing to show is left out."""

from patterncraft.report.content import appendix, summary, wording
from patterncraft.report.content.blocks import Document, Section
from patterncraft.report.content.selection import View
from patterncraft.report.figures.sections import SECTIONS

_APPENDIX = {"Inputs and checks": appendix.inputs_section, "Method": appendix.method_section}
_SECTIONS = {"Answer": summary.summary_section} | SECTIONS | _APPENDIX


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
