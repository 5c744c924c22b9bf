"""Prints and draws where the expansion serves. Usage: expansion_map.py FIGURE DIR..., with the results of this
study's configs. It needs the package mdpworm on the path."""

import math
import sys

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import mdpworm

SMALLEST_DIRECT_SIGN = 0.01
# What a run's length cannot mend is told apart from what it can.
VERDICTS = {"a series": ("o", "#0072B2"), "the direct sign, on this lattice": ("s", "#009E73"),
            "terms do not fall": ("^", "#E69F00"), "giant carriers": ("X", "#D55E00"),
            "too short to tell": ("d", "#666666")}


def verdict(point: mdpworm.Point) -> str:
    codes = {found.code for found in point.diagnostics if "delta_f" in found.observables}
    if not point.is_resolved("delta_f"):
        return "giant carriers" if "giant_carriers" in codes else "too short to tell"
    if codes & {"expansion_diverges", "expansion_across_phases"}:
        return "terms do not fall"
    return "the direct sign, on this lattice" if point.fields["expansion"]["way"] == "direct" else "a series"


def direct_reach(point: mdpworm.Point) -> str:
    """The L at which the sign on L^4 sites is SMALLEST_DIRECT_SIGN."""
    delta_f = point.estimate("delta_f").mean
    if verdict(point) == "terms do not fall" or not delta_f > 0:
        return ""
    return f"{(-math.log(SMALLEST_DIRECT_SIGN) / delta_f) ** 0.25:.0f}"


def commonest_negative(point: mdpworm.Point) -> str:
    kinds = {row["kind"]: float(row["negative"]["mean"]) for row in point.fields["expansion"]["carriers"]["kind"]}
    total = sum(kinds.values())
    return ", ".join(f"{kind} {count / total:.0%}" for kind, count in sorted(kinds.items(), key=lambda own: -own[1])[:2]
                     if count > 0)


def draw(ax: Axes, directory: str) -> None:
    results = mdpworm.load(directory)
    for point in results:
        place = point.parameter("beta"), point.parameter("mass")
        marker, colour = VERDICTS[verdict(point)]
        ax.plot(*place, marker, color=colour, markersize=9, markerfacecolor="white" if point.warnings else colour)
        ax.annotate(direct_reach(point), place, xytext=(0, 8), textcoords="offset points", ha="center")
        mean, error, _ = point.estimate("delta_f")
        print(f"{directory}: beta {place[0]:g}, mass {place[1]:g}: {verdict(point)}; delta_f {mean:.3g} +- {error:.1g};"
              f" {commonest_negative(point)}; {' '.join(found.code for found in point.diagnostics)}")
    masses = results.values("mass")
    ax.set(yscale="log", xlabel="β", ylabel="mass", title=results[0].run.provenance["label"])
    ax.set_yticks(masses, [f"{mass:g}" for mass in masses])
    ax.margins(0.1, 0.2)
    ax.minorticks_off()


def main() -> None:
    file, *directories = sys.argv[1:]
    figure = Figure(figsize=(8.4, 2.9 * math.ceil(len(directories) / 2)), layout="constrained")
    for place, directory in enumerate(directories):
        draw(figure.add_subplot(math.ceil(len(directories) / 2), 2, place + 1), directory)
    figure.legend([Line2D([], [], marker=marker, color=colour, linestyle="") for marker, colour in VERDICTS.values()],
                  list(VERDICTS), loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3)
    figure.savefig(file, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
