"""A configuration in continuous time, along one axis of space."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..configurations import Configuration, WorldLines
from .style import COLOURS, GREY, add_legend

MOST_SITES = 24
MESONS = ("uū", "dd̄", "dū", "ud̄")
MESON_STYLES = (("black", "-"), ("black", ":"), (COLOURS[3], "-"), (COLOURS[4], "-"))


def draw_world_lines(ax: Axes, config: Configuration, lines: WorldLines, axis: int, through: Sequence[int]) -> None:
    extent, shown = config.lattice[axis], min(config.lattice[axis], MOST_SITES)
    places = {(*through[:axis], x, *through[axis + 1:]): x for x in range(shown)}
    histories = {x: lines.history(site) for site, x in places.items()}
    highest = max(1, *(levels.max() for _, levels in histories.values()))
    for site, x in places.items():
        times, levels = histories[x]
        baryon = lines.baryons[site]
        colour, kind = COLOURS[int(baryon < 0)], "baryon" if baryon > 0 else "antibaryon"
        if abs(baryon) == (2 if config.isospin else 1):
            ax.plot([x, x], [0, lines.duration], color=colour, linewidth=4, solid_capstyle="butt",
                    label=f"two {kind}s" if config.isospin else kind)
            continue
        ax.plot([x, x], [0, lines.duration], color=GREY, linewidth=0.5)
        ax.bar(x, np.diff([*times, lines.duration]), 0.5 * levels / highest, times, color=colour if baryon else "0.75",
               alpha=0.4 if baryon else None, label=f"level of one {kind}" if baryon else "level")
    for number, hop in enumerate(lines.hops):
        meson = config.isospin.of_hops[number] if config.isospin else 0
        (colour, dashes), label = MESON_STYLES[meson], f"hop of {MESONS[meson]}" if config.isospin else "hop"
        ends = [places.get(site) for site in (hop.site, hop.end(config.lattice))]
        if abs(hop.change) == axis + 1:
            # One that crosses the boundary is drawn on both sides.
            for start in {x - hop.change // abs(hop.change) * side for side, x in enumerate(ends) if x is not None}:
                ax.plot([start, start + np.sign(hop.change)], [hop.time] * 2, dashes, color=colour, linewidth=1,
                        label=label)
        else:
            for x in (x for x in ends if x is not None):
                ax.plot(x, hop.time, "D", color=colour, markerfacecolor="white", markersize=3.5,
                        label="hop out of the plane")
    for flip in (flip for flip in lines.flips if flip.site in places):
        ax.plot(places[flip.site], flip.time, "o", color=COLOURS[2], markersize=4.5, label="monomer")

    seen = set()
    for artist, label in zip(*ax.get_legend_handles_labels()):
        artist.set_label("_" if label in seen else label)
        seen.add(label)
    sign = [f"sign {config.sign:+d}".replace("-", "−")] * bool(config.isospin)
    fixed = sign + [f"$x_{other}$ = {x}" for other, x in enumerate(through) if other != axis]
    ax.set_title(", ".join(fixed + [f"{shown} of {extent} sites"] * (shown < extent)), fontsize="medium")
    ax.set(xlim=(-0.6, shown - 0.4), ylim=(0, lines.duration), xlabel=f"$x_{axis}$", ylabel="time")
    ax.locator_params(axis="x", integer=True)
    add_legend(ax, outside=True)
