"""The curved part of selectivity by length."""

import numpy as np

from analysis.stats._results import Floats

_KNOTS = 6


def bends(z: Floats, fish: Floats, low: float, high: float) -> Floats:
    """A natural cubic spline at `z`, on even knots from `low` to `high`, less its straight line.

    The line is that through the `fish` at each z. The columns are scaled so that ∫s″² is the sum
    of the squared coefficients.
    """
    knots, step = np.linspace(low, high, _KNOTS, retstep=True)
    # A second difference of truncated cubics has for its s″ a hat, 1 at one inner knot.
    cubics = np.maximum(z[:, None] - knots, 0) ** 3
    basis = np.diff(cubics, n=2, axis=1) / (6 * step)
    inner = _KNOTS - 2
    roughness = step * (4 * np.eye(inner) + np.eye(inner, k=1) + np.eye(inner, k=-1)) / 6
    line, weight = np.column_stack([np.ones_like(z), z]), np.sqrt(fish)[:, None]
    basis -= line @ np.linalg.lstsq(line * weight, basis * weight)[0]
    scaled: Floats = basis @ np.linalg.inv(np.linalg.cholesky(roughness)).T
    return scaled
