"""Each plot is a function that draws on Matplotlib axes."""

from .configuration import configuration
from .histories import autocorrelation, history
from .loops import loop_lengths, negative_loops, windings
from .scans import scan, scan_map
from .sizes import delta_f_fit, eta_fit

__all__ = ["autocorrelation", "configuration", "delta_f_fit", "eta_fit", "history", "loop_lengths", "negative_loops",
           "scan", "scan_map", "windings"]
