"""The static potential of SU(3) at beta = 2, for three masses of the quarks that break its string.

Usage: static_potential.py DIRECTORY FIGURE. It runs what the directory lacks, prints the potentials and draws them.
"""

import math
import sys

import numpy as np
from matplotlib.figure import Figure

import mdpworm
from mdpworm.words import with_error

BETA, SLICES, EXTENT = 2, 4, 8


def string_tension() -> float:
    """To leading order in the strong coupling: minus the logarithm of a lone plaquette's mean."""
    first, second = np.meshgrid(*[np.linspace(0, 2 * np.pi, 48, endpoint=False)] * 2)
    angles = np.array([first, second, -first - second])
    trace = np.cos(angles).sum(axis=0) / 3
    weight = np.sin((angles - np.roll(angles, 1, axis=0)) / 2).prod(axis=0) ** 2 * np.exp(BETA * trace)
    return -math.log((weight * trace).sum() / weight.sum())


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    results = mdpworm.run({"model": "qcd", "group": "SU(3)", "lattice": [EXTENT, 4, 4, SLICES], "beta": BETA,
                           "mass": [0.5, 2, 4], "measure": ["polyakov"], "seconds": 40, "chains": 2, "seed": 1},
                          sys.argv[1])
    figure = Figure(figsize=(5.5, 3.6), layout="constrained")
    ax = figure.subplots()
    distances = np.arange(1, EXTENT // 2 + 1)
    # The loops are traces over N.
    ax.plot(distances, string_tension() * distances + math.log(9) / SLICES, color="0.6", linewidth=1,
            label="the string, to leading order")
    for style, point in enumerate(results):
        mass, loop = point.parameter("mass"), point.estimate("polyakov_re")
        print(f"mass {mass}:", *(with_error(point.estimate(f"static_potential_{r}")) for r in distances),
              f"; the loop is {with_error(loop)}", *point.warnings)
        mdpworm.plots.against_distance(ax, point, "static_potential", f"m = {mass:g}", style)
    print(f"The leading string tension is {string_tension():.4f}")
    figure.savefig(sys.argv[2], dpi=110)


if __name__ == "__main__":
    main()
