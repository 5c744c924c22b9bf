"""A configuration, or a slice of one, drawn as in the paper."""

from __future__ import annotations

import itertools
from collections import Counter
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba

from ..configurations import Configuration, Fermions
from ..points import Floats
from ..words import irrep_text
from .style import COLOURS, GREY, add_legend
from .world_lines import draw_world_lines

MOST_SITES = 16  # along each axis of the picture
UNIT = np.eye(2)
ARROW = ((-0.08, 0.1), (0.06, 0), (-0.08, -0.1))  # along and across a step


class _Slice:
    """The sites of one plane, and the marks that have been drawn on it."""

    def __init__(self, ax: Axes, lattice: tuple[int, ...], axes: tuple[int, int], through: Sequence[int]) -> None:
        self.ax, self.lattice, self.axes, self.through = ax, lattice, axes, through
        self.extents = [lattice[axis] for axis in axes]
        self.shown = [min(extent, MOST_SITES) for extent in self.extents]
        self.scale = min(1, 8 / max(self.shown))
        self.labels: set[str] = set()

    def cut(self, array: Any) -> Any:
        """The plane of an array by sites."""
        return array[tuple(slice(None) if axis in self.axes else x for axis, x in enumerate(self.through))]

    def place_of(self, site: tuple[int, ...]) -> Floats | None:
        if any(x != self.through[axis] for axis, x in enumerate(site) if axis not in self.axes):
            return None
        return np.array([site[axis] for axis in self.axes], dtype=float)

    def copies(self, shapes: Sequence[Any]) -> list[tuple[int, Floats]]:
        """Those of the shapes' periodic images that reach into the picture, each with its shape's number."""
        shifts = np.array(list(itertools.product((-1, 0, 1), repeat=2))) * self.extents
        if not shapes:
            return []
        images = np.array(shapes)[:, None] + shifts[:, None]
        inside = ((images.max(axis=2) > -0.6) & (images.min(axis=2) + 0.4 < self.shown)).all(axis=2)
        return [(number, images[number, shift]) for number, shift in np.argwhere(inside)]

    def key(self, label: str, **style: Any) -> None:
        if label not in self.labels:
            self.labels.add(label)
            self.ax.plot([], [], label=label, **style)

    def lines(self, shapes: Sequence[Any], label: str, **style: Any) -> None:
        if copies := self.copies(shapes):
            self.ax.add_collection(LineCollection([shape for _, shape in copies], zorder=2, **style))
            self.key(label, **style)

    def dots(self, places: Sequence[Any], label: str, size: float, **style: Any) -> None:
        if inside := [place for place in places if (np.array(place) + 0.5 < self.shown).all()]:
            self.ax.plot(*np.transpose(inside), linestyle="", markersize=size * self.scale, zorder=4, **style)
            self.key(label, linestyle="", markersize=size, **style)


def _draw_mesons(plane: _Slice, fermions: Fermions, offset: float, colour: str, name: str) -> None:
    monomers, dimers = plane.cut(fermions.monomers), plane.cut(fermions.dimers)
    dots = []
    for site in np.argwhere(monomers[:MOST_SITES, :MOST_SITES]):
        count = monomers[tuple(site)]
        angles = np.pi / 4 + 2 * np.pi * np.arange(count) / count
        dots += list(site + offset + (count > 1) * (0.07 + 0.012 * count) * np.c_[np.cos(angles), np.sin(angles)])
    plane.dots(dots, f"{name}monomer", 6, marker="o", color=colour)
    bonds = []
    for along, axis in enumerate(plane.axes):
        for site in np.argwhere(dimers[..., axis]):
            count = dimers[(*site, axis)]
            for across in (np.arange(count) - (count - 1) / 2) * min(0.085, 0.4 / count):
                start = site + offset + across * UNIT[1 - along]
                bonds.append([start + 0.14 * UNIT[along], start + 0.86 * UNIT[along]])
    plane.lines(bonds, f"{name}dimer", color=colour, linewidth=1.8 * plane.scale ** 0.5)
    across_axes = [axis for axis in range(len(plane.lattice)) if axis not in plane.axes]
    leaving = sum((plane.cut(fermions.dimers[..., axis] + np.roll(fermions.dimers[..., axis], 1, axis))
                   for axis in across_axes), np.zeros_like(monomers))
    plane.dots(list(np.argwhere(leaving) + offset), "dimers leave the slice", 13 if offset == 0 else 8, marker="o",
               markerfacecolor="none", color=GREY, markeredgewidth=0.6)


