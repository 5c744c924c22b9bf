"""This program against earlier commits, in turns, on one thread and with default settings."""

import math
import statistics
from pathlib import Path
from typing import Any, NamedTuple

from baseline import FIRST, SECOND, Baseline, baseline_program
from runs import FLUX, QCD, SU3, U3, Run, run_program

AGREEMENT = 4  # standard errors, as in the tests


class Row(NamedTuple):
    name: str
    description: str
    config: dict[str, Any]
    observable: str
    seconds: float = 4  # of one run; more where the default thermalization would be most of that
    turns: int = 3


ROWS = [
    Row("A", "SU(3), 8x8x8x4, mass 0.1, mu 0.3", SU3 | {"lattice": [8, 8, 8, 4], "mu": 0.3}, "condensate"),
    Row("B", "SU(3), 8^4, mass 0.5, mu 0.6", SU3 | {"lattice": [8] * 4, "mass": 0.5, "mu": 0.6}, "condensate"),
    Row("C", "U(3), 16^4, mass 0.01", U3 | {"lattice": [16] * 4, "mass": 0.01}, "condensate", seconds=8),
    Row("D", "SU(3) full, 8x8x8x4, mass 0.1, mu 0.8", SU3 | {"lattice": [8, 8, 8, 4], "mu": 0.8, "start": "full"},
        "condensate"),
    Row("E", "SU(2), 8^4, mass 0.05, mu 0.3", SU3 | {"group": "SU(2)", "lattice": [8] * 4, "mass": 0.05, "mu": 0.3},
        "baryon_density"),
    Row("F", "flux QED, 6^4, beta 0.25, mass 0.1", FLUX | {"lattice": [6] * 4, "beta": 0.25, "mass": 0.1}, "plaquette"),
    Row("G", "zero-link QED, 8x8, beta 0.1, mass 0.1", {"model": "qed", "lattice": [8, 8], "beta": 0.1, "mass": 0.1},
        "sign"),
]
MASSLESS = Row(" ", "U(3), 8^4, mass 0", U3 | {"lattice": [8] * 4}, "susceptibility")
# Rare events make up the errors of the last three, so they take several turns.
FLUX_ROWS = [
    Row(name, f"SU(3), {description}", QCD | {"chains": 1} | config, observable, seconds, turns)
    for name, description, config, observable, seconds, turns in [
        ("H", "8x8x8x4, beta 1, mu 0.3", {"lattice": [8, 8, 8, 4], "mu": 0.3}, "plaquette", 20, 1),
        ("I", "6^4, beta 2.5", {"lattice": [6] * 4, "beta": 2.5}, "plaquette_abs", 30, 1),
        ("J", "full, 6x6x6x4, beta 1, mu 0.68", {"lattice": [6, 6, 6, 4], "mu": 0.68, "start": "full"},
         "baryon_density_abs", 20, 1),
        ("K", "4^4, beta 2, gamma 1.5, mu 0.3", {"lattice": [4] * 4, "beta": 2, "gamma": 1.5, "mu": 0.3},
         "baryon_density", 20, 2),
        ("L", "4^4, beta 0.5", {"lattice": [4] * 4, "beta": 0.5}, "delta_f", 20, 3),
        ("M", "4^4, beta 3.5", {"lattice": [4] * 4, "beta": 3.5}, "plaquette_abs", 80, 2)]]


class Pooled(NamedTuple):
    """Independent runs of one length, taken as one."""

    mean: float
    error: float
    merit: float


def pool(runs: list[Run], observable: str) -> Pooled:
    means, errors = zip(*(run.estimate(observable) for run in runs))
    mean = statistics.fmean(means)
    error = math.hypot(*errors) / len(runs)
    return Pooled(mean, error, (mean / error) ** 2 / sum(run.wall_seconds for run in runs))


def in_turns(programs: list[Path], config: dict[str, Any], turns: int) -> list[list[Run]]:
    """Each program's runs. No two have the same seed, so all are independent."""
    runs: list[list[Run]] = [[] for _ in programs]
    for turn in range(turns):
        for i, program in enumerate(programs):
            runs[i].append(run_program(program, config | {"seed": 1 + turn * len(programs) + i}))
    return runs


