"""A user's own series, of which a mask may leave out some samples."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import sampler

ma: Any = np.ma  # which older versions of NumPy leave without types


def _rows(series: Any) -> list[Any]:
    """Raises TypeError or ValueError for what is no series."""
    rows = list(series) if np.ndim(next(iter(series), 0)) else [series]
    return [row if isinstance(row, np.ndarray) else
            ma.masked_array([0 if value is ma.masked else value for value in row],
                            [value is ma.masked for value in row]) for row in rows]


def estimate(values: ArrayLike, signs: ArrayLike | None = None) -> sampler.SeriesEstimate:
    """The sign-weighted mean <value sign>/<sign>, with the error and the warnings that a run would give it.

    `values` is a series in the order of measuring, or a list of them for independent chains. `signs` has the same
    shape; without it the average is plain. A sample that is masked in either is left out.
    """
    try:
        given = [_rows(series) for series in (values, signs) if series is not None]
        hidden = [np.any([ma.getmaskarray(row) for row in rows], axis=0) for rows in zip(*given, strict=True)]
        if any(mask.any() for mask in hidden) and all(mask.ndim == 1 for mask in hidden):
            values, signs, *_ = *([ma.getdata(row)[~mask] for row, mask in zip(rows, hidden) if not mask.all()]
                                  for rows in given), None
    except (TypeError, ValueError):
        pass  # the estimator says what is wrong with their shapes
    return sampler.estimate(values, signs)
