"""Results at couplings near those of some runs."""

from __future__ import annotations

import math
from typing import Any, Sequence

import numpy as np

from . import power_sums
from .bin_tables import read_tables
from .canonical import Canonical
from .derived_points import Values, derived_fields, doubts_about
from .noise import combined
from .overlap import Shifted
from .points import Diagnostic, Point, Run
from .power_sums import PowerSums
from .repeats import without_repeats
from .results import Results
from .weight_samples import WeightSamples

MEASURE = '"measure": ["reweighting"]'


class _CanonicalSums:
    """A multicanonical run serves every mu."""

    observables = ["baryon_density", "baryon_susceptibility"]

    def __init__(self, point: Point) -> None:
        self.point, self.sums = point, Canonical(point)

    def at(self, target: dict[str, Any]) -> Shifted | None:
        lines = math.prod(self.point.parameter("space"))
        factors = 1 / lines, self.sums.quarks / self.sums.colours / lines
        values = {name: (factor * mean, combined([factor], [noise])) for name, factor, (mean, noise)
                  in zip(self.observables, factors, self.sums.cumulants(target["mu"], 2))}
        return Shifted(self.point, self.point.fields["round_trips"] + 1, values) if all(
            math.isfinite(mean) for mean, _ in values.values()) else None


def _sources(points: list[Point], name: str) -> Sequence[PowerSums | WeightSamples | _CanonicalSums]:
    """Sums by power have every sweep and the worm's estimators, so they serve where all runs have them."""
    if name == "mu" and all("canonical" in point.fields for point in points):
        return [_CanonicalSums(point) for point in {own.run: own for own in points}.values()]
    tables = list(read_tables(points, ("samples", "passes", "sign", *power_sums.OBSERVABLES)))
    if name in ("gamma", "temperature") and all("passes" in own for own in tables):
        return [PowerSums(point, name, own) for point, own in zip(points, tables)]
    for point, own in zip(points, tables):
        if "samples" not in own:
            lacks = "its tables.h5" if "reweighting" in point.parameters.get("measure", ()) else MEASURE
            raise ValueError(f"point {point.index} of {point.run.directory} lacks "
                             + ('"sign_method": "direct"' if "expansion" in point.fields else lacks))
    return [WeightSamples(point, name, own["samples"]) for point, own in zip(points, tables)]


def _with_ratio(values: Values) -> Values:
    if not values.get("spatial_charge_variance", (0,))[0]:
        return values
    (time, of_time), (space, of_space) = values["temporal_charge_variance"], values["spatial_charge_variance"]
    noise = combined([1 / space, -time / space ** 2], [of_time, of_space])
    return values | {"charge_variance_ratio": (time / space, noise)}


def _joined(parameters: dict[str, Any], parts: list[Shifted], observables: Sequence[str]) -> dict[str, Any]:
    """As an entry of result.json. The runs' weights do not depend on the observables, so they add no bias."""
    if not parts:
        return derived_fields(parameters, {}, 0, [Diagnostic(
            "poor_overlap", tuple(observables), "No run is near enough to be reweighted to this point. Add one.")],
            observables)
    shares = np.array([part.samples for part in parts]) / sum(part.samples for part in parts)
    values = _with_ratio({name: (float(shares @ [part.values[name][0] for part in parts]),
                                 combined(shares, (part.values[name][1] for part in parts)))
                          for name in parts[0].values if all(name in part.values for part in parts)})
    return derived_fields(parameters, values, sum(part.point.fields["sweeps"] for part in parts),
                          doubts_about((part.point for part in parts), {name: [name] for name in values}))


def reweight(results: Results, *, temperature: Sequence[float] | None = None, gamma: Sequence[float] | None = None,
             beta: Sequence[float] | None = None, mass: Sequence[float] | None = None,
             mu: Sequence[float] | None = None) -> Results:
    """The results at those values of one coupling.

    The runs need "measure": ["reweighting"], except multicanonical ones for `mu`. All that differ only in that coupling
    contribute, each by the samples that its weights leave it. Where none is near enough, a point is NaN and has a
    warning. mu/T stays the same when the temperature or gamma changes, so in continuous time `mu` and `mu_isospin`
    move with the temperature. The points are correlated, which fits and exports know.
    """
    given = {name: values for name, values in (("temperature", temperature), ("gamma", gamma), ("beta", beta),
                                               ("mass", mass), ("mu", mu)) if values is not None}
    if len(given) != 1:
        raise ValueError("give either temperature or gamma, or else one of beta, mass and mu")
    (name, wanted), = given.items()
    targets = [float(value) for value in np.ravel(wanted)]
    if not all(math.isfinite(value) and (value > 0 or name == "mu") for value in targets):
        raise ValueError(f"{name}: expected numbers" + " above 0" * (name != "mu"))

    def moved(point: Point, value: float) -> dict[str, Any]:
        if name not in point.parameters:
            raise ValueError(f"the model {point.parameters['model']} has no {name}")
        with_it = [own for own in ("mu", "mu_imaginary", "mu_isospin")
                   if own in point.parameters and name == "temperature"]
        return point.parameters | {name: value} | {
            own: float(f"{point.parameters[own] * value / point.parameters[name]:.10g}") for own in with_it}

    groups: dict[str, list[Point]] = {}
    for point in without_repeats(results):
        couplings = {"mu_imaginary": 0.0, "mu_isospin": 0.0, "flavours": 1} | moved(point, 1) | {"start": None}
        groups.setdefault(str(sorted(couplings.items())), []).append(point)
    run = Run.without_files({"command": "reweight"})
    points: list[Point] = []
    for same in groups.values():
        sources = _sources(same, name)
        for value in targets:
            parts = [part for source in sources if (part := source.at(moved(source.point, value)))]
            points.append(Point.of(run, len(points), _joined(moved(same[0], value), parts, sources[0].observables)))
    return Results(points)
