"""The manual as a site, in a real browser, and the tutorial as a notebook."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *DOCS.glob("*.md"), *ROOT.glob("studies/**/*.md")]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    place = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, "-B", "-m", "sphinx", "-q", "-W", "-c", DOCS / "site", ROOT, place], check=True)
    return place


def rendered(page, scratch):
    """The page after its scripts have run, in a browser that can resolve no host."""
    browser = shutil.which("chromium") or pytest.skip("no chromium")
    return subprocess.run(
        [browser, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
         f"--user-data-dir={scratch}", f"--log-net-log={scratch / 'requests.json'}", "--virtual-time-budget=10000",
         *["--no-sandbox"] * (os.geteuid() == 0), "--dump-dom", page],
        capture_output=True, text=True, timeout=300).stdout


def test_the_front_page_reaches_every_page(site):
    front = (site / "index.html").read_text()
    links = [f'href="{page.relative_to(ROOT).with_suffix(".html")}"' for page in PAGES if page.parent != ROOT]
    assert [link for link in links if link not in front] == []


def test_the_pages_name_every_example_and_no_missing_file():
    text = "".join(page.read_text() for page in PAGES)
    named = set(re.findall(r"\b(?:configs|studies)/[\w/-]+\.(?:json|py)", text))
    assert [path for path in named if not (ROOT / path).exists()] == []
    assert {f"configs/{example.name}" for example in ROOT.glob("configs/*.json")} <= named
    # They are installed into one folder.
    names = [config.name for folder in ("configs", "studies/*") for config in ROOT.glob(f"{folder}/*.json")]
    assert len(names) == len(set(names))


def test_no_page_loads_anything_from_elsewhere(site):
    texts = [file.read_text() for ending in ("html", "css") for file in site.rglob(f"*.{ending}")]
    assert len(texts) > 20
    assert [found for text in texts
            for found in re.findall(r"""(?:src=|<link[^>]*href=|url\(|@import )["']?(?:https?:)?//.{30}""", text)] == []


def test_a_browser_renders_every_equation_without_the_network(site, tmp_path):
    pages = [page for page in PAGES if "$$" in page.read_text()]
    assert len(pages) >= 5
    for page in pages:
        text = rendered((site / page.relative_to(ROOT).with_suffix(".html")).as_uri(), tmp_path)
        assert text.count('class="katex-display"') == page.read_text().count("$$") // 2, page
        assert "katex-error" not in text, page
        # A page from a file has no origin, which tells its requests from the browser's own.
        events = json.loads((tmp_path / "requests.json").read_text())["events"]
        assert [event for event in events if event.get("params", {}).get("initiator") in ("null", "file://")] == []


def test_search_finds_the_python_reference(site, tmp_path):
    found = rendered((site / "search.html").as_uri() + "?q=Sampler", tmp_path)
    assert re.search(r"reference.html[^#]*#mdpworm.Sampler", found)


def test_the_notebook_is_the_tutorial_and_runs(tmp_path):
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    subprocess.run([sys.executable, DOCS / "site/notebook.py", DOCS / "tutorial.md", tmp_path / "new.ipynb"],
                   check=True)
    assert notebook == nbformat.read(tmp_path / "new.ipynb", as_version=4), "run scripts/site"

    nbclient.NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = [output.get("text/html", "") for output in outputs]
    assert any("<progress" in page and "100%" in page for page in pages) and any("<table>" in page for page in pages)
    assert sum("image/png" in output for output in outputs) >= 2
