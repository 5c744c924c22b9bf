"""Each plot is a function that draws on Matplotlib axes."""

from .configuration import configuration
from .dense_matter import correlators, phase_diagram, sector_signs, sector_weights
from .histories import autocorrelation, binning, history
from .loops import irreps, loop_lengths, negative_loops, windings
from .scans import scan, scan_map
from .sizes import delta_f_fit, eta_fit

__all__ = ["autocorrelation", "binning", "configuration", "correlators", "delta_f_fit", "eta_fit", "history",
           "irreps", "loop_lengths", "negative_loops", "phase_diagram", "scan", "scan_map", "sector_signs",
           "sector_weights", "windings"]
