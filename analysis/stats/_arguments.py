"""Validation of the library's arguments, with messages that name the value at fault."""

import math
import sys
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._results import Estimate, Floats, NotEstimableError, Seed

_MAX_FLOAT = sys.float_info.max


@dataclass(frozen=True)
class NumberKind:
    """A rule for valid numbers: finite, and from `low` to `high`.

    `description` finishes the sentence "It must be ...".
    """

    description: str
    low: float = -_MAX_FLOAT
    high: float = _MAX_FLOAT
    whole: bool = False
    allows_nan: bool = False

    def require(self, **arguments: object) -> None:
        """Raise `NotEstimableError` unless each argument is one number of this kind."""
        for name, value in arguments.items():
            if isinstance(value, str | bytes) or not self._is_valid(_as_float(value)):
                self._reject(name, value)

    def array(self, name: str, values: object) -> Floats:
        """Return `values` as a float array of any shape, after validating each one."""
        try:
            # A plain conversion would uncover the values beneath a mask.
            if isinstance(values, np.ma.MaskedArray):
                values = np.where(np.ma.getmaskarray(values), np.nan, values.data)
            numbers = np.asarray(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            return self._convert_each(name, values)
        if not numbers.size:
            return numbers
        # Checking the extremes is enough: min and max propagate a NaN, and fmin and fmax skip it.
        minimum, maximum = (np.fmin, np.fmax) if self.allows_nan else (np.minimum, np.maximum)
        extremes = minimum.reduce(numbers, axis=None), maximum.reduce(numbers, axis=None)
        if all(map(self._is_valid, extremes)) and not (self.whole and (numbers % 1).any()):
            return numbers
        return self._convert_each(name, values)

    def _convert_each(self, name: str, values: object) -> Floats:
        """Convert `values` one at a time, which is slow but finds the value at fault."""
        cells = np.asarray(values, dtype=object)
        numbers = np.empty(cells.shape)
        for position, value in np.ndenumerate(cells):
            if np.ndim(value):
                raise NotEstimableError(f"The rows of {name} differ in length.")
            if not self._is_valid(number := _as_float(value)):
                self._reject(f"{name}{list(position)}" if position else name, value)
            numbers[position] = number
        return numbers

    def _is_valid(self, number: float | None) -> bool:
        if number is None:
            return False
        if math.isnan(number):
            return self.allows_nan
        return self.low <= number <= self.high and (not self.whole or number.is_integer())

    def _reject(self, name: str, value: object) -> NoReturn:
        if (number := _as_float(value)) is not None and math.isnan(number):
            raise NotEstimableError(f"{name} must be {self.description}, but it is missing.")
        shown = f'the text "{value}"' if isinstance(value, str) else value
        raise NotEstimableError(f"{name} must be {self.description}, not {shown}.")


def _as_float(value: Any) -> float | None:
    """Convert to a float, giving NaN for any kind of missing value and None for a non-number."""
    # pandas is not imported here, so its NA is known by name.
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


_ABOVE_0, _BELOW_1 = math.nextafter(0, 1), math.nextafter(1, 0)

NUMBER = NumberKind("a finite number")
NON_NEGATIVE = NumberKind("a finite number, 0 or more", low=0)
POSITIVE = NumberKind("a finite number above 0", low=_ABOVE_0)
COUNT = NumberKind("a whole number of fish, 0 or more", low=0, whole=True)
WHOLE_NUMBER = NumberKind("a whole number, 0 or more", low=0, whole=True)
_LENGTH = NumberKind("a finite length, or NaN for an unmeasured fish", allows_nan=True)
PROBABILITY = NumberKind("from 0 to 1", low=0, high=1)
SHARE = NumberKind("between 0 and 1", low=_ABOVE_0, high=_BELOW_1)
SHARE_LOST = NumberKind("from 0 to under 1", low=0, high=_BELOW_1)


def measured_lengths(name: str, lengths: object) -> Floats:
    """Return the lengths sorted, without the unmeasured fish."""
    values = _LENGTH.array(name, lengths)
    if values.ndim == 0 and np.isnan(values):
        raise NotEstimableError(f"{name} must be a list of lengths, but it is missing.")
    return np.sort(values[~np.isnan(values)])


def require_estimate(name: str, estimate: Estimate) -> None:
    """Raise `NotEstimableError` unless the estimate's value and SE are both 0 or more."""
    if not (hasattr(estimate, "value") and hasattr(estimate, "se")):
        raise NotEstimableError(f"{name} must be an Estimate, not {estimate}.")
    NON_NEGATIVE.require(**{f"{name}.value": estimate.value, f"{name}.se": estimate.se})


def generator_from(rng: Seed) -> np.random.Generator:
    """Return a NumPy generator for a seed, a generator or None."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise NotEstimableError(
            f"rng must be a Generator, an integer seed of 0 or more, or None, not {rng}."
        ) from None


def stratified_counts(
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    untraced: ArrayLike | None = None,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Validate the counts of a stratified experiment, and return them as float arrays.

    The callers name them: `a` released, `m` recaptured and `u` unmarked.
    """
    # Fractions are allowed: sharing out untraced recaptures, or allowing for lost tags, makes them.
    given = {"released": released, "recaptured": recaptured, "unmarked": unmarked}
    a, m, u = (NON_NEGATIVE.array(name, counts).copy() for name, counts in given.items())
    unknown = (
        np.zeros_like(u) if untraced is None else NON_NEGATIVE.array("untraced", untraced).copy()
    )
    if a.ndim != 1 or u.ndim != 1 or m.shape != (a.size, u.size) or unknown.shape != u.shape:
        raise ValueError(
            "recaptured needs a row for each marking stratum in released, and a column for each "
            "recovery stratum in unmarked."
        )
    if (m.sum(axis=1) > a + 1e-9).any():
        raise NotEstimableError("A marking stratum has more recaptures than releases.")
    return a, m, u, unknown
