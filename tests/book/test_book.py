"""The book: built with warnings as errors, then read in Chromium with no network."""

import json
import os
import re
import shutil
import subprocess
import sys
import unicodedata
from pathlib import Path
from urllib.parse import unquote, urlencode, urlsplit

import nbformat
import pytest
from reader import NOTEBOOKS

import pwtlib as pwt

REASON = "this needs the book's tools: pip install -e '.[test]'"
pytest.importorskip("myst_nb", reason=REASON)
BeautifulSoup = pytest.importorskip("bs4", reason=REASON).BeautifulSoup
expect = pytest.importorskip("playwright.sync_api", reason=REASON).expect
PdfReader = pytest.importorskip("pypdf", reason=REASON).PdfReader

ROOT = Path(__file__).parents[2]

# What a reader would have to scroll sideways for, or could not read.
CLIPPED = """() => {
    const article = document.querySelector(".bd-article");
    const edge = article.getBoundingClientRect().right + 1;
    return [...article.querySelectorAll("pre, table, img, div, mjx-math")].filter((e) =>
        e.getBoundingClientRect().right > edge && !e.closest("mjx-assistive-mml")
        || e.scrollWidth > e.clientWidth + 1 && getComputedStyle(e).overflowX != "visible"
    ).map((e) => `${e.tagName}: ${e.textContent.trim().replace(/\\s+/g, " ").slice(0, 80)}`);
}"""


def build(source, folder, **settings):
    env = {k: v for k, v in os.environ.items() if not k.endswith("_REPOSITORY")} | settings
    command = [
        sys.executable,
        "-m",
        "sphinx",
        "-qW",
        "-c",
        source / "book",
        source,
        folder / "html",
    ]
    return subprocess.run(command, env=env, capture_output=True, text=True)


