"""The pictures of critical points, where a scan has what they need."""

from __future__ import annotations

from functools import partial
from typing import Iterator

import numpy as np

from .. import plots
from ..canonical import lee_yang_zeros
from ..cautions import collected_doubts
from ..critical import COUPLINGS, CriticalFit, crossings, fit_critical_point, gamma_of_anisotropy
from ..curves import NEAR
from ..plots.style import evenly, literal
from ..repeats import UNSEEDED
from ..results import Results
from ..reweighting import reweight
from ..words import SYMBOLS, describe, title, with_error
from .figures import Picture, figure_of

MOST_GROUPS = 4
REWEIGHTED_POINTS = 21


def _good_fit(results: Results, observable: str, against: str, centre: float) -> CriticalFit | None:
    """It narrows the window, and then leaves out the smallest lattice, until the fit is good."""
    values = sorted(results.values(against), key=lambda value: abs(float(value) - centre))
    for smallest in results.values("extent")[:-1]:
        for count in sorted({len(values), min(2 * NEAR, len(values)), min(NEAR, len(values))}, reverse=True):
            try:
                fit = fit_critical_point(Results(point for point in results if point.parameter("extent") >= smallest
                                                 and point.parameter(against) in values[:count]), observable, against)
            except ValueError:
                continue
            if fit.is_good and fit.freedom > 0:
                return fit
    return None


def _transition(results: Results, observable: str, against: str, name: str, number: int) -> Iterator[Picture]:
    try:
        if against in ("gamma", "temperature") and all(
                "reweighting" in point.parameters.get("measure", ()) and not point.parameters.get("beta")
                for point in results):
            values = results.values(against)
            results = reweight(results, **{against: list(np.linspace(values[0], values[-1], REWEIGHTED_POINTS))})
        with collected_doubts() as doubts:
            found = crossings(results, observable, against)
    except ValueError:
        return
    if not found:
        return
    symbol, fit = SYMBOLS.get(against, against), _good_fit(results, observable, against, found[-1].value.mean)
    pairs = "; ".join(f"{with_error(one.value)} for L = {one.extents[0]} and {one.extents[1]}" for one in found)
    caption = f"{title(observable)}{', ' * bool(name)}{name}. The sizes cross at {symbol} = {pairs}. "
    panels = [partial(plots.size_crossings, results=results, observable=observable, against=against, fit=fit)]
    if fit:
        panels.append(partial(plots.collapse, observable=observable, fit=fit))
        caption += (f"A fit from L = {fit.points.values('extent')[0]} on, with the exponents of the XY model, gives "
                    f"{with_error(fit.value)}, and χ² = {fit.chi_squared:.1f} where {fit.freedom:.1f} is expected. Its "
                    "error leaves out the corrections to scaling, which the drift of the crossings shows.")
    yield Picture(f"critical-{observable}-{number}", caption, figure_of(panels), doubts)


def _transitions(results: Results) -> Iterator[Picture]:
    results = Results(point for point in results if point.parameter("mass") == 0 and len(point.parameter("space")) == 3)
    scanned = [name for name in COUPLINGS if name in results.scanned]
    if not scanned:
        return
    against = max(scanned, key=lambda name: len(results.values(name)))
    others = [name for name in results.scanned if name not in (against, "lattice", "run", "start", *UNSEEDED)]
    others += ["time_extent"] * (len(results.values("time_extent")) > 1)
    groups = {key: same for key, same in results.by(*others).items() if len(same.values("extent")) > 1}
    for number, key in enumerate(evenly(list(groups), MOST_GROUPS)):
        for observable in (name for name in ("helicity_modulus", "susceptibility") if name in groups[key].observables):
            yield from _transition(groups[key], observable, against, describe(others, key), number)


def _anisotropies(results: Results) -> Iterator[Picture]:
    others = [name for name in results.scanned if name not in ("gamma", "run")]
    for number, (key, same) in enumerate(results.by(*others).items()):
        try:
            with collected_doubts() as doubts:
                found = gamma_of_anisotropy(same)
        except ValueError:
            continue
        anisotropy = same[0].parameter("time_extent") / same[0].parameter("extent")
        yield Picture(f"anisotropy-{number}", f"The charge's two variances are equal, and so the true anisotropy is "
                      f"{anisotropy:g}, at γ = {with_error(found.value)}. {describe(others, key)}",
                      figure_of([partial(plots.scan, results=same, observable="charge_variance_ratio",
                                         against="gamma")]), doubts)


def _fluctuations(results: Results) -> Iterator[Picture]:
    names = [name for name in results.scanned if name not in ("mu", "mu_imaginary")]
    ensembles = {key: same for key, same in results.by(*names).items() if same[0].fields.get("canonical")}
    try:
        with collected_doubts() as doubts:
            zeros = {key: lee_yang_zeros(ensembles[key][0]) for key in evenly(list(ensembles), MOST_GROUPS)}
    except ValueError:
        return
    if not zeros:
        return
    last = list(zeros)[-1]
    panels = [partial(plots.zeros, found={literal(describe(names, key)): own for key, own in zeros.items()})]
    caption = "The Lee-Yang zeros that are resolved."
    if zeros[last]:
        nearest = zeros[last][0]
        mus = nearest.real.mean + nearest.imaginary.mean * np.linspace(-2, 2, 101)
        panels.append(partial(plots.cumulants, point=ensembles[last][0], mus=mus))
        caption += (f" {'For ' + describe(names, last) + ', the' if names else 'The'} nearest is at μ = "
                    f"{with_error(nearest.real)} + {with_error(nearest.imaginary)} i, and the second panel has the "
                    "cumulants of the baryon number around it.")
    yield Picture("lee-yang", caption, figure_of(panels), doubts)


def critical_pictures(results: Results) -> list[Picture]:
    with collected_doubts():  # the captions have those that matter
        return [*_transitions(results), *_anisotropies(results), *_fluctuations(results)]
