"""A user's own series, of which a mask may leave out some samples."""

from __future__ import annotations

from typing import Any

import numpy as np

ma: Any = np.ma  # which older versions of NumPy leave without types


def _rows(series: Any) -> list[Any]:
    """Raises TypeError or ValueError for what is no series."""
    rows = list(series) if np.ndim(next(iter(series), 0)) else [series]
    return [row if isinstance(row, np.ndarray) else
            ma.masked_array([0 if value is ma.masked else value for value in row],
                            [value is ma.masked for value in row]) for row in rows]


def unmasked(*series: Any) -> list[Any]:
    """The same, without the samples that are masked in any of them."""
    try:
        given = [_rows(own) for own in series]
        hidden = [np.any([ma.getmaskarray(row) for row in rows], axis=0) for rows in zip(*given, strict=True)]
        if any(mask.any() for mask in hidden) and all(mask.ndim == 1 for mask in hidden):
            return [[ma.getdata(row)[~mask] for row, mask in zip(rows, hidden) if not mask.all()] for rows in given]
    except (TypeError, ValueError):
        pass  # the estimator says what is wrong with their shapes
    return list(series)
