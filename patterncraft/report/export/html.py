"""A report as one HTML file that needs nothing else."""

import base64
import hashlib
import re
from importlib import resources
from xml.etree import ElementTree

import jinja2
from markupsafe import Markup

from patterncraft.report.content.blocks import FULL_WIDTH_IN, Chart, Document
from patterncraft.report.figures import style
from patterncraft.report.figures.layout import chart_figure, title_of

_PHONE_WIDTH_IN = 5.6
_GROUP = re.compile(r"[a-z]+-\d+(?=-)")
_SPARE_DIGITS = re.compile(r"(?<=\.\d\d)\d+")
_REFERENCE = re.compile(r"(^|url\()#")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def page_bytes(document: Document) -> bytes:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "svg": _inline_svg,
        "phone_svg": _phone_svg,
        "kind": lambda block: type(block).__name__,
    }
    script = _asset("page.js")
    html = environment.from_string(_asset("page.html")).render(
        document=document,
        css=Markup(_asset("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return _CONTROL_CHARACTERS.sub("?", html).encode()


def _asset(name: str) -> str:
    return (resources.files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _phone_svg(chart: Chart) -> Markup:
    """Return a full-width chart drawn again for a narrow screen, with room for wrapped labels."""
    narrow = chart._replace(name=f"{chart.name}-phone", height_in=chart.height_in + 0.7)
    return _inline_svg(narrow, _PHONE_WIDTH_IN)


def _inline_svg(chart: Chart, page_width_in: float = FULL_WIDTH_IN) -> Markup:
    """Return a chart with ids of its own, in which ``data-group`` names each series' parts."""
    figure = chart_figure(chart, page_width_in=page_width_in)
    root = ElementTree.fromstring(style.figure_bytes(figure, "svg"))
    for element in list(root.iter()):
        element.tag = element.tag.rpartition("}")[2]
        element[:] = [child for child in element if not child.tag.endswith(("metadata", "style"))]
        element.attrib = dict(_attribute(chart, *pair) for pair in element.attrib.items())
        element.tail = None
        if element.tag not in ("text", "tspan"):
            element.text = None
        if element.tag == "g":
            own_id = element.attrib.pop("id", "").removeprefix(f"{chart.name}-")
            if group := _GROUP.match(own_id):
                element.set("data-group", group[0])
    label = title_of(figure)
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": label}
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _attribute(chart: Chart, name: str, value: str) -> tuple[str, str]:
    name = name.rpartition("}")[2]
    if name == "id":
        return name, f"{chart.name}-{value}"
    if name == "d":
        return name, _SPARE_DIGITS.sub("", " ".join(value.split()))
    if name in ("href", "clip-path"):
        return name, _REFERENCE.sub(rf"\1#{chart.name}-", value)
    return name, value
