"""One list of frames, three outputs.

Each widget, animation and trace of the course has few states. So it is a list of *frames*, each a
picture with a caption. A notebook shows them through ipywidgets. Here they become controls that
need no kernel for the book, a strip for the PDF, and steps of the space bar for the slides.
"""

import hashlib
import html
import io
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import matplotlib.pyplot as plt
from PIL import Image, ImageSequence

from pwtlib import plots

FOLDER = "_frames"  # in the output, for the pictures. A page loads only those that it shows


class Frame(NamedTuple):
    picture: bytes  # SVG or PNG, or empty if the caption says it all
    caption: str


class Control(NamedTuple):
    """A tick box if its values are False and True, and otherwise a slider."""

    label: str
    values: Sequence[object]


def as_svg() -> bytes:
    """Take the current figure, if there is one. The same figure always gives the same bytes."""
    if not plt.get_fignums():
        return b""
    file = io.BytesIO()
    with plt.rc_context({"svg.hashsalt": "frames"}):
        plt.savefig(file, format="svg", metadata={"Date": None, "Creator": None})
    plt.close("all")
    return file.getvalue()


def of_callback(show: Callable[..., None], **settings: object) -> Frame:
    """What a widget's callback draws and prints."""
    with plt.rc_context(), patch.object(plots, "show"), redirect_stdout(io.StringIO()) as said:
        plt.switch_backend("Agg")
        plots.style()
        plt.rcParams["figure.figsize"] = 4.8, 3.6  # small, so that a phone shows readable labels
        show(**settings)
        return Frame(as_svg(), said.getvalue().strip())


def of_trace(captions: Iterator[str]) -> list[Frame]:
    """A trace is a generator that draws a figure, and then yields its caption."""
    return [Frame(as_svg(), caption) for caption in captions]


def of_animation(png: bytes) -> list[Frame]:
    """The pictures of `plots.animate`. Their titles say what they show."""
    frames = []
    for still in ImageSequence.Iterator(Image.open(io.BytesIO(png))):
        file = io.BytesIO()
        still.convert("RGB").save(file, "png")
        frames.append(Frame(file.getvalue(), ""))
    return frames[1:]  # the first is for a viewer that does not animate


class Output(NamedTuple):
    """Where the pictures go, and the way there from the page."""

    folder: Path
    way_up: str = ""

    def address(self, frame: Frame) -> str:
        if not frame.picture:
            return ""
        kind = "png" if frame.picture[1:4] == b"PNG" else "svg"
        name = f"{FOLDER}/{hashlib.sha256(frame.picture).hexdigest()[:16]}.{kind}"
        (self.folder / FOLDER).mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(frame.picture)
        return self.way_up + name

    def figure(self, frame: Frame, alt: str, classes: str = "") -> str:
        image = f'<img alt="{html.escape(alt)}" src="{self.address(frame)}">'
        caption = f"<figcaption>{html.escape(frame.caption)}</figcaption>"
        return f'<figure class="{classes}">{image}{caption}</figure>'

    def as_controls(
        self, controls: list[Control], frames: list[Frame], start: int, alt: str
    ) -> str:
        """`frames` has every setting, with the last control changing fastest. See frames.js."""
        inputs, rest = [], start
        for label, values in reversed(controls):
            rest, at = divmod(rest, len(values))
            texts = html.escape(json.dumps(list(map(str, values))))
            if list(values) == [False, True] and isinstance(values[0], bool):
                field = f'<input type="checkbox"{" checked" * at}> {html.escape(label)}'
            else:
                slider = f'<input type="range" min="0" max="{len(values) - 1}" value="{at}">'
                field = f"{html.escape(label)} {slider} <output></output>"
            inputs.insert(0, f'<label data-values="{texts}">{field}</label>')
        table = html.escape(json.dumps([[self.address(one), one.caption] for one in frames]))
        body = f'<form autocomplete="off">{"".join(inputs)}</form>{self.figure(frames[start], alt)}'
        return f'<div class="frames" data-frames="{table}">{body}</div>'

    def as_strip(self, frames: list[Frame], alt: str) -> str:
        """Up to four frames, evenly chosen."""
        places = dict.fromkeys(round(k * (len(frames) - 1) / 3) for k in range(4))
        return f'<div class="strip">{"".join(self.figure(frames[k], alt) for k in places)}</div>'

    def as_steps(self, frames: list[Frame], alt: str) -> str:
        """For reveal.js, where each frame covers the one before."""
        steps = (self.figure(one, alt, "fragment" * (k > 0)) for k, one in enumerate(frames))
        return f'<div class="trace">{"".join(steps)}</div>'
