"""The runs of the study, and the transitions that they give. SU(3) is massless, on four time slices."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import mdpworm
from mdpworm import Estimate, Point, Results

SLICES = 4
CRITICAL_MODULUS = 0.17  # about the helicity modulus times L, on the chiral line
GAMMA_STEP = 0.04

Floats = NDArray[np.float64]


class Runs(NamedTuple):
    directory: Path
    effort: float  # multiplies every time

    def run(self, name: str, beta: float, extent: int, seconds: float, config: dict[str, Any]) -> Results:
        model = {"model": "qcd", "beta": beta} if beta else {"model": "strong-coupling"}
        common = {"group": "SU(3)", "mass": 0, "lattice": [extent] * 3 + [SLICES], "seed": 1,
                  "seconds": self.effort * seconds}
        return mdpworm.run(common | model | config, self.directory / f"{name}-beta{beta}-L{extent}")


class Place(NamedTuple):
    """In the units of continuous time: the temperature is gamma²/N_t, and the chemical potential gamma² mu."""

    temperature: Estimate
    mu: Estimate
    warned: bool


def has_warned(points: Results | list[Point], observable: str) -> bool:
    return any(point.warnings_about(observable) for point in points)


def zero_of(places: Floats, values: Floats, errors: Floats) -> Estimate | None:
    """Where the polynomial through the known values falls through 0."""
    known = np.isfinite(values + errors)
    if known.sum() < 2:
        return None
    to_polynomial = np.linalg.inv(np.vander(places[known]))
    polynomial = np.poly1d(to_polynomial @ values[known])
    for root in polynomial.roots:
        if root.imag == 0 and (slope := polynomial.deriv()(root.real)) < 0:
            shares = np.vander([root.real], known.sum())[0] @ to_polynomial
            return Estimate(root.real, math.hypot(*shares * errors[known]) / -slope)
    return None


def chiral_transition(runs: Runs, beta: float, mu: float, seconds: float, timelike: bool = False) -> Place | None:
    """At a fixed mu/T, where L times the helicity modulus is the same on 4⁴ and 8³×4.

    With `timelike`, the gauge action has the anisotropy gamma².
    """
    def scan(name: str, extent: int, time: float, gammas: list[float], more: dict[str, Any]) -> Results:
        points = [{"gamma": gamma} | ({"gauge_anisotropy": gamma ** 2} if timelike else {}) for gamma in gammas]
        return runs.run(f"{name}-mu{mu}{'-timelike' * timelike}", beta, extent, time,
                        {"measure": ["helicity"], "mu": mu, "chains": 2, "points": points} | more)

    pilot = scan("pilot", 4, seconds / 30, [round(1.8 + 0.1 * step, 1) for step in range(7)], {})
    scaled = 4 * pilot.observable("helicity_modulus").mean
    known = np.isfinite(scaled)
    centre = float(np.interp(-CRITICAL_MODULUS, -scaled[known], pilot.parameter("gamma")[known]))
    gammas = [round(centre + GAMMA_STEP * step, 2) for step in (-1, 0, 1)]
    # The expansion takes the direct average where that is better.
    large = scan("chiral", 8, seconds, gammas, {"sign_method": "expansion"} if beta > 1 else {})
    small = scan("chiral", 4, seconds / 5, gammas, {})
    first, second = (own.observable("helicity_modulus") for own in (small, large))
    with np.errstate(invalid="ignore"):
        gamma = zero_of(np.array(gammas), np.log(2 * second.mean / first.mean),
                        np.hypot(first.error / first.mean, second.error / second.mean))
    if gamma is None:
        return None
    temperature = Estimate(gamma.mean ** 2 / SLICES, 2 * gamma.mean * gamma.error / SLICES)
    is_outside = abs(gamma.mean - gammas[1]) > 1.5 * GAMMA_STEP
    return Place(temperature, Estimate(SLICES * mu * temperature.mean, SLICES * mu * temperature.error),
                 is_outside or has_warned([*small, *large], "helicity_modulus"))


class Onset(NamedTuple):
    """Where the baryon number varies most. Its kurtosis there is 1 for two sharp phases, and 3 for one."""

    place: Place
    kurtosis: Estimate


def onset_of(point: Point) -> Onset | None:
    """From the canonical sums, with their signs. None if those are not resolved."""
    log_z = point.canonical("log_z").mean if point.fields.get("canonical") else np.array([math.nan])
    if not np.isfinite(log_z).all():
        return None
    baryons, quarks, scale = np.arange(len(log_z)), 3 * SLICES, point.parameter("gamma") ** 2

    def variance(mu: float) -> float:
        weights = np.exp((logs := log_z + quarks * mu * baryons) - logs.max())
        return float(np.cov(baryons, aweights=weights, bias=True))
    mu = float(max(np.linspace(0.4, 0.9, 5001) / scale, key=variance))
    means, errors, _ = mdpworm.baryon_cumulants(point, mu)
    kurtosis = 3 + means[3] / means[1] ** 2
    # The two cumulants move together, so adding their errors in quadrature overstates this one.
    error = math.hypot(errors[3], 2 * means[3] * errors[1] / means[1]) / means[1] ** 2
    place = Place(Estimate(scale / SLICES, 0), Estimate(scale * mu, scale * errors[2] / abs(quarks * means[3])),
                  has_warned([point], "baryon_density"))
    return Onset(place, Estimate(kurtosis, error))


def nuclear_line(runs: Runs, beta: float, extent: int, seconds: dict[float, float]) -> dict[float, Onset | None]:
    """By temperature, each of which has its time."""
    config = {"sampling": "multicanonical", "chains": 2, "start": "mixed",
              "sign_method": "expansion" if beta else "direct"}
    return {temperature: onset_of(runs.run(f"nuclear-T{temperature}", beta, extent, time,
                                           config | {"gamma": math.sqrt(SLICES * temperature)})[0])
            for temperature, time in seconds.items()}
