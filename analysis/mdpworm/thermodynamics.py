"""The equation of state, from the free energies of points at several temperatures and chemical potentials."""

from __future__ import annotations

import json
import math
from typing import Iterable

import numpy as np

from .derived_points import Values, derived_fields, doubts_about
from .noise import Noise, combined, of_error, shared_noises
from .phases import colours_of
from .points import Diagnostic, Point, Run, estimate_at
from .repeats import UNSEEDED, stated_parameters, without_repeats
from .results import Results

DENSITIES = ("baryon_density", "isospin_density")
OF_STATE = ("lattice", "antiperiodic", "temperature", "mu", "mu_imaginary", "mu_isospin")
OF_METHOD = ("sampling", "start", "representation", "balance", *UNSEEDED)

Term = tuple[float, Point, str]  # a weight, and an observable of a point


def _temperature(point: Point) -> float:
    """In units of the spacing in time."""
    return float(point.parameters.get("temperature") or 1 / point.parameters["lattice"][-1])


def _theory(point: Point) -> str:
    couplings = {name: value for name, value in stated_parameters(point).items() if name not in (*OF_STATE, *OF_METHOD)}
    return json.dumps([couplings, point.parameter("dimensions")], sort_keys=True)


def _charges(point: Point) -> tuple[float, float, float]:
    """The real and the imaginary part of the flavours' mean mu, and half their difference, which QED calls mu."""
    own = point.parameters
    if own["model"] == "qed":
        return 0, 0, own.get("mu", 0)
    return own.get("mu", 0), own.get("mu_imaginary", 0), own.get("mu_isospin", 0)


def _vacuum_for(point: Point, candidates: list[Point]) -> Point:
    """The coldest without any mu. One with the same space has the same effects of its size."""
    same = [own for own in candidates if _theory(own) == _theory(point) and not any(_charges(own))]
    if not same:
        raise ValueError(f"point {point.index} has no vacuum: add a cold point with the same couplings and mu = 0"
                         + ", and mu_isospin = 0" * bool(point.parameters.get("mu_isospin")))
    return min(same, key=lambda own: (own.parameter("space") != point.parameter("space")
                                      and _temperature(own) >= _temperature(point), _temperature(own),
                                      own.parameter("space") != point.parameter("space")))


def _sum(terms: Iterable[Term], noises: dict[tuple[Point, str], Noise]) -> tuple[float, Noise]:
    """Where the correlation of two observables of one point is not known, their errors are added."""
    weights: dict[tuple[Point, str], float] = {}
    for weight, point, name in terms:
        weights[point, name] = weights.get((point, name), 0) + weight
    errors: dict[Point, list[tuple[str, float]]] = {}
    for (point, name), weight in weights.items():
        if (point, name) not in noises:
            errors.setdefault(point, []).append((name, weight * estimate_at(point, name).error))
    own = [of_error(point, parts[0][0], math.copysign(sum(abs(error) for _, error in parts), parts[0][1]))
           for point, parts in errors.items()]
    shared = [key for key in weights if key in noises]
    return (sum(weight * estimate_at(*key).mean for key, weight in weights.items()),
            combined([*(weights[key] for key in shared), *[1] * len(own)], [*(noises[key] for key in shared), *own]))


def _slopes(point: Point, others: list[Point]) -> tuple[list[Term], list[Term]] | None:
    """Of the pressure against T: from the parabola through the next colder and hotter lattice, and half the difference
    of the two straight lines."""
    same = {_temperature(own): own for own in others if (_theory(own), _charges(own), own.parameter("space"))
            == (_theory(point), _charges(point), point.parameter("space"))}
    here = _temperature(point)
    colder, hotter = [own for own in same if own < here], [own for own in same if own > here]
    if not colder or not hotter:
        return None
    below, above = here - max(colder), min(hotter) - here

    def line(other: float, weight: float) -> list[Term]:
        return [(weight / (other - here), point, "free_energy"), (-weight / (other - here), same[other], "free_energy")]
    return (line(max(colder), above / (below + above)) + line(min(hotter), below / (below + above)),
            line(min(hotter), 0.5) + line(max(colder), -0.5))


