"""Print the course as one PDF: `make pdf`. Usage: pdf.py PAGE.html COURSE.pdf

The page is Sphinx's `singlehtml`, built with the tag `print`. A browser cannot tell on which sheet
a heading will land, so the page is printed twice, and the first print gives the contents' numbers.
"""

import io
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, Error, Page, Playwright, sync_playwright
from pypdf import PdfReader

FOOTER = """<div style="width: 100%; text-align: center; font: 9px sans-serif">
<span class="pageNumber"></span></div>"""

# Open the answers, and list the chapters with their sections after the title page.
PREPARE = """() => {
    document.querySelectorAll("section > details").forEach((answer) => answer.open = true);
    const contents = document.createElement("nav");
    contents.id = "contents";
    contents.innerHTML = "<p class='title'>Contents</p>";
    document.querySelectorAll(".toctree-wrapper :is(h2, h3)").forEach((heading, number) => {
        heading.id = `heading-${number}`;
        const line = contents.appendChild(document.createElement("a"));
        line.href = `#${heading.id}`;
        line.className = heading.tagName;
        line.appendChild(document.createElement("span")).textContent = heading.innerText;
        line.appendChild(document.createElement("span"));
    });
    document.querySelector(".toctree-wrapper").before(contents);
}"""
NUMBER = """(pages) => document.querySelectorAll("#contents a").forEach(
    (line) => line.lastChild.textContent = pages[line.hash.slice(1)]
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


def printed(page: Page) -> bytes:
    margin = {"top": "18mm", "bottom": "20mm", "left": "20mm", "right": "20mm"}
    footer = {
        "display_header_footer": True,
        "header_template": "<i></i>",
        "footer_template": FOOTER,
    }
    return page.pdf(
        format="A4", margin=margin, print_background=True, outline=True, tagged=True, **footer
    )


def page_numbers(pdf: bytes) -> dict[str, int]:
    reader = PdfReader(io.BytesIO(pdf))
    places = reader.named_destinations.items()
    return {name.lstrip("/"): reader.get_destination_page_number(at) + 1 for name, at in places}


def main(source: Path, target: Path) -> None:
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(offline=True)
        page.set_default_timeout(300_000)
        page.emulate_media(media="print")
        page.goto(source.resolve().as_uri())
        page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
        if faults := page.locator(".math:not(:has(mjx-container)), mjx-merror").all_text_contents():
            sys.exit(f"These formulas were not typeset: {faults}")
        page.evaluate(PREPARE)
        page.evaluate(NUMBER, page_numbers(printed(page)))
        target.write_bytes(printed(page))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
