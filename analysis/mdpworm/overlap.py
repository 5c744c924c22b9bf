"""How far a run can be reweighted."""

from __future__ import annotations

from typing import Any, Iterable, NamedTuple

from .derived_points import Values
from .phases import colours_of
from .points import Point

# A run serves where its weights leave it this share of its samples. That is 1.5 standard deviations of their logarithm.
LEAST_OVERLAP = 0.1
# And where one visit to a state just beyond those that it saw would have had no more than this share of the weight.
LARGEST_UNSEEN = 0.3
RESOLVED_SIGN = 4  # errors


class Shifted(NamedTuple):
    """One run at another coupling."""

    point: Point
    samples: float  # that the weights leave
    values: Values


def stay_of(point: Point, observables: Iterable[str]) -> float:
    """The share of a run for which one state lasts."""
    times = [point.observables[name].tau_int for name in observables if name in point.observables]
    return float(max([1, *(2 * time for time in times if time > 0)]) / point.fields["sweeps"])


def is_unseen_too_heavy(gain: float, stay: float) -> bool:
    """`gain` is its weight over the mean one."""
    return (gain - 2) * stay > LARGEST_UNSEEN


def hops_of_excitation(point: Point, target: dict[str, Any]) -> float:
    """By how much two neighbours that trade their baryons for mesons change the power of gamma, or of 1/T."""
    own = point.parameters
    if not own.get("group", "").startswith("SU"):
        return 0
    if "temperature" in own:
        return float(2 + own.get("flavours", 1) * colours_of(own) / min(own["temperature"], target["temperature"]))
    return float(4 + colours_of(own) * own["lattice"][-1] / max(min(own["gamma"], target["gamma"]) ** 2, 1))