def _state_of(point: Point, vacuum: Point, others: list[Point], noises: dict[tuple[Point, str], Noise]) -> Values:
    temperature, (mu, mu_imaginary, mu_isospin) = _temperature(point), _charges(point)
    pressure: list[Term] = [(1, vacuum, "free_energy"), (-1, point, "free_energy")]
    # Two flavours have two quarks for each unit of their density.
    work: list[Term] = [(weight, point, name) for name, weight in (
        ("baryon_density", colours_of(point.parameters) * mu), ("isospin_density", 2 * mu_isospin),
        ("baryon_density_imaginary", -colours_of(point.parameters) * mu_imaginary))
        if weight and name in point.observables]
    terms = {"pressure": pressure} | {name: [(1, point, name)] for name in DENSITIES if name in point.observables}
    steps: dict[str, float] = {}
    if "energy" in point.observables:
        terms["energy_density"] = [(1, point, "energy"), (-1, vacuum, "free_energy")]
        terms["entropy_density"] = [(1 / temperature, point, "energy"), (-1 / temperature, point, "free_energy"),
                                    *((-weight / temperature, own, name) for weight, own, name in work)]
    elif slopes := _slopes(point, others):
        terms["entropy_density"] = slopes[0]
        terms["energy_density"] = [*((temperature * weight, own, name) for weight, own, name in slopes[0]), *work,
                                   *((-weight, own, name) for weight, own, name in pressure)]
        step = abs(_sum(slopes[1], noises)[0])
        steps = {"entropy_density": step, "energy_density": temperature * step}
    values = {name: _sum(own, noises) for name, own in terms.items()}
    return {name: (mean, noise | (of_error(point, "steps in N_t", steps[name]) if name in steps else {}))
            for name, (mean, noise) in values.items() if np.isfinite(mean)}


def equation_of_state(results: Results, vacuum: Results | None = None) -> Results:
    """The `pressure`, `energy_density` and `entropy_density` at each point, with its density.

    The points need "measure": ["free_energy"]. The pressure is the vacuum's free energy less the point's own. The
    vacuum is the coldest point with the same couplings and no mu, among `vacuum` or else among the results themselves.
    On a lattice the temperature is 1/N_t, and the entropy is the pressure's slope between the next colder and hotter
    lattice, with half the difference of the two one-sided slopes in its error; without both, it and the energy are NaN.
    """
    points, cold = without_repeats(results), list(vacuum or results)
    for point in (*points, *cold):
        if point.observables and "free_energy" not in point.observables:
            raise ValueError(f'point {point.index} of {point.run.directory} lacks "measure": ["free_energy"]')
    noises = shared_noises(list(dict.fromkeys([*points, *cold])),
                           ["free_energy", "energy", "baryon_density_imaginary", *DENSITIES])
    run, found = Run.without_files({"command": "equation_of_state"}), []
    names = ("pressure", "energy_density", "entropy_density")
    for index, point in enumerate(points):
        empty = _vacuum_for(point, cold)
        doubts = doubts_about([point], {"pressure": ["free_energy"]} | {name: [name] for name in DENSITIES}
                              | {name: ["free_energy", "energy", *DENSITIES] for name in names[1:]})
        doubts += [own._replace(message=f"In the vacuum: {own.message}")
                   for own in doubts_about([empty] * (empty is not point), {name: ["free_energy"] for name in names})]
        if _temperature(empty) > 0.5 * max(_temperature(own) for own in points if _theory(own) == _theory(point)):
            doubts.append(Diagnostic("vacuum_not_cold", names[:2], "The vacuum is more than half as hot as the hottest "
                                     "point, and its own pressure is missing from the results. Add a colder one."))
        found.append(Point.of(run, index, derived_fields(point.parameters, _state_of(point, empty, points, noises),
                                                         point.fields["sweeps"], doubts, names)))
    return Results(found)