def _draw_arrows(plane: _Slice, steps: Sequence[Any], colour: str, width: float, size: float = 1) -> None:
    arrows = [[(a + b) / 2 + size * np.array([[x, -y], [y, x]]) @ (b - a) for x, y in ARROW] for a, b in steps]
    plane.ax.add_collection(LineCollection([shape for _, shape in plane.copies(arrows)], color=colour, linewidth=width,
                                           zorder=3))


def _draw_loops(plane: _Slice, fermions: Fermions, offset: float, colours: Sequence[str], name: str) -> None:
    for sign, colour, word in zip((1, -1), colours, ("positive", "negative")):
        steps, crossings = [], []
        for loop in (loop for loop in fermions.loops if loop.sign == sign):
            links = list(loop.links(plane.lattice))
            for (_, came_along, _), (site, axis, direction) in zip(links[-1:] + links, links):
                if (place := plane.place_of(site)) is None:
                    continue
                if axis in plane.axes:
                    steps.append([place + offset, place + offset + direction * UNIT[plane.axes.index(axis)]])
                if axis not in plane.axes or came_along not in plane.axes:
                    crossings.append(place + offset)
        width = 2.4 * plane.scale ** 0.5
        plane.lines(steps, f"{name}{word} loop", color=colour, linewidth=width, linestyle="-" if sign > 0 else "--")
        _draw_arrows(plane, steps, colour, 0.8 * width)
        plane.dots(crossings, f"{name}{word} loop leaves the slice", 7, marker="s", color=colour)


def _draw_gauge_field(plane: _Slice, config: Configuration) -> None:
    number = list(itertools.combinations(range(len(plane.lattice)), 2)).index(plane.axes)
    corners = [np.array(site) for site in np.ndindex(*plane.extents)]

    def shaded(shapes: list[Any], sizes: Floats, colour: str, label: str) -> None:
        copies = plane.copies(shapes)
        shades = [to_rgba(colour, 0.05 + 0.95 * (sizes[index] / sizes.max()) ** 1.5) for index, _ in copies]
        plane.ax.add_collection(LineCollection([shape for _, shape in copies], colors=shades, linewidth=1.1, zorder=1))
        plane.key(label, color=colour, linewidth=1.1)

    if config.q is not None and config.r is not None:
        shaded([[corner + 0.1, corner + 0.9] for corner in corners], np.abs(plane.cut(config.q)[..., number]).ravel(),
               COLOURS[3], "Q, darker if larger")
        shaded([[corner + 0.1 * UNIT[side] + 0.05 * UNIT[1 - side], corner + 0.62 * UNIT[side] + 0.3 * UNIT[1 - side],
                 corner + 0.92 * UNIT[side] + 0.06 * UNIT[1 - side]] for corner in corners for side in (0, 1)],
               np.abs(plane.cut(config.r)[..., number, :]).ravel(), COLOURS[2], "R, darker if larger")
    if config.fluxes is not None:
        fluxes = plane.cut(config.fluxes)[:MOST_SITES, :MOST_SITES, number]
        for x, y in np.argwhere(fluxes):
            plane.ax.text(x + 0.5, y + 0.5, f"{fluxes[x, y]:+d}".replace("-", "−"), color=GREY, ha="center",
                          va="center", fontsize=9 * plane.scale ** 0.5)
            plane.key("flux", linestyle="", marker="$+1$", markersize=10, markeredgewidth=0, color=GREY)


