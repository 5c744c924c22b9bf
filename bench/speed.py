"""The figures of docs/speed.md, each as a ratio within one run. Usage: speed.py BUILD [SECTION]..."""

import importlib
import math
import statistics
import sys
import time
from pathlib import Path
from typing import Any, Callable

from panel import flux_panel, panel, round_trips, slow_trips, trajectories
from runs import FLUX, QCD, SU3, U3, WARM, mdpworm, output_of, resident_bytes


def gauge_bench(build: Path, names: str) -> Any:
    found = output_of(build / "bench/gauge_bench", "--benchmark_format=json", f"--benchmark_filter={names}")
    return found["benchmarks"]


def merit(build: Path) -> None:
    """Merit against the textbook worm: the massless U(3) susceptibility, and the condensate with a mass"""
    for extent in (8, 16):
        plain = output_of(build / "bench/textbook_worm", 3, extent, 4, 20)
        ours = mdpworm(build, U3 | {"lattice": [extent] * 4, "seconds": 20})
        value = ours.point["observables"]["susceptibility"]
        print(f"{extent}^4 textbook: {plain['susceptibility']}, {plain['ns_per_step']} ns/step, merit {plain['merit']}")
        print(f"{extent}^4 mdpworm: [{value['mean']:.1f}, {value['error']:.2g}], {ours.ns_per_step():.1f} ns/step, "
              f"merit {ours.merit('susceptibility'):.0f}, ratio {ours.merit('susceptibility') / plain['merit']:.1f}")
    for mass in (0.01, 0.1, 0.5):
        plain = output_of(build / "bench/textbook_worm", 3, 8, 4, 10, mass)
        ours = mdpworm(build, U3 | {"lattice": [8] * 4, "mass": mass, "seconds": 10})
        mean, error = ours.estimate("condensate")
        print(f"8^4, mass {mass}, textbook: {plain['condensate']}, merit {plain['merit']:.3g}")
        print(f"8^4, mass {mass}, mdpworm: [{mean:.7g}, {error:.2g}], merit {ours.merit('condensate'):.3g}, "
              f"ratio {ours.merit('condensate') / plain['merit']:.1f}")


def step(build: Path) -> None:
    """Time per worm step of either kind, everything else included, against massless U(3)"""
    for lattice in ([8] * 4, [8, 8, 8, 4], [16] * 4):
        common: dict[str, Any] = {"lattice": lattice, "seconds": 2, "chains": 1}
        massless = mdpworm(build, U3 | common).ns_per_step()
        print(f"{lattice} U(3): {massless:.1f} ns")
        for mass, mu in ((0.01, 0.5), (0.1, 0.3), (0.5, 0.6), (0.1, 1.5)):
            run = mdpworm(build, SU3 | common | {"mass": mass, "mu": mu})
            density = run.point["observables"]["baryon_density_abs"]["mean"]
            print(f"{lattice} SU(3), mass {mass}, mu {mu}, density {density:.2f}: {run.ns_per_step():.1f} ns, "
                  f"ratio {run.ns_per_step() / massless:.2f}")


def large(build: Path) -> None:
    """Time per worm step of either kind on 32^4 against 8^4, everything else included, in three turns"""
    for config in (U3, U3 | {"mass": 0.1}, SU3 | {"mu": 0.3}):
        # Enough for the number of monomers, and with it the length of a worm, to settle.
        common: dict[str, Any] = config | {"thermalization": 150, "chains": 1}
        turns = [[mdpworm(build, common | {"lattice": [extent] * 4, "sweeps": sweeps}).ns_per_step()
                  for extent, sweeps in ((8, 15_000), (32, 60))] for _ in range(3)]
        small, big = (statistics.median(times) for times in zip(*turns))
        print(f"{config}: 8^4 {small:.1f} ns, 32^4 {big:.1f} ns, ratio {big / small:.2f}", flush=True)


def threads(build: Path) -> None:
    """Two threads against one, the median of five"""
    config = SU3 | {"lattice": [8] * 4, "mu": 0.3, "sweeps": 10000, "seed": 1}
    ratios = [mdpworm(build, config, 1).wall_seconds / mdpworm(build, config, 2).wall_seconds for _ in range(5)]
    print(f"SU(3) on 8^4: ratio {statistics.median(ratios):.2f}")


def memory(build: Path) -> None:
    """Peak resident memory per site of one chain, from the growth between 32^4 and 40^4"""
    for config in (U3, SU3 | {"mu": 0.3}, SU3 | {"mass": 0, "mu": 0.3}, SU3 | {"group": "SU(1)", "mass": 0}):
        short = {"sweeps": 10, "thermalization": 10, "chains": 1}
        small, large = (mdpworm(build, config | short | {"lattice": [extent] * 4}) for extent in (32, 40))
        print(f"{config}: {(large.peak_bytes - small.peak_bytes) / (40**4 - 32**4):.1f} bytes; "
              f"on 32^4 at most {small.peak_bytes / 2**20:.0f} MiB in all, and {small.ns_per_step():.0f} ns/step")


