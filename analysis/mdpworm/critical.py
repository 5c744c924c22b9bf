"""Critical points from lattices of several sizes, and the anisotropy."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .cautions import DoubtfulDataWarning, warn
from .curves import RESOLVED, Crossing, Curve, crossing_of, crossings_of_sizes
from .least_squares import is_acceptable, least_squares
from .points import Estimate, Floats, doubts_at, estimate_at
from .repeats import UNSEEDED, independent
from .results import Results
from .words import with_error

__all__ = ["COUPLINGS", "XY_ETA", "XY_NU", "XY_OMEGA", "CriticalFit", "DoubtfulDataWarning", "crossings",
           "fit_critical_point", "gamma_of_anisotropy", "scaling_power", "warn_of_doubts"]

# The class of the XY model in three dimensions.
XY_NU, XY_ETA, XY_OMEGA = 0.6717, 0.0381, 0.785
COUPLINGS = ("temperature", "gamma", "mu", "beta")


class CriticalFit(NamedTuple):
    """An exponent that was given has an error of 0."""

    value: Estimate  # of the parameter, at the critical point
    nu: Estimate
    eta: Estimate
    chi_squared: float
    freedom: float  # the mean of chi squared if the form is right; with independent points, their degrees of freedom
    is_good: bool  # chi squared is within about three standard deviations of that, and the scan shows the value
    points: Results
    against: str


def warn_of_doubts(results: Results, observable: str) -> None:
    if doubts := [doubt for point in results for doubt in doubts_at(point, observable)[:1]]:
        warn(f"{len(doubts)} of {len(results)} points have warnings about {observable}, such as: {doubts[0]}")


def _scan_of_sizes(results: Results, observable: str, against: str | None) -> tuple[Results, str]:
    """The points that have the observable, and the one parameter that they scan besides their size."""
    results.observable(observable)
    points = Results(independent((point for point in results if estimate_at(point, observable).error > 0), observable))
    if not len(points):
        raise ValueError(f"no point has {observable} with an error")
    varying = [name for name in points.scanned if name not in ("lattice", "run", "start", "sampling", *UNSEEDED)]
    varying += [name for name in ("dimensions", "time_extent") if len(points.values(name)) > 1]
    against = against or next((name for name in COUPLINGS if name in varying), None)
    if against is None:
        raise ValueError(f"the points must scan one of {', '.join(COUPLINGS)}")
    # What follows the parameter, as mu does along a line of constant mu/T, is part of the scan.
    if others := [name for name in varying if len(points.by(against, name)) > len(points.by(against))]:
        raise ValueError(f"the points differ in more than their size and {against}; "
                         f"fix {', '.join(others)} with where()")
    warn_of_doubts(points, observable)
    return points, against


def scaling_power(results: Results, observable: str, eta: Any = XY_ETA) -> Any:
    """The power of L with which the observable grows at the critical point."""
    if observable not in ("helicity_modulus", "helicity_modulus_abs", "susceptibility"):
        raise ValueError(f"there is no scaling form for {observable!r}; choose helicity_modulus or susceptibility")
    return 2 - (eta if observable == "susceptibility" else len(results[0].parameter("space")))


def crossings(results: Results, observable: str = "helicity_modulus", against: str | None = None,
              eta: float = XY_ETA) -> list[Crossing]:
    """Where the helicity modulus times L^(d-2), or the susceptibility over L^(2-eta), meets that of the next size.

    The crossings tend to the critical point as L grows. A pair of sizes that does not cross within the scan is left
    out. By default `against` is the parameter that is scanned.
    """
    points, against = _scan_of_sizes(results, observable, against)
    power = scaling_power(points, observable, eta)
    return crossings_of_sizes({extent: Curve.of(same, observable, against, float(extent) ** -power)
                               for (extent,), same in points.by("extent").items()})


def _doubt_about_place(points: Results, against: str, value: Estimate, height: Estimate) -> str:
    """Within one phase too the curves may follow the form, which then puts a critical point where there is none."""
    scans = [same.values(against) for same in points.by("extent").values()]
    low, high = sorted(scan[0] for scan in scans)[1], sorted(scan[-1] for scan in scans)[-2]
    if not low <= value.mean <= high:
        return "is an extrapolation: it does not lie between points of two sizes"
    if value.error > (high - low) / RESOLVED:
        return f"is too uncertain to show that it lies in the scan from {low:.6g} to {high:.6g}"
    if height.mean < RESOLVED * height.error:
        return "lies where the observable cannot be told from 0, as it is throughout the symmetric phase"
    return ""


def fit_critical_point(results: Results, observable: str = "helicity_modulus", against: str | None = None,
                       nu: float | None = XY_NU, eta: float | None = XY_ETA, omega: float | None = None,
                       degree: int = 2) -> CriticalFit:
    """Fits observable = L^p [f((x - value) L^(1/nu)) + b L^(-omega)], where f is a polynomial of that degree.

    The power p is 2 - d for the helicity modulus, and 2 - eta for the susceptibility. An exponent of None is fitted,
    except `omega`, without which there is no correction b. The defaults are those of the XY model in three dimensions.
    It warns, and `is_good` is false, if the scan does not enclose the value or if chi squared is too large.
    """
    points, against = _scan_of_sizes(results, observable, against)
    if len(points.values("extent")) < 2 + (omega is not None) + (eta is None and observable == "susceptibility"):
        raise ValueError("the fit needs two sizes, and one more for omega and for a free eta")
    points = Results(points[place] for place in np.argsort(points.parameter(against), kind="stable"))
    x, data, noises = Curve.of(points, observable, against)
    sizes = points.parameter("extent")
    free = [name for name, given in (("nu", nu), ("eta", eta)) if given is None
            and (name == "nu" or observable == "susceptibility")]

    def exponents(values: Any) -> dict[str, Any]:
        return {"nu": nu or XY_NU, "eta": XY_ETA if eta is None else eta} | dict(zip(free, values[1:]))

    def model(values: Floats) -> Floats:
        own, terms = exponents(values), values[1 + len(free):]
        form = np.polyval(terms[:degree + 1], (x - values[0]) * sizes ** (1 / own["nu"]))
        correction = 0 if omega is None else terms[-1] * sizes ** -omega
        return np.asarray(sizes ** scaling_power(points, observable, own["eta"]) * (form + correction))

    def collapse(centre: float) -> tuple[float, list[float]]:
        guess = exponents([])
        scaled = data / sizes ** scaling_power(points, observable, guess["eta"])
        terms, misfit, *_ = np.polyfit((x - centre) * sizes ** (1 / guess["nu"]), scaled, degree, full=True)
        return float(np.sum(misfit)), [centre, *(guess[name] for name in free), *terms, *[0.0] * (omega is not None)]

    found = least_squares(model, min(map(collapse, np.linspace(x[0], x[-1], 21)))[1], data, noises)
    estimates = ({name: Estimate(value, 0) for name, value in exponents([]).items()}
                 | {name: found.estimate(1 + place) for place, name in enumerate(free)})
    value = found.estimate(0)
    height = found.estimate(1 + len(free) + degree)  # f(0)
    if doubt := _doubt_about_place(points, against, value, height):
        warn(f"The fit's {against} = {with_error(value)} {doubt}. Do not trust it or its error; scan where the sizes "
             "cross")
    elif not is_acceptable(found.chi_squared, found.freedom, found.spread):
        doubt = f"has chi squared {found.chi_squared:.1f} where {found.freedom:.1f} is expected"
        warn(f"The fit {doubt}, so its error is too small. Narrow the scan, leave out the smallest lattice, or give "
             "omega")
    return CriticalFit(value, estimates["nu"], estimates["eta"], found.chi_squared, found.freedom, not doubt, points,
                       against)


def gamma_of_anisotropy(results: Results, anisotropy: float | None = None) -> Crossing:
    """The gamma at which the true anisotropy, the spacing in space over that in time, has the given value.

    It takes a scan of gamma at mass 0 with "helicity", on a lattice with N_t = anisotropy times L, and finds where the
    conserved charge has equal variances along time and space. Without `anisotropy`, the scan must have one lattice.
    """
    points = Results(point for point in results if point.parameter("time_extent") and (anisotropy is None or all(
        np.isclose(anisotropy * extent, point.parameter("time_extent")) for extent in point.parameter("space"))))
    if len(points.values("lattice")) != 1 or len(set(points[0].parameter("space"))) != 1:
        raise ValueError("it needs one lattice with equal extents L in space, and N_t = anisotropy times L; "
                         f"there are {', '.join(map(str, results.values('lattice')))}")
    points, _ = _scan_of_sizes(points, "charge_variance_ratio", "gamma")
    curve = Curve.of(points, "charge_variance_ratio", "gamma")
    if not (found := crossing_of(curve, 1.0)):
        raise ValueError(f"the ratio of the variances does not pass 1 in this scan; try a "
                         f"{'smaller' if curve.y[0] > 1 else 'larger'} gamma")
    return found
