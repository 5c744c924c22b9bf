"""The equation of state of SU(3) in continuous time.

Usage: pressure.py DIRECTORY FIGURE. It runs what the directory lacks, prints some of the results and draws them all.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import mdpworm
from mdpworm.words import with_error

MUS = [0, 0.4, 0.6, 0.8, 1.0]
# The seconds for each temperature. The coldest is the vacuum.
SECONDS = {0.2: 40, 0.35: 20, 0.5: 15, 0.65: 10, 0.8: 8, 1.0: 6, 1.2: 6, 1.4: 6, 1.7: 5, 2.0: 5, 2.5: 5}
SHOWN = ("pressure", "energy_density", "entropy_density")


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    config = {"model": "continuous-time", "group": "SU(3)", "lattice": [6, 6, 6], "mass": 0.05, "mu": MUS,
              "sampling": "multicanonical", "measure": ["free_energy"], "chains": 2, "seed": 1}
    runs = [mdpworm.run(config | {"temperature": temperature, "seconds": seconds / len(MUS)},
                        Path(sys.argv[1]) / f"T{temperature}") for temperature, seconds in SECONDS.items()]
    state = mdpworm.equation_of_state(mdpworm.Results(point for run in runs for point in run))
    print("The vacuum's free energy is", with_error(runs[0][0].estimate("free_energy")))
    for point in state:
        print(*(f"{name} {point.parameter(name)}" for name in ("temperature", "mu")),
              *(f"{name} {with_error(point.estimate(name))}" for name in SHOWN), *point.warnings, sep=", ")

    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for ax, name in zip(figure.subplots(1, 3), SHOWN):
        mdpworm.plots.scan(ax, state, name, against="temperature")
        if name != SHOWN[-1]:
            ax.get_legend().remove()
    figure.savefig(sys.argv[2], dpi=110)


if __name__ == "__main__":
    main()
