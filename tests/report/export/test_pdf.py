import io
import re

import pypdf
import pytest

from patterncraft.report.content.blocks import (
    Chart,
    ChartGroup,
    Document,
    Paragraphs,
    Section,
    TableBlock,
    TextTable,
)
from patterncraft.report.export import pdf
from patterncraft.report.figures import style


def pages(*blocks, title="Title", opening=True):
    sections = [Section("A", list(blocks))] if opening else [Section("A", []), Section("B", blocks)]
    content = pdf.pdf_bytes(Document(title, "Subtitle", "", sections))
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def test_a_long_table_flows_over_pages_under_its_header():
    rows = [[f"design{number}", "1.0"] for number in range(150)]
    texts = pages(TableBlock(TextTable("", ["Design", "Rate"], rows, (0,))))
    assert re.findall(r"design\d+", " ".join(texts)) == [name for name, _ in rows]
    assert [text.count("Rate") for text in texts] == [1, 1, 1]
    assert "Page2of3" in texts[1].replace(" ", "")


@pytest.mark.parametrize("text", ["#panic()", "$a_b$", "*b*_i_", "]<end>@x", '"q"--\\', "Антенна"])
def test_markup_in_a_users_text_stays_text(text):
    table = TableBlock(TextTable(text, ["Design"], [[text]], (0,)), text)
    (page,) = pages(Paragraphs([text], "headline"), Paragraphs([text], "code"), table, title=text)
    assert page.count(text) == 7  # with the title, which is also the footer


def test_a_name_in_another_script_is_set_in_a_font_that_has_it():
    if style.without_font("天线"):
        pytest.skip("no installed font has Chinese")
    chart = Chart("name", lambda ax: style.set_title(ax, "天线"))
    with pdf.layout.report_style():
        (page,) = pages(Paragraphs(["天线"]), ChartGroup([chart]))
    assert page.replace(" ", "").count("天线") == 2


def test_a_name_without_spaces_stays_on_the_page():
    table = TextTable("", ["Design", "Rate"], [["W" * 200, "1.0"]], (0,))
    (page,) = pages(TableBlock(table))
    assert page.count("W") == 200
    assert max(line.count("W") for line in page.splitlines()) < 70


def test_charts_shrink_to_save_a_nearly_empty_last_page(monkeypatch):
    charts = [Chart(f"c{n}", lambda ax: None, 1, 5.6) for n in range(2)]
    blocks = ChartGroup(charts), Paragraphs(["The end."] * 6)
    assert len(pages(*blocks, opening=False)) == 1
    monkeypatch.setattr(pdf, "_CHART_SCALES", (1.0,))
    assert len(pages(*blocks, opening=False)) == 2


def test_an_opening_that_is_a_little_too_long_still_fits_its_page():
    lines = Paragraphs(["A caution."] * 65)
    assert (len(pages(lines)), len(pages(lines, opening=False))) == (1, 2)


def test_a_table_of_many_columns_keeps_its_cells_apart_and_on_the_page():
    cells = ["A design with a long name " * 3, *(f"{n}.000 to {n}.999" for n in range(10, 22))]
    block = TableBlock(TextTable("", ["Design", *["Interval"] * 12], [cells], (0,)))
    content = pdf.pdf_bytes(Document("", "S", "", [Section("A", [block])]))
    starts = []

    def note(text, page_matrix, text_matrix, *_):
        if ".000" in text or "name" in text:
            starts.append(page_matrix[4] + page_matrix[0] * text_matrix[4])

    page = pypdf.PdfReader(io.BytesIO(content)).pages[0]
    text = page.extract_text(visitor_text=note)
    assert " ".join(cells[1:]) in " ".join(text.split())
    assert 40 < min(starts) < max(starts) < 550


def test_every_section_has_a_bookmark(saved):
    outline = pypdf.PdfReader(saved / "report.pdf").outline
    page = (saved / "report.html").read_text(encoding="utf-8")
    titles = [entry.title for entry in outline if not isinstance(entry, list)]
    assert titles[1:] == re.findall("<h2>(.*?)</h2>", page) != []
