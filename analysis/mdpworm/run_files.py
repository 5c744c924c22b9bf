"""The files behind some points. They are read long after result.json, and may have changed or gone meanwhile."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

RESULT = "result.json"


class ChangedFilesError(ValueError):
    """A run's files have other data in the place of a loaded point's."""


def stamp_of(status: os.stat_result) -> tuple[int, ...]:
    """The program replaces a file and never rewrites one, so this changes with the contents."""
    return status.st_ino, status.st_size, status.st_mtime_ns


def remove_temporary(scratch: Path, owner: int) -> None:
    if os.getpid() == owner:  # and not a forked worker
        shutil.rmtree(scratch, ignore_errors=True)


class RunFiles:
    """A run's directory. A temporary one travels with a pickle, since it ends with the results that it came with."""

    def __init__(self, directory: Path, stamp: tuple[int, ...] = ()) -> None:
        """With the stamp of the file that the points were read from."""
        self.directory, self.is_temporary, self._stamp = directory.absolute(), False, stamp
        self._present: tuple[tuple[int, ...], dict[str, list[tuple[int, Any]]]] = ((), {})

    def index_of(self, index: int, fields: dict[str, Any]) -> int | None:
        """Under which the files now have the point that was loaded with that index, or None if they are gone.

        Raises ChangedFilesError if they have other data in its place.
        """
        try:
            stamp = stamp_of((self.directory / RESULT).stat())
        except (FileNotFoundError, NotADirectoryError):
            return index if self.directory.is_dir() else None
        if stamp == self._stamp:
            return index
        if stamp != self._present[0]:
            points: dict[str, list[tuple[int, Any]]] = {}
            for place, entry in enumerate(json.loads((self.directory / RESULT).read_bytes())["points"]):
                points.setdefault(str(entry["parameters"]), []).append((place, entry["observables"]))
            self._present = stamp, points
        for place, observables in self._present[1].get(str(fields["parameters"]), []):
            if observables == fields["observables"]:
                return place
        raise ChangedFilesError(f"{self.directory} no longer holds the data behind the numbers of point {index}, "
                                "as they were loaded; load it again")

    def __getstate__(self) -> dict[str, Any]:
        files = [path for path in self.directory.rglob("*") if path.is_file()] if self.is_temporary else []
        return {"directory": self.directory, "stamp": self._stamp,
                "contents": {path.relative_to(self.directory): path.read_bytes() for path in files}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        RunFiles.__init__(self, state["directory"], state["stamp"])
        if state["contents"]:
            self.directory, self.is_temporary = Path(tempfile.mkdtemp(prefix="mdpworm-")).absolute(), True
            weakref.finalize(self, remove_temporary, self.directory, os.getpid())
        for name, data in state["contents"].items():
            (self.directory / name).parent.mkdir(parents=True, exist_ok=True)
            (self.directory / name).write_bytes(data)

    def copy_to(self, directory: Path) -> None:
        """The new directory has the user's usual permissions, and not those of a temporary one."""
        entries = list(self.directory.iterdir())
        directory.mkdir(parents=True)
        for entry in entries:
            if entry.is_dir():
                shutil.copytree(entry, directory / entry.name)
            else:
                shutil.copy2(entry, directory)
