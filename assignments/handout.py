"""Write the course as a zip file for students: no answers and no history."""

import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

ROOT = Path(__file__).resolve().parent.parent
# What the students' part of the Makefile needs, and `uv run`.
PATTERNS = """
    README.md CHANGELOG.md LICENSE CITATION.cff pyproject.toml
    constraints.txt environment.yml conftest.py tests/nbval.cfg
    notebooks/*.ipynb notebooks/*.md pwtlib/**/*.py data/**/*.* docs/*.*
    book/*.* book/static/*.* book/slides/*.*
    book/slides/*/*.py book/slides/*/*.md benchmarks/*.* .binder/*.*
"""
LECTURERS_PART = "# For lecturers and developers."


def main(target: Path) -> None:
    files = [path for one in PATTERNS.split() for path in ROOT.glob(one)]
    for path in files:
        if path.suffix == ".ipynb" and b"BEGIN SOLUTION" in path.read_bytes():
            sys.exit(f"{path} holds model answers: move it away first.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for path in sorted(files):
            archive.write(path, "pwt" / path.relative_to(ROOT))
        makefile = (ROOT / "Makefile").read_text("utf-8")
        students_part, _ = makefile.split(LECTURERS_PART)
        archive.writestr("pwt/Makefile", students_part.rstrip() + "\n")
    print(target)


if __name__ == "__main__":
    default = ROOT / "assignments" / "release" / "course.zip"
    main(Path(sys.argv[1]) if sys.argv[1:] else default)