def gauge(build: Path) -> None:
    """The U(1) Q/R/U sweep against its scalar twin"""
    rows = {row["name"]: row for row in gauge_bench(build, "_link")}
    for extent, dimensions in ((4, 2), (64, 2), (8, 4)):
        fast, plain = (rows[f"{kind}_link/{extent}/{dimensions}"] for kind in ("vector", "scalar"))
        print(f"{extent}^{dimensions}: {fast['cpu_time']:.1f} ns/link with {fast['label']}, "
              f"{plain['cpu_time']:.0f} scalar, ratio {plain['cpu_time'] / fast['cpu_time']:.1f}")


def su3(build: Path) -> None:
    """Four-link SU(3): time per link and memory per site against the volume"""
    for row in gauge_bench(build, "su3"):
        print(f"{row['name']}: {row['cpu_time']:.0f} ns")
    config = {"model": "gauge", "group": "SU(3)", "beta": 6, "sweeps": 1, "thermalization": 1, "chains": 1}
    for form in ("four-link", "zero-link"):
        peaks = [mdpworm(build, config | {"representation": form, "lattice": [extent] * 4}).peak_bytes
                 for extent in (12, 14, 16)]
        print(f"{form}: {(peaks[1] - peaks[0]) / (14**4 - 12**4):.0f} bytes per site from 12^4 to 14^4, "
              f"and {(peaks[2] - peaks[1]) / (16**4 - 14**4):.0f} from there to 16^4")


def qed(build: Path) -> None:
    """A zero-link sweep's time per site against the extent"""
    for beta, mass in ((1, 0.1), (4, 0)):
        config = {"model": "qed", "beta": beta, "mass": mass, "seconds": 1, "chains": 1}
        times = {extent: mdpworm(build, config | {"lattice": [extent] * 2}).ns_per_site() for extent in (8, 16, 32, 64)}
        print(f"beta {beta}, mass {mass}: " + ", ".join(f"{extent}^2 {time:.0f} ns" for extent, time in times.items())
              + f", ratio {times[64] / times[8]:.2f}")


def flux(build: Path) -> None:
    """The flux representation: merit against zero-link, cost and memory against the volume"""
    point = {"model": "qed", "lattice": [4, 4], "beta": 1, "mass": 0.1, "seconds": 5}
    ours, theirs = (mdpworm(build, point | {"representation": name}).merit("condensate")
                    for name in ("flux", "zero-link"))
    print(f"merit of the condensate on 4x4: {ours:.3g} against {theirs:.3g}, ratio {ours / theirs:.0f}")
    config = FLUX | {"beta": 0.5, "mass": 0.1, "chains": 1, "thermalization": 30}
    times = {extent: mdpworm(build, config | {"lattice": [extent] * 4, "seconds": 2}).ns_per_site()
             for extent in (4, 8, 16)}
    print("time per site: " + ", ".join(f"{extent}^4 {time:.0f} ns" for extent, time in times.items())
          + f", ratio {times[16] / times[4]:.2f}")
    small, large = (mdpworm(build, config | {"lattice": [extent] * 4, "sweeps": 2, "thermalization": 2}).peak_bytes
                    for extent in (28, 36))
    print(f"memory per site: {(large - small) / (36**4 - 28**4):.1f} bytes")


def qcd(build: Path) -> None:
    """SU(3) at beta = 1: merit, the price of a small beta, and cost and memory against the volume"""
    small = QCD | {"lattice": [4] * 4, "seconds": 10, "seed": 1}
    run = mdpworm(build, small)
    print(f"merit on 4^4: condensate {run.merit('condensate'):.3g}, plaquette {run.merit('plaquette'):.3g}")
    ours, theirs = (mdpworm(build, config).merit("condensate")
                    for config in (small | {"beta": 0.1}, SU3 | {"lattice": [4] * 4, "seconds": 10, "seed": 1}))
    print(f"merit of the condensate at beta 0.1: {ours:.3g}, of strong-coupling {theirs:.3g}, "
          f"ratio {ours / theirs:.2f}")
    config = QCD | {"chains": 1, "thermalization": 60, "seconds": 8}
    runs = {extent: mdpworm(build, config | {"lattice": [extent] * 4}) for extent in (4, 12, 16)}
    for extent, run in runs.items():
        print(f"{extent}^4: {run.ns_per_site():.0f} ns per site, "
              f"ratio {run.ns_per_site() / runs[4].ns_per_site():.2f}, {run.peak_bytes / 2**20:.0f} MiB")


