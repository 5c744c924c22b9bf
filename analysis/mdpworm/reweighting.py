"""Results at other temperatures, or other gamma, from the sums that a chain keeps by the power of that coupling."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Sequence

import numpy as np

from .bin_tables import BinTable, read_tables
from .noise import Noise, combined, of_bins, of_error, with_noise
from .phases import colours_of, misses_a_phase
from .points import Floats, Point, Run
from .repeats import without_repeats
from .results import Results

OBSERVABLES = ("susceptibility", "baryon_density", "helicity_modulus", "spatial_charge_variance",
               "temporal_charge_variance")
MEASURE = '"measure": ["reweighting"]'
# In continuous time, the factors of 1/T in an observable besides those in the weights.
POWERS_OF_TIME = {"susceptibility": 1, "helicity_modulus": -1}
# A run serves where its weights leave it this share of its samples. That is 1.5 standard deviations of the power.
LEAST_OVERLAP = 0.1
# And where one visit to a state just beyond those that it saw would have had no more than this share of the weight.
LARGEST_UNSEEN = 0.3
RESOLVED_SIGN = 4  # errors


class _Shifted(NamedTuple):
    point: Point
    samples: float  # that the weights leave
    values: dict[str, tuple[float, Noise]]


class _Histogram:
    def __init__(self, point: Point, name: str, tables: dict[str, BinTable]) -> None:
        self.sums = {own: table.values for own, table in tables.items()}
        if "passes" not in tables:
            lacks = "its tables.h5" if "reweighting" in point.parameters.get("measure", ()) else MEASURE
            raise ValueError(f"point {point.index} of {point.run.directory} lacks {lacks}")
        self.point, self.name, self.powers = point, name, np.array(tables["passes"].labels, dtype=float)
        self.passes = np.nansum(self.sums["passes"], axis=(1, 2))
        times = [point.observables[own].tau_int for own in OBSERVABLES if own in point.observables]
        self.stay = max([1, *(2 * time for time in times if time > 0)]) / point.fields["sweeps"]  # a share of the run

    def _reach(self, target: dict[str, Any]) -> float:
        """By how much one small excitation changes the power: two neighbours that trade their baryons for mesons."""
        own = self.point.parameters
        if not own.get("group", "").startswith("SU"):
            return 0
        if self.name == "temperature":
            return float(2 + colours_of(own) / min(own["temperature"], target["temperature"]))
        return float(4 + colours_of(own) * own["lattice"][-1] / max(min(own["gamma"], target["gamma"]) ** 2, 1))

    def at(self, target: dict[str, Any]) -> _Shifted | None:
        """None if the run does not serve there."""
        slope = math.log(target[self.name] / self.point.parameters[self.name]) * (1 if self.name == "gamma" else -1)
        seen = self.powers[self.passes > 0]
        if not len(seen) or misses_a_phase(self.point, target):
            return None
        # Relative to the outermost power that the run saw, in the direction in which the weights grow.
        logs = slope * self.powers - (slope * seen).max()
        # An unseen state lies there, or one excitation away from a usual state if that is farther.
        excited = self.passes @ self.powers / self.passes.sum() + math.copysign(self._reach(target), slope)
        beyond = max(slope * max(excited, 0) - (slope * seen).max(), 0)
        if max(logs.max(), beyond) > 100:
            return None
        weights = np.exp(logs)
        samples = (self.passes @ weights) ** 2 / (self.passes @ weights ** 2)
        gain = math.exp(beyond) * self.passes.sum() / (self.passes @ weights)  # of an unseen state, over the mean
        if samples < LEAST_OVERLAP * self.passes.sum() or (gain - 2) * self.stay > LARGEST_UNSEEN:
            return None
        signs: Floats = np.tensordot(weights, self.sums["sign"], 1)
        plain: Floats = np.tensordot(weights, self.sums["passes"], 1)
        deviations = signs - plain * np.nansum(signs) / np.nansum(plain)
        if not np.nansum(signs) > RESOLVED_SIGN * math.sqrt(np.nansum(deviations ** 2)) and slope != 0:
            return None
        values = {}
        for name in (name for name in OBSERVABLES if self.point.is_resolved(name)):
            factor = math.exp(slope * POWERS_OF_TIME.get(name, 0)) if self.name == "temperature" else 1
            sums: Floats = factor * np.tensordot(weights, self.sums[name], 1)
            mean = float(np.nansum(sums) / np.nansum(signs))
            noise = of_bins(self.point, (sums - mean * signs) / np.nansum(signs))
            values[name] = mean, noise | self._unseen(name, factor, gain, noise)
        return _Shifted(self.point, float(samples), values)

    def _unseen(self, name: str, factor: float, gain: float, seen: Noise) -> Noise:
        """What the bins lack of the change that one missed event would make, if its weight has grown by `gain`.

        The run's error is that of one event if it is a bound, and else that of all its visits to other powers.
        """
        is_bound = self.point.fields["observables"][name].get("is_bound")
        events = 1 if is_bound else (1 - self.passes.max() / self.passes.sum()) / self.stay
        size = factor * (gain if is_bound else gain - 1) * self.point.estimate(name).error / math.sqrt(max(events, 1))
        lacking = size ** 2 - with_noise(0, seen).error ** 2
        return of_error(self.point, name, math.sqrt(lacking)) if lacking > 0 else {}


def _with_ratio(values: dict[str, tuple[float, Noise]]) -> dict[str, tuple[float, Noise]]:
    if not values.get("spatial_charge_variance", (0,))[0]:
        return values
    (time, of_time), (space, of_space) = values["temporal_charge_variance"], values["spatial_charge_variance"]
    noise = combined([1 / space, -time / space ** 2], [of_time, of_space])
    return values | {"charge_variance_ratio": (time / space, noise)}


def _joined(first: Point, parameters: dict[str, Any], parts: list[_Shifted]) -> dict[str, Any]:
    """As an entry of result.json. The runs' weights do not depend on the observables, so they add no bias."""
    shares = np.array([part.samples for part in parts]) / sum(part.samples for part in parts)
    values = _with_ratio({name: (float(shares @ [part.values[name][0] for part in parts]),
                                 combined(shares, (part.values[name][1] for part in parts)))
                          for name in OBSERVABLES if parts and all(name in part.values for part in parts)})
    observables = ({name: with_noise(*value)._asdict() for name, value in values.items()} if parts
                   else {name: {} for name in OBSERVABLES if name in first.observables})
    diagnostics = [{"code": found.code, "observables": doubted, "message": found.message}
                   for part in parts for found in part.point.diagnostics
                   if (doubted := [name for name in observables if name in found.observables])]
    if not parts:
        diagnostics = [{"code": "poor_overlap", "observables": list(observables),
                        "message": "No run is near enough to be reweighted to this point. Add one."}]
    return {"parameters": parameters, "observables": observables, "loops": {"length": [], "winding": []},
            "sweeps": sum(part.point.fields["sweeps"] for part in parts), "diagnostics": diagnostics,
            "warnings": [found["message"] for found in diagnostics],
            "noise": {name: noise for name, (_, noise) in values.items()}}


