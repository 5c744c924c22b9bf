"""One point of result.json, with its estimates and its run."""

from __future__ import annotations

import difflib
import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cautions import NoMatchWarning, warn
from .migrations import diagnostics_from_warnings
from .run_files import RunFiles

Floats = NDArray[np.float64]


class Estimate(NamedTuple):
    """NaN stands for what is not known."""

    mean: float = math.nan
    error: float = math.nan
    tau_int: float = math.nan

    @staticmethod
    def of(fields: dict[str, Any]) -> Estimate:
        return Estimate(*(math.nan if fields.get(name) is None else float(fields[name]) for name in Estimate._fields))


class Estimates(NamedTuple):
    """One observable at several points, as arrays."""

    mean: Floats
    error: Floats
    tau_int: Floats

    @staticmethod
    def of(estimates: Iterable[Estimate]) -> Estimates:
        return Estimates(*np.array(list(estimates), dtype=float).reshape(-1, 3).T)


class Diagnostic(NamedTuple):
    """A reason to distrust some of a point's results."""

    code: str
    observables: tuple[str, ...]  # every one that it puts in doubt
    message: str

    @staticmethod
    def of(row: dict[str, Any]) -> Diagnostic:
        return Diagnostic(row["code"], tuple(row["observables"]), row["message"])


@dataclass(frozen=True, eq=False)
class Run:
    """The directory that some points come from, and how they were made."""

    directory: Path
    number: int  # among those that were loaded together, from 1
    partial: bool
    fraction: float
    provenance: dict[str, Any] = field(repr=False)
    _files: RunFiles | None = field(default=None, repr=False)
    _observables: frozenset[str] = field(default=frozenset(), repr=False)  # of any of its points

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._files and self._files.is_temporary:
            vars(self)["directory"] = self._files.directory

    @staticmethod
    def without_files(provenance: dict[str, Any]) -> Run:
        return Run(Path(os.devnull), 1, False, 1, provenance)


@dataclass(frozen=True, eq=False)
class Point:
    """One set of parameters, and all that was measured there."""

    run: Run = field(repr=False)
    index: int
    parameters: dict[str, Any]  # lists are tuples
    observables: dict[str, Estimate] = field(repr=False)
    fields: dict[str, Any] = field(repr=False)  # the whole entry of result.json

    @staticmethod
    def of(run: Run, index: int, fields: dict[str, Any]) -> Point:
        return Point(run, index, {name: _frozen(value) for name, value in fields["parameters"].items()},
                     {name: Estimate.of(own) for name, own in fields["observables"].items()}, fields)

    @property
    def warnings(self) -> list[str]:
        """In words, why some of its numbers should not be trusted."""
        return list(self.fields["warnings"])

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """One for each of `warnings`, in the same order."""
        rows = self.fields["diagnostics"] if "diagnostics" in self.fields else diagnostics_from_warnings(self.fields)
        return [Diagnostic.of(row) for row in rows]

    def sweeps_of(self, observable: str) -> int:
        """The point's sweeps, or fewer if the run began under a release that lacked this observable."""
        return int(self.fields["observables"][observable].get("sweeps", self.fields["sweeps"]))

    def parameter(self, name: str) -> Any:
        """None if the point has no such key.

        It also gives `volume`, `dimensions`, `extent` (the first), `time_extent`, `space` (the others) and `run`,
        and in discrete time the `temperature` gamma^2/N_t.
        """
        lattice = self.parameters["lattice"]
        time = None if "temperature" in self.parameters else lattice[-1]
        derived = {"volume": math.prod(lattice), "dimensions": len(lattice), "extent": lattice[0],
                   "time_extent": time, "space": lattice[:-1] if time else lattice, "run": self.run.number}
        if time and "gamma" in self.parameters:
            derived["temperature"] = self.parameters["gamma"] ** 2 / time
        return derived.get(name, self.parameters.get(name))

    def estimate(self, observable: str) -> Estimate:
        """All NaN if the point lacks the observable. If its whole run does, there is also a NoMatchWarning."""
        check_name(self, observable)
        return estimate_at(self, observable)

    def canonical(self, figure: str) -> Estimates:
        """`log_z`, `log_z_abs` or `sign` by baryon number, from multicanonical sampling."""
        return Estimates.of(Estimate.of(row[figure]) for row in self.fields.get("canonical", []))

    def is_resolved(self, observable: str) -> bool:
        """A sign that cannot be told from zero has a mean, but no delta_f."""
        return math.isfinite(estimate_at(self, "delta_f" if observable == "sign" else observable).mean)

    def warnings_about(self, observable: str) -> list[str]:
        """Those that put it in doubt. A point that has no observables yet has only warnings that say so."""
        check_name(self, observable)
        return doubts_at(self, observable)


def estimate_at(point: Point, observable: str) -> Estimate:
    """For a name that is known to be right, but that the point may lack."""
    return point.observables.get(observable, Estimate())


def doubts_at(point: Point, observable: str) -> list[str]:
    """The warnings about such a name."""
    return [diagnostic.message for diagnostic in point.diagnostics
            if observable in diagnostic.observables or not point.observables]


def check_name(point: Point, observable: str) -> None:
    if point.observables and observable not in point.observables and observable not in point.run._observables:
        names = difflib.get_close_matches(str(observable), point.observables, 1) or point.observables
        warn(f"there is no observable {observable!r} at this point; it has {', '.join(names)}", NoMatchWarning)


def files_of(run: Run) -> RunFiles:
    return run._files or RunFiles(run.directory)


def stored_place(point: Point) -> tuple[Path, int] | None:
    """The directory with the point's data, and its index there now. None if it has none, with a warning if it had."""
    if point.run.directory == Path(os.devnull):
        return None
    files = files_of(point.run)
    if (index := files.index_of(point.index, point.fields)) is None:
        warn(f"{files.directory} is gone, and with it the histories, tables and configurations of its points")
        return None
    return files.directory, index


def _frozen(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
