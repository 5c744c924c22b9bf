"""pip, as a user would call it. It builds everything again, so scripts/slow-checks runs it and ctest does not."""

import json
import os
import sys
from pathlib import Path

from installed import call

SOURCE = Path(__file__).parents[2]
CONFIG = {"model": "qed", "lattice": [4, 4], "beta": [0.1, 0.5, 1], "mass": 0.1, "sweeps": 2000, "seed": 1}
FIVE_LINES = f"""
import matplotlib.pyplot as plt, mdpworm
results = mdpworm.run({CONFIG}, "from-python")
mdpworm.plots.scan(plt.gca(), results, "sign", against="beta")
plt.savefig("sign.png")
print(mdpworm.__file__)
"""


def test_a_wheel_of_a_git_url_has_the_package_and_both_commands(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count()))
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    call(sys.executable, "-m", "pip", "wheel", *offline, f"git+{SOURCE.as_uri()}", cwd=tmp_path)
    call(sys.executable, "-m", "venv", "--system-site-packages", tmp_path / "venv")
    programs = tmp_path / "venv/bin"
    call(programs / "pip", "install", *offline, *tmp_path.glob("mdpworm-*.whl"))

    assert str(tmp_path / "venv") in call(programs / "python", "-c", FIVE_LINES, cwd=tmp_path)
    assert (tmp_path / "sign.png").stat().st_size > 10000
    (tmp_path / "study.json").write_text(json.dumps(CONFIG))
    call(programs / "mdpworm", "run", "study.json", "-o", "from-command", cwd=tmp_path)
    call(programs / "mdpworm-report", "from-command", cwd=tmp_path)
    ours, theirs = (json.loads((tmp_path / name / "result.json").read_text())
                    for name in ("from-python", "from-command"))
    assert ours["points"] == theirs["points"] and ours["provenance"]["commit"] != "unknown"
    assert len(list((tmp_path / "venv").glob("lib/*/site-packages/mdpworm/_core.pyi"))) >= 1

    monkeypatch.setenv("MDPWORM", str(programs / "mdpworm"))
    call(programs / "python", "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", "-o", "pythonpath=", "tests/cli",
         "tests/python/test_running.py", "tests/python/test_sampler.py", cwd=SOURCE)
