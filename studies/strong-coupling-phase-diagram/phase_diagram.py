"""The phase diagram of massless SU(3) at strong coupling, in continuous time and on four time slices.

Usage: phase_diagram.py DIRECTORY FIGURE. It runs what the directory lacks, prints the transitions and draws them.
"""

import math
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

import mdpworm
from mdpworm import Estimate, Results
from mdpworm.words import with_error

TEMPERATURES = [0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3]
ZERO_DENSITY = [1.3, 1.35, 1.4, 1.45, 1.5]  # temperatures around the transition at mu = 0
SU3 = {"group": "SU(3)", "mass": 0, "seed": 1}


class Time(NamedTuple):
    """A way to treat time. Temperatures and chemical potentials are those of continuous time."""

    name: str
    slices: int | None
    on_largest: list[float]  # the temperatures that are also run on 8³, around the tricritical point

    def point(self, extent: int, temperature: float, mus: list[float]) -> dict[str, Any]:
        if self.slices is None:
            return {"lattice": [extent] * 3, "temperature": temperature, "mu": mus}
        return {"lattice": [extent] * 3 + [self.slices], "gamma": math.sqrt(temperature * self.slices),
                "mu": [mu / self.scale(temperature) for mu in mus]}

    def scale(self, temperature: float) -> float:
        return 1 if self.slices is None else temperature * self.slices

    def run(self, directory: Path, name: str, config: dict[str, Any]) -> Results:
        model = "continuous-time" if self.slices is None else "strong-coupling"
        return mdpworm.run(SU3 | {"model": model} | config, directory / f"{self.slices or 'continuous'}-{name}")


# On four slices, each temperature on 8³ would take a quarter of an hour.
TIMES = [(Time("continuous time", None, [0.8, 0.9, 1.0]), "#0072B2"), (Time("$N_t$ = 4", 4, []), "#D55E00")]


def canonical(time: Time, directory: Path, extent: int, mus: dict[float, list[float]]) -> Results:
    # A run with a precision also goes on until it has enough round trips, which is what takes the time here.
    return time.run(directory, str(extent), {
        "sampling": "multicanonical", "measure": ["helicity"], "chains": 1, "precision": {"susceptibility": 0.2},
        "sweeps": 1_500_000, "points": [time.point(extent, temperature, own) for temperature, own in mus.items()]})


def at_temperature(runs: list[Results], temperature: float) -> Results:
    return Results(point for run in runs for point in run if math.isclose(point.parameter("temperature"), temperature))


def chiral_mu(time: Time, runs: list[Results], temperature: float) -> Estimate:
    """Where the helicity moduli of the two largest lattices cross."""
    found = mdpworm.crossings(at_temperature(runs, temperature), against="mu")
    return Estimate(*(time.scale(temperature) * number for number in found[-1].value)) if found else Estimate()


class Diagram(NamedTuple):
    critical_temperature: Estimate
    tricritical: list[mdpworm.Crossing]
    mus: dict[float, Estimate]
    with_two_phases: list[float]  # the temperatures at which the largest lattice shows them

    def is_first_order(self, temperature: float) -> bool:
        return temperature < self.tricritical[-1].value.mean


def study(time: Time, directory: Path) -> Diagram:
    vacuum = time.run(directory, "vacuum", {
        "measure": ["helicity"], "chains": 2, "sweeps": 10_000,
        "points": [time.point(extent, temperature, [0]) for extent in (6, 8) for temperature in ZERO_DENSITY]})
    mus = [round(0.01 * step, 2) for step in range(93)]
    runs = [canonical(time, directory, extent, dict.fromkeys(TEMPERATURES, mus)) for extent in (4, 6)]
    # They tell where the largest lattice, whose transition is sharper, needs finer steps.
    centres = {temperature: round(chiral_mu(time, runs, temperature).mean, 2) for temperature in time.on_largest}
    fine = {temperature: [round(centre + 0.004 * step, 3) for step in range(-10, 11)]
            for temperature, centre in centres.items()}
    runs += [canonical(time, directory, 8, fine)] if fine else []
    diagram = Diagram(mdpworm.crossings(vacuum, against="temperature")[-1].value,
                      mdpworm.tricritical_crossings(Results(point for run in runs for point in run)), {}, [])
    for temperature in TEMPERATURES:
        largest = at_temperature(runs, temperature)[-1]
        equal_weights = Estimate(*(time.scale(temperature) * number for number in largest.estimate("transition_mu")))
        if equal_weights.error > 0:
            diagram.with_two_phases.append(temperature)
        diagram.mus[temperature] = (equal_weights if diagram.is_first_order(temperature) and equal_weights.error > 0
                                    else chiral_mu(time, runs, temperature))
    return diagram


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    figure = Figure(figsize=(5, 3.6), layout="constrained")
    ax = figure.subplots()
    for time, colour in TIMES:
        diagram = study(time, Path(sys.argv[1]))
        temperatures = [*diagram.mus, diagram.critical_temperature.mean]
        mus, errors, _ = np.array([*diagram.mus.values(), Estimate(0, 0)]).T
        meeting = diagram.tricritical[-1].value
        mu = float(np.interp(meeting.mean, temperatures, mus))
        for is_first, style in ((True, "-"), (False, "--")):
            line = sorted([(meeting.mean, mu), *((temperature, own) for temperature, own in zip(temperatures, mus)
                                                 if diagram.is_first_order(temperature) == is_first)])
            ax.plot(*np.array(line).T[::-1], style, color=colour, linewidth=1.2)
        ax.errorbar(mus, temperatures, xerr=errors, fmt="o", color=colour, markersize=3.5, label=time.name)
        # Corrections to scaling are not known, so the bar reaches down to where two phases are certain.
        below = max(meeting.mean - max(diagram.with_two_phases), meeting.error)
        ax.errorbar(mu, meeting.mean, [[below], [meeting.error]], fmt="*", color=colour, markersize=11, elinewidth=0.8)

        print(f"{time.name}: T_c = {with_error(diagram.critical_temperature)} at mu = 0")
        for crossing in diagram.tricritical:
            print(f"  tricritical T = {with_error(crossing.value)} from L = {crossing.extents}")
        print(f"  tricritical mu = {mu:.3f}", *(f"  T = {temperature}: mu = {with_error(own)}"
                                                for temperature, own in diagram.mus.items()), sep="\n", flush=True)
    for style, label in (("--", "second order"), ("-", "first order"), ("*", "tricritical point")):
        ax.plot([], [], style, color="0.3", label=label)
    ax.text(0.05, 1.0, "chiral symmetry broken", color="0.3")
    ax.set(xlabel="chemical potential of a quark, γ²μ", ylabel="temperature, γ²/$N_t$", xlim=(0, 0.9), ylim=(0.5, 1.55))
    ax.legend(loc="lower left", frameon=False, fontsize="small")
    figure.savefig(sys.argv[2], dpi=130)


if __name__ == "__main__":
    main()