def article(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser").select_one(".bd-article")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    run = build(ROOT, folder)
    assert run.returncode == 0, run.stderr
    (folder / "html" / "slides").mkdir()
    for deck in ROOT.glob("book/slides/*.md"):  # stand-ins for the links: test_slides has the real
        (folder / "html" / "slides" / f"{deck.stem}.html").touch()
    return folder / "html"


@pytest.fixture(scope="module")
def pages(site):
    paths = [*site.glob("*.html"), *site.glob("[!_s]*/*.html")]
    paths.remove(site / "index.html")  # it only leads on to the front page
    return {path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in paths}


@pytest.mark.slow
def test_the_contents_hold_every_page_and_the_reference_every_name(site, pages):
    listed = {link["href"] for link in pages[site / "README.html"].select(".bd-links a")}
    for path in (*NOTEBOOKS, *ROOT.glob("notebooks/*.md"), *ROOT.glob("docs/*.md")):
        assert path.relative_to(ROOT).with_suffix(".html").as_posix() in listed
    documented = {tag["id"] for tag in pages[site / "book" / "library.html"].select("dt[id]")}
    assert {f"pwtlib.{name}" for name in pwt.__all__ if callable(getattr(pwt, name))} <= documented


@pytest.mark.slow
def test_every_link_leads_somewhere(pages):
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    for path, page in pages.items():
        for tag in page.select("a[href], img[src]"):
            url = urlsplit(tag.get("href") or tag["src"])
            assert url.netloc not in ("colab.research.google.com", "mybinder.org")  # no address
            if not url.scheme:
                target = (path.parent / unquote(url.path)).resolve() if url.path else path
                assert target.is_file(), (path.name, url)
                is_slide = target.parent.name == "slides"
                assert is_slide or not url.fragment or unquote(url.fragment) in anchors[target], (
                    path,
                    url,
                )


@pytest.mark.slow
def test_the_reference_starts_with_the_way_in(site, pages):
    documented = pages[site / "book" / "library.html"].select("section > dl > dt[id]")
    assert [tag["id"] for tag in documented[:3]] == [
        "pwtlib.read",
        "pwtlib.Instance",
        "pwtlib.solve",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_figures_keep_their_alt_text_and_none_moves_by_itself(site, pages, path):
    saved = [
        cell.metadata.mystnb.image.alt
        for cell in nbformat.read(path, as_version=4).cells
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
    ]
    page = site / "notebooks" / f"{path.stem}.html"
    images = pages[page].select(".cell_output img, .frames img")
    assert [tag["alt"] for tag in images] == saved
    files = [page.parent / tag["src"] for tag in images]
    assert not any(b"acTL" in file.read_bytes()[:99] for file in files)
    assert sum(file.stat().st_size for file in [page, *files]) < 1e6


def opened(tab, site, notebook):
    """Straight from the disk. Returns its sets of controls, and the frames that it has loaded."""
    loaded = set()
    tab.on("request", lambda request: "/_frames/" in request.url and loaded.add(request.url))
    tab.goto((site / "notebooks" / f"{notebook}.html").as_uri())
    return tab.locator(".frames"), loaded


def shows(box):
    """The caption, once the picture is there."""
    box.locator("img").evaluate("(image) => image.decode()")
    return box.locator("figcaption").inner_text()


@pytest.mark.slow
def test_a_reader_picks_a_packing_by_keyboard(site, tab):
    boxes, loaded = opened(tab, site, "01-problem")
    box = boxes.first
    assert "The optimum is" in shows(box) and len(loaded) == boxes.count()
    box.get_by_label("anvil").focus()
    for key in "Space Tab Tab Tab Space".split():  # the anvil out, and the figs in
        tab.keyboard.press(key)
    assert shows(box) == "Benefit 50.50. That is the optimum!"
    box.get_by_label("coal").check()
    assert shows(box).startswith("Too heavy") and not box.locator("img").is_visible()


@pytest.mark.slow
def test_a_reader_steps_through_the_dp_by_keyboard(site, tab):
    box = opened(tab, site, "03-dynamic-program")[0].last
    assert shows(box).startswith("2 states are kept")
    first = box.locator("img").get_attribute("src")
    box.get_by_role("slider").focus()
    for _ in range(5):
        tab.keyboard.press("ArrowRight")
    assert shows(box).startswith("7 states are kept: 1 old and 6 new") and "03-dynamic" in tab.url
    assert box.locator("img").get_attribute("src") != first


@pytest.mark.slow
def test_a_reader_slides_epsilon_on_a_phone(site, tab):
    screen = {"viewport": {"width": 400, "height": 800}, "has_touch": True, "is_mobile": True}
    phone = tab.context.browser.new_page(offline=True, **screen)
    box = opened(phone, site, "04-fptas")[0].last
    slider = box.get_by_role("slider")
    assert shows(box).startswith("At ε = 1 ") and slider.bounding_box()["height"] >= 24
    slider.tap(position={"x": 3, "y": 12})
    assert shows(box).startswith("At ε = 0.001 ")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 400


@pytest.mark.slow
def test_matching_tables_stay_tables_on_a_phone(site, tab):
    tab.set_viewport_size({"width": 400, "height": 800})
    tab.goto((site / "notebooks" / "12-tighter-bounds.html").as_uri())
    tab.wait_for_selector("body.fitted")
    rows = tab.locator("article table", has_text="coal").locator("tbody tr")
    assert set(rows.evaluate_all("(all) => all.map((e) => getComputedStyle(e).display)")) == {
        "table-row"
    }


@pytest.mark.slow
def test_no_assignment_is_published(site):
    sources = {path.name for path in ROOT.glob("assignments/**/*.ipynb")}
    for path in filter(Path.is_file, site.rglob("*")):
        assert path.name not in sources and "assignments" not in path.relative_to(site).parts[:-1]
        for secret in (b"BEGIN SOLUTION", b"<em>Marking.</em>", b"*Marking.*"):
            assert secret not in path.read_bytes(), path


@pytest.mark.slow
def test_formulas_are_typeset_and_nothing_is_clipped_on_a_laptop(site, pages, serve, tab):
    address, faults, formulas = serve(site), [], 0
    tab.on("pageerror", lambda error: faults.append((tab.url, error.message)))
    tab.on("requestfailed", lambda request: faults.append((tab.url, request.url)))
    tab.on("response", lambda answer: answer.status < 400 or faults.append((tab.url, answer.url)))
    for path in pages:
        tab.goto(f"{address}/{path.relative_to(site).as_posix()}")
        tab.wait_for_selector("body.fitted")
        if not tab.locator(".bd-article").count():
            continue
        tab.evaluate("document.querySelectorAll('article details').forEach((e) => e.open = true)")
        tab.evaluate("fit()")
        formulas += tab.locator(".math mjx-container").count()
        untypeset = ".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='red']"
        texts = tab.locator(untypeset).all_text_contents() + tab.evaluate(CLIPPED)
        texts += tab.locator(
            "article :is(p, summary)", has_text=re.compile(r"\$.+\$")
        ).all_inner_texts()
        faults += [(path.name, text) for text in texts]
    assert not faults, "\n".join(map(str, faults))
    assert formulas > 100


@pytest.mark.slow
def test_the_ways_in_fit_a_phone_and_code_keeps_its_lines(site, serve, tab):
    address = serve(site)
    tab.set_viewport_size({"width": 400, "height": 800})
    for page in ("book/index", "notebooks/README", "notebooks/assignments", "notebooks/01-problem"):
        tab.goto(f"{address}/{page}.html")
        tab.wait_for_selector("body.fitted")
        assert tab.evaluate("document.documentElement.scrollWidth") <= 400
        assert page.endswith("problem") or not tab.evaluate(CLIPPED)
    assert tab.locator("pre").first.evaluate("(e) => getComputedStyle(e).whiteSpace") == "pre"


@pytest.mark.slow
def test_the_pdfs_contents_heads_answers_and_links(tmp_path, tab):
    sphinx = ["-m", "sphinx", "-qW", "-b", "singlehtml", "-t", "print", "-c", ROOT / "book", ROOT]
    subprocess.run([sys.executable, *sphinx, tmp_path], check=True)
    printing = [ROOT / "book" / "pdf.py", tmp_path / "index.html", tmp_path / "course.pdf"]
    subprocess.run([sys.executable, *printing], check=True)
    reader = PdfReader(tmp_path / "course.pdf")
    texts = (page.extract_text() for page in reader.pages)
    sheets = [" ".join(unicodedata.normalize("NFKC", text).split()) for text in texts]
    whole = " ".join(sheets)

    def sheet_of(title):
        return int(re.search(rf"{title} ?(\d+)", " ".join(sheets[1:6]))[1])

    for title in ("3. The dynamic program", "11. Time against profit", "A sample exam"):
        first, second = sheets[sheet_of(title) - 1 :][:2]
        assert first.count(title) == 2 and title in second  # the heading, and the running heads
    assert min(map(len, sheets)) > 70  # a blank sheet has only its running head and its number
    back = sheet_of("Answers to the self-checks")
    (answer,) = (k for k, text in enumerate(sheets, 1) if "the jam displaces" in text)
    assert answer >= back > sheet_of("A sample exam")
    assert not re.search(r"File formats|Marking\.|[Ss]lider|Tick other|Watch ", whole)

    places = reader.named_destinations
    links = [note.get_object() for page in reader.pages for note in page.get("/Annots", [])]
    addresses = [link["/A"]["/URI"] for link in links if "/A" in link]
    assert addresses and all(address.startswith("https://") for address in addresses)
    assert all(link["/Dest"] in places for link in links if "/Dest" in link)
    (chapter,) = (name for name in places if name.endswith("03-dynamic-program"))
    landing = reader.get_destination_page_number(places[chapter]) + 1
    assert landing == sheet_of("3. The dynamic program")
    # The table of results links to the proofs of notebooks 4 and 6.
    (results,) = (k for k, text in enumerate(sheets) if "Algorithm 2 has the same" in text)
    notes = (note.get_object() for note in reader.pages[results]["/Annots"])
    targets = {reader.get_destination_page_number(places[note["/Dest"]]) for note in notes}
    assert any("Proof of the adaptive scheme" in sheets[k] for k in targets)
    everything = (tmp_path / "course.pdf").read_bytes() + whole.encode()
    for path in (b"file:", bytes(tmp_path), bytes(ROOT)):
        assert path not in everything


@pytest.mark.slow
def test_a_search_for_any_term_lands_on_its_definition(site, serve, tab):
    address = serve(site)
    notation = (ROOT / "notebooks" / "notation.md").read_text("utf-8")
    table = notation.partition("## Terms")[2].partition("## Results")[0]
    terms = re.findall(r"^\| \[(.+?)\]\(([\w-]+)\.ipynb", table, re.MULTILINE)
    assert len(terms) > 50
    for term, page in terms:
        tab.goto(f"{address}/search.html?{urlencode({'q': term})}")
        first = tab.locator("#search-results li a").first.get_attribute("href")
        anchor = re.sub(r"\W+", "-", term.lower())
        assert first == f"notebooks/{page}.html#term-{anchor}", term

    for words, place in {
        "Theorem 3": "04-fptas.html#theorem-3",
        "Lemma 5": "04-fptas.html#lemma-5",
        "dominance": "03-dynamic-program.html#lemma-3",
    }.items():
        tab.goto(f"{address}/search.html?{urlencode({'q': words})}")
        expect(tab.locator("#search-results li a").first).to_have_attribute(
            "href", f"notebooks/{place}"
        )
        tab.get_by_text("Search finished").wait_for()
        tab.wait_for_load_state("networkidle")
        excerpts = tab.locator("#search-results p.context").all_inner_texts()
        assert excerpts and "\\(" not in "".join(excerpts)

    tab.goto(f"{address}/index.html")
    tab.locator(".bd-sidebar-primary .search-button-field").click()
    tab.keyboard.type("adaptive\n")
    tab.wait_for_url("**/search.html*")
    tab.locator("#search-results li a").first.click()
    tab.wait_for_selector("body.fitted")
    expect(tab.locator("strong:target")).to_have_text("adaptive scheme")
    expect(tab.locator("strong:target")).to_be_in_viewport()


@pytest.mark.slow
def test_a_name_leads_to_the_reference_and_a_source_file_opens_as_a_page(site, serve, tab):
    tab.goto(f"{serve(site)}/notebooks/10-travelling-thief.html")
    tab.locator("article").get_by_role("link", name="pwt.find_tour").first.click()
    expect(tab.locator("dt:target")).to_contain_text("find_tour")
    tab.go_back()
    tab.get_by_role("link", name="pwtlib/touring/kernels/anneal.py").click()
    expect(tab.locator("article pre")).to_contain_text("def anneal")


@pytest.mark.slow
def test_formulas_are_no_tab_stops_and_each_frame_of_an_animation_differs(site, tab):
    box = opened(tab, site, "03-dynamic-program")[0].first
    tab.wait_for_selector("body.fitted")
    stops = tab.locator("mjx-container").evaluate_all("(all) => all.map((e) => e.tabIndex)")
    assert len(stops) > 50 and set(stops) == {-1}
    pictures = [address for address, _ in json.loads(box.get_attribute("data-frames"))]
    assert len(pictures) == len(set(pictures)) >= 6


@pytest.fixture
def small(tmp_path):
    """A repository of a few lines, with the book's settings."""
    source = tmp_path / "source"
    shutil.copytree(
        ROOT / "book", source / "book", ignore=shutil.ignore_patterns("*.rst", "slides")
    )
    opening = (
        "# One\n\n[next](02.ipynb) [terms](../LICENSE) [top](../book/index.md#front) [x](#one)"
    )
    files = {
        "book/index.md": "# Front\n\n[a](../notebooks/02.ipynb#Two,-or-more) [b](../LICENSE) "
        "[c](../notebooks/) [d](../assignments/1.ipynb) [e](../assignments/marks.txt)",
        "LICENSE": "terms",
        "assignments/marks.txt": "the answer",
    }
    texts = {"notebooks/01": opening, "notebooks/02": "# Two, or more", "assignments/1": "# Answer"}
    for name, text in texts.items():
        cells = [nbformat.v4.new_markdown_cell(text)]
        files[f"{name}.ipynb"] = json.dumps(nbformat.v4.new_notebook(cells=cells))
    for name, text in files.items():
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).write_text(text)
    return source


@pytest.mark.slow
def test_links_and_launch_buttons(small, tmp_path):
    run = build(small, tmp_path, GITHUB_REPOSITORY="fork/other", PWT_REPOSITORY="owner/name")
    assert run.returncode == 0, run.stderr
    site = tmp_path / "html"
    heading, licence = (a["href"] for a in article(site / "book/index.html").select("p a"))
    assert heading == "../notebooks/02.html#two-or-more"
    assert (site / "book" / licence).read_text() == "terms"
    assert not [*site.rglob("marks.*"), *site.rglob("1.*")]

    colab = "https://colab.research.google.com/github/owner/name/blob/colab"
    assert [a["href"] for a in article(site / "notebooks" / "01.html").select(".launch a")] == [
        f"{colab}/01.ipynb",
        "https://mybinder.org/v2/gh/owner/name/HEAD?urlpath=lab/tree/notebooks/01.ipynb",
    ]
    opening, install = nbformat.read(site / "colab" / "01.ipynb", as_version=4).cells
    assert '"pwtlib[course] @ git+https://github.com/owner/name"' in install.source
    files = "https://github.com/owner/name/blob/HEAD"
    links = re.findall(r"\]\((.*?)\)", opening.source)
    assert links == [
        f"{colab}/02.ipynb",
        f"{files}/LICENSE",
        f"{files}/book/index.md#front",
        "#one",
    ]


@pytest.mark.slow
def test_a_result_gets_a_box_and_its_proof_does_not(small, tmp_path):
    blocks = ["**Lemma 1.** *If,*", "$$\nx\n$$", "*then so.*", "**Proof.** Plain.", "$$\ny\n$$"]
    blocks += ["**Algorithm 1.**", "1. Start.", "**Claim.** *True.*", "1. Because."]
    cells = [nbformat.v4.new_markdown_cell("\n\n".join(["# Three", *blocks]))]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), small / "notebooks" / "03.ipynb")
    assert build(small, tmp_path).returncode == 0
    boxes = article(tmp_path / "html" / "notebooks" / "03.html").select(".result")
    assert [re.findall(r"[A-Za-z]+", box.text) for box in boxes] == [
        ["Lemma", "If", "x", "then", "so"],
        ["Algorithm", "Start"],
        ["Claim", "True"],
    ]


@pytest.mark.slow
def test_a_bad_address_stops_the_build(small, tmp_path):
    run = build(small, tmp_path, PWT_REPOSITORY="https://example.org/owner/name")
    assert run.returncode and "must be OWNER/NAME" in run.stderr


@pytest.mark.slow
def test_a_broken_link_stops_the_build(small, tmp_path):
    (small / "LICENSE").unlink()
    run = build(small, tmp_path)
    assert run.returncode and "LICENSE" in run.stderr
