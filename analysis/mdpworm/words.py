"""Names and numbers as people read them. They are plain text, and serve figures and pages alike."""

import math
from typing import Any, Iterable

from .points import Estimate

SYMBOLS = {"beta": "β", "mass": "m", "mu": "μ", "gamma": "γ", "gauge_anisotropy": "ξ", "volume": "V",
           "dimensions": "d", "extent": "L", "time_extent": "N_t", "temperature": "T", "mu_imaginary": "Im μ",
           "mu_isospin": "μ_iso"}
TITLES = {"beta": "β", "mass": "mass m", "mu": "chemical potential μ", "gamma": "anisotropy γ", "volume": "volume V",
          "extent": "extent L", "time_extent": "extent in time N_t", "temperature": "temperature T",
          "sign": "average sign", "delta_f": "Δf", "condensate_abs": "condensate, unweighted",
          "transition_mu": "μ at the transition", "gamma_derivative": "∂ln Z/∂γ per site",
          "polyakov_re": "Polyakov loop", "polyakov_modulus": "|Polyakov loop|",
          "delta_f_excess": "Δf beyond that of flux", "log_sign": "ln sign",
          "mu_imaginary": "imaginary chemical potential", "mu_isospin": "isospin chemical potential",
          "polyakov": "Polyakov loop P", "antipolyakov": "Polyakov loop P*",
          "baryon_density_imaginary": "imaginary part of the baryon density"}


def title(name: str) -> str:
    words = name.replace("wilson_potential", "potential from Wilson loops").replace("polyakov_", "Polyakov ")
    words = words.replace("temporal_wilson", "temporal Wilson loop").replace("wilson_", "Wilson loop ")
    words = words.replace("creutz_", "Creutz ratio ").replace("_", " ")
    return TITLES.get(name, words)


def value_text(name: str, value: Any) -> str:
    if isinstance(value, tuple):
        return "×".join(map(str, value)) if name in ("lattice", "space") else str(list(value))
    return f"{value:.10g}" if isinstance(value, (int, float)) else str(value)


def irrep_text(highest_weight: Iterable[int]) -> str:
    return f"({','.join(map(str, highest_weight))})".replace("-", "−")


def describe(names: Iterable[str], values: Iterable[Any]) -> str:
    """Such as "flux, 4×4, β = 1"."""
    bare = ("model", "representation", "group", "lattice", "sampling")
    return ", ".join(("" if name in bare else f"{SYMBOLS.get(name, name)} = ") + value_text(name, value)
                     for name, value in zip(names, values) if value is not None)


def with_error(estimate: Estimate) -> str:
    """Such as 0.1234(56), with two digits of the error."""
    mean, error, _ = estimate
    if math.isnan(mean):
        return "unresolved"
    if not error > 1e-300:
        return f"{mean:.10g}"
    magnitude = math.floor(math.log10(max(abs(mean), error)))
    power = magnitude if not -5 <= magnitude <= 7 else 0
    mean, error = mean / 10.0 ** power, error / 10.0 ** power
    decimals = max(1 - math.floor(math.log10(error / 0.995)), 0)
    digits = f"{error:.1f}" if decimals == 1 else f"{error * 10.0 ** decimals:.0f}"
    return f"{mean:.{decimals}f}({digits})" + (f"e{power}" if power else "")
