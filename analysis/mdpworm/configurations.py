"""configurations.jsonl."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace
from typing import Any, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .phases import colours_of
from .points import Point, stored_place

Integers = NDArray[np.int64]


def by_coordinates(numbers: Any, lattice: tuple[int, ...], *rest: int) -> Any:
    """From an array in the order of the sites' indices, with further axes of those lengths."""
    array = numbers.reshape(*lattice[::-1], *rest)
    return array.transpose(*reversed(range(len(lattice))), *range(len(lattice), array.ndim))


class Loop(NamedTuple):
    """A closed path of a baryon or an electron."""

    start: tuple[int, ...]
    steps: list[int]  # axis + 1 forward, and its negative backward
    sign: int

    def links(self, lattice: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """For each step: the site that it leaves, its axis, and +1 or -1."""
        site = list(self.start)
        for step in self.steps:
            axis, direction = abs(step) - 1, 1 if step > 0 else -1
            yield tuple(site), axis, direction
            site[axis] = (site[axis] + direction) % lattice[axis]


class Fermions(NamedTuple):
    """What one flavour puts on the lattice."""

    monomers: Integers  # [x0, x1, ...]
    dimers: Integers  # [x0, x1, ..., axis]
    loops: list[Loop]


class FrozenLink(NamedTuple):
    """A link of a network with colour flux."""

    site: tuple[int, ...]
    axis: int
    along: int  # quarks
    against: int
    invariant: int
    sign: int  # of its network


class Event(NamedTuple):
    """A hop or a monomer in continuous time."""

    site: tuple[int, ...]
    change: int  # a monomer's change of the level; a hop's step from this site, whose level falls
    time: float

    def end(self, lattice: tuple[int, ...]) -> tuple[int, ...]:
        """The site whose level a hop raises."""
        return tuple((x + (self.change == axis + 1) - (self.change == -axis - 1)) % lattice[axis]
                     for axis, x in enumerate(self.site))


class WorldLines(NamedTuple):
    """A configuration in continuous time. A site's level is S^z + N/2, or with two flavours the sum of its
    occupations of the modes 0 and 2."""

    duration: float  # 1/T
    levels: Integers  # at time 0
    baryons: Integers
    hops: list[Event]
    flips: list[Event]  # the monomers

    def history(self, site: tuple[int, ...]) -> tuple[NDArray[np.float64], Integers]:
        """The times from 0 on at which the site's level changes, and its level from each on."""
        changes = [(0.0, self.levels[site]), *sorted(
            [(flip.time, flip.change) for flip in self.flips if flip.site == site]
            + [(hop.time, -1 if hop.site == site else 1) for hop in self.hops
               if site in (hop.site, hop.end(self.levels.shape))])]
        return np.array([time for time, _ in changes]), np.cumsum([change for _, change in changes])


class Isospin(NamedTuple):
    """What two flavours add to the world lines. The mesons uū, dd̄, dū and ud̄ have the numbers 0 to 3."""

    occupations: Integers  # [..., mode] at time 0
    of_hops: list[int]  # the meson of each
    of_flips: list[int]


@dataclass(frozen=True)
class Configuration:
    """Arrays are indexed by a site's coordinates first. Planes are in the order 01, 02, ..., 12, ..."""

    lattice: tuple[int, ...]
    sign: int
    flavours: list[Fermions]
    fluxes: Integers | None = None  # [..., plane]
    q: NDArray[np.complex128] | None = None  # [..., plane]
    r: NDArray[np.complex128] | None = None  # [..., plane, along its first or its second axis]
    irreps: Integers | None = None  # [..., plane, row of the highest weight]; None if all are trivial
    frozen_links: list[FrozenLink] = field(default_factory=list)
    world_lines: WorldLines | None = None  # `monomers` and `dimers` then count their events over all time
    currents: Integers | None = None  # [..., axis]: the quarks along a link less those against it
    isospin: Isospin | None = None  # with two flavours in continuous time

    @property
    def monomers(self) -> Integers:
        """On each site, of all flavours together."""
        return np.asarray(sum(own.monomers for own in self.flavours))

    @property
    def dimers(self) -> Integers:
        """On the link from each site along each axis, of all flavours together."""
        return np.asarray(sum(own.dimers for own in self.flavours))

    @property
    def loops(self) -> list[Loop]:
        """Of all flavours together."""
        return [loop for own in self.flavours for loop in own.loops]

    @staticmethod
    def of(line: dict[str, Any]) -> Configuration:
        lattice = tuple(line["lattice"])

        def by_site(numbers: Any, *rest: int) -> Any:
            return by_coordinates(np.array(numbers), lattice, *rest)

        def site_of(index: int) -> tuple[int, ...]:
            return tuple(int(x) for x in np.unravel_index(index, lattice, order="F"))

        def irreps() -> Integers | None:
            if not line.get("irreps"):
                return None
            planes = len(lattice) * (len(lattice) - 1) // 2
            rows = np.array(line["irreps"])
            highest = np.zeros((len(line["monomers"]) * planes, rows.shape[1] - 1), dtype=np.int64)
            highest[rows[:, 0]] = rows[:, 1:]
            return np.asarray(by_site(highest, planes, -1))

        def fermions(flavour: int, own: dict[str, Any]) -> Fermions:
            loops = [Loop(site_of(loop["start"]), loop["steps"], loop["sign"])
                     for loop in line["loops"] if loop.get("flavour", 0) == flavour]
            return Fermions(by_site(own["monomers"]), by_site(own["dimers"], -1), loops)

        def world_lines() -> WorldLines | None:
            if "levels" not in line:
                return None
            hops, flips = ([Event(site_of(row[0]), *row[1:3]) for row in line[name]] for name in ("hops", "flips"))
            return WorldLines(line["duration"], by_site(line["levels"]), by_site(line["baryons"]), hops, flips)

        def isospin() -> Isospin | None:
            if "occupations" not in line:
                return None
            of_hops, of_flips = ([row[3] for row in line[name]] for name in ("hops", "flips"))
            return Isospin(by_site(line["occupations"], -1), of_hops, of_flips)

        def complex_field(name: str, *rest: int) -> Any:
            return by_site(line[name], *rest, 2) @ [1, 1j] if name in line else None

        return Configuration(lattice, line["sign"], [fermions(*own) for own in enumerate(line.get("flavours", [line]))],
                             by_site(line["fluxes"], -1) if "fluxes" in line else None,
                             complex_field("q", -1), complex_field("r", -1, 2), irreps(),
                             [FrozenLink(site_of(link // len(lattice)), link % len(lattice), *rest)
                              for link, *rest in line.get("frozen_links", [])], world_lines(),
                             by_site(line["currents"], -1) if len(line.get("currents", ())) else None, isospin())


def _with_currents(config: Configuration, colours: int) -> Configuration:
    """For a file of an older release, which lacks them."""
    if config.currents is not None or config.world_lines:
        return config
    currents = np.zeros_like(config.dimers)
    for site, axis, direction in (link for loop in config.loops for link in loop.links(config.lattice)):
        origin = [x - (own == axis and direction < 0) for own, x in enumerate(site)]
        currents[(*origin, axis)] += direction * colours
    for link in config.frozen_links:
        currents[(*link.site, link.axis)] = link.along - link.against
    return replace(config, currents=currents)


def read_configurations(point: Point) -> Iterator[Configuration]:
    """Those that were written for this point, one at a time."""
    place = stored_place(point)
    if not place or not (path := place[0] / "configurations.jsonl").exists():
        return
    opening = f'{{"point":{place[1]},'.encode()
    with path.open("rb") as file:
        for line in file:
            if line.startswith(opening):
                yield _with_currents(Configuration.of(json.loads(line)), colours_of(point.parameters))
