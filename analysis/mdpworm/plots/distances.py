"""Observables against a distance: correlators and potentials."""

from __future__ import annotations

import re

import numpy as np
from matplotlib.axes import Axes

from ..points import Estimates, Point, doubts_at, estimate_at
from ..words import title
from .style import add_legend, curve_style, literal, mark_warned, say

LOGARITHMIC = ("baryon_correlator", "polyakov_correlator", "temporal_wilson")


def distances_of(point: Point, family: str, ending: str = "") -> list[int]:
    return sorted(int(found[1]) for name in point.observables
                  if (found := re.fullmatch(rf"{re.escape(family)}_(\d+){re.escape(ending)}", name)))


def against_distance(ax: Axes, point: Point, family: str, name: str = "", style: int = 0, ending: str = "") -> None:
    """The observables of one `family`, such as "nuclear_potential", against the number that ends their names.

    Correlators are drawn by their size, on a logarithmic scale. `ending` follows the number, as "x2" does in the Wilson
    loops of two steps in time.
    """
    x = np.array(distances_of(point, family, ending))
    names = [f"{family}_{distance}{ending}" for distance in x]
    mean, error, _ = Estimates.of(estimate_at(point, own) for own in names)
    is_logarithmic = family in LOGARITHMIC
    mean = np.where(abs(mean) > error, abs(mean), np.nan) if is_logarithmic else mean
    ax.set(xlabel="time" if family == "baryon_correlator" else "distance",
           ylabel=f"|{title(family)}|" if is_logarithmic else title(family))
    if not np.isfinite(mean).any():
        if not ax.lines:
            say(ax, "unresolved")
        return
    ax.errorbar(x, mean, np.nan_to_num(error), label=literal(name), **curve_style(style))
    mark_warned(ax, x, mean, [bool(doubts_at(point, own)) for own in names], style)
    if is_logarithmic:
        ax.set_yscale("log")
    ax.locator_params(axis="x", integer=True)
    add_legend(ax)


def wilson_loops(ax: Axes, point: Point) -> None:
    """Their sizes against the side in space, with a curve for each side in time."""
    for style, time in enumerate(time for time in range(1, 33) if f"temporal_wilson_1x{time}" in point.observables):
        against_distance(ax, point, "temporal_wilson", f"T = {time}", style, f"x{time}")
