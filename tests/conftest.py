import functools
import http.server
import os
import re
import shutil
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest

from pwtlib import datasets


@pytest.fixture
def published():
    if datasets.missing():
        pytest.skip("the published files are absent: run `pwt fetch` or set PWT_DATA")


@pytest.fixture
def large():
    folder = Path(os.environ.get("PWT_DATA", ""), "large")
    if not (folder / "optima.csv").exists():
        pytest.skip("PWT_DATA holds no large/ folder of published instances")
    return folder


@pytest.fixture
def no_files(monkeypatch, tmp_path):
    """Neither PWT_DATA nor anything in the cache. Returns the empty cache."""
    monkeypatch.delenv("PWT_DATA", raising=False)
    monkeypatch.setattr(datasets, "_cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch):
    """A function that serves a folder on loopback, and returns its address."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def start(folder):
        handler = functools.partial(QuietHandler, directory=folder)
        server = stack.enter_context(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        stack.callback(server.shutdown)
        return f"http://127.0.0.1:{server.server_port}"

    with ExitStack() as stack:
        yield start


@pytest.fixture
def tab():
    """A page in Chromium, of a laptop's size, whose requests reach only loopback."""
    api = pytest.importorskip("playwright.sync_api", reason="a browser test needs Playwright")
    names = "chromium", "chromium-browser", "google-chrome"
    if (chromium := next(filter(None, map(shutil.which, names)), None)) is None:
        pytest.skip("Chromium is not installed")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(60_000)
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: route.abort())
        yield page
        browser.close()
