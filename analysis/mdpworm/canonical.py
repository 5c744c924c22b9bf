"""What the canonical partition functions Z_B of a multicanonical point give."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .bin_tables import read_tables
from .cautions import warn
from .critical import warn_of_doubts
from .curves import Crossing, Curve, crossings_of_sizes
from .errors import error_of
from .noise import Noise, combined, of_bins, of_error, with_noise
from .phases import colours_of
from .points import Estimate, Estimates, Floats, Point
from .repeats import chains_of
from .results import Results

NEGLIGIBLE = 1e-9  # the weight of the baryon numbers whose sign may be unresolved
HIGHEST_ORDER = 6
RESOLVED = 4  # errors


class Zero(NamedTuple):
    """A zero of Z at a complex chemical potential of the quarks."""

    real: Estimate
    imaginary: Estimate


def _deviations_of_log_z(point: Point, table: Floats, truncation: Floats) -> Floats:
    """By [baryon number, chain, bin], and 0 where ln Z_B is not known."""
    deviations = np.where(np.isnan(table).all(axis=0), np.nan, np.nan_to_num(table, posinf=0, neginf=0))
    # The sweeps beyond the last full bin add the same small share to every error, which a quoted one shows.
    quoted = math.sqrt(max(point.canonical("log_z").error[1] ** 2 - truncation[1] ** 2, 0))
    own = error_of(deviations[1]).value
    return np.asarray(deviations * (quoted / own if quoted > 0 and own > 0 else 1))


class Canonical:
    """The baryon numbers from minus a full lattice to a full one. Z depends on mu through x = N mu/T."""

    def __init__(self, point: Point) -> None:
        tables, = read_tables([point], ["log_z", "log_z_truncation"])
        if not point.fields.get("canonical") or "log_z" not in tables:
            raise ValueError("this needs a multicanonical point that has reached every baryon number, and its "
                             "tables.h5. For an older run, delete series.h5 and run it again, which rebuilds both")
        warn_of_doubts(Results([point]), "baryon_density")
        log_z, log_z_abs = (point.canonical(name).mean for name in ("log_z", "log_z_abs"))
        self.baryons = np.arange(1 - len(log_z), len(log_z))
        self.log_z, self.log_z_abs = log_z[abs(self.baryons)], log_z_abs[abs(self.baryons)]
        # An expansion's truncation moves all ln Z_B together.
        self.truncation = np.nan_to_num(tables["log_z_truncation"].values.ravel()) if "log_z_truncation" in tables \
            else np.zeros(len(log_z))
        self.point, self.deviations = point, _deviations_of_log_z(point, tables["log_z"].values, self.truncation)
        self.colours = colours_of(point.parameters)
        self.quarks = self.colours * (point.parameter("time_extent") or 1 / point.parameters["temperature"])
        # The most that each Z_B of unresolved sign may be, over its absolute weight.
        signs, errors, _ = point.canonical("sign")
        self.unknown = (np.isnan(log_z) * np.fmin(abs(signs) + 2 * errors, 1) / (abs(signs[0]) or 1))[abs(self.baryons)]

    def terms(self, x: complex) -> tuple[Any, float]:
        """Z_B exp(x B) of the resolved signs, over the sum of their sizes; and what the others could add."""
        logs = self.log_z_abs + x.real * self.baryons
        weights = np.exp(np.nan_to_num(self.log_z, nan=-np.inf) + x * self.baryons - logs.max())
        total = abs(weights).sum() or math.nan
        with np.errstate(all="ignore"):
            return weights / total, float(np.exp(logs - logs.max()) @ self.unknown / total)

    def may_vanish(self, real: float, phases: Any) -> Any:
        """Whether the Z_B of unresolved sign could cancel the others, for each column of exp(i B Im x)."""
        terms, unknown = self.terms(real)
        return ~(abs(terms @ phases) > unknown)

    def noise(self, slopes: Floats) -> Noise:
        """Of a result with those derivatives by each ln Z_B."""
        by_sector = np.bincount(abs(self.baryons), slopes)
        noise = of_bins(self.point, np.tensordot(by_sector, self.deviations, 1))
        if self.truncation.any():
            noise[chains_of(self.point, shared=True), "truncation"] = np.array([by_sector @ self.truncation])
        return noise

    def cumulants(self, mu: complex, highest: int, part: str = "real") -> list[tuple[float, Noise]]:
        """Their real or "imag" parts."""
        weights, unknown = self.terms(complex(self.quarks * mu) if mu.imag else float(self.quarks * mu.real))
        z = weights.sum()
        # Away from the real axis the terms cancel, and Z may be lost in their noise.
        of_z = weights - z * abs(weights)
        noise = math.hypot(*(with_noise(0, self.noise(own)).error for own in (of_z.real, of_z.imag))) if mu.imag else 0
        weights = weights / z if unknown < NEGLIGIBLE * abs(z) and abs(z) > RESOLVED * noise else weights * np.nan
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
        return [(getattr(values[n] + mean * (n == 1), part), self.noise(getattr(slopes[n], part))) for n in values]

    def zero_near(self, x: complex) -> complex | None:
        """By Newton's method on Z exp(-x <B>), which varies least."""
        for _ in range(50):
            terms, _ = self.terms(x)
            step = terms.sum() / (terms @ (self.baryons - abs(terms) @ self.baryons))
            if not abs(step) < math.pi:
                return None
            x -= step
            if abs(step) < 1e-10:
                return complex(abs(x.real), abs(math.remainder(x.imag, 2 * math.pi)))
        return None


