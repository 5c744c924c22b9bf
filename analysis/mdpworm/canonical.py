"""What the canonical partition functions Z_B of a multicanonical point give."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .bin_tables import read_tables
from .critical import warn_of_doubts
from .curves import Crossing, Curve, crossings_of_sizes
from .errors import error_of
from .noise import Noise, combined, of_bins, with_noise
from .points import Estimate, Estimates, Floats, Point
from .results import Results

NEGLIGIBLE = 1e-9  # the weight of the baryon numbers whose sign may be unresolved
HIGHEST_ORDER = 6


class Zero(NamedTuple):
    """A zero of Z at a complex chemical potential of the quarks."""

    real: Estimate
    imaginary: Estimate


def _deviations_of_log_z(point: Point, table: Floats) -> Floats:
    """By [baryon number, chain, bin], and 0 where ln Z_B is not known."""
    deviations = np.where(np.isnan(table).all(axis=0), np.nan, np.nan_to_num(table, posinf=0, neginf=0))
    # The sweeps beyond the last full bin add the same small share to every error, which a quoted one shows.
    quoted, own = point.canonical("log_z").error[1], error_of(deviations[1]).value
    return np.asarray(deviations * (quoted / own if quoted > 0 and own > 0 else 1))


class Canonical:
    """The baryon numbers from minus a full lattice to a full one. Z depends on mu through x = N mu/T."""

    def __init__(self, point: Point) -> None:
        tables, = read_tables([point], ["log_z"])
        if not point.fields.get("canonical") or "log_z" not in tables:
            raise ValueError("this needs a multicanonical point that has reached every baryon number, and its "
                             "tables.h5. For an older run, delete series.h5 and run it again, which rebuilds both")
        warn_of_doubts(Results([point]), "baryon_density")
        log_z, log_z_abs = (point.canonical(name).mean for name in ("log_z", "log_z_abs"))
        self.baryons = np.arange(1 - len(log_z), len(log_z))
        self.log_z, self.log_z_abs = log_z[abs(self.baryons)], log_z_abs[abs(self.baryons)]
        self.point, self.deviations = point, _deviations_of_log_z(point, tables["log_z"].values)
        colours = int(point.parameters["group"].partition("(")[2][:-1])
        self.quarks = colours * (point.parameter("time_extent") or 1 / point.parameters["temperature"])

    def terms(self, x: complex) -> Any:
        """Z_B exp(x B), over their sum at the real part of x. NaN if an unresolved sign matters."""
        logs = self.log_z_abs + x.real * self.baryons
        weights = np.exp(np.nan_to_num(self.log_z, nan=-np.inf) + x * self.baryons - logs.max())
        is_known = np.exp(logs - logs.max())[np.isnan(self.log_z)].sum() < NEGLIGIBLE * abs(weights).sum()
        return weights / abs(weights).sum() if is_known else weights * np.nan

    def noise(self, slopes: Floats) -> Noise:
        """Of a result with those derivatives by each ln Z_B."""
        return of_bins(self.point, np.tensordot(np.bincount(abs(self.baryons), slopes), self.deviations, 1))

    def cumulants(self, mu: float, highest: int) -> list[tuple[float, Noise]]:
        weights = self.terms(float(self.quarks * mu))
        mean = weights @ self.baryons
        powers = [(self.baryons - mean) ** order for order in range(highest + 1)]
        moments = [weights @ power for power in powers]
        moment_slopes = [weights * (power - moment) for power, moment in zip(powers, moments)]
        values: dict[int, float] = {}
        slopes: dict[int, Floats] = {}
        for n in range(1, highest + 1):
            values[n] = moments[n] - sum(math.comb(n - 1, k - 1) * values[k] * moments[n - k] for k in range(1, n))
            slopes[n] = moment_slopes[n] - sum(math.comb(n - 1, k - 1) * (slopes[k] * moments[n - k] + values[k]
                                               * moment_slopes[n - k]) for k in range(1, n))
        return [(values[n] + mean * (n == 1), self.noise(slopes[n])) for n in values]

    def zero_near(self, x: complex) -> complex | None:
        """By Newton's method on Z exp(-x <B>), which varies least."""
        for _ in range(50):
            terms = self.terms(x)
            step = terms.sum() / (terms @ (self.baryons - abs(terms) @ self.baryons))
            if not abs(step) < math.pi:
                return None
            x -= step
            if abs(step) < 1e-10:
                return complex(abs(x.real), abs(math.remainder(x.imag, 2 * math.pi)))
        return None


