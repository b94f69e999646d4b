"""A chart as a few kilobytes of SVG.

Text and points are placed in percent, and lines in a box that stretches, so one drawing fits
any width while its lettering stays the size of the page's.
"""

from collections.abc import Iterator
from itertools import groupby

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from analysis.exhibits.drawing.chart import Band, Bars, Chart, Layer, Line, Points, Rules

BOX = 1000


def plot(chart: Chart) -> SafeString:
    """Render a chart as inline SVG."""
    drawing = _Drawing(chart)
    shapes = "".join(map(drawing.shape, chart.drawn))
    points = "".join(drawing.points(each) for each in chart.drawn if isinstance(each, Points))
    return mark_safe(
        f'<svg class="plot" role="img" aria-label="{escape(chart.caption)}">'
        f'<svg viewBox="0 0 {BOX} {BOX}" preserveAspectRatio="none">{drawing.grid()}{shapes}'
        f'<path class="axis" d="M0 0V{BOX}H{BOX}"/></svg>{points}{"".join(drawing.labels())}</svg>'
    )


def key(layer: Layer) -> SafeString:
    """Render a sample of a layer for the legend."""
    match layer:
        case Points():
            sample = f'<circle class="{_fill(layer)}" cx="14" cy="7" r="4"/>'
        case Band(hatched=True):
            sample = '<path class="hatch" d="M4 1h20v12H4zM9 1v12M14 1v12M19 1v12"/>'
        case Band():
            sample = '<path class="band" d="M4 1h20v12H4z"/>'
        case Bars():
            sample = f'<path class="{_shade(layer)}" d="M4 1h20v12H4z"/>'
        case Rules(shaded=True):
            sample = '<path class="zone" d="M1 1h26v12H1z"/>'
            sample += f'<path class="rule {layer.dash}" d="M1 1h26M1 13h26"/>'
        case _:
            kind = "rule" if isinstance(layer, Rules) else "line"
            sample = f'<path class="{kind} {layer.dash}" d="M0 7h28"/>'
    return mark_safe(f'<svg width="28" height="14" aria-hidden="true">{sample}</svg>')


def _shade(bars: Bars) -> str:
    return f"bars shade-{bars.shade}" if bars.shade else "bars"


def _fill(points: Points) -> str:
    return "point hollow" if points.hollow else "point"


class _Drawing:
    def __init__(self, chart: Chart) -> None:
        self._x_scale, self._y_scale = chart.scales

    def x(self, value: float) -> int:
        return round(BOX * self._x_scale.share(value))

    def y(self, value: float) -> int:
        return round(BOX * (1 - self._y_scale.share(value)))

    def grid(self) -> str:
        lines = "".join(f"M0 {self.y(tick)}H{BOX}" for tick in self._y_scale.ticks)
        marks = "".join(f"M{self.x(tick)} {BOX}v22" for tick in self._x_scale.ticks)
        return f'<path class="grid" d="{lines}"/><path class="axis" d="{marks}"/>'

    def labels(self) -> Iterator[str]:
        for tick, text in self._x_scale.ticks.items():
            yield f'<text class="x" x="{self.x(tick) / 10}%" y="100%" dy="20">{text}</text>'
        for tick, text in self._y_scale.ticks.items():
            yield f'<text class="y" x="-6" y="{self.y(tick) / 10}%" dy="4">{text}</text>'

    def points(self, layer: Points) -> str:
        return "".join(
            f'<circle class="{_fill(layer)}" cx="{self.x(x) / 10}%" cy="{self.y(y) / 10}%" r="4"/>'
            for x, y in zip(layer.x, layer.y, strict=True)
        )

    def shape(self, layer: Layer) -> str:
        match layer:
            case Line():
                return f'<path class="line {layer.dash}" d="{self._line(layer)}"/>'
            case Band():
                outline = zip(
                    [*layer.x, *layer.x[::-1]], [*layer.low, *layer.high[::-1]], strict=True
                )
                corners = " ".join(f"{self.x(x)} {self.y(y)}" for x, y in outline)
                if layer.hatched:
                    rungs = "".join(
                        f"M{self.x(x)} {self.y(low)}V{self.y(high)}"
                        for x, low, high in zip(layer.x, layer.low, layer.high, strict=True)
                    )
                    return f'<path class="hatch" d="M{corners}z{rungs}"/>'
                return f'<path class="band" d="M{corners}z"/>'
            case Bars():
                bars = "".join(
                    f"M{self.x(x - layer.width / 2)} {BOX}V{self.y(y)}"
                    f"H{self.x(x + layer.width / 2)}V{BOX}z"
                    for x, y in zip(layer.x, layer.y, strict=True)
                    if y
                )
                return f'<path class="{_shade(layer)}" d="{bars}"/>'
            case Points():
                whiskers = "".join(
                    f"M{self.x(x)} {self.y(interval[0])}V{self.y(interval[1])}"
                    for x, interval in zip(layer.x, layer.intervals, strict=False)
                    if interval
                )
                return f'<path class="whisker" d="{whiskers}"/>'
            case Rules():
                return self._rules(layer)

    def _line(self, line: Line) -> str:
        path = ""
        for _, run in groupby(zip(line.x, line.y, strict=True), lambda point: point[1] is None):
            places = [(self.x(x), self.y(y)) for x, y in run if y is not None]
            if places:
                move = "H{}V{}" if line.steps else "L{} {}"
                # The first move goes nowhere, so that a lone value shows as a dot.
                path += "M{} {}".format(*places[0]) + "".join(move.format(*p) for p in places)
        return path

    def _rules(self, rules: Rules) -> str:
        if rules.axis == "x":
            at = [self.x(value) for value in rules.at]
            lines, zone = [f"M{x} 0V{BOX}" for x in at], f"M{at[0]} 0V{BOX}H{at[-1]}V0z"
        else:
            at = [self.y(value) for value in rules.at]
            lines, zone = [f"M0 {y}H{BOX}" for y in at], f"M0 {at[0]}H{BOX}V{at[-1]}H0z"
        shade = f'<path class="zone" d="{zone}"/>' if rules.shaded else ""
        return f'{shade}<path class="rule {rules.dash}" d="{"".join(lines)}"/>'
