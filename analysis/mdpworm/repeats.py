"""Points that hold the same data.

A chain's random numbers follow from the seed and its point's parameters. So a copy of a run, its earlier state, a run
with fewer chains and an overlapping scan of the same seed all repeat the same chains, in whole or in part. With
"start_from" they also follow from the earlier run, of which only a name is stored. So there the data decide.
"""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any, Callable, Iterable, NamedTuple

import numpy as np

from .cautions import RepeatedDataWarning, warn
from .points import Point
from .run_files import ChangedFilesError
from .series import read_history

__all__ = ["UNSEEDED", "RepeatedDataWarning", "chains_of", "independent", "is_integrated", "ladder_of", "seeds_of",
           "stated_parameters", "without_repeats"]

UNSEEDED = ("measure", "wilson_size")  # parameters that add observables to the same chains
SEEDS = 2 ** 64  # a negative seed wraps around
MOST_NAMED = 5
TELLING = ("plaquette", "susceptibility", "condensate", "energy")  # observables on which other chains differ


class _Source(NamedTuple):
    """What sets a point's random numbers, besides its parameters."""

    seed: object
    start: str | None = None


def _sources(point: Point) -> list[_Source]:
    """A merged or reweighted point has several."""
    about = point.run.provenance
    if about.get("command") == "exact":
        return [_Source("exact")]
    if "noise" in point.fields:
        return [_Source(chains) for chains in
                sorted({chains for noise in point.fields["noise"].values() for chains, _ in noise})]
    config = about.get("config", {})
    if not isinstance(seed := about.get("seed", config.get("seed")), int):
        return [_Source(json.dumps(point.fields["observables"], sort_keys=True))]
    configs = about.get("merged", [config | {"seed": seed}])
    return [_Source(config["seed"] % SEEDS, config.get("start_from")) for config in configs]


def _may_be_one_folder(first: str, second: str) -> bool:
    """The directories in which the two names were given are not known."""
    ends = ([part for part in Path(os.path.normpath(name)).parts[::-1] if part != ".."] for name in (first, second))
    return all(one == other for one, other in zip(*ends))


