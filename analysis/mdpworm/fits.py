"""Straight lines through results on several lattices."""

from typing import NamedTuple

import numpy as np

from .critical import warn_of_doubts
from .points import Estimate, Floats, estimate_at
from .repeats import UNSEEDED, independent
from .results import Results


class Fit(NamedTuple):
    value: Estimate  # what the fit is for
    intercept: float
    slope: float
    chi_squared: float
    freedom: int
    points: Results  # those that were used

    @property
    def is_good(self) -> bool:
        """Whether chi squared is within about three standard deviations of its mean."""
        return bool(self.chi_squared <= self.freedom + 3 * np.sqrt(2 * self.freedom) + 1)


def _usable(results: Results, observable: str, smallest_volume: float) -> Results:
    others = [name for name in (*results.scanned, "dimensions")
              if name not in ("lattice", "run", *UNSEEDED) and len(results.values(name)) > 1]
    if others:
        raise ValueError(f"the points differ in more than their size; fix {', '.join(others)} with where()")
    points = Results(independent((point for point in results if estimate_at(point, observable).error > 0
                                  and point.parameter("volume") >= smallest_volume), observable))
    if len(points.values("volume")) < 2:
        raise ValueError(f"a fit needs {observable}, with an error, on two volumes or more")
    warn_of_doubts(points, observable)
    return points


def _line(x: Floats, y: Floats, error: Floats) -> tuple[Floats, Floats, float]:
    """The intercept and the slope, their errors, and chi squared. The points are taken as independent."""
    design = np.stack([np.ones_like(x), x], axis=1) / error[:, None]
    inverse = np.linalg.pinv(design)
    best = inverse @ (y / error)
    return best, np.sqrt((inverse ** 2).sum(axis=1)), float(((design @ best - y / error) ** 2).sum())


def fit_delta_f(results: Results, smallest_volume: float = 0) -> Fit:
    """Fits delta_f = value + slope/V, which is sign = exp(-slope) exp(-V value).

    Loops that wind around a small lattice add to delta_f. If the fit is not good, raise `smallest_volume`.
    """
    points = _usable(results, "delta_f", smallest_volume)
    mean, error, _ = points.observable("delta_f")
    (intercept, slope), errors, chi_squared = _line(1 / points.parameter("volume"), mean, error)
    return Fit(Estimate(intercept, errors[0]), intercept, slope, chi_squared, len(points) - 2, points)


def fit_eta(results: Results, smallest_volume: float = 0) -> Fit:
    """Fits ln susceptibility = intercept + (2 - value) ln L, with L the first extent."""
    points = _usable(results, "susceptibility", smallest_volume)
    mean, error, _ = points.observable("susceptibility")
    (intercept, slope), errors, chi_squared = _line(np.log(points.parameter("extent")), np.log(mean), error / mean)
    return Fit(Estimate(2 - slope, errors[1]), intercept, slope, chi_squared, len(points) - 2, points)
