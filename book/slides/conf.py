"""Sphinx's settings for the decks: `make slides`. docs/book.md says how a deck is written."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = "Packing While Traveling"
extensions = [
    "myst_parser",
    "sphinx_revealjs",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "decks",
]
root_doc = "index"
include_patterns = ["*.md"]
myst_enable_extensions = ["dollarmath"]

revealjs_style_theme = "white"  # its fonts come with it
revealjs_static_path = ["slides.css"]
revealjs_css_files = ["slides.css"]
revealjs_script_conf = {
    "width": 1280,
    "height": 720,
    "center": False,
    "hash": True,
    "slideNumber": "c/t",
    "transition": "none",
}
revealjs_script_plugins = [{"name": "RevealNotes", "src": "revealjs/plugin/notes/notes.js"}]