def qcd_dense(build: Path) -> None:
    """SU(3) on 8x8x8x4 at beta = 1 and mu = 0.3, after two minutes on two threads"""
    point = mdpworm(build, QCD | {"lattice": [8, 8, 8, 4], "mu": 0.3, "seconds": 120, "seed": 1}, threads=2).point
    for name in ("sign", "condensate", "plaquette", "baryon_density"):
        print(f"{name}: {point['observables'][name]['mean']:.6g} +- {point['observables'][name]['error']:.2g}")
    print(f"warnings: {point['warnings']}")


def determinant(build: Path) -> None:
    """Hybrid Monte Carlo for SU(3) on 8^4 at beta = 5, on one thread"""
    run = mdpworm(build, QCD | {"representation": "determinant", "lattice": [8] * 4, "beta": 5, "seconds": 240,
                                "chains": 1, "seed": 1})
    for name in ("plaquette", "acceptance", "exp_minus_dh", "solver_iterations"):
        print(f"{name}: {run.point['observables'][name]}")
    print(f"{run.seconds / run.point['sweeps']:.2f} s for a trajectory; the plaquette's merit without "
          f"thermalization is {run.merit('plaquette') * run.wall_seconds / run.seconds:.3g}")


def autocorrelation(build: Path) -> None:
    """tau_int in the flux representation against the extent, in two dimensions at beta = 2"""
    names = ("condensate_abs", "susceptibility_abs", "loop_fraction_abs", "plaquette", "sign")
    for mass in (0, 0.02, 0.1):
        for extent in (8, 16, 32, 64):
            config = FLUX | {"lattice": [extent] * 2, "beta": 2, "mass": mass, "sweeps": 2500, "seed": 1}
            found = mdpworm(build, config, threads=2).point["observables"]
            taus = ", ".join(f"{name} {found[name]['tau_int']:.1f}" for name in names if found[name]["error"])
            print(f"mass {mass}, {extent}^2: {taus}")


def direct_trips(build: Path) -> None:
    """Round trips between empty and full per CPU second at the transition, against direct sampling"""
    for lattice, mu in (([2, 2, 2, 4], 0.62), ([4] * 4, 0.637)):
        config = SU3 | {"lattice": lattice, "mu": mu, "chains": 2, "seconds": 30, "seed": 1}
        weighted, direct = (mdpworm(build, config | {"sampling": name}, threads=2)
                            for name in ("multicanonical", "direct"))
        changes = direct.point["moves"]["phase_change"]["accepted"]
        print(f"{lattice}: multicanonical {weighted.point['round_trips'] / weighted.seconds:.3g}; "
              f"direct {changes / 2 / direct.seconds:.3g}, from {changes} changes of phase")


def isospin(build: Path) -> None:
    """Two massless flavours on 16x16 at beta = 1: the density after 10 s on two threads"""
    config = FLUX | {"flavours": 2, "lattice": [16, 16], "beta": 1, "mass": 0, "seconds": 10, "seed": 1}
    for mu in (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8):
        density = mdpworm(build, config | {"mu": mu}, threads=2).point["observables"]["isospin_density"]
        print(f"mu {mu}: {density['mean']:.4f} +- {density['error']:.2g}, tau_int {density['tau_int']:.1f}")


def checkpoints(build: Path) -> None:
    """The share of a run's time that is not spent in sweeps, with checkpoints at the default interval"""
    gauge_field: dict[str, Any] = {"model": "gauge", "group": "SU(3)", "beta": 6}
    for config in (SU3 | {"lattice": [8] * 4}, SU3 | {"lattice": [32] * 4}, gauge_field | {"lattice": [16] * 4}):
        run = mdpworm(build, config | {"seconds": 40, "thermalization": 0, "chains": 1})
        print(f"{config}: {run.wall_seconds - run.seconds:.2f} s of {run.wall_seconds:.0f}, "
              f"{100 * (1 - run.seconds / run.wall_seconds):.2f}%")


def scan(build: Path) -> None:
    """A scan of 10,000 small points against one of 1,000, on two threads"""
    config = SU3 | {"lattice": [4, 4], "sweeps": 100, "thermalization": 20}
    small, large = (mdpworm(build, config | {"mass": {"from": 1 / points, "to": 1, "step": 1 / points}}, threads=2)
                    for points in (1000, 10000))
    print(f"time: {small.wall_seconds:.1f} and {large.wall_seconds:.1f} s, "
          f"ratio {large.wall_seconds / small.wall_seconds:.1f}; memory: {small.peak_bytes / 2**20:.0f} and "
          f"{large.peak_bytes / 2**20:.0f} MiB, ratio {large.peak_bytes / small.peak_bytes:.1f}")


