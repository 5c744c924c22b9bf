"""tables.h5: numbers by chain and bin, for reweighting and for correlations."""

from __future__ import annotations

from typing import NamedTuple

import h5py

from .points import Floats, Point
from .results import require_known_format


class BinTable(NamedTuple):
    labels: list[str]
    values: Floats  # [row, chain, bin]; NaN beyond a chain's end


def read_table(point: Point, name: str) -> BinTable | None:
    """The point's own, or that of the first point that shares its chains. None if there is none."""
    path = point.run.directory / "tables.h5"
    if not path.exists():
        return None
    with path.open("rb") as stream, h5py.File(stream, "r") as file:
        require_known_format(path, file.attrs["format"])
        own = file.get(str(point.index))
        group = own and (own.get(name) or file[str(own["first"][0])].get(name))
        return BinTable(group["labels"][:].tobytes().decode().split(), group["values"][:]) if group else None
