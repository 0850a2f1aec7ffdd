"""Sphinx's settings for the manual."""

import re
from pathlib import Path

import patterncraft

project = html_title = "patterncraft"
release = patterncraft.__version__
html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
exclude_patterns = ["_build"]

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 600
autodoc_typehints = "none"  # the docstrings give each type in words
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"
default_role = "py:obj"


def add_contents(app, name, source):
    """Build the sidebar from the README's tables of pages, so that there is only one list."""
    if name != "index":
        return
    readme = (Path(app.srcdir).parent / "README.md").read_text(encoding="utf-8")
    for caption, rows in re.findall(r"^\| (.+) \| Covers \|\n((?:\|.*\n)+)", readme, re.M):
        pages = [f"{title} <{page}>" for title, page in re.findall(r"\[(.+)\]\(docs/(.+?)\.", rows)]
        source[0] += "\n".join(
            ["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```\n"]
        )


def setup(app):
    app.connect("source-read", add_contents)
