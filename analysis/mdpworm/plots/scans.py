"""Observables against the scanned parameters."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

from ..points import Floats, check_name, doubts_at, estimate_at
from ..results import Results
from ..words import describe, title, value_text
from .style import (GREY, add_legend, are_warned, curve_style, evenly, literal, mark_warned, say, spans_decades,
                    tick_sizes)

SIZES = ("volume", "extent", "time_extent")


def vary_together(results: Results, first: str, second: str) -> bool:
    """Whether each value of one comes with just one of the other, as in a config's `points`."""
    are_ordered = all(isinstance(value, (int, float, tuple)) for value in results.values(second))
    return are_ordered and len(results.by(first)) == len(results.by(second)) == len(results.by(first, second))


def most_values(results: Results, name: str, fixed: str) -> int:
    """That a parameter takes while another stays the same."""
    return max(len(same.values(name)) for same in results.by(fixed).values())


def curve_parameters(results: Results, against: str) -> list[str]:
    """What tells curves apart."""
    others = [name for name in results.scanned if name != against and not (name == "lattice" and against in SIZES)]
    if against == "time_extent":
        others = ["space", *others] if len(results.values("space")) > 1 else others
    elif against in SIZES:
        if min(most_values(results, "time_extent", "space"), most_values(results, "space", "time_extent")) > 1:
            others = ["time_extent", *others]
        others = ["dimensions", *others] if len(results.values("dimensions")) > 1 else others
    return [name for name in others if name in ("run", "dimensions") or not vary_together(results, against, name)]


def _bound(mean: Floats, error: Floats) -> Floats:
    return np.asarray(np.maximum(mean, 0) + 2 * error)


def suits_logarithm(results: Results, observable: str) -> bool:
    mean, error, _ = results.observable(observable)
    if observable not in ("sign", "delta_f"):
        return observable == "susceptibility" and spans_decades(mean)
    values = np.where(mean > error, mean, _bound(mean, error))
    return spans_decades(values[values > 0])


def scan(ax: Axes, results: Results, observable: str, against: str, log: bool | None = None,
         curves: tuple[list[str], list[tuple[Any, ...]]] | None = None) -> None:
    """A curve for each value of the other scanned parameters.

    A point with a warning is hollow. One that is not resolved is an upper bound two errors up, or a cross at the edge:
    the upper one for delta_f, and else the lower. By default the scale is logarithmic where that suits. `curves`, the
    names of parameters and a list of their values, keeps the colours the same between panels.
    """
    if results.observables and observable not in results.observables:
        # One of several panels may lack what the others have.
        if curves is None:
            results.observable(observable)
        check_name(results[0], observable)
    log = suits_logarithm(results, observable) if log is None else log
    names = curves[0] if curves else curve_parameters(results, against)
    groups = results.by(*names)
    kinds: set[str] = set()
    for key, curve in groups.items():
        index = (curves[1] if curves else list(groups)).index(key)
        curve = Results(curve[place] for place in np.argsort(curve.parameter(against)))
        x = curve.parameter(against)
        mean, error, _ = np.array([estimate_at(point, observable) for point in curve]).T
        resolved = np.array([point.is_resolved(observable) for point in curve])
        shown = resolved & ~(log & ((mean <= 0) | ((mean <= error) & (observable != "sign"))))
        bounded = ~shown & (_bound(mean, error) > 0)
        missing = ~resolved & ~bounded & np.array([observable in point.observables or not point.observables
                                                   for point in curve])
        style = curve_style(index)
        colour = style["color"]
        # NaN breaks the line, which would suggest a value where none is known. Matplotlib warns if all are NaN.
        rows = np.array([x, np.where(shown, mean, np.nan), np.nan_to_num(error)]) if shown.any() else np.empty((3, 0))
        ax.errorbar(*rows, label=literal(describe(names, key)), **style)
        mark_warned(ax, x, mean, shown & are_warned(curve, observable), index)
        ax.plot(x[bounded], _bound(mean, error)[bounded], "v", color=colour, markerfacecolor="none")
        # A sign that is lost is small, and so its delta_f is large.
        height = abs(observable.startswith("delta_f") - 0.025 - 0.03 * (index % 7))
        ax.plot(x[missing], np.full(missing.sum(), height), "x", color=colour, markersize=5,
                transform=ax.get_xaxis_transform())
        kinds |= {kind for kind, where in (("v", bounded), ("x", missing), ("", shown)) if where.any()}

    for marker, meaning in (("v", "upper bound"), ("x", "unresolved")):
        if marker in kinds:
            ax.plot([], [], marker, color=GREY, markerfacecolor="none", label=meaning)
    if not kinds & {"", "v"}:
        say(ax, "nothing is resolved")
    elif log:
        ax.set_yscale("log")
    if "x" in kinds:
        ax.margins(y=0.1 + 0.04 * min(len(groups), 7))
    _scale_x(ax, results, against)
    ax.set(xlabel=title(against), ylabel=title(observable))
    add_legend(ax, outside=True)


def _scale_x(ax: Axes, results: Results, against: str) -> None:
    x = np.unique(results.parameter(against))
    x = x[np.isfinite(x)]
    ax.update_datalim(np.column_stack([x, np.ones_like(x)]), updatey=False)
    if against in SIZES:
        tick_sizes(ax, results.values(against))
    elif spans_decades(x) and np.median(x) < x.max() / 4:
        ax.set_xscale("log")
    ax.autoscale_view()


def scan_map(ax: Axes, results: Results, observable: str, x: str, y: str, norm: Normalize | None = None) -> None:
    """A cell for each point. One that is not resolved is crossed out, and one with a warning has a ring."""
    grid = results.grid(observable, y, x)
    values = grid.mean.copy()
    marks: dict[str, list[tuple[int, int]]] = {"x": [], "o": []}
    for point in results:
        column, row = grid.axes[x].index(point.parameter(x)), grid.axes[y].index(point.parameter(y))
        if not point.is_resolved(observable):
            values[row, column] = np.nan
            marks["x"].append((column, row))
        elif doubts_at(point, observable):
            marks["o"].append((column, row))
    norm = norm or (LogNorm() if observable in ("sign", "delta_f") and spans_decades(values) else Normalize())
    image = ax.imshow(values, origin="lower", aspect="auto", cmap="viridis", norm=norm, interpolation="none")
    ax.figure.colorbar(image, ax=ax, label=title(observable))
    size = min(7, 110 / max(values.shape))
    for marker, cells in marks.items():
        ax.plot(*np.reshape(cells, (-1, 2)).T, marker, color="black", markerfacecolor="white", markersize=size,
                markeredgewidth=0.7)
    for axis, name in ((ax.xaxis, x), (ax.yaxis, y)):
        places = range(len(grid.axes[name]))
        ticks = places[::-(-len(places) // 6)] if len(places) > 7 else evenly(places, 7)
        axis.set_ticks(ticks, [literal(value_text(name, grid.axes[name][tick])) for tick in ticks])
        axis.set_label_text(title(name))
