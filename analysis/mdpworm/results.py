"""result.json, as points and as arrays by parameter."""

from __future__ import annotations

import json
import math
import os
from pathlib import Path
from typing import Any, Iterable, Iterator, NamedTuple

import numpy as np

from .cautions import NoMatchWarning, warn
from .hdf5_files import require_known_format
from .matching import matching_values
from .points import Diagnostic, Estimate, Estimates, Floats, Point, Run, estimate_at, files_of, stored_place
from .repeats import without_repeats
from .run_files import RESULT, RunFiles, stamp_of
from .tables import as_data_frame, as_html, as_text

__all__ = ["Diagnostic", "Estimate", "Estimates", "Floats", "Grid", "NoMatchWarning", "Point", "Results", "Run", "load",
           "require_known_format"]

MOST_LISTED = 40


class Grid(NamedTuple):
    """`mean` and `error` have an axis for each parameter, with the values in `axes`."""

    axes: dict[str, list[Any]]
    mean: Floats
    error: Floats


def _in_order(values: Iterable[Any]) -> list[Any]:
    """Without repeats; numbers and lattices rise, and words keep their order."""
    def rank(value: Any) -> tuple[int, float]:
        if isinstance(value, (int, float)):
            return 0, value
        return 1, math.prod(value) if isinstance(value, tuple) and all(isinstance(n, int) for n in value) else 0
    return sorted(dict.fromkeys(values), key=rank)


class Results:
    """Points of one or several runs."""

    def __init__(self, points: Iterable[Point]) -> None:
        self.points = list(points)

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __getitem__(self, index: int) -> Point:
        return self.points[index]

    def __repr__(self) -> str:
        return as_text(self.points, self.scanned, self.observables)

    def _repr_html_(self) -> str:
        return as_html(self.points, self.scanned, self.observables)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each point. The observable x has the columns x, x_error and x_tau_int."""
        return as_data_frame(self.points, self.observables)

    def save(self, directory: str | os.PathLike[str]) -> None:
        """Copies the files of these points' run to a new directory, where it can be loaded, extended or merged."""
        runs = {files_of(point.run).directory for point in self}
        if len(runs) != 1 or not runs.pop().is_dir() or not all(map(stored_place, self)):
            raise ValueError("save takes the results of one run that has files")
        files_of(self[0].run).copy_to(Path(directory))

    @property
    def observables(self) -> list[str]:
        """The names of those that any point has."""
        return list(dict.fromkeys(name for point in self for name in point.observables))

    @property
    def scanned(self) -> list[str]:
        """The parameters that tell the points apart, with `run` if that is needed."""
        def varies(name: str) -> bool:
            if name == "antiperiodic" and all(point.parameters.get(name) in (None, (point.parameter("dimensions") - 1,))
                                              for point in self):
                return False
            return len(set(self.values(name)) - {None}) > 1
        names = [name for name in dict.fromkeys(name for point in self for name in point.parameters) if varies(name)]
        return names if len(self.by(*names)) == len(self) else [*names, "run"]

    def values(self, parameter: str) -> list[Any]:
        """Each value that the parameter takes, once and in order."""
        return _in_order(point.parameter(parameter) for point in self)

    def where(self, **parameters: Any) -> Results:
        """Such as where(mass=0.1, lattice="4x4"), in any spelling that a config takes. Warns if no point matches."""
        found, earlier = self, ""
        for name in parameters:
            self._require_parameter(name.lower())
        for spelling, given in parameters.items():
            name = spelling.lower()
            values = found.values(name)
            matches = matching_values(name, given, values)
            if not matches:
                there = f"{'with' + earlier + ' ' if earlier else ''}the values of {name} are {_listed(values)}"
                warn(f"no point has {name}={given!r}; {there if values else 'there are no points'}", NoMatchWarning)
                return Results([])
            found = Results(point for point in found if point.parameter(name) in matches)
            earlier += f" {name}={given!r},"
        return Results(found)

    def by(self, *parameters: str) -> dict[tuple[Any, ...], Results]:
        """The points in groups with equal values of these parameters."""
        groups: dict[tuple[Any, ...], list[Point]] = {}
        for point in self:
            groups.setdefault(tuple(map(point.parameter, parameters)), []).append(point)
        places = [{value: place for place, value in enumerate(self.values(name))} for name in parameters]
        order = sorted(groups, key=lambda key: [place[value] for place, value in zip(places, key)])
        return {key: Results(groups[key]) for key in order}

    def parameter(self, name: str) -> Floats:
        """A numerical parameter, point by point; NaN where it is not a number."""
        self._require_parameter(name)
        values = (point.parameter(name) for point in self)
        return np.array([value if isinstance(value, (int, float)) else math.nan for value in values], dtype=float)

    def observable(self, name: str) -> Estimates:
        """Its `mean`, `error` and `tau_int`, point by point."""
        if self.observables and name not in self.observables:
            raise ValueError(f"there is no observable {name!r}; choose from {', '.join(self.observables)}")
        return Estimates.of(estimate_at(point, name) for point in self)

    def grid(self, observable: str, *parameters: str) -> Grid:
        """By default the axes are the scanned parameters."""
        parameters = parameters or tuple(self.scanned)
        for name in parameters:
            self._require_parameter(name)
        if len(self.by(*parameters)) < len(self):
            others = [name for name in self.scanned if name not in parameters]
            raise ValueError(f"several points share a cell; fix {', '.join(others)} with where()")
        axes = {name: self.values(name) for name in parameters}
        mean, error = (np.full([len(values) for values in axes.values()], math.nan) for _ in range(2))
        for point, point_mean, point_error in zip(self, *self.observable(observable)[:2]):
            cell = tuple(values.index(point.parameter(name)) for name, values in axes.items())
            mean[cell], error[cell] = point_mean, point_error
        return Grid(axes, mean, error)

    def _require_parameter(self, name: str) -> None:
        if self.points and self.values(name) == [None]:
            raise ValueError(f"there is no parameter {name!r}; choose from {', '.join(self[0].parameters)}, volume")


def _listed(values: list[Any]) -> str:
    shown = [repr(list(value) if isinstance(value, tuple) else value) for value in values]
    if len(shown) > MOST_LISTED:
        shown[MOST_LISTED // 2:-MOST_LISTED // 2] = ["..."]
    return ", ".join(shown)


def _read(path: Path, number: int) -> list[Point]:
    file = path if path.is_file() else path / RESULT
    if not file.exists():
        is_going = (path / "checkpoints").is_dir()
        raise ValueError(f"{path} holds no result.json" + ("; a run writes it when it ends or stops" * is_going))
    try:
        with file.open("rb") as stream:
            result, stamp = json.load(stream), stamp_of(os.fstat(stream.fileno()))
        require_known_format(file, result["format"])
        run = Run(file.parent, number, result.get("partial", False), result.get("fraction", 1), result["provenance"],
                  RunFiles(file.parent, stamp),
                  frozenset(name for own in result["points"] for name in own["observables"]))
        return [Point.of(run, index, point) for index, point in enumerate(result["points"])]
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"{file} is not a result of mdpworm ({type(error).__name__}: {error})") from None


def load(*directories: str | os.PathLike[str]) -> Results:
    """The points of these runs, in order. Raises ValueError for a directory that holds none.

    Of points with the same chains, as in a copy or an earlier state of a run, it keeps the longest and warns.
    """
    paths = {Path(path).resolve(): Path(path) for path in directories}.values()
    return Results(without_repeats(point for number, path in enumerate(paths, 1) for point in _read(path, number)))
