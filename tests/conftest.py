import os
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
    monkeypatch.setattr(datasets.pooch, "os_cache", lambda name: tmp_path / "cache")
    return tmp_path / "cache"
