"""The pictures of a whole scan, chosen from what was scanned."""

from __future__ import annotations

import itertools
import re
from functools import partial
from typing import Any, Callable, Iterator

import numpy as np
from matplotlib.axes import Axes

from .. import plots
from ..cautions import collected_doubts
from ..fits import Fit, fit_delta_f, fit_eta
from ..plots.scans import SIZES, curve_parameters, most_values, suits_logarithm, vary_together
from ..plots.style import COLOURS, evenly, literal
from ..points import Point
from ..results import Results
from ..thermodynamics import equation_of_state
from ..words import describe, title
from .critical_pictures import critical_pictures
from .figures import Picture, figure_of

MOST_CURVES = len(COLOURS)
MOST_PANELS = 6
DISTINCT = 4  # errors
NUMERICAL = ("mu", "mu_imaginary", "mu_isospin", "beta", "mass", "time_extent", "gamma", "balance", "volume",
             "overrelaxation")  # best first
NOT_AXES = ("run", "flavours", "wilson_size")
SIGNS = ("sign", "delta_f")
PHYSICS = ("condensate", "susceptibility", "baryon_density", "isospin_density", "plaquette", "energy",
           "loop_fraction")
FIGURES_OF_ALGORITHM = ("acceptance", "exp_minus_dh", "solver_iterations", "step_size")
PROPERTIES_OF_ALL_MU = ("transition_mu", "transition_barrier", "baryon_mass")


def worth_showing(results: Results) -> list[str]:
    """The observables in the order of their interest, without the constant and the auxiliary ones."""
    def is_shown(name: str) -> bool:
        mean = results.observable(name).mean
        if name in ("condensate_abs", "delta_f_excess"):
            return bool(np.isnan(results.observable("delta_f").mean).any())
        # Without quarks, the mean of the Polyakov loop vanishes by symmetry.
        if name == "polyakov_re" and "condensate" not in results.observables:
            return False
        if name in PROPERTIES_OF_ALL_MU and any("canonical" in point.fields for point in results):
            return False
        if name in ("plaquette_temporal", "plaquette_spatial"):
            gaps = abs(mean - results.observable("plaquette").mean)
            return bool((gaps > DISTINCT * results.observable(name).error + 1e-9).any())
        is_auxiliary = name in FIGURES_OF_ALGORITHM or re.search(
            r"_(abs|error|squared|sign)$|^sign_|^delta_f_|partition_function|correlator|^effective|^temporal_wilson"
            r"|^static_\w+_weight|^baryon_pair|_potential_([2-9]|1\d)", name)
        return not is_auxiliary and not (mean == (1 if name == "sign" else 0)).all()
    first = [name for name in (*SIGNS, *PHYSICS) if name in results.observables]
    return [name for name in dict.fromkeys([*first, *results.observables]) if is_shown(name)]


def numerical_axes(results: Results) -> list[str]:
    """The scanned numbers, the most finely scanned first."""
    names = dict.fromkeys([*NUMERICAL, *(name for name in results.scanned if name not in NOT_AXES)])
    counts = {name: sum(isinstance(value, (int, float)) for value in results.values(name)) for name in names}
    # Lattices that differ only in time are a scan of the temperature.
    counts["volume"] = min(most_values(results, "volume", "dimensions"), most_values(results, "space", "dimensions"))
    counts["time_extent"] = most_values(results, "time_extent", "space")
    return sorted((name for name in names if counts[name] > 1), key=lambda name: -counts[name])


def _some(groups: dict[tuple[Any, ...], Results], most: int, kind: str) -> tuple[list[tuple[Any, ...]], str]:
    return evenly(list(groups), most), f" {most} of {len(groups)} {kind} are shown." if len(groups) > most else ""


def _scan(results: Results, observable: str, against: str) -> Picture:
    results = Results(point for point in results if isinstance(point.parameter(against), (int, float)))
    others = curve_parameters(results, against)
    # Representations go side by side, and so does whatever else would crowd a panel.
    apart = [name for name in others if name in ("representation", "balance") and len(others) > 1
             and len(results.values(name)) <= MOST_PANELS]
    for name in sorted(others, key=lambda name: len(results.values(name)))[:-1]:
        if name not in apart and len(results.by(*(set(others) - set(apart)))) > MOST_CURVES:
            apart.append(name)
    together = [name for name in others if name not in apart]
    curves, curves_note = _some(results.by(*together), MOST_CURVES, "curves")
    panels = Results(point for point in results if tuple(map(point.parameter, together)) in curves).by(*apart)
    keys, panels_note = _some(panels, MOST_PANELS, "panels")
    log = suits_logarithm(results, observable)
    figure = figure_of([partial(plots.scan, results=panels[key], observable=observable, against=against, log=log,
                                curves=(together, curves)) for key in keys],
                       [literal(describe(apart, key)) for key in keys], same_scale=True)
    caption = f"{title(observable)} against {title(against)}.{curves_note}{panels_note}"
    return Picture(f"{observable}-{against}", caption, figure)


