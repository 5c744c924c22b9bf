"""Critical points, and the baryon number's fluctuations."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..canonical import HIGHEST_ORDER, Canonical, Zero
from ..critical import CriticalFit, scaling_power
from ..noise import with_noise
from ..points import Estimates, Floats, Point
from ..results import Results
from ..words import SYMBOLS, title
from .style import GREY, add_legend, are_warned, curve_style, mark_warned, say


def _scaled(ax: Axes, results: Results, observable: str, against: str, fit: CriticalFit | None,
            collapses: bool) -> None:
    power = scaling_power(results, observable, *[fit.eta.mean] if fit else [])
    for index, ((extent,), same) in enumerate(results.by("extent").items()):
        x, (mean, error, _) = same.parameter(against), same.observable(observable)
        x = (x - fit.value.mean) * extent ** (1 / fit.nu.mean) if fit and collapses else x
        order, factor = np.argsort(x), float(extent) ** -power
        ax.errorbar(x[order], factor * mean[order], factor * np.nan_to_num(error[order]), label=f"L = {extent}",
                    **curve_style(index, not collapses))
        mark_warned(ax, x, factor * mean, are_warned(same, observable), index)
    ax.set_ylabel(title(observable) + ("" if power == 0 else " × L" if power == -1 else f" / $L^{{{power:.4g}}}$"))
    add_legend(ax)


def size_crossings(ax: Axes, results: Results, observable: str, against: str, fit: CriticalFit | None = None) -> None:
    """The observable over its critical power of L, so that the sizes cross at the critical point: the fit's band."""
    _scaled(ax, results, observable, against, fit, False)
    if fit:
        ax.axvspan(fit.value.mean - fit.value.error, fit.value.mean + fit.value.error, color=GREY, alpha=0.4)
    ax.set_xlabel(title(against))


def collapse(ax: Axes, observable: str, fit: CriticalFit) -> None:
    """The same against the scaling variable, where all sizes should fall on one curve."""
    _scaled(ax, fit.points, observable, fit.against, fit, True)
    symbol = SYMBOLS.get(fit.against, fit.against)
    ax.set_xlabel(f"({symbol} − {symbol}$_c$) $L^{{1/ν}}$")


def cumulants(ax: Axes, point: Point, mus: Floats) -> None:
    """The second, fourth and sixth cumulant of the baryon number against mu, each over its largest size."""
    sums = Canonical(point)
    found = [sums.cumulants(mu, HIGHEST_ORDER) for mu in mus]
    for index, order in enumerate((2, 4, 6)):
        mean, error, _ = Estimates.of(with_noise(*at_mu[order - 1]) for at_mu in found)
        scale, colour = np.nan_to_num(abs(mean)).max() or 1, curve_style(index)["color"]
        ax.plot(mus, mean / scale, color=colour, linewidth=1, label=f"order {order}, over {scale:.3g}")
        ax.fill_between(mus, (mean - error) / scale, (mean + error) / scale, color=colour, alpha=0.25, linewidth=0)
    ax.set(xlabel=title("mu"), ylabel="cumulant of B")
    add_legend(ax, outside=True)


def zeros(ax: Axes, found: dict[str, list[Zero]]) -> None:
    """Lee-Yang zeros in the plane of mu, by the name of their ensemble."""
    for index, (name, own) in enumerate(found.items()):
        real, imaginary = Estimates.of(zero.real for zero in own), Estimates.of(zero.imaginary for zero in own)
        ax.errorbar(real.mean, imaginary.mean, imaginary.error, real.error, label=name, **curve_style(index, False))
    if not any(found.values()):
        say(ax, "no zero is resolved")
    ax.set(xlabel="Re μ", ylabel="Im μ")
    ax.set_ylim(bottom=0)
    add_legend(ax, outside=True)
