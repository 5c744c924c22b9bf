"""Where massless SU(N) at strong coupling has its two phases. No test on the data can see one that no chain visited.

The estimates are those of the library's warning `stuck_in_phase`, which gives the reasons.
"""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from .points import Floats, Point

DILUTE, DENSE = 0.15, 0.55  # the baryon densities below and above which a chain is in one phase
NEGLIGIBLE = 5  # in the logarithm of a phase's weight
ENOUGH_CHANGES = 20


def colours_of(parameters: dict[str, Any]) -> int:
    return int(parameters.get("group", "U(1)").partition("(")[2][:-1])


def _mean_field_onset(colours: int, dimensions: int, temperature: float) -> float:
    levels, spin = np.arange(colours + 1) - colours / 2, colours / 2
    for _ in range(31):
        field, earlier = 2 * dimensions * spin / colours, spin
        log_weight = np.logaddexp.reduce(field * levels / temperature)
        spin = np.exp(field * levels / temperature - log_weight) @ levels
    fluctuations = dimensions / (temperature * (12 / (colours + 2)) ** 2 + 32 * field)
    return float(temperature * log_weight - dimensions * earlier ** 2 / colours + fluctuations) / colours


@functools.lru_cache(maxsize=1024)
def _bethe_onset(colours: int, dimensions: int, gamma: float) -> float:
    """Rows are the two kinds of link, in space and in time, and columns the dimers on one."""
    dimers, counts = np.arange(colours + 1), np.array([2 * dimensions - 2, 2])
    factorials = np.array([float(math.factorial(k)) for k in dimers])
    # Each site has N slots, so a common factor for every dimer can keep the numbers in range.
    unit = max(gamma, 1.0)
    links = factorials[::-1] / factorials[-1] / factorials * np.array([[1 / unit], [gamma / unit]]) ** (2 * dimers)
    messages = np.ones_like(links)

    def filled(numbers: Any) -> Floats:
        branches = np.repeat(links * messages, numbers, axis=0)
        return functools.reduce(np.convolve, branches, factorials[-1:])[:colours + 1]
    for _ in range(60):
        cavities = np.array([filled(np.maximum(counts - without, 0))[::-1] for without in np.eye(2, dtype=int)])
        messages = np.sqrt(messages * cavities / cavities[:, :1])
    pressure = math.log(filled(counts)[colours]) - counts @ np.log((links * messages ** 2).sum(axis=1)) / 2
    return float(pressure / colours + math.log(unit / gamma))


def onset_of_matter(parameters: dict[str, Any]) -> float:
    """The mu above which a lattice full of baryons outweighs the vacuum."""
    colours, dimensions = colours_of(parameters), len(parameters["lattice"])
    if "temperature" in parameters:
        return _mean_field_onset(colours, dimensions, parameters["temperature"])
    return _bethe_onset(colours, dimensions, parameters["gamma"])


def _log_odds_of_matter(parameters: dict[str, Any]) -> tuple[float, float]:
    """Of the full lattice against the vacuum, and how far off that may be."""
    lattice, onset = parameters["lattice"], onset_of_matter(parameters)
    quarks = colours_of(parameters) * math.prod(lattice) / parameters.get("temperature", 1)
    doubt = 0.15 / len(lattice) if "temperature" in parameters else 0.05
    return quarks * (abs(parameters["mu"]) - onset), quarks * doubt * abs(onset)


def _nears_a_transition(own: dict[str, Any], target: dict[str, Any], density: float) -> bool:
    """With a mass or with flux, whose shift of the onset is known only roughly.

    The other phase matters only between the massless onset, less its doubt, and that of monomers on top of it.
    """
    continuous = "temperature" in own
    massless = onset_of_matter(target)
    latest = massless + (target["mass"] if continuous else math.asinh(target["mass"] / target["gamma"]))
    quarks = colours_of(own) * math.prod(own["lattice"]) / target.get("temperature", 1)
    doubt = _log_odds_of_matter(target)[1] + NEGLIGIBLE + 0.1 * target.get("beta", 0) * quarks * abs(massless)
    mu = abs(target["mu"])
    is_near = quarks * (mu - massless) > -doubt if density < DENSE else quarks * (mu - latest) < doubt
    # On a small lattice the other phase is no further than the excitations that a run's overlap allows for.
    return is_near and mu > 0 and target != own and math.prod(own["lattice"]) > 16


def _nears_one_of_three(own: dict[str, Any], target: dict[str, Any]) -> bool:
    """Two flavours have a phase for each baryon number of a site, and isospin shifts the transitions both ways."""
    if target["temperature"] > len(own["lattice"]) * (colours_of(own) + 4) / 22 or target == own:
        return False
    onset, mu, isospin = onset_of_matter(target), abs(target["mu"]), abs(target["mu_isospin"])
    quarks = colours_of(own) * math.prod(own["lattice"]) / target["temperature"]
    doubt = 0.2 + NEGLIGIBLE / quarks
    return bool(mu > 0 and onset - doubt - isospin < mu < onset + target["mass"] + doubt + isospin)


def misses_a_phase(point: Point, target: dict[str, Any]) -> bool:
    """Whether a phase that the run has hardly seen may matter at those parameters, and more than it does in the run."""
    own = point.parameters
    if not own.get("group", "").startswith("SU") or colours_of(own) < 3:
        return False
    density = abs(point.observables.get("baryon_density_abs", (0,))[0])
    changes = point.fields.get("moves", {}).get("phase_change", {}).get("accepted", 0)
    if own.get("flavours", 1) > 1 and "temperature" in own:
        moves = point.fields.get("moves", {})
        arrivals = min(moves.get(f"arrival_{phase}", {}).get("accepted", 0) for phase in range(3))
        return 2 * arrivals < ENOUGH_CHANGES and _nears_one_of_three(own, target)
    if changes >= ENOUGH_CHANGES or (changes == 0 and DILUTE < density < DENSE):
        return False
    # Even mean-field theory has no first-order transition above this temperature.
    if target.get("temperature", 0) > len(own["lattice"]) * (colours_of(own) + 2) / 12:
        return False
    if own["mass"] > 0 or own.get("beta"):
        return _nears_a_transition(own, target, density)
    side = 1 if density < DENSE else -1
    (before, _), (after, doubt) = _log_odds_of_matter(own), _log_odds_of_matter(target)
    return side * after > -doubt - NEGLIGIBLE and side * (after - before) > 1
