"""The program as it was at a fixed commit, against which gains in speed are measured."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

COMMIT = "28b8d8e"
ROOT = Path(__file__).resolve().parents[1]


def cached(build: Path, name: str) -> str:
    """The value of a variable in the build's CMake cache."""
    found = re.search(rf"^{name}:\w+=(.*)$", (build / "CMakeCache.txt").read_text(), re.MULTILINE)
    if found is None:
        sys.exit(f"The CMake cache of {build} lacks {name}.")
    return found.group(1)


def export_source(folder: Path) -> None:
    if shutil.which("git") is None:
        sys.exit(f"git is needed to build commit {COMMIT}. Install it, or set MDPWORM_BASELINE to that program.")
    archive = subprocess.run(["git", "-C", str(ROOT), "archive", COMMIT], capture_output=True)
    if archive.returncode != 0:
        sys.exit(f"The history of {ROOT} lacks commit {COMMIT}: {archive.stderr.decode().strip()}\n"
                 "Use a full clone (git fetch --unshallow), or set MDPWORM_BASELINE to that commit's program.")
    # Renamed at the end, so that an interrupted export is not mistaken for a whole one.
    partial = folder.with_suffix(".partial")
    partial.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", str(partial)], input=archive.stdout, check=True)
    partial.rename(folder)


def baseline_program(build: Path) -> Path:
    """MDPWORM_BASELINE if it is set. Otherwise it is built inside `build`, with the same compilers, and kept."""
    if ready := os.environ.get("MDPWORM_BASELINE"):
        if not (os.path.isfile(ready) and os.access(ready, os.X_OK)):
            sys.exit(f"MDPWORM_BASELINE names {ready}, which is not a program.")
        return Path(ready).resolve()
    source, binary = (build / f"baseline-{COMMIT}" / part for part in ("source", "build"))
    if not source.exists():
        export_source(source)
    print(f"Building commit {COMMIT} in {binary}", file=sys.stderr, flush=True)
    compilers = [f"-D{name}={cached(build, name)}" for name in ("CMAKE_C_COMPILER", "CMAKE_CXX_COMPILER")]
    for arguments in (["-S", str(source), "-B", str(binary), "-G", cached(build, "CMAKE_GENERATOR"), *compilers,
                       "-DCMAKE_BUILD_TYPE=Release", "-DBUILD_TESTING=OFF", "--log-level=WARNING"],
                      ["--build", str(binary), "--target", "mdpworm", "--parallel", str(os.cpu_count() or 1)]):
        if subprocess.run(["cmake", *arguments], stdout=sys.stderr).returncode != 0:
            sys.exit(f"Commit {COMMIT} failed to build in {binary}.")
    return binary / "mdpworm"
