"""configurations.jsonl."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .results import Point

Integers = NDArray[np.int64]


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
            array = np.array(numbers).reshape(*lattice[::-1], *rest)
            return array.transpose(*reversed(range(len(lattice))), *range(len(lattice), array.ndim))

        def site_of(index: int) -> tuple[int, ...]:
            return tuple(int(x) for x in np.unravel_index(index, lattice, order="F"))

        def irreps() -> Integers | None:
            if not line.get("irreps"):
                return None
            planes = len(lattice) * (len(lattice) - 1) // 2
            rows = np.array(line["irreps"])
            highest = np.zeros((len(line["monomers"]) * planes, rows.shape[1] - 1), dtype=np.int64)
            highest[rows[:, 0]] = rows[:, 1:]
            return np.asarray(by_site(highest.tolist(), planes, -1))

        def fermions(flavour: int, own: dict[str, Any]) -> Fermions:
            loops = [Loop(site_of(loop["start"]), loop["steps"], loop["sign"])
                     for loop in line["loops"] if loop.get("flavour", 0) == flavour]
            return Fermions(by_site(own["monomers"]), by_site(own["dimers"], -1), loops)

        def complex_field(name: str, *rest: int) -> Any:
            return by_site(line[name], *rest, 2) @ [1, 1j] if name in line else None

        return Configuration(lattice, line["sign"], [fermions(*own) for own in enumerate(line.get("flavours", [line]))],
                             by_site(line["fluxes"], -1) if "fluxes" in line else None,
                             complex_field("q", -1), complex_field("r", -1, 2), irreps(),
                             [FrozenLink(site_of(link // len(lattice)), link % len(lattice), *rest)
                              for link, *rest in line.get("frozen_links", [])])


def read_configurations(point: Point) -> Iterator[Configuration]:
    """Those that were written for this point, one at a time."""
    path = point.run.directory / "configurations.jsonl"
    if not path.exists():
        return
    opening = f'{{"point":{point.index},'.encode()
    with path.open("rb") as file:
        for line in file:
            if line.startswith(opening):
                yield Configuration.of(json.loads(line))
