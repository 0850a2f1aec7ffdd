"""The end of a report: what went in, how it was simulated, and how to run it again."""

from collections.abc import Iterator

from patterncraft.errors import listed
from patterncraft.report.content import report_tables
from patterncraft.report.content.blocks import Block, Paragraphs
from patterncraft.report.content.selection import View
from patterncraft.report.content.summary import WARNINGS_UP_FRONT
from patterncraft.study.config.study_file import study_text
from patterncraft.study.results.record import DesignRecord, Record

_OPEN_LINES = 12
_OWNERS_NAMED = 8
_TERMS = {
    "omni": "Omni, the benchmark: one isotropic array at the centre of each cell.",
    "secmd": "SecMD: the nearest of a cell's three arrays serves each user.",
    "secmp": "SecMP: the strongest of a cell's three arrays serves each user.",
    "compsec": "CoMPSec: a cell's three arrays serve each user together.",
    "compomn": "CoMPOmn: as CoMPSec, with isotropic antennas.",
    "mr": "MR: maximum-ratio precoding.",
    "zf": "ZF: zero-forcing precoding.",
    "upa": "UPA: uniform power.",
    "cpa": "CPA: power is planned for the whole network at once.",
    "dpa": "DPA: each cell plans its power from its six neighbours alone.",
    "pmf": "PMF: max-min fairness within each cell.",
    "nmf": "NMF: max-min fairness over the network.",
}
_LIMITS = (
    "Intervals cover the noise of the simulation, not errors in the patterns or the model.",
    "Fading is independent Rayleigh, with no spatial correlation, mutual coupling or polarisation.",
    "Gain is taken along the direct path. Scattering fills in real nulls and back lobes, so the "
    "model overstates how much they matter.",
    "A user belongs to the cell in which it stands, with no handover to a stronger one.",
    "Every user is always active. Rates are achievable lower bounds, with no scheduler and no cap "
    "from modulation.",
)


def inputs_section(view: View) -> Iterator[Block]:
    record = view.record
    if len(record.warnings) > WARNINGS_UP_FRONT:
        yield Paragraphs(record.warnings, "warning", "All warnings")
    yield report_tables.checks(view)
    remarks = {
        "Assumed on import": _remarks(record.designs, "assumptions"),
        "Notes on the patterns drawn": _remarks([view.designs[n] for n in view.shown], "notes"),
    }
    for title, lines in remarks.items():
        if lines:
            yield Paragraphs(lines, "list", title, folded=len(lines) > _OPEN_LINES)
    yield report_tables.sources(view)


def method_section(view: View) -> Iterator[Block]:
    record = view.record
    yield Paragraphs(
        [
            f"Each design is put on every array of {_network(record)} All designs meet the same "
            f"{record.drops:,} random drops of users, from seed {record.seed}.",
            "The 95%-likely rate is the 5th percentile over all users of all drops. Intervals come "
            "from resampling the drops. Designs are compared on the same resamples, so two whose "
            "intervals overlap need not be tied.",
            "The model is that of Shahsavari et al., “Multi-point Coordination in Massive MIMO "
            "Systems with Sectorized Antennas”, arXiv:2104.10805.",
        ]
    )
    used = {"omni"} | {
        word for v in record.verdicts for word in (v.setting, v.precoder, *v.power.split("-"))
    }
    yield Paragraphs([text for term, text in _TERMS.items() if term in used], "list", "Terms")
    yield Paragraphs(_LIMITS, "list", "What the model leaves out")
    yield report_tables.scenario_values(view)
    text = (
        f"patterncraft {record.patterncraft_version} made this result. The command below repeats "
        "it in the result's folder, or wherever the study is saved as study.yaml. It needs the "
        "pattern files that the study names."
    )
    yield Paragraphs([text], title="To run it again")
    yield Paragraphs(["patterncraft run study.yaml"], "code")
    yield Paragraphs(study_text(record.study).splitlines(), "code", "study.yaml", folded=True)


def _remarks(designs: list[DesignRecord], key: str) -> list[str]:
    """Return each remark of the designs once, after those of which it is said."""
    owners: dict[str, list[str]] = {}
    for design in designs:
        for text in design.inspection[key]:
            owners.setdefault(text, []).append(design.name)
    return [
        text if text.startswith(f"{whose} is ") else f"{whose}: {text}"
        for text, names in owners.items()
        for whose in [listed(names, _OWNERS_NAMED)]
    ]


def _network(record: Record) -> str:
    def values(key: str) -> str:
        held = sorted({scenario[key] for scenario in record.scenarios.values()})
        if key == "rings":
            held = [3 * rings * (rings + 1) + 1 for rings in held]
        return " or ".join(value if isinstance(value, str) else f"{value:g}" for value in held)

    return (
        f"{values('rings')} wrapped hexagonal cells of radius {values('cell_radius_m')} m, with "
        f"{values('users_per_cell')} users a cell and {values('antennas_per_array')} antennas an "
        f"array, at {values('frequency_mhz')} MHz over {values('bandwidth_mhz')} MHz. The scenario "
        f"has geometry={values('geometry')} and propagation={values('propagation')}."
    )
