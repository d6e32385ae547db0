"""The library's form: imports point one way, and every public name is explained."""

import ast
import importlib
import inspect
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import pwtlib

ROOT = Path(__file__).parents[2]
PACKAGE = Path(pwtlib.__file__).parent
# A part may import only those before it.
ORDER = """
_support costs problem kernels solution evaluation files formats planning solvers generate touring
hardness datasets experiments tables marking plots widgets exercises cli __main__
""".split()
PUBLIC = "datasets generate experiments tables hardness plots widgets exercises".split()


def imported_parts(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{origin}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("pwtlib."))


def test_imports_point_one_way():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        allowed = {*ORDER[: ORDER.index(part) + 1], "__version__"}
        if part not in ("planning", "cli"):  # the sheets are behind a door of their own
            allowed.discard("planning")
        assert set(imported_parts(path)) <= allowed, path


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, pwtlib; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    heavy = {"matplotlib", "numba", "openpyxl", "pandas", "pulp", "scipy"}
    assert "pwtlib" in loaded.split()
    assert heavy.isdisjoint(loaded.split())


def public_names():
    for module in [pwtlib, *(importlib.import_module(f"pwtlib.{name}") for name in PUBLIC)]:
        for name in getattr(module, "__all__", vars(module)):
            value = getattr(module, name)
            is_ours = getattr(value, "__module__", "").startswith(module.__name__)
            if name.startswith("_") or not is_ours:
                continue
            yield value
            for member_name, member in vars(value).items() if inspect.isclass(value) else ():
                if inspect.isfunction(member) and not member_name.startswith("_"):
                    yield member


@pytest.mark.parametrize("public", list(public_names()), ids=lambda public: public.__qualname__)
def test_a_public_name_has_one_line_or_all_its_parameters_and_its_result(public):
    text = inspect.getdoc(public)
    assert text
    if "\n-----" not in text:  # a trivial one needs no sections
        return
    signature = inspect.signature(public)
    heads = [line.partition(" : ")[0] for line in text.splitlines()]
    documented = {name.strip("*") for head in heads for name in head.split(", ")}
    assert set(signature.parameters) - {"self"} <= documented
    if inspect.isfunction(public) and signature.return_annotation not in (None, "None"):
        assert "Returns\n-------" in text


@pytest.mark.parametrize(
    "name", "read Instance solve evaluate find_tour find_front read_sheets".split()
)
def test_a_main_entry_point_has_an_example(name):
    assert "Examples\n--------\n>>> " in inspect.getdoc(getattr(pwtlib, name))


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_and_its_source_files_name_each_other(path):
    files = set(re.findall(r"\]\(\.\./pwtlib/(\S+\.py)\)", path.read_text("utf-8")))
    assert files
    for file in files:
        opening = ast.get_docstring(ast.parse((PACKAGE / file).read_text("utf-8")))
        named = " ".join(re.findall(r"[Nn]otebooks?\s(\d+(?:\sand\s\d+)?)", opening))
        assert str(int(path.stem[:2])) in named.split(), file


def test_the_manual_describes_every_part():
    manual = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    assert [part for part in ORDER[:-1] if not re.search(rf"`{part}(/|\.py)?`", manual)] == []