def _map(results: Results, observable: str, x: str, y: str) -> Picture:
    apart = [name for name in results.scanned if name not in (x, y)]
    # One flavour has no isospin.
    panels = {key: own for key, own in results.by(*apart).items() if observable in own.observables}
    keys, note = _some(panels, MOST_PANELS, "panels")
    figure = figure_of([partial(plots.scan_map, results=panels[key], observable=observable, x=x, y=y) for key in keys],
                       [literal(describe(apart, key)) for key in keys], size=(4.4, 3.3))
    return Picture(f"{observable}-{x}-{y}", f"{title(observable)} over {title(x)} and {title(y)}. A cross is not "
                   f"resolved, and a ring has a warning.{note}", figure)


def _best_fit(fit: Callable[[Results, float], Fit], results: Results) -> Fit | None:
    """Leaves out the smallest lattices until the fit is good."""
    for smallest in results.values("volume"):
        try:
            with collected_doubts():  # the figure marks such points
                found = fit(results, smallest)
        except ValueError:
            break
        if found.is_good:
            return found
    return None


def _fits(results: Results, name: str, caption: str, fit: Callable[[Results, float], Fit],
          plot: Callable[[Axes, Results, Fit, str, int], None]) -> Iterator[Picture]:
    others = [name for name in curve_parameters(results, "volume") if name != "run"]
    groups = results.by(*others)
    fits = {key: found for key in evenly(list(groups), MOST_CURVES) if (found := _best_fit(fit, groups[key]))}

    def draw(ax: Axes) -> None:
        for style, (key, found) in enumerate(fits.items()):
            plot(ax, groups[key], found, describe(others, key), style)
    if fits:
        yield Picture(name, f"{caption} The smallest lattices are left out until χ² is acceptable.", figure_of([draw]))


def _multicanonical(results: Results) -> Iterator[Picture]:
    names = [name for name in results.scanned if name not in ("mu", "mu_imaginary")]
    ensembles = {key: same[0] for key, same in results.by(*names).items() if same[0].fields.get("canonical")}
    if not ensembles:
        return
    shown = evenly(list(ensembles), MOST_CURVES)

    def draw(ax: Axes, plot: Callable[[Axes, Point, str, int], None]) -> None:
        for style, key in enumerate(shown):
            plot(ax, ensembles[key], describe(names, key), style)
    yield Picture("canonical", "Each baryon number's weight, tilted so that the empty and the full lattice are "
                  "level, and its sign. A valley separates two phases.",
                  figure_of([partial(draw, plot=plot) for plot in (plots.sector_weights, plots.sector_signs)]))
    points = Results(ensembles.values())
    if {"gamma", "temperature"} & set(points.scanned):
        yield Picture("phase-diagram", "The first-order transition, from equal weights of its two phases.",
                      figure_of([partial(plots.phase_diagram, results=points)]))
    for against in numerical_axes(points)[:1]:
        yield from (_scan(points, name, against) for name in PROPERTIES_OF_ALL_MU)


def _equation_of_state(results: Results, against: str) -> Iterator[Picture]:
    of_state = ("temperature", "time_extent", "mu", "mu_imaginary", "mu_isospin")
    if "free_energy" not in results.observables or against not in of_state:
        return
    try:
        with collected_doubts():  # the figures mark such points
            state = equation_of_state(results)
    except ValueError:
        return
    for name in ("pressure", "energy_density", "entropy_density"):
        if np.isfinite(state.observable(name).mean).any():
            yield _scan(state, name, against)


def scan_pictures(results: Results) -> Iterator[Picture]:
    yield from _multicanonical(results)
    yield from critical_pictures(results)
    axes, observables = numerical_axes(results), worth_showing(results)
    if not axes:
        return
    for observable in observables:
        for against in axes[:3] if observable in SIGNS else axes[:1]:
            yield _scan(results, observable, against)
    yield from _equation_of_state(results, axes[0])
    planes = [pair for pair in itertools.combinations(axes, 2) if {*SIZES, "balance"}.isdisjoint(pair)
              and not vary_together(results, *pair)]
    for observable in (name for name in observables if name in (*SIGNS, "baryon_density", "isospin_density")):
        yield from (_map(results, observable, *pair) for pair in planes[:1])
    if "volume" in axes and "delta_f" in observables:
        yield from _fits(results, "delta_f-fit", "Δf, fitted as Δf(∞) + c/V.", fit_delta_f, plots.delta_f_fit)
    massless = Results(point for point in results if point.parameter("mass") == 0 and point.parameter("dimensions") == 2
                       and len(set(point.parameters["lattice"])) == 1)
    if "volume" in axes and massless.observables:
        yield from _fits(massless, "eta-fit", "The massless susceptibility, fitted as L^(2 − η).", fit_eta,
                         plots.eta_fit)
