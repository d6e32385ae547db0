"""Gather all that is open into one error, with options as its reader would type them."""

import json
from collections.abc import Sequence

from .._support.checks import InputError
from .._support.shell import quote

MOST = 30  # questions in one message


class Questions:
    """The questions so far, for a caller in a shell or in Python."""

    def __init__(self, in_shell: bool) -> None:
        self.in_shell = in_shell
        self.lines: list[str] = []

    def ask(self, where: str, question: str) -> None:
        self.lines.append(f"{where}: {question}")

    def stop_if_any(self) -> None:
        lines = list(dict.fromkeys(self.lines))
        if len(lines) > MOST:
            lines[MOST:] = [f"and {len(lines) - MOST:,} more"]
        if lines:
            raise InputError("\n".join(lines))

    def option(self, name: str, value: str) -> str:
        """An option such as the decimal mark. In Python, `ignore` and `keep` are lists."""
        if self.in_shell:
            return f"--{name} {quote(value)}"
        given = [value] if name in ("ignore", "keep") else value
        return f"{name}={json.dumps(given, ensure_ascii=False)}"

    def column(self, **titles: str) -> str:
        """The options that give these roles to these columns."""
        if self.in_shell:
            return " ".join(self.option("column", f"{key}={one}") for key, one in titles.items())
        return f"columns={json.dumps(titles, ensure_ascii=False)}"


def some_of(texts: Sequence[str], most: int = 6) -> str:
    """A list for a message."""
    cut = [text if len(text) <= 43 else f"{text[:40]}..." for text in texts[:most]]
    shown = [repr(text) if "," in text else text or "blank" for text in cut]
    return ", ".join(shown + ["..."] * (len(texts) > most))