def compare(commit: str, programs: list[Path], row: Row) -> float:
    """Prints a row, and returns its ratio of merits."""
    runs = in_turns(programs, row.config | {"seconds": row.seconds}, row.turns)
    old, new = (pool(own, row.observable) for own in runs)
    distance = abs(new.mean - old.mean) / math.hypot(new.error, old.error)
    warned = [f"{name} warned in {count} of {row.turns}" for name, own in zip((commit, "this"), runs)
              if (count := sum(bool(run.point["warnings"]) for run in own))]
    print(f"{row.name} {row.description:38} {row.observable:18} {old.merit:9.3g} {new.merit:9.3g} "
          f"{new.merit / old.merit:6.2f}  {'agree' if distance <= AGREEMENT else 'DISAGREE'} ({distance:.1f} errors): "
          + "; ".join([f"{old.mean:.7g} +- {old.error:.2g} and {new.mean:.7g} +- {new.error:.2g}", *warned]),
          flush=True)
    return new.merit / old.merit


def compare_rows(baseline: Baseline, build: Path, rows: list[Row]) -> list[Path]:
    """Prints their table, and returns the two programs."""
    programs = [baseline_program(baseline, build), build / "mdpworm"]
    print(f"  {'point':38} {'merit of':18} {baseline.commit:>9} {'this':>9} {'ratio':>6}  the two means", flush=True)
    ratios = [compare(baseline.commit, programs, row) for row in rows]
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, smallest ratio {min(ratios):.2f}")
    return programs


def panel(build: Path) -> None:
    """Merit at seven typical points against the first release, thermalization included"""
    compare(FIRST.commit, compare_rows(FIRST, build, ROWS), MASSLESS)


def flux_panel(build: Path) -> None:
    """Merit at six points of SU(3) with flux against the second release, thermalization included"""
    compare_rows(SECOND, build, FLUX_ROWS)


def round_trips(build: Path) -> None:
    """Multicanonical SU(3) at mass 0.1: round trips per CPU second against the first release"""
    programs = [baseline_program(FIRST, build), build / "mdpworm"]
    for lattice, seconds, turns in (([4] * 4, 15, 2), ([6, 6, 6, 4], 120, 1)):
        config = SU3 | {"lattice": lattice, "mu": 0.637, "sampling": "multicanonical", "seconds": seconds}
        rates = []
        for name, runs in zip((FIRST.commit, "this"), in_turns(programs, config, turns)):
            trips = sum(run.point["round_trips"] for run in runs)
            measuring, in_all = sum(run.seconds for run in runs), sum(run.wall_seconds for run in runs)
            rates.append(trips / measuring)
            print(f"{lattice} {name}: {trips:g} round trips, {trips / measuring:.3g} per second of measuring and "
                  f"{trips / in_all:.3g} with thermalization; {sum(bool(run.point['warnings']) for run in runs)} of "
                  f"{turns} runs warned", flush=True)
        print(f"{lattice}: " + (f"ratio {rates[1] / rates[0]:.1f}" if rates[0] else "the release made no round trip"))


def slow_trips(build: Path) -> None:
    """Multicanonical SU(3) with flux, on long lines and in cold continuous time: trips in a minute on two threads"""
    cold = SU3 | {"model": "continuous-time", "temperature": 0.2, "mass": 0.05}
    for point in (QCD | {"lattice": [4] * 4}, QCD | {"lattice": [4] * 4, "beta": 2},
                  SU3 | {"lattice": [4, 4, 4, 12], "gamma": 1.4},
                  cold | {"lattice": [6] * 3}, cold | {"flavours": 2, "lattice": [2] * 3},
                  cold | {"flavours": 2, "lattice": [4] * 3, "temperature": 0.4}):
        for start in ("empty", "full"):
            config = point | {"sampling": "multicanonical", "start": start, "chains": 2, "seconds": 60, "seed": 1}
            run = run_program(build / "mdpworm", config, threads=2)
            print(f"{point}, {start}: {run.point['round_trips']:g} round trips in {run.wall_seconds:.0f} s", flush=True)


def trajectories(build: Path) -> None:
    """Hybrid Monte Carlo for SU(3) on 8^4 at mass 0.1: time per accepted trajectory against the second release"""
    programs = [baseline_program(SECOND, build), build / "mdpworm"]
    for beta in (2.5, 5):
        config = QCD | {"representation": "determinant", "lattice": [8] * 4, "beta": beta, "chains": 1,
                        "thermalization": 70, "sweeps": 90}
        times = []
        for name, (run,) in zip((SECOND.commit, "this"), in_turns(programs, config, 1)):
            found = {key: run.point["observables"][key]["mean"] for key in ("acceptance", "step_size", "plaquette")}
            times.append(run.seconds / run.point["sweeps"] / found["acceptance"])
            print(f"beta {beta}, {name}: {times[-1]:.3f} s, {found}", flush=True)
        print(f"beta {beta}: ratio {times[0] / times[1]:.2f}")
