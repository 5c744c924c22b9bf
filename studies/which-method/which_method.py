"""Prints and draws this study's merits. Usage: which_method.py FIGURE DIR..., with the results of
which-method-*.json. It needs the package mdpworm on the path."""

import json
import math
import sys
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import mdpworm

STYLES = {"flux": "o-", "determinant": "s--"}


def merits(directory: str) -> dict[tuple[float, str], dict[float, float]]:
    """Of the condensate, by mass, representation and beta. NaN where it is not resolved, or has a warning."""
    timings = json.loads(Path(directory, "result.json").read_text())["provenance"]["timings"]
    found: dict[tuple[float, str], dict[float, float]] = {}
    for point, timing in zip(mdpworm.load(directory), timings, strict=True):
        mean, error, _ = point.estimate("condensate")
        curve = found.setdefault((point.parameter("mass"), point.parameter("representation")), {})
        merit = (mean / error) ** 2 / timing["seconds"]
        curve[point.parameter("beta")] = math.nan if point.warnings_about("condensate") else merit
    return found


def draw(ax: Axes, directory: str) -> None:
    curves = merits(directory)
    masses = sorted({mass for mass, _ in curves})
    for (mass, representation), curve in sorted(curves.items()):
        label = f"{representation}, m = {mass:g}"
        ax.plot(list(curve), list(curve.values()), STYLES[representation], color=f"C{masses.index(mass)}", label=label)
        print(f"{directory}, {label}: " + ", ".join(f"{beta:g}: {merit:.2g}" for beta, merit in curve.items()))
    ax.set(yscale="log", xlabel="β", ylabel="merit of the condensate",
           title=mdpworm.load(directory)[0].parameter("group") or "QED")


def main() -> None:
    file, *directories = sys.argv[1:]
    figure = Figure(figsize=(4.4 * len(directories), 3.4), layout="constrained")
    for place, directory in enumerate(directories):
        draw(figure.add_subplot(1, len(directories), place + 1), directory)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="upper left", bbox_to_anchor=(1, 0.93))
    figure.savefig(file, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
