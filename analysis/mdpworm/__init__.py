"""Runs mdpworm, and reads, plots and exports its results.

What this module and `mdpworm.plots` list in `__all__` is public. The rest is internal, and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .configurations import Configuration, Fermions, Loop, read_configurations
from .export import write_csv, write_pyerrors
from .fits import Fit, fit_delta_f, fit_eta
from .repeats import RepeatedDataWarning
from .results import Diagnostic, Estimate, Estimates, Grid, NoMatchWarning, Point, Results, Run, load
from .running import exact, merge, run
from .sampler import Sampler, SeriesEstimate, estimate
from .series import History, read_history

__all__ = ["Configuration", "Diagnostic", "Estimate", "Estimates", "Fermions", "Fit", "Grid", "History", "Loop",
           "NoMatchWarning", "Point", "RepeatedDataWarning", "Results", "Run", "Sampler", "SeriesEstimate", "estimate",
           "exact", "fit_delta_f", "fit_eta", "load", "merge", "read_configurations", "read_history", "run",
           "write_csv", "write_pyerrors"]

if TYPE_CHECKING:
    from . import plots as plots  # noqa: F401
else:
    def __getattr__(name: str) -> Any:
        """Matplotlib is slow to import, so the plots come on first use."""
        if name != "plots":
            raise AttributeError(f"module 'mdpworm' has no attribute {name!r}")
        return importlib.import_module(".plots", __name__)
