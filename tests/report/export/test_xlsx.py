import io
import zipfile

import openpyxl
import pytest

from patterncraft.report.export import rendering


@pytest.fixture(scope="module")
def content(deployed_record):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rendering, "page_bytes", lambda document: b"")
        return rendering.render(deployed_record, {"xlsx"})["report.xlsx"]


@pytest.fixture(scope="module")
def book(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def cells_of(book, reference):
    sheet, span = reference.rsplit("!", 1)
    return [cell.value for (cell,) in book[sheet.strip("'")][span.replace("$", "")]]


def test_the_summary_opens_with_the_answer_and_has_its_numbers_as_numbers(book):
    sheet = book.active
    texts = [row[0] for row in sheet.values if isinstance(row[0], str)]
    assert texts[1].startswith("=North · Ann <b> · 2026-03-04")
    assert texts[2] == "narrow at 6° mechanical downtilt beats the baseline by 20%"
    (row,) = (row for row in sheet if row[1].value == "narrow")
    assert [cell.value for cell in row[:6]] == [1, "narrow", "6 (5 to 8)", 0.2, "+16% to +24%", 2.4]
    assert (row[3].number_format, row[5].number_format) == ("+0%;-0%", "0.00")
    assert not any(cell.data_type == "f" for each in book for row in each for cell in row)


def test_tables_have_frozen_headings_in_words_with_units_and_number_formats(book):
    for sheet in book.worksheets[2:]:
        assert sheet.freeze_panes == "B2"
        assert [cell.value for cell in sheet[1] if "_" in cell.value] == []
    columns = {column[0].value: column[1:] for column in book["ranking"].columns}
    assert columns["95%-likely rate, low end of 95% interval (Mbit/s)"][0].number_format == "0.000"
    assert columns["Downtilt (degrees), within 1% to"][0].value == 8
    assert [c.value for c in columns["Role"]] == ["design", "design", "baseline", "Omni benchmark"]


def test_the_charts_are_native_and_draw_the_stored_numbers(content, book, deployed_record):
    assert not any("media" in name for name in zipfile.ZipFile(io.BytesIO(content)).namelist())
    bars, cuts, rates = (chart.series for chart in book["charts"]._charts)
    assert cells_of(book, bars[0].val.numRef.f) == [2.4, 2.1, 2.0]
    assert cells_of(book, bars[0].cat.strRef.f) == ["narrow", "wide", "installed (baseline)"]
    assert cells_of(book, bars[0].errBars.plus.numRef.f) == pytest.approx([0.05] * 3)

    levels_db = cells_of(book, cuts[0].yVal.numRef.f)
    assert cells_of(book, cuts[0].xVal.numRef.f)[::360] == [-180, 0, 180]
    assert sum(10 ** (db / 10) for db in levels_db[1:]) / 720 == pytest.approx(1, abs=0.01)

    x, y = (cells_of(book, axis.numRef.f) for axis in (rates[0].xVal, rates[0].yVal))
    assert y == deployed_record.percentiles[: len(y)]
    assert x == deployed_record.results[0].curves.rate_mbps[: len(y)]
