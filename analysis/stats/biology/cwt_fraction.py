"""The share of a brood that carries a coded wire tag."""

import math

from analysis.stats._arguments import COUNT
from analysis.stats._results import CautionText, Estimate, NotEstimableError
from analysis.stats.biology.proportion import proportion


def cwt_fraction(*, examined: int, clipped: int, checked: int, tagged: int) -> Estimate:
    """Estimate the share of fish that carry a coded wire tag.

    It is the clipped share times the share of clipped fish with a tag (Goodman 1960, for the SE).

    Of the `clipped` fish, `checked` were wanded or read by the lab, and `tagged` had a wire.

    >>> round(cwt_fraction(examined=400, clipped=40, checked=20, tagged=18).value, 3)
    0.09
    """
    COUNT.require(examined=examined, clipped=clipped, checked=checked, tagged=tagged)
    clips = proportion(clipped, of=examined)
    if not tagged <= checked <= clipped:
        raise NotEstimableError(f"{tagged} tagged of {checked} checked of {clipped} is impossible.")
    if clipped == 0:
        return clips
    if checked == 0:
        raise NotEstimableError("No clipped fish has been checked for a wire.")
    wires = proportion(tagged, of=checked) if checked > 1 else Estimate(tagged, 0)
    variance = (clips.se * wires.value) ** 2 + (wires.se * clips.value) ** 2
    variance -= (clips.se * wires.se) ** 2
    caution = CautionText(
        "one_clipped_fish_checked",
        "Only one clipped fish was checked for a wire, so the standard error is too small.",
    )
    return Estimate(
        clips.value * wires.value, math.sqrt(max(variance, 0)), (caution,) if checked == 1 else ()
    )