def continuous(build: Path) -> None:
    """Massless U(3) on 8^3: merit in continuous time against 64 slices, and the cost of cold lattices"""
    lines = U3 | {"model": "continuous-time", "lattice": [8] * 3, "temperature": 1.5, "seconds": 10, "chains": 1}
    slices = U3 | {"lattice": [8, 8, 8, 64], "gamma": math.sqrt(1.5 * 64), "seconds": 10, "chains": 1}
    ours, discrete = (mdpworm(build, config).merit("susceptibility") for config in (lines, slices))
    print(f"merit {ours:.0f} against {discrete:.0f}, ratio {ours / discrete:.1f}")
    for temperature in (1, 0.1, 0.01):
        run = mdpworm(build, lines | {"temperature": temperature, "seconds": 2})
        print(f"T = {temperature}: {run.ns_per_site() * temperature:.0f} ns for a sweep, per site and unit of time")


def flavours(build: Path) -> None:
    """Two flavours in continuous time: a worm's step against one flavour, cost and memory against the volume"""
    for point in (WARM, WARM | {"mass": 0, "mu": 0}, WARM | {"group": "U(3)", "temperature": 0.3}):
        config = point | {"lattice": [12] * 3, "thermalization": 100, "seconds": 3, "chains": 1}
        one, two = (mdpworm(build, config | {"flavours": count}).ns_per_step() for count in (1, 2))
        print(f"{point}: a step takes {one:.1f} and {two:.1f} ns, ratio {two / one:.2f}", flush=True)
    config = WARM | {"flavours": 2, "thermalization": 100, "chains": 1}
    runs = {extent: mdpworm(build, config | {"lattice": [extent] * 3, "sweeps": 2_000_000 // extent ** 3})
            for extent in (8, 12, 16, 24)}
    for extent, run in runs.items():
        print(f"{extent}^3: {run.ns_per_site():.0f} ns per site, ratio {run.ns_per_site() / runs[8].ns_per_site():.2f}")
    # Smaller lattices are lost in the program's own memory, so many chains of them are held at once.
    sys.path.insert(0, str(build / "python"))
    package = importlib.import_module("mdpworm")
    held = []
    for extent in runs:
        before, count = resident_bytes(), 8 * 24 ** 3 // extent ** 3
        held += [package.Sampler(WARM | {"flavours": 2, "lattice": [extent] * 3, "thermalization": 40}, chain)
                 for chain in range(count)]
        print(f"{extent}^3: {(resident_bytes() - before) / (count * extent ** 3):.0f} bytes per site", flush=True)


def flavours_dense(build: Path) -> None:
    """Two flavours of SU(3) on 12^3 at half a baryon for each site, after five minutes on two threads"""
    run = mdpworm(build, WARM | {"flavours": 2, "lattice": [12] * 3, "sign_method": "expansion", "seconds": 299,
                                 "chains": 2, "thermalization": 500, "seed": 1}, threads=2)
    for name in ("baryon_density", "baryon_density_abs", "condensate", "condensate_abs", "delta_f"):
        print("{}: {:.6g} +- {:.2g}".format(name, *run.estimate(name)))
    print(f"{run.wall_seconds:.0f} s, warnings: {run.point['warnings']}")


def sampler(build: Path) -> None:
    """Sampler.sweep in Python against the same sweeps in a run, in turns"""
    sys.path.insert(0, str(build / "python"))
    package = importlib.import_module("mdpworm")
    for lattice, sweeps in (([4, 4], 100_000), ([4] * 4, 20_000), ([8] * 4, 1500)):
        config = SU3 | {"lattice": lattice, "sweeps": sweeps, "chains": 1, "seed": 1}
        ratios: dict[int, list[float]] = {sweeps: [], 1: []}
        for _ in range(5):
            in_run = mdpworm(build, config).seconds
            for at_once, found in ratios.items():
                chain = package.Sampler(config)
                start = time.perf_counter()
                for _ in range(sweeps // at_once):
                    chain.sweep(at_once)
                found.append((time.perf_counter() - start) / in_run)
        print(f"{lattice}: {statistics.median(ratios[sweeps]):.3f} in one call, "
              f"{statistics.median(ratios[1]):.3f} with a call for each sweep")


def main() -> None:
    sections: list[Callable[[Path], None]] = [
        panel, flux_panel, merit, step, large, threads, memory, gauge, su3, qed, flux, qcd, qcd_dense, determinant,
        trajectories, autocorrelation, round_trips, slow_trips, direct_trips, isospin, checkpoints, scan, continuous,
        flavours, flavours_dense, sampler]
    by_name = {section.__name__: section for section in sections}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(by_name):
        sys.exit(f"{__doc__}\nThe sections are {', '.join(by_name)}.")
    for name in sys.argv[2:] or by_name:
        print(f"== {by_name[name].__doc__}", flush=True)
        by_name[name](Path(sys.argv[1]))


if __name__ == "__main__":
    main()
