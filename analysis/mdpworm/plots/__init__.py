"""Each plot is a function that draws on Matplotlib axes."""

from .configuration import configuration
from .critical import collapse, cumulants, size_crossings, zeros
from .dense_matter import correlators, phase_diagram, sector_signs, sector_weights
from .distances import against_distance, wilson_loops
from .expansion import carrier_kinds, carrier_sizes, ladder, orders
from .histories import autocorrelation, binning, history
from .loops import irreps, loop_lengths, negative_loops, windings
from .scans import scan, scan_map
from .sizes import delta_f_fit, eta_fit

__all__ = ["against_distance", "autocorrelation", "binning", "carrier_kinds", "carrier_sizes", "collapse",
           "configuration", "correlators", "cumulants", "delta_f_fit", "eta_fit", "history", "irreps", "ladder",
           "loop_lengths", "negative_loops", "orders", "phase_diagram", "scan", "scan_map", "sector_signs",
           "sector_weights", "size_crossings", "wilson_loops", "windings", "zeros"]
