"""Two flavours of SU(3) in continuous time: the chiral transition, pion condensation and the nuclear transition.

Usage: two_flavours.py DIRECTORY FIGURE. It runs what the directory lacks, prints the results and draws them.
"""

import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import mdpworm
from mdpworm import Estimate, Point, Results
from mdpworm.words import with_error

SU3 = {"model": "continuous-time", "group": "SU(3)", "flavours": 2, "chains": 2, "seed": 1}
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7")
COLD, WARM = 0.25, 0.9


def run(name: str, config: dict[str, Any]) -> Results:
    return mdpworm.run(SU3 | config, Path(sys.argv[1]) / name)


def is_trusted(point: Point, observable: str) -> bool:
    return math.isfinite(point.estimate(observable).mean) and not point.warnings_about(observable)


def draw(ax: Axes, points: Results, observable: str, against: str, style: int, label: str, factor: float = 1) -> None:
    """Symbols have the sign, and are hollow if they warned. The dashed line leaves it out."""
    x, colour = points.parameter(against), COLOURS[style]
    mean, error, _ = points.observable(observable)
    trusted = np.array([is_trusted(point, observable) for point in points])
    for chosen, face, name in ((trusted, colour, label), (~trusted, "none", None)):
        ax.errorbar(x[chosen], factor * mean[chosen], factor * np.nan_to_num(error[chosen]), fmt="osD^"[style],
                    color=colour, markerfacecolor=face, markersize=4, linewidth=1, label=name)
    if f"{observable}_abs" in points.observables:
        ax.plot(x, factor * points.observable(f"{observable}_abs").mean, "--", color=colour, linewidth=1)


def print_table(points: Results, against: str, observables: list[str]) -> None:
    for point in points:
        values = (f"{name} {with_error(point.estimate(name))}" + " (warned)" * (not is_trusted(point, name))
                  for name in observables)
        print(f"  {against} {point.parameter(against):g}:", ", ".join(values), flush=True)


def chiral_transition(ax: Axes, of_sign: Axes) -> None:
    # The sign moves the transition by its whole width on 8³, which an expansion cannot follow.
    scan = {"mass": 0, "measure": ["helicity"], "temperature": {"from": 1, "to": 1.08, "step": 0.02}}
    runs = [run(f"chiral-{extent}", scan | {"lattice": [extent] * 3, "sign_method": method, "seconds": seconds})
            for extent, method, seconds in ((4, "direct", 8), (6, "expansion", 30), (8, "direct", 8))]
    for style, points in enumerate(runs):
        extent = points[0].parameter("extent")
        draw(ax, points, "helicity_modulus", "temperature", style, f"L = {extent}", extent)
        draw(of_sign, points, "delta_f", "temperature", style, f"L = {extent}")
        print(f"massless on {extent}^3")
        print_table(points, "temperature", ["helicity_modulus", "helicity_modulus_abs", "sign", "delta_f"])
    for observable, sizes in (("helicity_modulus", runs[:2]), ("helicity_modulus_abs", runs)):
        for crossing in mdpworm.crossings(Results(point for points in sizes for point in points), observable):
            print(f"{observable} crosses at T = {with_error(crossing.value)} for L = {crossing.extents}")
    ax.set(title="chiral transition, m = 0", ylabel="L × helicity modulus")
    of_sign.set(xlabel="temperature")


def pion_condensation(ax: Axes, of_sign: Axes) -> None:
    scan = {"lattice": [6] * 3, "mass": 0.1, "mu_isospin": [0, 0.2, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.8, 1, 1.3, 1.6]}
    cold = run("pions-cold", scan | {"temperature": COLD, "precision": {"condensate": 0.05}, "seconds": 60})
    vacuum, = run("pion-mass", scan | {"temperature": COLD, "mu_isospin": 0, "seconds": 20, "measure": ["correlator"]})
    warm = run("pions-warm", scan | {"temperature": WARM, "seconds": 10, "sign_method": "expansion"})
    for style, points in enumerate((cold, warm)):
        label = f"T = {points[0].parameter('temperature')}"
        draw(ax, points, "isospin_density", "mu_isospin", 2 * style, f"isospin, {label}")
        draw(ax, points, "condensate", "mu_isospin", 2 * style + 1, f"condensate, {label}")
        draw(of_sign, points, "delta_f", "mu_isospin", 2 * style, label)
        print(f"pions at {label}")
        print_table(points, "mu_isospin", ["isospin_density", "isospin_density_abs", "condensate", "condensate_abs",
                                           "delta_f"])
    mass = vacuum.estimate("pion_mass")
    print(f"the vacuum has pion_mass {with_error(mass)} and energy {with_error(vacuum.estimate('energy'))}")
    ax.axvline(mass.mean / 2, color="0.6", linewidth=0.8, label="half the pion's mass")
    ax.set(title="pion condensation, μ = 0", ylabel="density", ylim=(-0.1, 4.2))
    of_sign.set(xlabel="μ_iso")