def baryon_cumulants(point: Point, mu: float | None = None) -> Estimates:
    """The first six cumulants of the baryon number, which are the derivatives of ln Z by N mu/T.

    By default at the point's own mu. They are NaN where a baryon number whose sign is not resolved has weight.
    """
    found = Canonical(point).cumulants(point.parameters["mu"] if mu is None else mu, HIGHEST_ORDER)
    return Estimates.of(with_noise(*cumulant) for cumulant in found)


def lee_yang_zeros(point: Point, count: int = 3) -> list[Zero]:
    """The zeros of Z that lie nearest to the real axis of mu, with both parts positive, and the nearest first.

    Far from the axis Z is lost in its noise, and so are its zeros. Only those are given whose error is under a quarter
    of the distance to the axis and to each nearer zero, so there may be fewer than `count`.
    """
    sums = Canonical(point)
    # The real parts lie where one baryon number takes over from the next.
    steps = -np.diff(sums.log_z_abs[sums.baryons >= 0])
    heights = np.geomspace(math.pi / len(steps) / 2, math.pi, 24)
    reals = np.union1d(np.quantile(steps, np.linspace(0, 1, 25)), [steps.mean()])
    with np.errstate(all="ignore"):
        found = {x for real in reals for height in heights if (x := sums.zero_near(complex(real, height)))}
    zeros: list[Zero] = []
    seen: list[complex] = []
    for x in sorted(found, key=lambda x: (round(x.imag, 6), x.real)):
        if any(abs(x - other) < 1e-6 for other in seen):
            continue
        terms = sums.terms(x)
        slopes = -terms / (terms @ sums.baryons) / sums.quarks
        zero = Zero(with_noise(x.real / sums.quarks, sums.noise(slopes.real)),
                    with_noise(x.imag / sums.quarks, sums.noise(slopes.imag)))
        room = min([x.imag, *(abs(x - other) for other in seen)]) / sums.quarks
        if len(zeros) == count or not math.hypot(zero.real.error, zero.imaginary.error) < room / 4:
            break
        seen.append(x)
        zeros.append(zero)
    return zeros


def _largest_variance(point: Point) -> tuple[float, Noise]:
    """Of the baryon number, over all mu. At a maximum, the noise of its place does not matter."""
    sums = Canonical(point)
    steps = -np.diff(sums.log_z_abs[sums.baryons >= 0]) / sums.quarks
    low, high = np.quantile(steps, [0.05, 0.95])
    for _ in range(4):
        mus = np.linspace(low, high, 41)
        best = mus[np.argmax(np.nan_to_num([sums.cumulants(mu, 2)[1][0] for mu in mus]))]
        low, high = best - (mus[1] - mus[0]), best + (mus[1] - mus[0])
    return sums.cumulants(best, 2)[1]


def tricritical_crossings(results: Results) -> list[Crossing]:
    """The temperatures at which the largest variance of the baryon number, over L^4, is that of the next size.

    In three dimensions it grows as L^3 on the second-order line, as L^6 on the first-order line, and as L^4 between
    them, up to logarithms. It takes multicanonical points at several temperatures and sizes.
    """
    if others := set(results.scanned) - {"lattice", "mu", "temperature", "gamma", "run"}:
        raise ValueError(f"the points differ in more than size, mu and temperature; "
                         f"fix {', '.join(others)} with where()")
    if results.values("time_extent")[1:] or any(len(space) != 3 for space in results.values("space")):
        raise ValueError("it needs three dimensions of space, and one extent in time")
    curves = {}
    for (extent,), same in results.by("extent").items():
        rows = [(temperature, *_largest_variance(own[0])) for (temperature,), own in same.by("temperature").items()]
        rows = [row for row in rows if row[1] > 0]
        curves[extent] = Curve(np.array([row[0] for row in rows]), np.log([row[1] / extent ** 4 for row in rows]),
                               [combined([1 / variance], [noise]) for _, variance, noise in rows])
    return crossings_of_sizes(curves)
