"""The manual's samples and links, and the files that must stay in step."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

import pwtlib
from pwtlib import cli

ROOT = Path(__file__).parents[2]
PAGES = [
    ROOT / "README.md",
    *sorted((ROOT / "notebooks").glob("*.md")),
    *sorted((ROOT / "docs").glob("*.md")),
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.M)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True) for line in lines if line.strip()]


def test_environment_yml_has_what_the_notebooks_and_nbval_need():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    listed = project["dependencies"] + extras["mip"] + extras["course"] + extras["notebooks"]
    wanted = {name for name in listed if not name.startswith("pwtlib[") and ";" not in name}
    python, *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.startswith(f"python{project['requires-python']}")
    assert {name.replace("-base", "") for name in conda + pip["pip"]} == wanted | {"pip", "-e ."}


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == pwtlib.__version__


def test_colabs_versions_can_be_updated():
    updated = runpy.run_path(str(ROOT / "tests/environments/update_colab.py"))["updated"]
    ours = "# kept\njupyter_client==1\nnumpy==1; python_version > '3'\ntqdm==1\n"
    new = updated(ours, "Jupyter-Client==2\nnumpy==3\nother @ file:///x\n")
    assert new == "# kept\njupyter_client==2\nnumpy==3; python_version > '3'\ntqdm==1\n"
    with pytest.raises(SystemExit, match="not Colab's list"):
        updated(ours, "404: Not Found")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python") or commands(p)], ids=lambda p: p.name
)
def test_samples_run(page, tmp_path, monkeypatch, capsys):
    """Python samples print what their comments say. `pwt fetch` is tested on its own server."""
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for sample in blocks(page, "python"):
        if "pymoo" in sample:
            pytest.importorskip("pymoo", reason="this page's last sample needs pymoo")
        exec(sample, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", sample)
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M)
    for program, *words in commands(page):
        if program == "pwt" and words != ["fetch"]:
            assert cli.main(words) == 0
        assert program != "make" or words[0] in targets


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / link).exists(), link


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("git"), reason="needs bash and git")
def test_the_install_checks_refuse_a_shallow_clone(tmp_path):
    def verdict():
        script = ROOT / "tests/environments/refuse_shallow.sh"
        return subprocess.run(["bash", script, tmp_path], capture_output=True, text=True)

    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    assert verdict().returncode == 0
    (tmp_path / ".git" / "shallow").write_text("0" * 40 + "\n")  # how git marks a shallow clone
    assert verdict().returncode == 1 and "--unshallow" in verdict().stderr
