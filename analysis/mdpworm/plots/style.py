"""What all plots share."""

from typing import Any, Iterable, Sequence, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter
from numpy.typing import ArrayLike

from ..points import Floats, Point, doubts_at

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ as well.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^P<X>"  # one more than the colours, so that the pairs do not repeat with them
LINES = ("-", "--", ":", "-.")  # one for each round of the colours
GREY = "#666666"
WARNED = "has a warning"

Item = TypeVar("Item")


def curve_style(index: int, joined: bool = True) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)], "markersize": 4.5,
            "linestyle": line_style(index)["linestyle"] if joined else "", "linewidth": 1, "capsize": 2}


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": LINES[index // len(COLOURS) % len(LINES)],
            "linewidth": 1}


def mark_warned(ax: Axes, x: ArrayLike, y: ArrayLike, warned: ArrayLike, index: int) -> None:
    """Makes those of a curve's points hollow, and says once in the legend what that means."""
    own, style = np.asarray(warned, dtype=bool) & np.isfinite(y) & np.isfinite(x), curve_style(index)
    if own.any():
        ax.plot(np.asarray(x)[own], np.asarray(y)[own], style["marker"], color=style["color"], markerfacecolor="white",
                markersize=5.5, zorder=3)
        if WARNED not in ax.get_legend_handles_labels()[1]:
            ax.plot([], [], "o", color=GREY, markerfacecolor="none", label=WARNED)


def are_warned(points: Iterable[Point], observable: str) -> list[bool]:
    return [bool(doubts_at(point, observable)) for point in points]


def evenly(items: Sequence[Item], most: int) -> list[Item]:
    """At most that many, with the first and the last."""
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]


def literal(text: str) -> str:
    """Matplotlib would take dollar signs for mathematics."""
    return text.replace("$", r"\$")


def spans_decades(values: Floats, ratio: float = 30) -> bool:
    """Whether a logarithmic scale suits, and would hide nothing."""
    known = values[np.isfinite(values)]
    return bool(len(known) > 1 and known.min() > 0 and known.max() / ratio > known.min())


def tick_sizes(ax: Axes, sizes: Sequence[int]) -> None:
    """A logarithmic axis with ticks at the lattices' sizes."""
    ax.set_xscale("log")
    shown = evenly(sizes, 6)
    ax.set_xticks(shown, [str(size) for size in shown])
    ax.set_xticks([], minor=True)
    ax.xaxis.set_minor_formatter(NullFormatter())


def say(ax: Axes, text: str) -> None:
    """In place of data."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color=GREY)
    ax.set_yticks([])


def add_legend(ax: Axes, outside: bool = False) -> None:
    if ax.get_legend_handles_labels()[0]:
        place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)} if outside else {}
        ax.legend(fontsize="small", frameon=not outside, **place)
