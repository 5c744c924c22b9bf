"""Runs mdpworm, and reads, plots and exports its results.

What this module and `mdpworm.plots` list in `__all__` is public. The rest is internal, and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .canonical import Zero, baryon_cumulants, lee_yang_zeros, tricritical_crossings
from .cautions import DoubtfulDataWarning, NoMatchWarning, RepeatedDataWarning
from .configurations import Configuration, Event, Fermions, Isospin, Loop, WorldLines, read_configurations
from .critical import CriticalFit, crossings, fit_critical_point, gamma_of_anisotropy
from .curves import Crossing
from .export import write_csv, write_pyerrors
from .fits import Fit, fit_delta_f, fit_eta
from .noise import covariance
from .own_series import estimate
from .points import Diagnostic, Estimate, Estimates, Point, Run
from .results import Grid, Results, load
from .reweighting import reweight
from .running import exact, merge, run
from .sampler import Sampler, SeriesEstimate
from .series import History, read_history
from .thermodynamics import equation_of_state

__all__ = ["Configuration", "CriticalFit", "Crossing", "Diagnostic", "DoubtfulDataWarning", "Estimate", "Estimates",
           "Event", "Fermions", "Fit", "Grid", "History", "Isospin", "Loop", "NoMatchWarning", "Point",
           "RepeatedDataWarning", "Results", "Run", "Sampler", "SeriesEstimate", "WorldLines", "Zero",
           "baryon_cumulants", "covariance", "crossings", "equation_of_state", "estimate", "exact",
           "fit_critical_point", "fit_delta_f", "fit_eta", "gamma_of_anisotropy", "lee_yang_zeros", "load", "merge",
           "read_configurations", "read_history", "reweight", "run", "tricritical_crossings", "write_csv",
           "write_pyerrors"]

if TYPE_CHECKING:
    from . import plots as plots  # noqa: F401
else:
    def __getattr__(name: str) -> Any:
        """Matplotlib is slow to import, so the plots come on first use."""
        if name != "plots":
            raise AttributeError(f"module 'mdpworm' has no attribute {name!r}")
        return importlib.import_module(".plots", __name__)
