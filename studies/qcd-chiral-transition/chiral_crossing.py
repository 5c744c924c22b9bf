"""Finds and draws this study's crossings. Usage: chiral_crossing.py FIGURE DIR, with the results of
qcd-chiral-transition.json. It needs the package mdpworm on the path."""

import sys

import numpy as np
from matplotlib.figure import Figure

import mdpworm
from mdpworm.results import Floats


def scaled_modulus(points: mdpworm.Results) -> tuple[Floats, Floats, Floats]:
    """L times the helicity modulus, which does not depend on L at the transition."""
    mean, error, _ = points.observable("helicity_modulus")
    extent = points[0].parameter("extent")
    return points.parameter("gamma"), extent * mean, extent * error


def crossing(small: mdpworm.Results, large: mdpworm.Results) -> tuple[float, float]:
    """From a parabola through three differences. The error includes the distance to a straight line's zero."""
    (gamma, first, first_error), (_, second, second_error) = scaled_modulus(small), scaled_modulus(large)
    difference, error = second - first, np.hypot(first_error, second_error)
    before = np.flatnonzero(difference > 0)[-1]
    slope = (difference[before + 1] - difference[before]) / (gamma[before + 1] - gamma[before])
    straight = gamma[before] - difference[before] / slope
    near = np.argsort(abs(gamma - straight))[:3]
    roots = np.roots(np.polyfit(gamma[near], difference[near], 2)).real
    curved = roots[np.argmin(abs(roots - straight))]
    return float(curved), float(np.hypot(error[near[0]] / slope, curved - straight))


def main() -> None:
    figure = Figure(figsize=(5.6, 3.6), layout="constrained")
    ax = figure.add_subplot()
    for colour, ((beta,), same) in enumerate(mdpworm.load(sys.argv[2]).by("beta").items()):
        small, large = same.by("volume").values()
        print("beta {:g}: gamma {:.4f} +- {:.4f}".format(beta, *crossing(small, large)))
        for points, line in ((small, "o--"), (large, "s-")):
            ax.errorbar(*scaled_modulus(points), fmt=line, color=f"C{colour}", markersize=4,
                        label=f"β = {beta:g}, L = {points[0].parameter('extent')}")
    ax.set(xlabel="anisotropy γ", ylabel="L × helicity modulus")
    ax.legend(fontsize="small")
    figure.savefig(sys.argv[1], dpi=110)


if __name__ == "__main__":
    main()
