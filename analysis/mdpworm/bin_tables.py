"""tables.h5: numbers by chain and bin, for reweighting and for correlations."""

from __future__ import annotations

import itertools
from contextlib import ExitStack
from typing import Any, Iterable, Iterator, Mapping, NamedTuple, Sequence

from .hdf5_files import opened
from .points import Floats, Point, stored_place


class BinTable(NamedTuple):
    labels: list[str]
    values: Floats  # [row, chain, bin]; NaN beyond a chain's end


def _tables(file: Mapping[str, Any], index: int, names: Sequence[str]) -> dict[str, BinTable]:
    if not (own := file.get(str(index))):
        return {}
    first = file[str(own["first"][0])]
    return {name: BinTable(group["labels"][:].tobytes().decode().split(), group["values"][:])
            for name in names if (group := own.get(name) or first.get(name))}


def read_tables(points: Iterable[Point], names: Sequence[str]) -> Iterator[dict[str, BinTable]]:
    """For each point, the tables of those names that it has, or else the first point that shares its chains."""
    for directory, same in itertools.groupby(map(stored_place, points), lambda place: place and place[0]):
        with ExitStack() as files:
            file = files.enter_context(opened(directory / "tables.h5")) if directory else {}
            yield from (_tables(file, place[1], names) if place else {} for place in same)
