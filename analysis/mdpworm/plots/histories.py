"""How an observable went along the chains."""

import numpy as np
from matplotlib.axes import Axes

from ..series import History
from ..words import title
from .style import COLOURS, GREY, say

MOST_BINS = 512
FEWEST_BINS = 8


def history(ax: Axes, series: History, observable: str) -> None:
    """A line for each of the first chains. With a sign, it is the mean plus each bin's pull on the mean."""
    for colour, deviations in zip(COLOURS, series.deviations()):
        merged = -(-len(deviations) // MOST_BINS)
        values = deviations[:len(deviations) // merged * merged].reshape(-1, merged).mean(axis=1)
        ax.plot((np.arange(len(values)) + 0.5) * merged * series.sweeps_per_bin, series.mean + values, color=colour,
                linewidth=0.7, marker="." if len(values) < 20 else "")
    ax.axhline(series.mean, color="black", linewidth=0.8, linestyle="--")
    ax.set(xlabel="measured sweeps", ylabel=title(observable))
    ax.locator_params(axis="x", nbins=6)


def autocorrelation(ax: Axes, series: History) -> None:
    """Of the bins, with the band in which noise would lie if they were independent."""
    values = series.autocorrelation()
    ax.set(xlabel=f"lag in sweeps (bins of {series.sweeps_per_bin})", ylabel="autocorrelation")
    if np.isnan(values[0]):
        say(ax, "constant")
        return
    noise = 2 / np.sqrt(sum(map(len, series.numerators)))
    lost = np.flatnonzero(values < noise)
    values = values[:max(3 * lost[0], 12)] if len(lost) else values
    ax.axhspan(-noise, noise, color="0.9")
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.plot(np.arange(len(values)) * series.sweeps_per_bin, values, color=COLOURS[0], marker=".")
    ax.locator_params(axis="x", nbins=5)


def binning(ax: Axes, series: History, quoted_error: float | None = None) -> None:
    """The error against the size of the bins. It should level off at the quoted error, which is the dashed line."""
    rows = []
    for power in range(max(map(len, series.numerators)).bit_length()):
        coarse = series.rebinned(2 ** power)
        bins = sum(map(len, coarse.numerators))
        if bins >= FEWEST_BINS and np.concatenate(coarse.denominators).sum() != 0:
            rows.append((coarse.sweeps_per_bin, coarse.binned_error(), coarse.binned_error() / np.sqrt(2 * bins - 2)))
    ax.set(xlabel="sweeps in a bin", ylabel="error")
    if not rows:
        say(ax, "too few bins")
        return
    ax.errorbar(*np.array(rows).T, color=COLOURS[0], marker=".")
    if quoted_error is not None:
        ax.axhline(quoted_error, color="black", linewidth=0.8, linestyle="--")
    ax.set_xscale("log", base=2)
    ax.set_ylim(bottom=0)
