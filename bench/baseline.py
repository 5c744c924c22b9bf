"""The program as it was at fixed commits, against which gains in speed are measured."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Baseline(NamedTuple):
    commit: str
    variable: str  # of the environment, which may name that commit's program


FIRST = Baseline("28b8d8e", "MDPWORM_BASELINE")
SECOND = Baseline("6ce49b8", "MDPWORM_FLUX_BASELINE")


def cached(build: Path, name: str) -> str:
    """The value of a variable in the build's CMake cache."""
    found = re.search(rf"^{name}:\w+=(.*)$", (build / "CMakeCache.txt").read_text(), re.MULTILINE)
    if found is None:
        sys.exit(f"The CMake cache of {build} lacks {name}.")
    return found.group(1)


def export_source(baseline: Baseline, folder: Path) -> None:
    commit, variable = baseline
    if shutil.which("git") is None:
        sys.exit(f"git is needed to build commit {commit}. Install it, or set {variable} to that program.")
    archive = subprocess.run(["git", "-C", str(ROOT), "archive", commit], capture_output=True)
    if archive.returncode != 0:
        sys.exit(f"The history of {ROOT} lacks commit {commit}: {archive.stderr.decode().strip()}\n"
                 f"Use a full clone (git fetch --unshallow), or set {variable} to that commit's program.")
    # Renamed at the end, so that an interrupted export is not mistaken for a whole one.
    partial = folder.with_suffix(".partial")
    partial.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", str(partial)], input=archive.stdout, check=True)
    partial.rename(folder)


def baseline_program(baseline: Baseline, build: Path) -> Path:
    """The one that its variable names. Otherwise it is built inside `build`, with the same compilers, and kept."""
    commit, variable = baseline
    if ready := os.environ.get(variable):
        if not (os.path.isfile(ready) and os.access(ready, os.X_OK)):
            sys.exit(f"{variable} names {ready}, which is not a program.")
        return Path(ready).resolve()
    source, binary = (build / f"baseline-{commit}" / part for part in ("source", "build"))
    if not source.exists():
        export_source(baseline, source)
    print(f"Building commit {commit} in {binary}", file=sys.stderr, flush=True)
    compilers = [f"-D{name}={cached(build, name)}" for name in ("CMAKE_C_COMPILER", "CMAKE_CXX_COMPILER")]
    for arguments in (["-S", str(source), "-B", str(binary), "-G", cached(build, "CMAKE_GENERATOR"), *compilers,
                       "-DCMAKE_BUILD_TYPE=Release", "-DBUILD_TESTING=OFF", "--log-level=WARNING"],
                      ["--build", str(binary), "--target", "mdpworm", "--parallel", str(os.cpu_count() or 1)]):
        if subprocess.run(["cmake", *arguments], stdout=sys.stderr).returncode != 0:
            sys.exit(f"Commit {commit} failed to build in {binary}.")
    return binary / "mdpworm"
