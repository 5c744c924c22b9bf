"""A run at other couplings, from the samples of its configurations' weights."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .bin_tables import BinTable
from .derived_points import Values
from .noise import of_bins, of_error, with_noise
from .overlap import LEAST_OVERLAP, RESOLVED_SIGN, Shifted, hops_of_excitation, is_unseen_too_heavy, stay_of
from .phases import colours_of, misses_a_phase
from .points import Floats, Point

MOST_BINS = 128  # of a chain, in a result's noise
RARE_STAY = 4  # samples or autocorrelation times, for which a state that the run has missed might last
OBSERVABLES = ("condensate", "susceptibility", "baryon_density", "plaquette", "energy")

chebyshev: Any = np.polynomial.chebyshev


def _in_bins(samples: Floats) -> Floats:
    """Summed along each chain, with NaN beyond its end."""
    size = -(-samples.shape[1] // MOST_BINS)
    parts = np.pad(samples, ((0, 0), (0, -samples.shape[1] % size)), constant_values=np.nan)
    parts = parts.reshape(len(samples), -1, size)
    return np.asarray(np.where(np.isnan(parts).all(axis=2), np.nan, np.nansum(parts, axis=2)))


class WeightSamples:
    """Arrays are by chain and sample."""

    def __init__(self, point: Point, name: str, table: BinTable) -> None:
        own = point.parameters
        self.point, self.name, self.columns = point, name, dict(zip(*table))
        if own.get("representation") == "determinant" and name != "beta":
            raise ValueError(f"the determinant is reweighted in beta only, and not in {name}")
        if own["model"] == "qed" and name != "mass":
            raise ValueError(f"qed is reweighted in the mass only, and not in {name}")
        gauge = [row for label, row in self.columns.items() if label.startswith("gauge_")]
        nodes = np.cos(np.pi * (np.arange(len(gauge)) + 0.5) / max(len(gauge), 1))
        # The gauge action's weight, as a series in log2 of beta over the run's own.
        self.series = (np.tensordot(np.linalg.inv(chebyshev.chebvander(nodes, len(gauge) - 1)), gauge, 1) if gauge
                       else None)
        self.signs = self.columns["sign"]
        self.time = point.parameter("time_extent") or 1 / own["temperature"]
        self.lines = math.prod(point.parameter("space"))
        self.is_turned = bool(own.get("mu_imaginary")) and own.get("group", "").startswith("SU")
        if self.is_turned:
            angle = colours_of(own) * self.time * own["mu_imaginary"]
            self.signs = self.signs * np.cos(angle * self.columns["baryons"])
        self.count = int(np.isfinite(self.signs).sum())
        self.stay = max(stay_of(point, OBSERVABLES), 1 / self.count)
        self.observables = [name for name in OBSERVABLES if name in point.observables]

    def _log_weights(self, target: dict[str, Any]) -> tuple[Floats, float] | None:
        """Over the run's own; and by how much one small excitation may raise them. None if they are not known."""
        own, columns = self.point.parameters, self.columns
        if target[self.name] == own[self.name]:
            return 0 * self.signs, 0
        if self.name == "mu":
            if self.is_turned:
                return None
            slope = colours_of(own) * self.time * (target["mu"] - own["mu"])
            return slope * columns["baryons"], abs(slope) * own["group"].startswith("SU")
        if own[self.name] == 0 or target[self.name] == 0:
            return None
        slope = math.log(target[self.name] / own[self.name])
        if self.name == "beta":
            if abs(slope) > math.log(2) or self.series is None:
                return None
            logs = chebyshev.chebval(slope / math.log(2), self.series) - chebyshev.chebval(0, self.series)
            return logs, 6 * abs(slope)  # a cube of flux
        if self.name == "mass":
            # A line of mesons among baryons may be nearly all monomers.
            of_line = min(2 * target["mass"], 1) * colours_of(own) * self.time
            return slope * columns["monomers"], abs(slope) * max(2, of_line)
        powers = columns["hops"] if self.name == "gamma" else -columns["hops"] - columns["monomers"]
        return slope * powers, abs(slope) * hops_of_excitation(self.point, target)

    def _samples(self, target: dict[str, Any]) -> dict[str, tuple[Floats, float]]:
        """Of each observable at the target, with what one rare event would change it by."""
        own, columns = self.point.parameters, self.columns
        volume = self.lines * (self.point.parameter("time_extent") or 1 / target["temperature"])
        found = {}
        if target["mass"] > 0:
            unit = 1 / (2 * target["mass"] * volume)
            per_flavour = unit / own.get("flavours", 1)  # whereas the susceptibility varies all masses
            found["condensate"] = per_flavour * columns["monomers"], 2 * per_flavour
            found["susceptibility"] = unit * columns["pairs"] / (2 * target["mass"]), 2 * unit / (2 * target["mass"])
        if "baryon_density" in self.observables and not self.is_turned:
            found["baryon_density"] = columns["baryons"] / self.lines, own["group"].startswith("SU") / self.lines
        if "energy" in self.observables:
            found["energy"] = -(columns["hops"] + columns["monomers"]) / volume, 1 / volume
        if self.series is not None and own.get("gauge_anisotropy", 1) == 1:
            plaquettes = volume * math.comb(len(own["lattice"]), 2) * target["beta"]
            slopes = chebyshev.chebval(math.log2(target["beta"] / own["beta"]), chebyshev.chebder(self.series))
            found["plaquette"] = slopes / (math.log(2) * plaquettes), 1 / plaquettes
        return found

    def at(self, target: dict[str, Any]) -> Shifted | None:
        """None if the run does not serve there."""
        if not (found := self._log_weights(target)) or misses_a_phase(self.point, target):
            return None
        logs, reach = found
        largest = np.nanmax(logs)
        weights = np.exp(logs - largest)
        samples = np.nansum(weights) ** 2 / np.nansum(weights ** 2)
        # An unseen state lies at the outermost sample, or one excitation away from a usual one if that is farther.
        gain = math.exp(min(max(float(np.nanmean(logs) + reach - largest), 0), 100)) / np.nanmean(weights)
        if samples < LEAST_OVERLAP * self.count or is_unseen_too_heavy(gain, self.stay):
            return None
        signed = weights * self.signs
        total = np.nansum(signed)
        of_sign = of_bins(self.point, _in_bins(signed - weights * total / np.nansum(weights)))
        if not total > RESOLVED_SIGN * with_noise(0, of_sign).error:
            return None
        values: Values = {}
        for name, (own, quantum) in self._samples(target).items():
            mean = float(np.nansum(signed * own) / total)
            unseen = quantum * gain * RARE_STAY * self.stay * np.nansum(weights) / total
            values[name] = mean, (of_bins(self.point, _in_bins(signed * (own - mean) / total))
                                  | of_error(self.point, f"an unseen {name}", unseen))
        return Shifted(self.point, float(samples), values)
