"""One chain, for observables of one's own."""

from __future__ import annotations

import json
import operator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .compiled import Config, config_text, core
from .configurations import Configuration
from .live_configuration import LiveConfiguration
from .points import Diagnostic, Estimate, Floats, Point, Run
from .results import Results
from .words import with_error


def _count(name: str, value: int) -> int:
    if not 0 <= operator.index(value) < 2 ** (31 if name == "chain" else 63):
        raise ValueError(f"{name}: got {value}, expected a whole number from 0 on")
    return value


class Sampler:
    """A thermalized chain at one point. It is the chain of that number in a run of the same config.

    Without `thermalization` or a length in the config, it thermalizes for the model's least. Raises ValueError for a
    config that is refused, for a scan, and for multicanonical sampling. A pickle or a deep copy of it goes on bit for
    bit as it would itself.
    """

    def __init__(self, config: Config, chain: int = 0) -> None:
        self._core = core.Sampler(config_text(config), _count("chain", chain))

    @property
    def config(self) -> dict[str, Any]:
        """As it was understood, with its defaults and its seed."""
        return dict(json.loads(self._core.config()))

    @property
    def sweeps(self) -> int:
        """Those since the thermalization."""
        return self._core.sweeps()

    def sweep(self, sweeps: int = 1) -> None:
        """Other Python threads go on meanwhile. After Ctrl-C the sampler is whole, and can go on."""
        self._core.sweep(_count("sweeps", sweeps))

    def configuration(self) -> Configuration:
        """A copy of the present state. It is drawn by its absolute weight, so an average needs its `sign`."""
        return LiveConfiguration.around(self._core.configuration())

    def results(self) -> Results:
        """The model's own observables over the sweeps so far, with their warnings and without histories."""
        run = Run.without_files({"command": "sampler", "config": self.config})
        return Results([Point.of(run, 0, json.loads(self._core.result()))])


class SeriesEstimate(NamedTuple):
    """What `estimate` finds. `tau_int` is in samples, and NaN stands for what is not known."""

    mean: float
    error: float
    tau_int: float
    sign: Estimate
    diagnostics: list[Diagnostic]  # they name "value" and "sign"

    @property
    def warnings(self) -> list[str]:
        return [diagnostic.message for diagnostic in self.diagnostics]

    def __repr__(self) -> str:
        return "\n".join([f"{with_error(Estimate(*self[:3]))}, tau_int {self.tau_int:.3g}, "
                          f"sign {with_error(self.sign)}", *self.warnings])


def chains_in(name: str, series: Any) -> list[Floats]:
    parts = [series] if not np.iterable(series) or np.ndim(next(iter(series), 0)) == 0 else list(series)
    if any(np.ndim(part) != 1 or np.iscomplexobj(part) for part in parts):
        raise ValueError(f"{name}: expected a list of real numbers, or one such list for each chain")
    return [np.asarray(part, dtype=np.float64) for part in parts]


def estimate(values: ArrayLike, signs: ArrayLike | None = None) -> SeriesEstimate:
    """Of one series without a mask."""
    own = chains_in("values", values)
    weights = [np.ones_like(chain) for chain in own] if signs is None else chains_in("signs", signs)
    if len(weights) != len(own) or any(len(a) != len(b) for a, b in zip(own, weights)):
        raise ValueError("values and signs must have the same shape")
    if len(own) > max(map(len, own)) > 0:
        raise ValueError(f"values: {len(own)} chains of {len(own[0])} values; a chain is a row, not a column")
    found = json.loads(core.estimate([(a.tobytes(), b.tobytes()) for a, b in zip(own, weights)]))
    return SeriesEstimate(*Estimate.of(found["value"]), Estimate.of(found["sign"]),
                          [Diagnostic.of(row) for row in found["diagnostics"]])
