"""Timed runs of a program, for the benchmarks."""

import json
import math
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

U3 = {"model": "strong-coupling", "group": "U(3)", "mass": 0}
SU3 = {"model": "strong-coupling", "group": "SU(3)", "mass": 0.1}
QCD: dict[str, Any] = SU3 | {"model": "qcd", "beta": 1}
WARM: dict[str, Any] = SU3 | {"model": "continuous-time", "temperature": 1, "mu": 0.6}
FLUX: dict[str, Any] = {"model": "qed", "representation": "flux"}


class Run(NamedTuple):
    point: dict[str, Any]
    seconds: float  # of measuring, summed over the chains
    wall_seconds: float  # thermalization included
    peak_bytes: int

    def estimate(self, observable: str) -> tuple[float, float]:
        """Its mean and its error."""
        found = self.point["observables"][observable]
        if found["mean"] is None or not found["error"]:
            raise RuntimeError(f"the run is too short to give {observable} an error: {self.point['warnings']}")
        return found["mean"], found["error"]

    def merit(self, observable: str) -> float:
        mean, error = self.estimate(observable)
        return (mean / error) ** 2 / self.wall_seconds

    def ns_per_step(self) -> float:
        steps: int = sum(move["attempts"] for name, move in self.point["moves"].items() if name.endswith("_step"))
        return 1e9 * self.seconds / steps

    def ns_per_site(self) -> float:
        sites: int = self.point["sweeps"] * math.prod(self.point["parameters"]["lattice"])
        return 1e9 * self.seconds / sites


def run_program(program: Path, config: dict[str, Any], threads: int = 1) -> Run:
    with tempfile.TemporaryDirectory() as directory:
        file = Path(directory, "config.json")
        file.write_text(json.dumps(config))
        command = [str(program), "run", str(file), "-o", directory, "--threads", str(threads)]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            raise RuntimeError(f"{program} failed on {config}")
        result = json.loads(Path(directory, "result.json").read_text())
    provenance = result["provenance"]
    return Run(result["points"][0], provenance["timings"][0]["seconds"], provenance["wall_seconds"],
               1024 * usage.ru_maxrss)


def mdpworm(build: Path, config: dict[str, Any], threads: int = 1) -> Run:
    return run_program(build / "mdpworm", config, threads)


def resident_bytes() -> int:
    """Of this process."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def output_of(*command: object) -> Any:
    return json.loads(subprocess.run([str(word) for word in command], check=True, capture_output=True).stdout)
