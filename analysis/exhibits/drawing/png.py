"""A chart in black and white, for the Word report."""

import io
import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.exhibits.drawing.chart import Band, Bars, Chart, Layer, Line, Points, Rules

INCHES = (6.5, 2.6)
GREYS = ("0.55", "0.82", "0.64", "0.46", "0.28", "0.1")


def png(chart: Chart) -> io.BytesIO:
    # A bare Figure, since pyplot's state is shared among the server's threads.
    figure = Figure(figsize=INCHES, layout="constrained")
    axes = figure.subplots()
    for layer in chart.drawn:
        _draw(axes, layer)
    x_scale, y_scale = chart.scales
    for axis, scale, label in (
        (axes.xaxis, x_scale, chart.x.label),
        (axes.yaxis, y_scale, chart.y.label),
    ):
        axis.set_ticks(list(scale.ticks), list(scale.ticks.values()), fontsize=9)
        axis.set_label_text(label, fontsize=9, parse_math=False)
    axes.set(xlim=(x_scale.low, x_scale.high), ylim=(y_scale.low, y_scale.high))
    axes.spines[["top", "right"]].set_visible(False)
    if len(chart.drawn) > 1:
        legend = figure.legend(loc="outside upper center", ncols=5, frameon=False, fontsize=8)
        for text in legend.get_texts():
            text.set_parse_math(False)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=200)
    image.seek(0)
    return image


def _draw(axes: Axes, layer: Layer) -> None:
    match layer:
        case Line():
            axes.plot(
                layer.x,
                [math.nan if y is None else y for y in layer.y],
                color="black",
                linewidth=1.2,
                linestyle=layer.dash,
                drawstyle="steps-post" if layer.steps else "default",
                label=layer.label,
                clip_on=False,
            )
        case Band(hatched=True):
            axes.fill_between(
                layer.x,
                layer.low,
                layer.high,
                facecolor="none",
                edgecolor="0.6",
                hatch="|||",
                label=layer.label,
            )
        case Band():
            axes.fill_between(layer.x, layer.low, layer.high, color="0.75", label=layer.label)
        case Bars():
            # As one outline, since a patch for each bar takes ten times as long.
            edges = [x + side * layer.width / 2 for x in layer.x for side in (-1, 1)]
            heights = [height for y in layer.y for height in (y, 0)][:-1]
            grey = GREYS[layer.shade]
            axes.stairs(heights, edges, fill=True, color=grey, label=layer.label)
        case Points():
            for x, interval in zip(layer.x, layer.intervals, strict=False):
                if interval:
                    axes.vlines(x, interval[0], interval[1], color="black", linewidth=0.7)
            axes.plot(
                layer.x,
                layer.y,
                "o",
                color="black",
                markersize=4,
                markerfacecolor="white" if layer.hollow else "black",
                label=layer.label,
                clip_on=False,
            )
        case Rules():
            rule = axes.axvline if layer.axis == "x" else axes.axhline
            lines = [rule(at, color="0.2", linewidth=0.9, linestyle=layer.dash) for at in layer.at]
            lines[0].set_label(layer.label)
            if layer.shaded:
                span = axes.axvspan if layer.axis == "x" else axes.axhspan
                span(layer.at[0], layer.at[-1], color="0.95", zorder=0)
