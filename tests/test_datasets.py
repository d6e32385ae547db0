import functools
import hashlib
import http.server
import threading

import pytest

from pwtlib import cli, datasets


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A server on loopback with two files in place of the published ones."""
    folder = tmp_path / "served"
    folder.mkdir()
    for name in ("a.ttp", "b.tour"):
        (folder / name).write_text(name)
    sums = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}
    monkeypatch.setattr(datasets, "_checksums", lambda: dict(sorted(sums.items())))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    handler = functools.partial(Handler, directory=folder)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("PWT_MIRROR", f"http://127.0.0.1:{server.server_port}")
        yield folder
        server.shutdown()


def test_fetch_fills_and_mends_the_cache(no_files, mirror):
    assert datasets.missing() == ["a.ttp", "b.tour"]
    assert cli.main(["fetch"]) == 0
    assert datasets.missing() == []
    datasets.find("a.ttp").write_text("damaged")
    (mirror / "b.tour").unlink()  # a sound file is not asked for again
    assert [path.read_text() for path in datasets.fetch()] == ["a.ttp", "b.tour"]


@pytest.mark.parametrize("fault", ["corrupt", "absent"])
def test_a_failed_download_leaves_no_file(no_files, mirror, capsys, fault):
    (mirror / "b.tour").write_text("x") if fault == "corrupt" else (mirror / "b.tour").unlink()
    assert cli.main(["fetch"]) == 1
    assert "could not fetch b.tour" in capsys.readouterr().err
    assert [path.name for path in (no_files / "eil101").iterdir()] == ["a.ttp"]


def test_the_checksums_are_those_of_the_published_files(published):
    sums = datasets._checksums()
    assert len(sums) == 28
    for name, digest in sums.items():
        assert hashlib.sha256(datasets.find(name).read_bytes()).hexdigest() == digest


@pytest.mark.parametrize("table", datasets.TABLES)
def test_stand_ins_are_labelled(no_files, table):
    names = [instance.name for instance in datasets.instances(table)]
    assert names == [f"{name} (stand-in)" for name in datasets.paper(table)["instance"]]
