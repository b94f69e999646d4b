"""A chart as data. Layers differ by dash, fill and shape, so that none depends on colour."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from analysis import formatting
from analysis.exhibits.drawing.table import Table

Numbers = Sequence[float]
Dash = Literal["solid", "dashed", "dotted"]


@dataclass(frozen=True)
class Line:
    """A line, with a gap at each None. With `steps`, each value holds until the next."""

    label: str
    x: Numbers
    y: Sequence[float | None]
    dash: Dash = "solid"
    steps: bool = False


@dataclass(frozen=True)
class Band:
    """The area between two curves. If `hatched`, it is ruled at each x rather than filled."""

    label: str
    x: Numbers
    low: Numbers
    high: Numbers
    hatched: bool = False


@dataclass(frozen=True)
class Bars:
    """A series of bars. `shade`, from 1 for the palest to 5, distinguishes those of a stack."""

    label: str
    x: Numbers
    y: Numbers
    width: float = 0.8
    shade: int = 0


@dataclass(frozen=True)
class Points:
    """A series of points. `intervals` has a (low, high) or None for each, or is empty."""

    label: str
    x: Numbers
    y: Numbers
    intervals: Sequence[Numbers | None] = ()
    hollow: bool = False


@dataclass(frozen=True)
class Rules:
    """Straight lines across the chart, at values of one axis. `shaded` fills between them."""

    label: str
    at: Numbers
    axis: Literal["x", "y"] = "y"
    dash: Dash = "dashed"
    shaded: bool = False


Layer = Line | Band | Bars | Points | Rules


@dataclass(frozen=True)
class Axis:
    """An axis's label and kind. Dates are given as ordinals, and counts and shares start at 0."""

    label: str
    kind: Literal["count", "share", "number", "date", "year"] = "count"

    def scale(self, values: Numbers) -> "Scale":
        """Return a scale that covers the values, with ticks at round numbers."""
        low, high = min(values, default=0), max(values, default=1)
        if self.kind in ("count", "share"):
            low = 0
        if self.kind in ("date", "year"):
            low, high = low - 0.5, high + 0.5
        rough = ((high - low) or 1) / (4 if self.kind == "date" else 6)
        step = math.ceil(rough) if self.kind == "date" else _nice_step(rough)
        if self.kind == "year" or (self.kind == "count" and all(v % 1 == 0 for v in values)):
            step = max(step, 1)
        if self.kind in ("count", "share") or low == high:
            high = (math.floor(low / step) + max(math.ceil((high - low) / step - 1e-9), 1)) * step
        first = math.ceil(low) if self.kind == "date" else math.ceil(low / step) * step
        ticks = [first + i * step for i in range(int((high - first) / step + 1e-9) + 1)]
        return Scale(low, high, {tick: self._tick(tick, step) for tick in ticks})

    def _tick(self, value: float, step: float) -> str:
        match self.kind:
            case "date":
                return formatting.day(dt.date.fromordinal(round(value)))
            case "year":
                return f"{value:.0f}"
            case "share":
                return f"{value * 100:.3g}%"
        return formatting.decimal(value, max(0, -math.floor(math.log10(step))))


@dataclass(frozen=True)
class Scale:
    """An axis's limits, and the label of each tick."""

    low: float
    high: float
    ticks: dict[float, str]

    def share(self, value: float) -> float:
        """Return a value's position along the axis, from 0 to 1."""
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Chart:
    """A chart, with a `table` of the same figures for screen readers and exact values."""

    caption: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    table: Table

    @property
    def drawn(self) -> list[Layer]:
        """Return the layers that have something to draw."""
        return [each for each in self.layers if (each.at if isinstance(each, Rules) else each.x)]

    @cached_property
    def scales(self) -> tuple[Scale, Scale]:
        """Return the x and y scales that cover every layer."""
        values: dict[str, list[float]] = {"x": [], "y": []}
        for layer in self.drawn:
            if isinstance(layer, Rules):
                values[layer.axis] += layer.at
                continue
            reach = layer.width / 2 if isinstance(layer, Bars) else 0
            values["x"] += [min(layer.x) - reach, max(layer.x) + reach]
            heights = layer.high if isinstance(layer, Band) else layer.y
            values["y"] += [y for y in heights if y is not None]
            if isinstance(layer, Points):
                values["y"] += [interval[1] for interval in layer.intervals if interval]
        return self.x.scale(values["x"]), self.y.scale(values["y"])


def ordinals(dates: Sequence[str]) -> list[int]:
    return [dt.date.fromisoformat(date).toordinal() for date in dates]


def _nice_step(rough: float) -> float:
    """Round a tick step up to 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= rough * (1 - 1e-9))