def baryon_cumulants(point: Point, mu: complex | None = None, imaginary: bool = False) -> Estimates:
    """The first six cumulants of the baryon number, which are the derivatives of ln Z by N mu/T.

    By default at the point's own mu. That may be complex, and they are then the real parts, or the `imaginary` ones.
    They are NaN where a baryon number whose sign is not resolved has weight, or where Z is lost in its noise.
    """
    own = complex(point.parameters["mu"], point.parameters.get("mu_imaginary", 0))
    found = Canonical(point).cumulants(own if mu is None else mu, HIGHEST_ORDER, "imag" if imaginary else "real")
    return Estimates.of(with_noise(*cumulant) for cumulant in found)


def _may_hide_a_zero(sums: Canonical, steps: Floats, height: float, found: list[complex]) -> bool:
    """Below that height. Where unresolved Z_B have weight, the zeros of the others are not those of Z."""
    if not sums.unknown.any():
        return False
    reals, heights = np.linspace(max(steps.min(), 0), steps.max(), 500), np.linspace(0, height, 40)
    grid = reals[:, None] + 1j * heights
    is_elsewhere = np.all([abs(grid - x) > x.imag / 4 for x in found], axis=0)
    phases = np.exp(1j * np.outer(sums.baryons, heights))
    return bool((is_elsewhere & [sums.may_vanish(real, phases) for real in reals]).any())


def lee_yang_zeros(point: Point, count: int = 3) -> list[Zero]:
    """The zeros of Z that lie nearest to the real axis of mu, with both parts positive, and the nearest first.

    Far from the axis Z is lost in its noise, and so are its zeros. Only those are given whose error is under a quarter
    of the distance to the axis and to each nearer zero, so there may be fewer than `count`. Where Z_B of unresolved
    sign may hide a nearer zero, the list ends, with a warning if it is empty.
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
        terms, unknown = sums.terms(x)
        slopes = -terms / (terms @ sums.baryons) / sums.quarks
        shift = of_error(point, "unresolved signs", unknown / abs(terms @ sums.baryons) / sums.quarks)
        zero = Zero(with_noise(x.real / sums.quarks, sums.noise(slopes.real) | shift),
                    with_noise(x.imag / sums.quarks, sums.noise(slopes.imag) | shift))
        room = min([x.imag, *(abs(x - other) for other in seen)]) / sums.quarks
        if len(zeros) == count or not math.hypot(zero.real.error, zero.imaginary.error) < room / 4:
            break
        if _may_hide_a_zero(sums, steps, x.imag, [*seen, x]):
            break
        seen.append(x)
        zeros.append(zero)
    if count and (unresolved := np.isnan(sums.log_z[sums.baryons >= 0]).sum()) and not zeros:
        warn(f"The sign of {unresolved} of the Z_B is not resolved, and the nearest zero cannot be found. Run longer")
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
    if others := set(results.scanned) - {"lattice", "mu", "mu_imaginary", "temperature", "gamma", "run"}:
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
