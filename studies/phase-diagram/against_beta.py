"""The chiral and nuclear transitions of massless SU(3) on four time slices, against beta.

Usage: against_beta.py DIRECTORY FIGURE [EFFORT]. It runs what the directory lacks, prints the transitions and draws
them. EFFORT multiplies the time of every run.
"""

import math
import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import mdpworm
from mdpworm import Estimate
from mdpworm.words import with_error
from transitions import Onset, Place, Runs, chiral_transition, nuclear_line

COLOURS = {0: "#0072B2", 0.5: "#56B4E9", 1: "#009E73", 1.5: "#E69F00", 2: "#D55E00"}
RAYS = [0, 0.08, 0.13]  # of mu, each a fixed mu/T
CHIRAL_SECONDS = {0: 5, 1: 18, 2: 45}  # by beta, for a point on 8³×4
# By beta and the extent of space, the seconds for each temperature.
NUCLEAR_SECONDS: dict[tuple[float, int], dict[float, float]] = {
    (0, 4): {0.5: 6, 0.6: 5, 0.7: 5, 0.8: 5, 0.9: 5, 1.0: 5},
    (0.5, 4): {0.7: 20, 0.8: 20, 0.9: 20},
    (1, 4): {0.45: 50, 0.55: 40, 0.65: 30, 0.75: 30, 0.85: 30},
    (1.5, 4): {0.55: 60, 0.65: 60, 0.75: 60},
    (2, 4): {0.55: 120, 0.65: 110, 0.68: 140, 0.75: 100},
    (0, 6): {0.8: 24, 0.9: 24, 1.0: 24},
    (1, 6): {0.7: 170, 0.85: 150}}
TRICRITICAL = 0.925  # the temperature at beta = 0, from the study strong-coupling-phase-diagram

Line = dict[float, Onset | None]


def kurtosis_at(line: Line, temperature: float) -> float:
    known = {own: onset.kurtosis.mean for own, onset in line.items() if onset}
    return float(np.interp(temperature, list(known), list(known.values())))


def end_of(line: Line, kurtosis: float) -> Place | None:
    """Where the kurtosis has that value, on a straight line through the three that are nearest to it."""
    nearest = sorted((onset for onset in line.values() if onset),
                     key=lambda onset: abs(onset.kurtosis.mean - kurtosis))[:3]
    if len(nearest) < 2:
        return None
    temperatures = np.array([onset.place.temperature.mean for onset in nearest])
    values, errors = np.array([onset.kurtosis[:2] for onset in nearest]).T
    (slope, offset), covariance = np.polyfit(temperatures, values, 1, w=1 / errors, cov="unscaled")
    end = (kurtosis - offset) / slope
    error = math.sqrt(np.array([end, 1]) @ covariance @ [end, 1]) / abs(slope)
    mu = np.poly1d(np.polyfit(temperatures, [onset.place.mu.mean for onset in nearest], len(nearest) - 1))
    noise = max(onset.place.mu.error for onset in nearest)
    is_outside = not temperatures.min() - 0.05 < end < temperatures.max() + 0.05
    return Place(Estimate(end, error), Estimate(mu(end), math.hypot(error * mu.deriv()(end), noise)),
                 is_outside or any(onset.place.warned for onset in nearest))


def describe(place: Place | None) -> str:
    if place is None:
        return "not resolved"
    temperature = with_error(place.temperature) if place.temperature.error else f"{place.temperature.mean:.2f}"
    return f"T = {temperature}, mu = {with_error(place.mu) if place.mu.mean else 0}" + " (warned)" * place.warned


def mark(ax: Axes, x: Estimate, place: Place, colour: str, marker: str, size: float) -> None:
    ax.errorbar(x.mean, place.temperature.mean, place.temperature.error, x.error, marker, color=colour,
                markersize=size, markerfacecolor="white" if place.warned else colour, elinewidth=0.8)


def draw_diagram(ax: Axes, beta: float, chiral: list[Place], line: Line, end: Place | None) -> None:
    limit = end.temperature.mean if end else math.inf
    nuclear = [onset.place for onset in line.values() if onset and onset.place.temperature.mean < limit]
    ends = [end] if end else []
    for places, style in ((chiral, "--"), (chiral[-1:] + ends, ":"), (nuclear + ends, "-")):
        ax.plot([place.mu.mean for place in places], [place.temperature.mean for place in places], style,
                color=COLOURS[beta], linewidth=1.2, label=f"β = {beta:g}" if style == "-" else None)
    for places, marker, size in ((chiral, "o", 4), (nuclear, "s", 4), (ends, "*", 11)):
        for place in places:
            mark(ax, place.mu, place, COLOURS[beta], marker, size)


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    warnings.simplefilter("ignore", mdpworm.DoubtfulDataWarning)  # the output marks those points
    runs = Runs(Path(sys.argv[1]), float(sys.argv[3]) if sys.argv[3:] else 1)
    figure = Figure(figsize=(8, 3.7), layout="constrained")
    diagram, of_ends = figure.subplots(1, 2, width_ratios=[3, 2])

    lines = {key: nuclear_line(runs, *key, seconds) for key, seconds in NUCLEAR_SECONDS.items()}
    ends = {(beta, extent): end_of(line, kurtosis_at(lines[0, extent], TRICRITICAL))
            for (beta, extent), line in lines.items()}
    for (beta, extent), line in lines.items():
        print(f"beta = {beta}, L = {extent}: the first-order line ends at {describe(ends[beta, extent])}")
        for onset in line.values():
            print(f"  {describe(onset.place)}, kurtosis {with_error(onset.kurtosis)}" if onset else "  not resolved")
        if end := ends[beta, extent]:
            mark(of_ends, Estimate(beta + 0.04 * (extent > 4), 0), end, COLOURS[beta], "*" if extent == 4 else "D",
                 11 if extent == 4 else 5)

    for beta, seconds in CHIRAL_SECONDS.items():
        chiral = [chiral_transition(runs, beta, mu, seconds) for mu in RAYS]
        print(f"beta = {beta}: the chiral transition is at", *map(describe, chiral), sep="\n  ", flush=True)
        draw_diagram(diagram, beta, [place for place in chiral if place], lines[beta, 4], ends[beta, 4])
    timelike = chiral_transition(runs, 0.2, 0, CHIRAL_SECONDS[1], timelike=True)
    print(f"beta = 0.2 with the gauge anisotropy gamma²: the chiral transition is at {describe(timelike)}")

    for style, label in (("o--", "chiral, second order"), ("s-", "nuclear, first order"), ("*", "its end")):
        diagram.plot([], [], style, color="0.3", markersize=4 if style != "*" else 9, label=label)
    for marker, size, label in (("*", 9, "4³×4"), ("D", 5, "6³×4")):
        of_ends.plot([], [], marker, color="0.3", markersize=size, label=label)
    diagram.set(xlabel="chemical potential of a quark, γ²μ", ylabel="temperature, γ²/$N_t$", xlim=(-0.02, 0.8))
    of_ends.set(xlabel="β", ylabel="temperature at the end of the first-order line")
    for ax in (diagram, of_ends):
        ax.legend(loc="lower left", frameon=False, fontsize="small")
    figure.savefig(sys.argv[2], dpi=120)


if __name__ == "__main__":
    main()
