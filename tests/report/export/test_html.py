import os
import shutil

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("PATTERNCRAFT_REQUIRE_BROWSER") else pytest.skip
        stop("no Chromium, Chrome or Edge is on PATH")
    from playwright.sync_api import sync_playwright

    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=[*QUIET, "--disable-quic"], chromium_sandbox=not is_root
        )


@pytest.fixture
def page(browser, saved):
    """The open report. Every test also checks that it asks for nothing and reports no error."""
    address, complaints, requests = (saved / "report.html").as_uri(), [], []
    page = browser.new_page(offline=True)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [address]


def test_the_table_sorts_by_number_with_empty_cells_last(page):
    table = page.locator("table").first
    heading = table.locator("th", has_text="Share of ideal")
    cells = table.locator(f"td:nth-child({heading.evaluate('th => th.cellIndex') + 1})")
    ascending = sorted(filter(None, cells.all_inner_texts()), key=lambda text: int(text[:-1]))
    assert ascending != sorted(ascending)
    empty = [""] * cells.all_inner_texts().count("")
    assert empty
    heading.click()
    assert cells.all_inner_texts() == ascending + empty
    heading.locator("button").press("Enter")
    assert cells.all_inner_texts() == ascending[::-1] + empty


def test_a_design_switches_off_and_on_in_every_figure(page):
    boxes = page.get_by_label("$a_b$", exact=True).and_(page.locator("input"))
    own = f'[data-group="{boxes.first.get_attribute("value")}"]'
    figures = page.locator(f"figure{own}, figure:has({own})").evaluate_all("f => f.map(e => e.id)")
    assert {"ranking", "polar", "azimuth", "rate", "rate-tail", "signal"} < set(figures)
    drawn, everything = page.locator(f"{own}:visible"), page.locator("[data-group]:visible")
    count, total = drawn.count(), everything.count()

    boxes.last.uncheck()
    assert (drawn.count(), everything.count()) == (0, total - count)
    assert not boxes.first.is_checked()
    boxes.first.check()
    assert drawn.count() == count > 0


def test_names_appear_as_typed(page, odd_names):
    for place in (".legend bdi", "table bdi", "#ranking text"):
        assert set(odd_names) <= set(page.locator(place).all_text_contents())
    assert page.locator(".headline").inner_text() == "<script>x</script> wins"
    assert page.locator("script").count() == 1


@pytest.mark.parametrize("width", [1280, 360])
def test_no_label_is_clipped(page, width):
    page.set_viewport_size({"width": width, "height": 700})
    clipped = page.locator("figure text").evaluate_all(
        """texts => texts.filter(text => {
            const [own, frame] = [text, text.closest("svg")].map(e => e.getBoundingClientRect());
            return own.left < frame.left || own.right > frame.right
                || own.top < frame.top || own.bottom > frame.bottom;
        }).map(text => text.textContent)"""
    )
    assert clipped == []


def test_a_narrow_window_does_not_scroll_sideways(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    hidden = page.locator("figure").evaluate_all("f => f.map(e => e.scrollWidth - e.clientWidth)")
    assert set(hidden) == {0}
