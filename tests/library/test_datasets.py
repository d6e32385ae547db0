import hashlib
import io
import logging
import socket
from unittest.mock import Mock

import pooch
import pytest

from pwtlib import cli, datasets


@pytest.fixture
def mirror(tmp_path, monkeypatch, serve):
    """A server on loopback with two files in place of the published ones."""
    folder = tmp_path / "served"
    folder.mkdir()
    for name in ("a.ttp", "b.tour"):
        (folder / name).write_text(name)
    sums = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}
    monkeypatch.setattr(datasets, "_checksums", lambda: dict(sorted(sums.items())))
    monkeypatch.setenv("PWT_MIRROR", serve(folder))
    return folder


@pytest.fixture
def pauses(monkeypatch):
    """Stands in for pooch's pause between two attempts, and counts them."""
    clock = Mock()
    monkeypatch.setattr("pooch.core.time", clock)
    return clock.sleep


def test_fetch_fills_and_mends_the_cache(no_files, mirror):
    assert datasets.missing() == ["a.ttp", "b.tour"]
    assert cli.main(["fetch"]) == 0
    assert datasets.missing() == []
    datasets.find("a.ttp").write_text("damaged")
    (mirror / "b.tour").unlink()  # a sound file is not asked for again
    assert [path.read_text() for path in datasets.fetch()] == ["a.ttp", "b.tour"]


@pytest.mark.parametrize(("fault", "reason"), [("corrupt", "its checksum"), ("absent", "404")])
def test_a_failed_download_leaves_no_file(no_files, mirror, pauses, capsys, fault, reason):
    (mirror / "b.tour").write_text("x") if fault == "corrupt" else (mirror / "b.tour").unlink()
    assert cli.main(["fetch"]) == 1
    assert f"the download of b.tour failed: {reason}" in capsys.readouterr().err
    assert [path.name for path in (no_files / "eil101").iterdir()] == ["a.ttp"]


def test_offline_is_one_plain_line(no_files, mirror, pauses, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # ours, and never listening
        assert cli.main(["fetch", "--url", f"http://127.0.0.1:{deaf.getsockname()[1]}"]) == 1
    line = "pwt: error: the download of a.ttp failed: the server could not be reached\n"
    assert capsys.readouterr() == ("", line) and pauses.call_count == 2


def test_a_passing_fault_is_tried_again(no_files, mirror, pauses):
    (mirror / "b.tour").unlink()
    pauses.side_effect = lambda _: (mirror / "b.tour").write_text("b.tour")
    assert len(datasets.fetch()) == 2 and pauses.call_count == 1


def test_fetch_is_silent_and_leaves_poochs_log_as_it_was(no_files, mirror, monkeypatch):
    log, text = pooch.get_logger(), io.StringIO()
    monkeypatch.setattr(log, "handlers", [logging.StreamHandler(text)])
    datasets.fetch()
    log.info("another program's line")
    assert text.getvalue() == "another program's line\n"


@pytest.mark.parametrize("table", datasets.TABLES)
def test_offline_the_recorded_optima_stand_beside_the_papers(no_files, capsys, table):
    assert cli.main(["reproduce", table]) == 0
    live, recorded = capsys.readouterr().out.split("(not computed now)")
    assert live.count("(stand-in)") == 27 and "27 of 27 recorded optima agree" in recorded
    for printed in (f"{opt:.4f}" for opt in datasets.paper(table)["opt"]):
        assert recorded.count(printed) == 2 and printed not in live


def test_the_checksums_are_those_of_the_published_files(published):
    sums = datasets._checksums()
    assert len(sums) == 28
    for name, digest in sums.items():
        assert hashlib.sha256(datasets.find(name).read_bytes()).hexdigest() == digest


@pytest.mark.parametrize("table", datasets.TABLES)
def test_stand_ins_are_labelled(no_files, table):
    names = [instance.name for instance in datasets.instances(table)]
    assert names == [f"{name} (stand-in)" for name in datasets.paper(table)["instance"]]
