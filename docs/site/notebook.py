"""notebook.py PAGE NOTEBOOK: writes a page of the manual as a notebook, with a cell for each block of Python."""

import json
import re
import sys
from pathlib import Path
from typing import Any


def notebook_of(page: str) -> dict[str, Any]:
    cells: list[dict[str, Any]] = []
    for place, text in enumerate(re.split(r"^```python\n(.*?)^```\n", page, flags=re.MULTILINE | re.DOTALL)):
        kind: dict[str, Any] = ({"cell_type": "code", "execution_count": None, "outputs": []} if place % 2
                                else {"cell_type": "markdown"})
        if text.strip():
            cells.append({**kind, "metadata": {}, "source": text.strip().splitlines(keepends=True)})
    return {"cells": cells, "nbformat": 4, "nbformat_minor": 4,
            "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}}


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    notebook = notebook_of(Path(sys.argv[1]).read_text(encoding="utf-8"))
    Path(sys.argv[2]).write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
