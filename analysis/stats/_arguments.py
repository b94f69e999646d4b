"""The kinds of number that the methods take, and the refusal of anything else in words."""

import math
import sys
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from analysis.stats._results import Estimate, Floats, NotEstimableError, Seed

_LARGEST = sys.float_info.max


@dataclass(frozen=True)
class NumberKind:
    """Finite numbers from `low` to `high`. `words` finishes the sentence "It must be ..."."""

    words: str
    low: float = -_LARGEST
    high: float = _LARGEST
    whole: bool = False
    allows_nan: bool = False

    def require(self, **arguments: object) -> None:
        """Raise `NotEstimableError` unless each argument is one number of this kind."""
        for name, value in arguments.items():
            if isinstance(value, str | bytes) or not self._holds(_as_float(value)):
                self._refuse(name, value)

    def array(self, name: str, values: object) -> Floats:
        """`values` as floats, of any shape, once each is known to be of this kind."""
        try:
            # A plain conversion would uncover the values beneath a mask.
            if isinstance(values, np.ma.MaskedArray):
                values = np.where(np.ma.getmaskarray(values), np.nan, values.data)
            numbers = np.asarray(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            return self._one_by_one(name, values)
        if not numbers.size:
            return numbers
        # The ends speak for the rest, since min and max pass a NaN on, and fmin and fmax skip it.
        least, most = (np.fmin, np.fmax) if self.allows_nan else (np.minimum, np.maximum)
        ends = least.reduce(numbers, axis=None), most.reduce(numbers, axis=None)
        if all(map(self._holds, ends)) and not (self.whole and (numbers % 1).any()):
            return numbers
        return self._one_by_one(name, values)

    def _one_by_one(self, name: str, values: object) -> Floats:
        """The slow way, which finds the value at fault."""
        cells = np.asarray(values, dtype=object)
        numbers = np.empty(cells.shape)
        for position, value in np.ndenumerate(cells):
            if np.ndim(value):
                raise NotEstimableError(f"The rows of {name} differ in length.")
            if not self._holds(number := _as_float(value)):
                self._refuse(f"{name}{list(position)}" if position else name, value)
            numbers[position] = number
        return numbers

    def _holds(self, number: float | None) -> bool:
        if number is None:
            return False
        if math.isnan(number):
            return self.allows_nan
        return self.low <= number <= self.high and (not self.whole or number.is_integer())

    def _refuse(self, name: str, value: object) -> NoReturn:
        if (number := _as_float(value)) is not None and math.isnan(number):
            raise NotEstimableError(f"{name} must be {self.words}, but it is missing.")
        shown = f'the text "{value}"' if isinstance(value, str) else value
        raise NotEstimableError(f"{name} must be {self.words}, not {shown}.")


def _as_float(value: Any) -> float | None:
    """NaN for each way of writing a gap, and None for what is no number."""
    # pandas is not imported here, so its NA is known by name.
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


_ABOVE_0, _BELOW_1 = math.nextafter(0, 1), math.nextafter(1, 0)

NUMBER = NumberKind("a finite number")
AMOUNT = NumberKind("a finite number, 0 or more", low=0)
POSITIVE = NumberKind("a finite number above 0", low=_ABOVE_0)
COUNT = NumberKind("a whole number of fish, 0 or more", low=0, whole=True)
HOW_MANY = NumberKind("a whole number, 0 or more", low=0, whole=True)
_LENGTH = NumberKind("a finite length, or NaN for an unmeasured fish", allows_nan=True)
PROBABILITY = NumberKind("from 0 to 1", low=0, high=1)
SHARE = NumberKind("between 0 and 1", low=_ABOVE_0, high=_BELOW_1)
SHARE_LOST = NumberKind("from 0 to under 1", low=0, high=_BELOW_1)


def measured_lengths(name: str, lengths: object) -> Floats:
    """The lengths in order, without the unmeasured fish."""
    values = _LENGTH.array(name, lengths)
    if values.ndim == 0 and np.isnan(values):
        raise NotEstimableError(f"{name} must be a list of lengths, but it is missing.")
    return np.sort(values[~np.isnan(values)])


def require_estimate(name: str, estimate: Estimate) -> None:
    """Raise `NotEstimableError` unless it has a value and a standard error of 0 or more."""
    if not (hasattr(estimate, "value") and hasattr(estimate, "se")):
        raise NotEstimableError(f"{name} must be an Estimate, not {estimate}.")
    AMOUNT.require(**{f"{name}.value": estimate.value, f"{name}.se": estimate.se})


def generator_from(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise NotEstimableError(
            f"rng must be a Generator, an integer seed of 0 or more, or None, not {rng}."
        ) from None