def mu_at_density(points: Results, observable: str, density: float) -> Estimate:
    """Between the two points that enclose it, if both are trusted."""
    for low, high in zip(points, list(points)[1:]):
        below, above = low.estimate(observable), high.estimate(observable)
        if below.mean <= density < above.mean and is_trusted(low, observable) and is_trusted(high, observable):
            share = (density - below.mean) / (above.mean - below.mean)
            step = high.parameter("mu") - low.parameter("mu")
            error = math.hypot((1 - share) * below.error, share * above.error) / (above.mean - below.mean)
            return Estimate(low.parameter("mu") + share * step, error * step)
    return Estimate()


def nuclear_transition(ax: Axes, of_sign: Axes) -> None:
    scans = run("nuclear", {"lattice": [6] * 3, "mass": 0.1, "temperature": WARM, "mu_isospin": [0, 0.4, 0.8],
                            "mu": {"from": 0.3, "to": 1.3, "step": 0.1}, "sign_method": "expansion", "seconds": 10})
    for style, ((isospin,), points) in enumerate(scans.by("mu_isospin").items()):
        draw(ax, points, "baryon_density", "mu", style, f"μ_iso = {isospin}")
        draw(of_sign, points, "delta_f", "mu", style, f"μ_iso = {isospin}")
        print(f"baryons at mu_isospin {isospin}")
        print_table(points, "mu", ["baryon_density", "baryon_density_abs", "site_fraction_1", "delta_f"])
    ax.set(title=f"nuclear matter, T = {WARM}", ylabel="baryon density")
    of_sign.set(xlabel="μ")


def plane_of_potentials(ax: Axes) -> None:
    """Where half of the sites have taken their first baryon, and their second."""
    scans = run("plane", {"lattice": [6] * 3, "mass": 0.1, "temperature": 1, "mu_isospin": [0, 0.3, 0.6],
                          "mu": {"from": 0.15, "to": 1.8, "step": 0.15}, "sign_method": "expansion", "sweeps": 6000})
    by_isospin = {isospin: points for (isospin,), points in scans.by("mu_isospin").items()}
    for style, density in enumerate((0.5, 1.5)):
        signed, plain = ([mu_at_density(points, name, density) for points in by_isospin.values()]
                         for name in ("baryon_density", "baryon_density_abs"))
        ax.errorbar(list(by_isospin), [own.mean for own in signed], [own.error for own in signed], fmt="os"[style],
                    color=COLOURS[style], markersize=4, label=f"density {density}")
        ax.plot(list(by_isospin), [own.mean for own in plain], "--", color=COLOURS[style], linewidth=1)
        print(f"density {density} at mu =", *map(with_error, signed), "and without the sign", *map(with_error, plain))
    ax.set(title="both chemical potentials, T = 1", xlabel="μ_iso", ylabel="μ")


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    figure = Figure(figsize=(13, 5), layout="constrained")
    axes = figure.subplot_mosaic("ABCD;abcD", height_ratios=[2, 1])
    chiral_transition(axes["A"], axes["a"])
    pion_condensation(axes["B"], axes["b"])
    nuclear_transition(axes["C"], axes["c"])
    plane_of_potentials(axes["D"])
    for name in "abc":
        axes[name].sharex(axes[name.upper()])
        axes[name].set(ylabel="Δf", ylim=(-0.003, 0.065))
    for name in "ABCD":
        axes[name].legend(fontsize="small", frameon=False)
    figure.savefig(sys.argv[2], dpi=100)


if __name__ == "__main__":
    main()
