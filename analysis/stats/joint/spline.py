"""The natural cubic spline that lets selectivity curve with length."""

import numpy as np

from analysis.stats._results import Floats

_KNOTS = 6


def spline_basis(z: Floats, fish: Floats, low: float, high: float) -> Floats:
    """Return a natural cubic spline basis at `z`, without its linear part.

    The knots are evenly spaced from `low` to `high`. The linear part that is removed is the
    least-squares line, weighted by the `fish` at each z. The columns are scaled so that the
    roughness penalty ∫s″² is the sum of the squared coefficients.
    """
    knots, step = np.linspace(low, high, _KNOTS, retstep=True)
    # The s″ of a second difference of truncated cubics is a hat function, 1 at one inner knot.
    cubics = np.maximum(z[:, None] - knots, 0) ** 3
    basis = np.diff(cubics, n=2, axis=1) / (6 * step)
    inner = _KNOTS - 2
    roughness = step * (4 * np.eye(inner) + np.eye(inner, k=1) + np.eye(inner, k=-1)) / 6
    line, weight = np.column_stack([np.ones_like(z), z]), np.sqrt(fish)[:, None]
    basis -= line @ np.linalg.lstsq(line * weight, basis * weight)[0]
    scaled: Floats = basis @ np.linalg.inv(np.linalg.cholesky(roughness)).T
    return scaled
