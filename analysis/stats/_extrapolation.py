"""Whether a prediction is asked for far outside the years that it was fitted on."""

from typing import Literal

from analysis.stats._results import CautionText

# A ratio, since rates and counts vary by multiples. Of the Chilkat's 22 years, none lay further
# than a factor of 1.46 outside the catch rates of the years before it, once there were three.
_MARGIN = 1.5

Span = tuple[float, float]


def far_outside(value: float, past: Span | None) -> Literal["above", "below"] | None:
    """The side on which `value` is beyond the `past` least and most by more than the margin."""
    if past and value > past[1] * _MARGIN:
        return "above"
    if past and value < past[0] / _MARGIN:
        return "below"
    return None


def extrapolation_cautions(
    what: str, value: float, past: Span | None, *, places: int
) -> tuple[CautionText, ...]:
    if not past or not (side := far_outside(value, past)):
        return ()
    shown, least, most = (f"{each:,.{places}f}" for each in (value, *past))
    return (
        CautionText(
            "extrapolation",
            f"The {what}, {shown}, is far {side} those of past years ({least} to {most}), so the "
            "estimate is an extrapolation.",
        ),
    )
