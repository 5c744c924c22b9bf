"""A massless run at other temperatures, or other gamma, from the sums that it keeps by the power of that coupling."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .bin_tables import BinTable
from .noise import Noise, of_bins, of_error, with_noise
from .overlap import LEAST_OVERLAP, RESOLVED_SIGN, Shifted, hops_of_excitation, is_unseen_too_heavy, stay_of
from .phases import misses_a_phase
from .points import Floats, Point

OBSERVABLES = ("susceptibility", "baryon_density", "helicity_modulus", "spatial_charge_variance",
               "temporal_charge_variance")
# In continuous time, the factors of 1/T in an observable besides those in the weights.
POWERS_OF_TIME = {"susceptibility": 1, "helicity_modulus": -1}


class PowerSums:
    def __init__(self, point: Point, name: str, tables: dict[str, BinTable]) -> None:
        self.sums = {own: table.values for own, table in tables.items()}
        self.point, self.name, self.powers = point, name, np.array(tables["passes"].labels, dtype=float)
        self.passes = np.nansum(self.sums["passes"], axis=(1, 2))
        self.stay = stay_of(point, OBSERVABLES)
        self.observables = [name for name in OBSERVABLES if name in point.observables]

    def at(self, target: dict[str, Any]) -> Shifted | None:
        """None if the run does not serve there."""
        slope = math.log(target[self.name] / self.point.parameters[self.name]) * (1 if self.name == "gamma" else -1)
        seen = self.powers[self.passes > 0]
        if not len(seen) or misses_a_phase(self.point, target):
            return None
        # Relative to the outermost power that the run saw, in the direction in which the weights grow.
        logs = slope * self.powers - (slope * seen).max()
        # An unseen state lies there, or one excitation away from a usual state if that is farther.
        excited = self.passes @ self.powers / self.passes.sum() + math.copysign(
            hops_of_excitation(self.point, target), slope)
        beyond = max(slope * max(excited, 0) - (slope * seen).max(), 0)
        if max(logs.max(), beyond) > 100:
            return None
        weights = np.exp(logs)
        samples = (self.passes @ weights) ** 2 / (self.passes @ weights ** 2)
        gain = math.exp(beyond) * self.passes.sum() / (self.passes @ weights)  # of an unseen state, over the mean
        if samples < LEAST_OVERLAP * self.passes.sum() or is_unseen_too_heavy(gain, self.stay):
            return None
        signs: Floats = np.tensordot(weights, self.sums["sign"], 1)
        plain: Floats = np.tensordot(weights, self.sums["passes"], 1)
        deviations = signs - plain * np.nansum(signs) / np.nansum(plain)
        if not np.nansum(signs) > RESOLVED_SIGN * math.sqrt(np.nansum(deviations ** 2)) and slope != 0:
            return None
        values = {}
        for name in (name for name in OBSERVABLES if self.point.is_resolved(name)):
            factor = math.exp(slope * POWERS_OF_TIME.get(name, 0)) if self.name == "temperature" else 1
            sums: Floats = factor * np.tensordot(weights, self.sums[name], 1)
            mean = float(np.nansum(sums) / np.nansum(signs))
            noise = of_bins(self.point, (sums - mean * signs) / np.nansum(signs))
            values[name] = mean, noise | self._unseen(name, factor, gain, noise)
        return Shifted(self.point, float(samples), values)

    def _unseen(self, name: str, factor: float, gain: float, seen: Noise) -> Noise:
        """What the bins lack of the change that one missed event would make, if its weight has grown by `gain`.

        The run's error is that of one event if it is a bound, and else that of all its visits to other powers.
        """
        is_bound = self.point.fields["observables"][name].get("is_bound")
        events = 1 if is_bound else (1 - self.passes.max() / self.passes.sum()) / self.stay
        size = factor * (gain if is_bound else gain - 1) * self.point.estimate(name).error / math.sqrt(max(events, 1))
        lacking = size ** 2 - with_noise(0, seen).error ** 2
        return of_error(self.point, name, math.sqrt(lacking)) if lacking > 0 else {}