def reweight(results: Results, *, temperature: Sequence[float] | None = None,
             gamma: Sequence[float] | None = None) -> Results:
    """The susceptibility, the baryon density and the chiral currents at those temperatures, or those gamma.

    The runs need mass 0 and "measure": ["reweighting"]. All that differ only in that coupling contribute, each by the
    samples that its weights leave it. Where none is near enough, a point is NaN and has a warning. mu/T stays the
    same, so in continuous time `mu` moves with the temperature. The points are correlated, which fits and exports know.
    """
    if (temperature is None) == (gamma is None):
        raise ValueError("give either temperature or gamma")
    name, wanted = ("gamma", gamma) if temperature is None else ("temperature", temperature)
    targets = [float(value) for value in np.ravel(wanted)]  # type: ignore[arg-type]
    if not all(0 < value < math.inf for value in targets):
        raise ValueError(f"{name}: expected numbers above 0")

    def moved(point: Point, value: float) -> dict[str, Any]:
        if name not in point.parameters:
            raise ValueError(f"the model {point.parameters['model']} has no {name}")
        mu = point.parameters["mu"] * (value / point.parameters[name] if name == "temperature" else 1)
        return point.parameters | {name: value, "mu": float(f"{mu:.10g}")}

    groups: dict[str, list[Point]] = {}
    for point in without_repeats(results):
        groups.setdefault(str(moved(point, 1) | {"start": None}), []).append(point)
    run = Run.without_files({"command": "reweight"})
    points: list[Point] = []
    for same in groups.values():
        histograms = [_Histogram(point, name, tables)
                      for tables, point in zip(read_tables(same, ("passes", "sign", *OBSERVABLES)), same)]
        for value in targets:
            parts = [part for histogram in histograms if (part := histogram.at(moved(histogram.point, value)))]
            points.append(Point.of(run, len(points), _joined(same[0], moved(same[0], value), parts)))
    return Results(points)
