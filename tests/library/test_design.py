"""The library's form: imports point one way, and every public name is explained."""

import ast
import importlib
import inspect
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pwtlib

PACKAGE = Path(pwtlib.__file__).parent
# A part may import only those before it.
ORDER = """
_support geometry whole_weights costs formats.digits formats.number_lines formats.tours problem
kernels solution evaluation files formats planning solvers generate touring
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
        yield from (part_of(name.split(".")[1:]) for name in names if name.startswith("pwtlib."))


def part_of(names):
    return ".".join(names[:2]) if ".".join(names[:2]) in ORDER else names[0]


def test_imports_point_one_way():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        part = part_of(path.relative_to(PACKAGE).with_suffix("").parts)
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


def test_every_public_name_has_a_docstring():
    assert [public.__qualname__ for public in public_names() if not inspect.getdoc(public)] == []
