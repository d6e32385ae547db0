"""The decks: built with warnings as errors, then shown in Chromium straight from the disk."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SYLLABUS = (ROOT / "notebooks" / "README.md").read_text("utf-8")
# Ours, to which the house rules apply. A lecturer may put others beside them.
NAMES = re.findall(r'#The-slides "([\w-]+)"', SYLLABUS)
DECKS = [ROOT / "book" / "slides" / f"{name}.md" for name in NAMES]

# What reaches beyond the slide, with all its steps shown.
OVERFLOWING = """() => {
    const frame = document.querySelector(".slides").getBoundingClientRect();
    const kinds = "h1, h2, p, li, table, img, figcaption, mjx-math";
    const parts = Reveal.getCurrentSlide().querySelectorAll(kinds);
    return [...parts].filter((part) => {
        const box = part.getBoundingClientRect();
        return box.bottom > frame.bottom + 1 || box.right > frame.right + 1;
    }).map((part) => part.textContent.slice(0, 60) || part.alt);
}"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    pytest.importorskip("sphinx_revealjs", reason="this needs the book's tools")
    folder = tmp_path_factory.mktemp("slides")
    command = ["-m", "sphinx", "-qW", "-b", "revealjs", ROOT / "book" / "slides", folder]
    run = subprocess.run([sys.executable, *command], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return folder


def test_each_class_of_the_syllabus_links_to_its_deck():
    classes = re.findall(r"^#+ (?:Class|One class)", SYLLABUS, re.MULTILINE)
    assert len(set(DECKS)) == len(classes) == 8 and all(deck.exists() for deck in DECKS)


@pytest.mark.slow
def test_a_lecturers_deck_needs_none_of_our_rules(tmp_path):
    pytest.importorskip("sphinx_revealjs", reason="this needs the book's tools")
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    ours = shutil.ignore_patterns(*(deck.name for deck in DECKS))
    shutil.copytree(ROOT / "book", tmp_path / "book", ignore=ours)
    deck = "# Mine\n\n> No time.\n\n<< slide('The problem') >>\n\n> 7 min. Slowly.\n"
    (tmp_path / "book" / "slides" / "mine.md").write_text(deck)
    command = [sys.executable, "-m", "sphinx", "-qW", "-b", "revealjs", "book/slides", "html"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert "Minutes 0 to 7" in (tmp_path / "html" / "mine.html").read_text("utf-8")
    assert 'href="mine.html">Mine' in (tmp_path / "html" / "index.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("deck", DECKS, ids=lambda path: path.stem)
def test_every_slide_fits_and_has_its_formulas_and_notes(built, tab, deck):
    faults = []
    tab.on("pageerror", lambda error: faults.append(error.message))
    tab.on("requestfailed", lambda request: faults.append(request.url))
    tab.goto((built / f"{deck.stem}.html").as_uri())
    tab.wait_for_selector(".reveal.ready")
    tab.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
    count = tab.evaluate("Reveal.getTotalSlides()")
    assert count == len(
        re.findall("^(##? |<% include|<< slide)", deck.read_text("utf-8"), re.MULTILINE)
    )
    assert tab.locator(".slides section:has(> figure, > .trace, table)").count() >= count / 2
    assert tab.locator(".slides img:not([src$='.svg'][alt*=' '])").count() == 0
    for number in range(count):
        tab.evaluate(f"Reveal.slide({number}, 0, 99)")
        faults += [(number + 1, text) for text in tab.evaluate(OVERFLOWING)]
        assert tab.evaluate("Reveal.getSlideNotes()").startswith("<b>Minutes")
    assert re.match(r"<b>Minutes \d+ to 90\.", tab.evaluate("Reveal.getSlideNotes()"))
    untypeset = ".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='red']"
    faults += tab.locator(untypeset).all_text_contents()
    faults += tab.locator(".slides p", has_text=re.compile(r"\$|<<")).all_text_contents()
    assert not faults and tab.locator("mjx-container").count() > 3


def open_a_trace(built, tab):
    """Go to the first frame of a trace. Returns a locator of the further frames that are shown."""
    tab.goto((built / "2-dynamic-program.html").as_uri())
    tab.wait_for_selector(".reveal.ready")
    tab.evaluate(
        "Reveal.slide(Reveal.getSlides().findIndex((s) => s.querySelector('.trace')), 0, -1)"
    )
    return tab.locator("section.present .trace .visible")


@pytest.mark.slow
def test_the_space_bar_steps_through_a_trace(built, tab):
    steps = open_a_trace(built, tab)
    assert steps.count() == 0
    tab.keyboard.press("Space")
    tab.keyboard.press("Space")
    assert steps.count() == 2


@pytest.mark.slow
def test_the_speaker_view_joins_a_trace_where_it_is(built, tab):
    steps = open_a_trace(built, tab)
    for _ in range(3):
        tab.keyboard.press("Space")
    with tab.expect_popup() as opened:
        tab.keyboard.press("s")
    speaker = opened.value
    speaker.get_by_text("Minutes").wait_for()
    tab.wait_for_timeout(1500)  # the speaker view reports to the projector after half a second
    assert steps.count() == 3
    preview = speaker.frame_locator("#current-slide iframe")
    preview.locator("section.present .trace .visible").nth(2).wait_for(state="attached")

    speaker.keyboard.press("Space")
    steps.nth(3).wait_for(state="attached")
    assert steps.count() == 4


@pytest.mark.slow
def test_a_table_that_answers_a_question_waits_for_a_key(built, tab):
    tab.goto((built / "7-heuristics.html").as_uri())
    tab.wait_for_selector(".reveal.ready")
    place = "Reveal.getSlides().findIndex((s) => s.querySelector('.question ~ table'))"
    tab.evaluate(f"Reveal.slide({place}, 0, -1)")
    answer = tab.locator("section.present table")
    assert tab.locator("section.present .question").is_visible() and not answer.is_visible()
    tab.keyboard.press("Space")
    answer.wait_for()


@pytest.mark.slow
def test_each_deck_prints_with_every_step_of_its_traces(built, tab):
    pypdf = pytest.importorskip("pypdf", reason="this needs the book's tools")
    subprocess.run([sys.executable, ROOT / "book" / "pdf.py", built], check=True)
    for deck in DECKS:
        tab.goto((built / f"{deck.stem}.html").as_uri())
        tab.wait_for_selector(".reveal.ready")
        sheets = tab.evaluate("Reveal.getTotalSlides()") + tab.locator(".trace .fragment").count()
        pdf = built / f"{deck.stem}.pdf"
        assert len(pypdf.PdfReader(pdf).pages) == sheets
        assert b"file:" not in pdf.read_bytes()