def _begin_alike(point: Point, other: Point) -> bool | None:
    """Whether the first chains of two runs hold the same numbers. None if what is stored does not tell."""
    def lengths(own: Point) -> list[Any]:
        chains = own.run.provenance.get("config", {}).get("chains", 1)
        return [own.fields.get("thermalization_sweeps", 0) / chains, own.fields["sweeps"], chains]
    configs = [own.run.provenance.get("config", {}) for own in (point, other)]
    names = [name for name in TELLING if all(own.observables.get(name, (0, 0))[1] > 0 for own in (point, other))]
    if names and all(point.observables[name][:2] == other.observables[name][:2] for name in names):
        return True
    # Only chains of fixed, equal thermalization measure the same sweeps.
    if not names or lengths(point)[0] != lengths(other)[0] or any(
            "sweeps" not in config or own.run.partial for config, own in zip(configs, (point, other))):
        return None
    if lengths(point) == lengths(other):
        return False
    try:
        histories = [history for own in (point, other) if (history := read_history(own, names[0]))]
    except ChangedFilesError:
        return None
    if len(histories) < 2 or "canonical" in point.fields:  # whose chains learn their weights together
        return None
    size = max(history.sweeps_per_bin for history in histories)
    sums = [np.cumsum(history.numerators[0])[size // history.sweeps_per_bin - 1::size // history.sweeps_per_bin]
            for history in histories]
    shared = min(map(len, sums))
    return bool(np.allclose(sums[0][:shared], sums[1][:shared], rtol=1e-9, atol=0)) if shared else None


def _shared_sources(point: Point, other: Point) -> int:
    """How many of a point's sources the other has too."""
    def are_equal(first: _Source, second: _Source) -> bool:
        if first.seed != second.seed or first.start is None or second.start is None:
            return first == second
        alike = _begin_alike(point, other)
        return _may_be_one_folder(first.start, second.start) if alike is None else alike
    return sum(any(are_equal(first, second) for second in _sources(other)) for first in _sources(point))


def seeds_of(point: Point) -> str:
    return json.dumps(sorted((source.seed for source in _sources(point)), key=str))


def is_integrated(point: Point) -> bool:
    return "sign_direct" in point.observables


def ladder_of(point: Point) -> str:
    """Equal for integrated points that may share runs."""
    own = point.parameters
    prefers_beta = own.get("group", "U(1)") != "U(1)" and own.get("flavours", 1) == own.get("gauge_anisotropy", 1) == 1
    along = point.run.provenance.get("config", {}).get("sign_path", "beta" if prefers_beta else "mass")
    return json.dumps([seeds_of(point), {name: value for name, value in _ensemble(point).items()
                                         if name not in (along, "representation", "balance")}], sort_keys=True)


def stated_parameters(point: Point) -> dict[str, object]:
    """Without the keys that an older release of the model lacks, where they have the values that it implied."""
    implied = {"mu_imaginary": 0, "mu_isospin": 0} | ({} if point.parameters["model"] == "qed" else {"flavours": 1})
    return {name: value for name, value in point.parameters.items() if name not in implied or value != implied[name]}


def _ensemble(point: Point) -> dict[str, object]:
    """A series has other chains than a direct run of the same seed."""
    has_series = point.fields.get("expansion", {}).get("way", "direct") != "direct"
    return {name: value for name, value in stated_parameters(point).items() if name not in UNSEEDED} | (
        {"sign_method": "expansion"} if has_series else {})


def chains_of(point: Point, shared: bool = False) -> str:
    """Equal for points that have the same chains, or that are the same exact result.

    With `shared`, it names the state of the multicanonical chains that serve every mu.
    """
    ensemble = _ensemble(point) | ({"mu": None, "mu_imaginary": None, "sweeps": point.fields["sweeps"]} if shared
                                   else {})
    if any(source.start for source in _sources(point)):
        ensemble["data"] = point.fields.get("canonical") or [point.observables.get(name) for name in TELLING]
    return json.dumps([*json.loads(seeds_of(point)), ensemble], sort_keys=True)


def _pairs_text(pairs: list[tuple[Point, Point]]) -> str:
    named = [f"point {point.index} of {point.run.directory} repeats point {other.index} of {other.run.directory}"
             for point, other in pairs[:MOST_NAMED]]
    return "; ".join(named) + (f"; and {len(pairs) - MOST_NAMED} more" if len(pairs) > MOST_NAMED else "")


def _warn(pairs: list[tuple[Point, Point]], consequence: str) -> None:
    if pairs:
        warn(f"The same seed and parameters give the same data: {_pairs_text(pairs)}. {consequence} "
             "Independent runs need different seeds.", RepeatedDataWarning)


def _longest_first(point: Point) -> tuple[int, int]:
    return -point.fields.get("sweeps", 0), -len(point.observables)


def _sift(points: list[Point], rank: Callable[[Point], tuple[object, ...]],
          replaces: Callable[[Point, Point], bool]) -> tuple[list[Point], list[tuple[Point, Point]]]:
    """The points that stay, in their order, and each other one with the point that replaces it."""
    kept: dict[str, list[Point]] = {}
    pairs = []
    for point in sorted(points, key=rank):
        same = kept.setdefault(json.dumps(_ensemble(point), sort_keys=True), [])
        if better := next((other for other in same if _shared_sources(point, other) and replaces(other, point)), None):
            pairs.append((point, better))
        else:
            same.append(point)
    staying = {point for same in kept.values() for point in same}
    return [point for point in dict.fromkeys(points) if point in staying], pairs


def without_repeats(points: Iterable[Point]) -> list[Point]:
    """Leaves out, with a warning, each point whose observables another has from as many sweeps of the same chains."""
    kept, pairs = _sift(list(points), _longest_first,
                        lambda longer, point: point.observables.keys() <= longer.observables.keys()
                        and _shared_sources(point, longer) == len(_sources(point))
                        and is_integrated(longer) <= (is_integrated(point) or not point.observables))
    _warn(pairs, "Only the longer, or else the first, is used.")
    _warn(_sift(kept, _longest_first, lambda *_: True)[1], "Both are kept, since each has what the other lacks.")
    return kept


def independent(points: Iterable[Point], observable: str) -> list[Point]:
    """One point for each set of chains, for a fit."""
    kept, pairs = _sift(list(points), lambda point: (not is_integrated(point), -point.sweeps_of(observable)),
                        lambda *_: True)
    _warn(pairs, "The fit takes the same data only once.")
    return kept
