"""How a run's HDF5 files are opened, and the formats that can be read."""

from __future__ import annotations

from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Mapping

import h5py

NEWEST_FORMAT = 1


def require_known_format(file: Path, found: int) -> None:
    if found > NEWEST_FORMAT:
        raise ValueError(f"{file} has format {found}, and this version reads up to {NEWEST_FORMAT}; use a newer one")


@contextmanager
def opened(path: Path) -> Iterator[Mapping[str, Any]]:
    """Its groups by name. A file that is not there has none."""
    if not path.exists():
        yield {}
        return
    # Given a file and not its name, HDF5 takes no lock. None is needed, as the file never changes once it has its name.
    with path.open("rb") as stream, h5py.File(stream, "r") as file:
        require_known_format(path, file.attrs["format"])
        yield file
