"""Compare what a test has computed with the lecturers' printed solutions."""

from pathlib import Path

SOLUTIONS = Path(__file__).parents[1] / "assignments" / "solutions"


def says(label, *phrases, page="problems"):
    """The printed solution has what was computed. Emphasis and the form of a minus don't count."""
    text = (SOLUTIONS / f"{page}.md").read_text("utf-8")
    start, end = (f"**{label}.**", "*Marking.*") if page == "problems" else (f"## {label}", "\n## ")
    part = " ".join(text.split(start)[1].split(end)[0].replace("*", "").replace("−", "-").split())
    for phrase in phrases:
        assert phrase in part
