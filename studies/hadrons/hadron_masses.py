"""The masses of SU(3)'s pion and baryon against that of the quark, and the nuclear potential, at beta = 0 and 1.

Usage: hadron_masses.py DIRECTORY FIGURE. It runs what the directory lacks, prints the results and draws them.
"""

import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import mdpworm
from mdpworm.words import with_error

MASSES = [0, 0.1, 0.3, 0.6]
SECONDS = {0: 15, 1: 25}  # by beta, for each point
PUBLISHED_BARYON = 2.88, 0.01  # at beta = 0 and mass 0


def run(name: str, beta: float, config: dict[str, Any]) -> mdpworm.Results:
    model = {"model": "qcd", "beta": beta} if beta else {"model": "strong-coupling"}
    return mdpworm.run({"group": "SU(3)", "chains": 2, "seed": 1, "seconds": SECONDS[int(beta)]} | model | config,
                       Path(sys.argv[1]) / f"{name}-beta{beta}")


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    of_pion, of_baryon, of_potential = figure.subplots(1, 3)
    for style, beta in enumerate(SECONDS):
        masses = run("masses", beta, {"lattice": [6, 6, 6, 8], "mass": MASSES,
                                      "measure": ["correlator", "baryon_correlator"]})
        pair, = run("potential", beta, {"lattice": [6, 6, 6, 4], "mass": 0.1, "measure": ["nuclear_potential"],
                                        "seconds": 2 * SECONDS[beta]})
        for point in (*masses, pair):
            names = [name for name in point.observables if name.endswith(("_mass", "_energy")) or "potential" in name]
            print(f"beta {beta}, mass {point.parameter('mass')}",
                  *(f"{name} {with_error(point.estimate(name))}" + " (warned)" * bool(point.warnings_about(name))
                    for name in names), sep=", ", flush=True)
        for ax, name in ((of_pion, "pion_mass"), (of_baryon, "baryon_mass")):
            mean, error, _ = masses.observable(name)
            ax.errorbar(MASSES, mean, error, marker="os"[style], color=("#0072B2", "#D55E00")[style], markersize=4,
                        linewidth=1, capsize=2, label=f"β = {beta}")
            ax.set(xlabel="mass m", ylabel=name.replace("_", " "))
        mdpworm.plots.against_distance(of_potential, pair, "nuclear_potential", f"β = {beta}", style)
    of_baryon.errorbar(0, *PUBLISHED_BARYON, fmt="k*", markersize=9, label="de Forcrand and Fromm")
    of_potential.axhline(0, color="0.6", linewidth=0.8)
    for ax in (of_pion, of_baryon, of_potential):
        ax.legend(fontsize="small", frameon=False)
    figure.savefig(sys.argv[2], dpi=110)


if __name__ == "__main__":
    main()
