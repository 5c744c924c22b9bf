"""Sphinx's settings. The site needs no network, neither to be built nor to be read."""

import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "analysis"))

project = "mdpworm"
copyright = "The mdpworm project"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
# The source is the whole checkout, so that a link between pages is the same there and in the site.
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "studies/**.md"]
exclude_patterns = [entry.name for entry in ROOT.iterdir() if entry.is_dir() and entry.name not in ("docs", "studies")]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_update_mathjax = False
smartquotes = False
highlight_language = "none"
default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_default_options = {"members": True, "exclude-members": "of"}
html_theme = "furo"
html_title = "mdpworm"
html_static_path = ["equations.js"]
# KaTeX takes the place of MathJax: it reads the same markup, and is small enough to copy into the site.
mathjax_path = "katex/katex.min.js"
html_js_files = ["equations.js"]
html_css_files = ["katex/katex.min.css"]


def find_katex() -> Path:
    places = [Path(os.environ["KATEX"])] if "KATEX" in os.environ else [
        Path(sys.prefix, "lib/node_modules/katex/dist"), Path("/usr/share/javascript/katex")]
    for place in places:
        if (place / "katex.min.js").exists():
            return place
    raise RuntimeError("the site needs KaTeX: install libjs-katex, or set KATEX to the folder of katex.min.js")


def copy_katex(app: Any) -> None:
    shutil.copytree(find_katex(), Path(app.outdir, "_static/katex"), dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("*.mjs", "contrib", "*.ttf"))


def toctree(text: str, caption: str = "") -> str:
    """The pages that the text links to, for the site's menu."""
    pages = re.findall(r"\]\(([^)]*)\.md\)", text)
    return "\n".join(["\n```{toctree}", ":hidden:", *[f":caption: {caption}"] * bool(caption), "", *pages, "```\n"])


def adapt_page(app: Any, name: str, source: list[str]) -> None:
    """The pages are written to be read in the checkout too, so their own tables give the menu."""
    rows = re.findall(r"^\| (.*?) \| (.*) \|$", source[0], flags=re.MULTILINE)
    if name == root_doc:
        source[0] += "".join(toctree(pages, part) for part, pages in rows if ".md)" in pages)
    elif name == "studies/README":
        source[0] += toctree(" ".join(study for study, _ in rows))
    source[0] = re.sub(r'<img src="(.*?)".*?alt="(.*?)">', r"![\2](\1)", source[0])
    # A file that is not a page is offered for download.
    source[0] = re.sub(r"(?<!!)\[`?([^][`]*)`?\]\((?!https?:|#|[^)]*\.md[#)])([^)]*)\)", r"{download}`\1 <\2>`",
                       source[0])


def copy_front_page(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("builder-inited", copy_katex)
    app.connect("source-read", adapt_page)
    app.connect("build-finished", copy_front_page)
