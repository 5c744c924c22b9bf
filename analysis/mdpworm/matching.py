"""Which of a parameter's values a user means, by the spellings that a config takes."""

from __future__ import annotations

import math
import numbers
import re
from typing import Any

import numpy as np

ROUNDING = 1e-13  # relative; a range in a config keeps 14 digits
SINGLE_ROUNDING = 1e-7
SUMMED_ROUNDING = 1e-11  # of a scan's largest value, after many steps of np.arange
MOST_AXES = 9


def _number(given: Any) -> float:
    """NaN for what is not one."""
    try:
        return float(given) if isinstance(given, (str, numbers.Number)) else math.nan  # type: ignore[arg-type]
    except (ValueError, TypeError, OverflowError):
        return math.nan


def _letters(word: str) -> str:
    return re.sub(r"[-_\s()]", "", word.lower())


def _extents(text: str) -> list[str]:
    """From "8x8x8x4" or "8^3 × 4"."""
    extents = []
    for factor in re.split("[x×]", text.lower()):
        extent, caret, power = factor.partition("^")
        if caret and _number(power) not in range(1, MOST_AXES):
            return []
        extents += [extent] * (int(_number(power)) if caret else 1)
    return extents


def _spelt(given: Any, is_ordered: bool) -> Any:
    """Equal for all spellings of one value."""
    if isinstance(given, (list, tuple, set, frozenset, range, np.ndarray)):
        items = [_spelt(item, is_ordered) for item in given]
        return items if is_ordered else sorted(items, key=str)
    if math.isfinite(_number(given)):
        return _number(given)
    return _letters(given) if isinstance(given, str) else given


def _is_rounded_sum(value: float, wanted: float, scale: float) -> bool:
    """A sum of terms of that scale has their rounding, and no digits below it. A tiny value that was meant has."""
    return value != 0 and abs(value - wanted) <= SUMMED_ROUNDING * scale and value % math.ulp(scale / 4096) == 0


def matching_values(name: str, given: Any, values: list[Any]) -> list[Any]:
    """Those of the parameter's `values` that `given` stands for."""
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given[()]
    is_lattice = name in ("lattice", "space")  # every other list is a set
    if isinstance(given, str) and any(isinstance(value, tuple) for value in values):
        given = _extents(given) if is_lattice else [given]
    wanted = _spelt(given, is_lattice)
    found = [value for value in values if _spelt(value, is_lattice) == wanted]
    numeric = [value for value in values if isinstance(value, (int, float))]
    if found or not numeric or not isinstance(wanted, float):
        return found
    nearest = numeric[int(np.argmin([abs(value - wanted) for value in numeric]))]
    # What should have cancelled to 0 keeps the rounding of its terms, which are about as large as the scan or 1.
    largest = max(max(numeric), -min(numeric)) or 1
    rounding = SINGLE_ROUNDING if isinstance(given, np.float32) else ROUNDING
    is_near = abs(nearest - wanted) <= rounding * (abs(nearest) or largest)
    return [nearest] if is_near or any(_is_rounded_sum(nearest, wanted, scale) for scale in (largest, 1)) else []
