"""The course in a real JupyterLab, in a real browser."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="a browser test needs Playwright").expect

ROOT = Path(__file__).parents[2]


@pytest.fixture
def lab(tmp_path):
    """The address of `jupyter lab` with our settings, in a copy of the course."""
    for folder in ("notebooks", ".binder"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    settings = tmp_path / "settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    token = secrets.token_hex(16)
    env = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_RUNTIME_DIR": str(tmp_path / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(tmp_path / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path / "workspaces"),
    }
    offline = [
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", *offline]
    command = [sys.executable, "-m", "jupyterlab", "--config", "../.binder/jupyter_lab_config.py"]
    server = subprocess.Popen([*command, *flags], cwd=tmp_path / "notebooks", env=env)
    try:
        for _ in range(600):
            if list((tmp_path / "runtime").glob("jpserver-*-open.html")):
                break
            assert server.poll() is None
            time.sleep(0.1)
        (info,) = (tmp_path / "runtime").glob("jpserver-*.json")
        yield f"{json.loads(info.read_text())['url']}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def run_all(tab, command="Run All Cells"):
    tab.get_by_role("menuitem", name="Run", exact=True).click()
    tab.locator(".lm-Menu").get_by_text(command, exact=True).click()


@pytest.mark.slow
def test_it_opens_on_the_syllabus_whose_links_work(tab, lab):
    tab.goto(lab)
    expect(tab.get_by_role("heading", name="Syllabus")).to_be_in_viewport(timeout=60_000)
    for link, heading in [
        ("a short route for a course", "For a course in evolutionary computation"),
        ("Slides", "The slides"),
    ]:
        tab.locator(".jp-MarkdownViewer").get_by_role("link", name=link).last.click()
        expect(tab.get_by_role("heading", name=heading)).to_be_in_viewport()


@pytest.mark.slow
def test_an_edit_reaches_the_widgets_and_a_slider_changes_the_output(tab, lab):
    tab.set_default_timeout(180_000)
    tab.goto(lab)
    tab.get_by_role("link", name="1. The problem").click()
    tab.get_by_text("| Idle").wait_for()
    tab.locator(".cm-line", has_text="RATE = 12").click()
    tab.keyboard.press("End")
    tab.keyboard.type("\nCAPACITY = 12")
    run_all(tab)

    widget = tab.locator(".widget-interact", has=tab.locator(".widget-slider"))
    expect(widget).to_contain_text("Rate 12, capacity 12: benefit 62.00", timeout=180_000)
    picture = widget.locator("img").get_attribute("src")
    widget.locator(".noUi-handle").first.press("Home")
    expect(widget).to_contain_text("Rate 0, capacity 12: benefit 140.00", timeout=60_000)
    expect(widget.locator("img")).not_to_have_attribute("src", picture)
    expect(tab.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


@pytest.mark.slow
def test_run_all_after_a_refusal_blames_no_lemma(tab, lab):
    """JupyterLab may go on sending cells after one has failed."""
    tab.set_default_timeout(180_000)
    tab.goto(lab)
    tab.get_by_role("link", name="3. The dynamic program").click()
    tab.get_by_text("| Idle").wait_for()
    expect(tab.locator(".jp-InputPlaceholder").first).to_contain_text("# Check the data")
    run_all(tab)
    tab.locator(".widget-slider").wait_for()
    tab.get_by_text("| Idle").wait_for()

    tab.locator(".cm-line", has_text=re.compile("^VAN = datasets")).click()
    tab.keyboard.press("End")
    tab.keyboard.type(".replace(capacity=1000)")
    errors = tab.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    run_all(tab)
    expect(errors.first).to_contain_text("Make it smaller", timeout=60_000)
    tab.get_by_text("| Idle").wait_for()

    tab.locator(".jp-MarkdownCell", has_text="The idea").first.click()
    run_all(tab, "Run Selected Cell and All Below")  # the worst that JupyterLab could do
    tab.wait_for_timeout(2000)
    tab.get_by_text("| Idle").wait_for()
    expect(errors).to_have_count(1)
    assert len(errors.inner_text().strip().splitlines()) == 1
