"""One point's loop statistics, as sampled."""

from typing import Any, Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..points import Estimate, Estimates, Point
from ..words import irrep_text
from .style import COLOURS, add_legend, curve_style, say

MOST_ROWS = 9


def _flavours(point: Point) -> list[tuple[str, dict[str, Any]]]:
    loops = point.fields["loops"]
    return [(f"flavour {number}", own) for number, own in enumerate(loops.get("flavours", []))] or [("", loops)]


def _column(rows: list[dict[str, Any]], figure: str) -> Estimates:
    return Estimates.of(Estimate.of(row[figure]) for row in rows)


def _finish(ax: Axes, point: Point, label: str) -> None:
    ax.set(xlabel="loop length", ylabel=label)
    lengths = [row["length"] for row in point.fields["loops"]["length"]]
    if not lengths:
        say(ax, "no loops")
    elif max(lengths) > 200:
        ax.set_xscale("log")
    else:
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[2, 4, 10]))
    add_legend(ax)


def loop_lengths(ax: Axes, point: Point) -> None:
    for index, (name, loops) in enumerate(_flavours(point)):
        mean, error, _ = _column(loops["length"], "count")
        ax.errorbar([row["length"] for row in loops["length"]], mean, error, label=name,
                    **curve_style(index, False) | {"markersize": 3, "capsize": 0})
    counts = _column(point.fields["loops"]["length"], "count").mean
    if len(counts):
        ax.set(yscale="log", ylim=(counts.min() / 4, counts.max() * 3))
    _finish(ax, point, "loops per configuration")


def negative_loops(ax: Axes, point: Point) -> None:
    """The share of the loops of each length whose weight is negative, where enough of them were seen."""
    for index, (name, loops) in enumerate(_flavours(point)):
        count, negative = _column(loops["length"], "count"), _column(loops["length"], "negative")
        share = negative.mean / count.mean
        # Binomial, for as many independent loops as the count's own error implies.
        error = np.sqrt(share * (1 - share).clip(0)) * np.maximum(
            count.error / count.mean, negative.error / np.sqrt(np.maximum(negative.mean * count.mean, 1e-300)))
        known = count.error < count.mean / 4
        ax.errorbar(np.array([row["length"] for row in loops["length"]])[known], share[known], error[known],
                    label=name, **curve_style(index, False) | {"markersize": 3, "capsize": 0})
    ax.set_ylim(-0.05, 1.05)
    _finish(ax, point, "share of negative loops")


def _commonest(ax: Axes, rows: list[dict[str, Any]], name: Callable[[dict[str, Any]], str], none: str) -> None:
    rows = sorted(rows, key=lambda row: -float(row["count"]["mean"]))[:MOST_ROWS]
    if not rows:
        say(ax, none)
        return
    mean, error, _ = _column(rows, "count")
    ax.errorbar(mean, range(len(rows)), xerr=error, fmt="o", markersize=4, color=COLOURS[0])
    ax.set_yticks(range(len(rows)), [name(row) for row in rows], fontsize="small")
    ax.set(xscale="log", xlim=(mean.min() / 5, mean.max() * 5), ylim=(len(rows) - 0.5, -0.5))
    ax.grid(axis="y", color="0.9")


def windings(ax: Axes, point: Point) -> None:
    """The commonest windings."""
    ax.set(xlabel="loops per configuration", ylabel="winding, time last")
    _commonest(ax, point.fields["loops"]["winding"], lambda row: str(tuple(row["winding"])).replace("-", "−"),
               "no loops")


def irreps(ax: Axes, point: Point) -> None:
    """The commonest representations on the plaquettes, but for the trivial one."""
    ax.set(xlabel="plaquettes per configuration", ylabel="highest weight")
    _commonest(ax, point.fields["loops"].get("irreps", []), lambda row: irrep_text(row["irrep"]), "no flux")
