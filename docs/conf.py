"""Sphinx's settings for ``make docs``. The site needs no connection, and opens from a folder.

Its sources are the repository's own Markdown, so that each link works in both places. The README is
its home page, and the README's table of pages is its menu.
"""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

import egoreport

project = html_title = "egoreport"
release = egoreport.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

root_doc = "README"
include_patterns = ["*.md", "docs/**", "sample_inputs/README.md"]
exclude_patterns = [".*", "build", "*-report"]
myst_heading_anchors = 3
smartquotes_action = "D"  # Dashes only. Curly quotes would be copied into study files.
highlight_language = "none"

default_role = "py:obj"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_member_order = "bysource"
napoleon_use_rtype = False
napoleon_use_ivar = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_copyright = html_show_sphinx = html_copy_source = html_use_index = False
# A browser will not fetch excerpts from file:// addresses.
html_show_search_summary = False


def add_menu(app: Sphinx, name: str, source: list[str]) -> None:
    """Make a section of the menu from each row of the README's table of pages."""
    if name == root_doc:
        manual = source[0].partition("\n## The manual\n")[2]
        for caption, cell in re.findall(r"^\| \*\*(.+?)\*\* \|(.+)", manual, re.M):
            pages = "\n".join(f"{a} <{b}>" for a, b in re.findall(r"\[(.+?)\]\((.+?)\.md\)", cell))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


def list_keywords_once(
    app: Sphinx, what: str, name: str, member: object, options: object, lines: list[str]
) -> None:
    """Leave the array functions' keywords to the first of them. ``help()`` has them for each."""
    if "Other Parameters" in lines and name != "egoreport.required_networks":
        del lines[lines.index("Other Parameters") : lines.index("Examples")]


def add_index(app: Sphinx, error: Exception | None) -> None:
    """Give the home page the name that browsers and servers look for."""
    if not error:
        shutil.copyfile(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_menu)
    app.connect("autodoc-process-docstring", list_keywords_once, priority=400)  # Before Napoleon.
    app.connect("build-finished", add_index)
