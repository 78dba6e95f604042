"""Sphinx's settings for `make docs`.

The source folder is the root of the repository, so that a relative link means the same in the site
as on a git host. The pages hold no Sphinx markup, but for those in `docs/reference`.
"""

import re
import shutil
from pathlib import Path

import gishull

project = "gishull"
release = gishull.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "data/README.md", "docs/**.md", "docs/**.rst"]
exclude_patterns = [".*", "build", "demo", "dist"]

myst_heading_anchors = 4
highlight_language = "none"
smartquotes_action = "D"  # dashes only: a value such as "auto" keeps its straight quotes

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_custom_sections = [("Shared Options", "params_style")]
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"gishull {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False

PAGE_ROW = re.compile(r"^\| \[(.+?)\]\((\S+)\.(?:md|rst)\) \|", re.MULTILINE)


def add_sidebar(app, page, source):
    """Makes each table of pages a part of the sidebar, with its heading as the caption."""
    if page not in ("README", "docs/reference"):
        return
    for section in re.split(r"^#+ ", source[0], flags=re.MULTILINE):
        if rows := PAGE_ROW.findall(section):
            caption = section.partition("\n")[0]
            listed = "\n".join(f"{title} <{path}>" for title, path in rows)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{listed}\n```\n"


def trim_examples(app, page, source):
    """Drops the blank line that doctest needs at the end of an example."""
    source[0] = re.sub(r"(```pycon\n.*?)\n+```", r"\1\n```", source[0], flags=re.DOTALL)


def add_index_page(app, error):
    if error is None and app.builder.name == "html":
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_sidebar)
    app.connect("source-read", trim_examples)
    app.connect("build-finished", add_index_page)
