"""An estimate as an Obs of pyerrors, whose default analysis gives back the error of result.json.

pyerrors sees only how each chain fluctuates about its own mean. What else is in an error, such as the scatter of the
chains or a bound from below, reaches it as a covariance.
"""

from __future__ import annotations

import hashlib
import math
from typing import Any

import numpy as np

from .cautions import warn
from .noise import by_source, shared_noises, with_lengths
from .points import Floats, Point
from .repeats import chains_of
from .run_files import ChangedFilesError
from .series import History, read_history

SHORTEST_REPLICA = 5  # that pyerrors takes
WINDOW_FACTOR = 2.0  # its default S
LARGEST_STRETCH = 1.25  # two windows on one history differ by this much; beyond it, the history lacks something
MOST_CHAIN_GROUPS = 16  # a covariance grows as the square of this
MOST_COMPONENTS = 32  # and of this


def _name(*identity: object) -> str:
    return "mdpworm-" + hashlib.sha256(" ".join(map(str, identity)).encode()).hexdigest()[:12]


def default_error(replicas: list[Floats]) -> float:
    """What gamma_method() finds: Wolff's automatic window, hep-lat/0306017, about each replica's own mean."""
    count, lags = sum(map(len, replicas)), max(map(len, replicas)) // 2
    products, pairs = np.zeros(lags), np.zeros(lags)
    for replica in replicas:
        size = len(replica) + lags
        products += np.fft.irfft(np.abs(np.fft.rfft(replica - replica.mean(), size)) ** 2, size)[:lags]
        pairs += np.maximum(len(replica) - np.arange(lags), 0)
    gamma = products / pairs
    if gamma[0] < 10 * np.finfo(float).tiny:
        return 0.0
    windows = np.arange(1, lags)
    tau_int = np.maximum(0.5 + np.cumsum(gamma[1:] / gamma[0]), 0.5 + np.finfo(float).eps)
    tau = WINDOW_FACTOR / np.log((2 * tau_int + 1) / (2 * tau_int - 1))
    ends = np.flatnonzero(np.exp(-windows / tau) < tau / np.sqrt(windows * count))
    end = ends[0] if len(ends) else -1
    return math.sqrt(2 * tau_int[end] * (1 + (2 * windows[end] + 1) / count) * gamma[0] / count)


def _source(point: Point, name: str) -> tuple[str, float]:
    """The observable that this one follows to first order, and the slope."""
    if "log_sign" in point.observables and name in ("sign", "log_sign"):
        return "delta_f", -point.parameter("volume") * (point.estimate("sign").mean if name == "sign" else 1)
    if "log_sign" not in point.observables and name == "delta_f" and point.estimate("sign").mean > 0:
        return "sign", -1 / (point.estimate("sign").mean * point.parameter("volume"))
    return name, 1.0


def _own_history(point: Point, name: str) -> History | None:
    try:
        history = read_history(point, name)
    except ChangedFilesError as changed:
        warn(f"{changed}. The export has its errors, and not its histories")
        return None
    # An integrated or expanded point reports the means of other chains than its own.
    return history if history and math.isclose(history.mean, point.estimate(name).mean, rel_tol=1e-9) else None


def _covariance(name: str, gradient: list[float]) -> dict[str, Any]:
    """Independent sources of unit variance. Observables that name the same ones are correlated through them."""
    size = len(gradient)
    return {"id": name, "layout": f"{size}, {size}", "cov": np.eye(size).ravel().tolist(),
            "grad": [[part] for part in gradient]}


def _scatter(point: Point, replicas: dict[int, Floats]) -> Floats:
    """Each chain's pull on the mean. Its length is the error that the scatter of the chains gives."""
    chains = point.run.provenance.get("config", {}).get("chains", MOST_CHAIN_GROUPS)
    pulls = np.zeros(min(chains, MOST_CHAIN_GROUPS))
    everything = np.concatenate(list(replicas.values()))
    for chain, deltas in replicas.items():
        pulls[chain % len(pulls)] += (deltas.sum() - len(deltas) * everything.mean()) / len(everything)
    groups = min(len(replicas), len(pulls))
    return pulls * math.sqrt(groups / (groups - 1)) if groups > 1 else 0 * pulls


def _principal_components(vectors: Floats) -> Floats:
    """Shorter rows with the same lengths, and the same products but for the least components of many rows."""
    directions, sizes, _ = np.linalg.svd(with_lengths(vectors, np.ones(len(vectors))), full_matrices=False)
    return with_lengths((directions * sizes)[:, :MOST_COMPONENTS], np.linalg.norm(vectors, axis=1))


def shared_covariances(wanted: list[tuple[Point, str]]) -> dict[tuple[Point, str], dict[str, Any]]:
    """The entry `cdata` for each of these observables that shares its chains with those at other points."""
    noises = shared_noises(list(dict.fromkeys(point for point, _ in wanted)), sorted({name for _, name in wanted}))
    shared = [(point, name) for point, name in wanted if (point, name) in noises and point.estimate(name).error > 0]
    entries: dict[tuple[Point, str], dict[str, Any]] = {own: {"cdata": []} for own in shared}
    for source, places, vectors in by_source([noises[own] for own in shared]):
        gradients = _principal_components(vectors)
        # Other observables have other components, which must not get the same name.
        name = _name(source, gradients.tobytes().hex())
        for place, gradient in zip(places, gradients):
            entries[shared[place]]["cdata"].append(_covariance(name, gradient.tolist()))
    return entries


def fluctuations(point: Point, name: str) -> dict[str, Any]:
    """The entries `data` and `cdata` of the Obs of any other observable."""
    error = point.estimate(name).error
    source, slope = _source(point, name)
    chains = chains_of(point)
    # A longer or shorter run of the same chains has other covariances, and so other names for them.
    state = _name(chains, point.fields.get("sweeps"), point.fields.get("thermalization_sweeps"))
    if error == 0:
        return {"cdata": [{"id": f"{state}-{name}-exact", "layout": "1, 1", "cov": [0.0], "grad": [[1.0]]}]}

    entries: dict[str, Any] = {"cdata": []}
    lacking = 1.0  # the share of the variance that is not yet accounted for
    history = _own_history(point, source)
    replicas = {chain: slope * deltas for chain, deltas in zip(history.chains, history.deviations())
                if len(deltas) >= SHORTEST_REPLICA} if history else {}
    if history and replicas:
        seen = default_error(list(replicas.values())) / error
        stretch = 1 / seen if seen * LARGEST_STRETCH >= 1 else 1.0
        lacking = 0.0 if seen * LARGEST_STRETCH >= 1 else 1 - seen ** 2
        ensemble = f"{_name(chains)}-by{history.sweeps_per_bin}" + "-clusters" * ("cluster" in name)
        entries["data"] = [{"id": ensemble, "replica": [
            {"name": f"{ensemble}|r{chain}", "deltas": list(enumerate((stretch * deltas).tolist(), 1))}
            for chain, deltas in replicas.items()]}]
        pulls = _scatter(point, replicas)
        scattered = float(((pulls / error) ** 2).sum())
        if (taken := min(scattered, lacking)) > 0:
            entries["cdata"].append(_covariance(f"{state}-chains", (pulls * math.sqrt(taken / scattered)).tolist()))
            lacking -= taken
    if lacking > 0:
        entries["cdata"].append(_covariance(f"{state}-{source}", [math.copysign(error * math.sqrt(lacking), slope)]))
    return {key: value for key, value in entries.items() if value}
