import hashlib
import http.server
import os
import random
import socket
import threading
import time
from types import SimpleNamespace

import pytest

from pwtlib import cli, datasets

FILES = {name: random.Random(name).randbytes(9000) for name in ("a.ttp", "b.tour")}


class Mirror(http.server.BaseHTTPRequestHandler):
    """It commits the server's `faults` in turn, and then serves the files properly."""

    def do_GET(self):
        name = self.path[1:]
        self.server.requests.append(name)
        fault = self.server.faults.pop(0) if self.server.faults else {}
        body = fault.get("body", FILES[name])
        self.send_response(fault.get("status", 200))
        if "retry_after" in fault:
            self.send_header("Retry-After", fault["retry_after"])
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body[: fault.get("cut")])

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(no_files, monkeypatch):
    """A server on loopback with two files in place of the published ones. Pauses take no time."""
    sums = {name: hashlib.sha256(data).hexdigest() for name, data in FILES.items()}
    monkeypatch.setattr(datasets, "_checksums", lambda: sums)
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.faults, server.requests, server.pauses = [], [], []
        clock = SimpleNamespace(sleep=server.pauses.append, time=time.time)
        monkeypatch.setattr("urllib3.util.retry.time", clock)
        monkeypatch.delenv("PWT_OFFLINE")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("PWT_MIRROR", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def fetched():
    return {path.name: path.read_bytes() for path in datasets.fetch()}


def test_fetch_fills_and_mends_the_cache(mirror):
    assert datasets.missing() == ["a.ttp", "b.tour"]
    assert cli.main(["fetch"]) == 0
    assert datasets.missing() == []
    datasets.find("a.ttp").write_text("damaged")
    assert fetched() == FILES
    assert mirror.requests == ["a.ttp", "b.tour", "a.ttp"]


def test_a_file_gets_the_permissions_of_any_other(mirror, tmp_path):
    (tmp_path / "other").touch()
    assert datasets.fetch()[0].stat().st_mode == (tmp_path / "other").stat().st_mode


@pytest.mark.parametrize(("asked", "seconds"), [("7", 7), ("3600", 60)])
def test_it_waits_as_the_server_asks_up_to_a_minute(mirror, asked, seconds):
    mirror.faults += [{"status": 429, "retry_after": asked}] * 3
    assert fetched() == FILES and mirror.pauses == [seconds] * 3


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"body": b"a page to log in on"}, "its checksum is not the published one"),
        ({"status": 404}, "404"),
        ({"cut": 2048}, "Connection broken"),
        ({"status": 429}, "too many 429"),
    ],
)
def test_a_failure_is_named_and_the_next_run_goes_on(mirror, no_files, capsys, fault, cause):
    mirror.faults += [{}] + [fault] * 99
    assert cli.main(["fetch"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("pwt: error: the download of b.tour failed: ") and cause in line
    assert os.listdir(no_files / "eil101") == ["a.ttp"]
    mirror.faults.clear()
    mirror.requests.clear()
    assert fetched() == FILES and mirror.requests == ["b.tour"]


def test_pwt_offline_forbids_the_download(mirror, monkeypatch):
    monkeypatch.setenv("PWT_OFFLINE", "1")
    with pytest.raises(OSError, match="PWT_OFFLINE"):
        datasets.fetch()
    assert mirror.requests == []


def test_offline_is_one_plain_line(mirror, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # ours, and never listening
        assert cli.main(["fetch", "--url", f"http://127.0.0.1:{deaf.getsockname()[1]}"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "a.ttp failed" in line and not mirror.pauses


def test_the_users_own_folder_is_checked_and_never_changed(mirror, tmp_path, monkeypatch):
    own = tmp_path / "own" / "eil101" / "a.ttp"
    own.parent.mkdir(parents=True)
    own.write_bytes(b"edited")
    monkeypatch.setenv("PWT_DATA", str(tmp_path / "own"))
    with pytest.raises(OSError, match=r"a\.ttp is not the published file"):
        datasets.fetch()
    assert own.read_bytes() == b"edited"
    own.write_bytes(FILES["a.ttp"])
    assert datasets.fetch()[0] == own and mirror.requests == ["b.tour"]


def test_the_checksums_are_those_of_the_published_files(published):
    sums = datasets._checksums()
    assert len(sums) == 28
    for name, digest in sums.items():
        assert hashlib.sha256(datasets.find(name).read_bytes()).hexdigest() == digest


@pytest.mark.parametrize("table", datasets.TABLES)
def test_stand_ins_are_labelled(no_files, table):
    names = [instance.name for instance in datasets.instances(table)]
    assert names == [f"{name} (stand-in)" for name in datasets.paper(table)["instance"]]


def test_removing_a_misspelt_good_lists_the_goods():
    with pytest.raises(ValueError, match="no cole to remove from .*coal"):
        datasets.towns(cole=None)