def _draw_colour_flux(plane: _Slice, config: Configuration) -> None:
    if config.irreps is not None:
        number = list(itertools.combinations(range(len(plane.lattice)), 2)).index(plane.axes)
        highest = plane.cut(config.irreps)[..., number, :]
        corners = np.argwhere(highest.any(axis=-1))
        for index, square in plane.copies([corner + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) for corner in corners]):
            plane.ax.add_collection(PolyCollection([square], color=COLOURS[4], alpha=0.25, linewidth=0, zorder=1))
            if (square >= 0).all():
                plane.ax.text(*square.mean(axis=0), irrep_text(highest[tuple(corners[index])]), color=GREY,
                              ha="center", va="center", fontsize=7 * plane.scale ** 0.5)
            plane.key("flux, by its highest weight", color=COLOURS[4], alpha=0.25, linewidth=8)
    for sign, colour, word in zip((1, -1), COLOURS, ("positive", "negative")):
        steps, leaving = [], []
        for link in (link for link in config.frozen_links if link.sign == sign):
            end = tuple((x + (axis == link.axis)) % plane.lattice[axis] for axis, x in enumerate(link.site))
            places = [place for place in map(plane.place_of, (link.site, end)) if place is not None]
            if link.axis not in plane.axes:
                leaving += places * (link.along + link.against > 0)
            elif places:
                along, count = UNIT[plane.axes.index(link.axis)], link.along + link.against
                for quark in range(count):
                    start = places[0] + (quark - (count - 1) / 2) * 0.1 * along[::-1]
                    steps.append([start + 0.1 * along, start + 0.9 * along][::1 if quark < link.along else -1])
        plane.lines(steps, f"quark, {word} network", color=colour, linewidth=1.1)
        _draw_arrows(plane, steps, colour, 1.1, 0.5)
        plane.dots(leaving, "quarks leave the slice", 5, marker="D", markerfacecolor="none", color=colour)


def _busiest(config: Configuration, axes: tuple[int, int]) -> tuple[int, ...]:
    steps = Counter(tuple(0 if other in axes else x for other, x in enumerate(site))
                    for fermions in config.flavours for loop in fermions.loops
                    for site, axis, _ in loop.links(config.lattice) if axis in axes)
    steps.update(tuple(0 if other in axes else x for other, x in enumerate(link.site))
                 for link in config.frozen_links if link.axis in axes)
    return steps.most_common(1)[0][0] if steps else (0,) * len(config.lattice)


def configuration(ax: Axes, config: Configuration, axes: tuple[int, int] | None = None,
                  through: Sequence[int] | None = None) -> None:
    """Monomers as dots, dimers as bonds, and loops with arrows, coloured by their sign or else by their flavour.

    It shows up to 16 × 16 sites of the plane of `axes` through the site `through`. By default that is the plane of the
    first axis and time that has the most steps of loops. What crosses the boundary is drawn on both sides.
    In continuous time it shows the world lines along the first of `axes`, each as wide as its level.
    """
    dimensions = len(config.lattice)
    if config.world_lines:
        return draw_world_lines(ax, config, config.world_lines, axes[0] if axes else 0, through or (0,) * dimensions)
    axes = (min(axes), max(axes)) if axes else (0, dimensions - 1)
    plane = _Slice(ax, config.lattice, axes, through or _busiest(config, axes))
    _draw_gauge_field(plane, config)
    if config.frozen_links:
        _draw_colour_flux(plane, config)
    for number, fermions in enumerate(config.flavours):
        alone = len(config.flavours) == 1
        offset, name = (0, "") if alone else (0.2 * number - 0.1, f"flavour {number}: ")
        _draw_mesons(plane, fermions, offset, "black" if alone else COLOURS[number], name)
        _draw_loops(plane, fermions, offset, COLOURS[:2] if alone else [COLOURS[number]] * 2, name)

    names = [f"$x_{axis}$" if axis < dimensions - 1 else "time" for axis in range(dimensions)]
    fixed = [f"{names[axis]} = {x}" for axis, x in enumerate(plane.through) if axis not in axes]
    part = [f"a corner of {plane.extents[0]}×{plane.extents[1]}"] if plane.shown != plane.extents else []
    ax.set(xlim=(-0.68, plane.shown[0] - 0.32), ylim=(-0.68, plane.shown[1] - 0.32), aspect="equal",
           xticks=range(plane.shown[0]), yticks=range(plane.shown[1]), xlabel=names[axes[0]], ylabel=names[axes[1]])
    ax.set_title(", ".join([f"sign {config.sign:+d}".replace("-", "−"), *fixed, *part]), fontsize="medium")
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    add_legend(ax, outside=True)
