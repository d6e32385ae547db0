"""Print the course as one PDF, or each deck as one of its own: `make pdf`.

    pdf.py PAGE.html COURSE.pdf     the page is Sphinx's `singlehtml`, built with the tag `print`
    pdf.py SLIDES_FOLDER            each deck's PDF is written beside it

A browser cannot tell on which sheet a heading will land, so the course is printed twice, and the
first print gives the page numbers.
"""

import io
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, Error, Page, Playwright, sync_playwright
from pypdf import PdfReader

PREPARE = Path(__file__).with_name("prepare_print.js").read_text("utf-8")
NUMBER = """(pages) => document.querySelectorAll("a.numbered").forEach(
    (link) => link.lastChild.textContent = pages[link.hash.slice(1)]
)"""


def launch(playwright: Playwright) -> Browser:
    """The system's Chromium or Chrome, or else Playwright's own."""
    names = "chromium", "chromium-browser", "google-chrome"
    path = next(filter(None, map(shutil.which, names)), None)
    try:
        return playwright.chromium.launch(executable_path=path)
    except Error as error:
        sys.exit(
            f"The PDF needs Chromium: install it, or run `playwright install chromium`.\n{error}"
        )


def opened(browser: Browser, address: str) -> Page:
    """A page with its formulas typeset."""
    page = browser.new_page(offline=True)
    page.set_default_timeout(300_000)
    page.emulate_media(media="print")
    page.goto(address)
    page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
    if faults := page.locator(".math:not(:has(mjx-container)), mjx-merror").all_text_contents():
        sys.exit(f"These formulas were not typeset: {faults}")
    return page


def printed(page: Page) -> bytes:
    return page.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)


def page_numbers(pdf: bytes) -> dict[str, int]:
    reader = PdfReader(io.BytesIO(pdf))
    places = reader.named_destinations.items()
    return {name.lstrip("/"): reader.get_destination_page_number(at) + 1 for name, at in places}


def print_course(browser: Browser, source: Path, target: Path) -> None:
    page = opened(browser, source.resolve().as_uri())
    page.evaluate(PREPARE)
    page.evaluate(NUMBER, page_numbers(printed(page)))
    target.write_bytes(printed(page))


def print_decks(browser: Browser, folder: Path) -> None:
    for deck in sorted(set(folder.glob("*.html")) - {folder / "index.html"}):
        page = opened(browser, f"{deck.resolve().as_uri()}?print-pdf")
        page.wait_for_selector(".pdf-page")
        page.evaluate("document.querySelectorAll('a').forEach((a) => a.removeAttribute('href'))")
        deck.with_suffix(".pdf").write_bytes(printed(page))


if __name__ == "__main__":
    with sync_playwright() as playwright:
        paths = list(map(Path, sys.argv[1:]))
        (print_course if len(paths) == 2 else print_decks)(launch(playwright), *paths)
