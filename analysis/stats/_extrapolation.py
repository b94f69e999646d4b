"""Detection of predictions that lie far outside the years that a model was fitted on."""

from typing import Literal

from analysis.stats._results import CautionText

# A ratio, since rates and counts vary by multiples. Of the Chilkat's 22 years, none lay further
# than a factor of 1.46 outside the catch rates of the years before it, once there were three.
_MARGIN = 1.5

Span = tuple[float, float]


def extrapolation_side(value: float, past: Span | None) -> Literal["above", "below"] | None:
    """Return the side on which `value` is beyond the `past` range by more than the margin."""
    if past and value > past[1] * _MARGIN:
        return "above"
    if past and value < past[0] / _MARGIN:
        return "below"
    return None


def extrapolation_cautions(
    quantity: str, value: float, past: Span | None, *, places: int
) -> tuple[CautionText, ...]:
    """Return a caution if `value` is far outside the `past` range, and otherwise none.

    `quantity` names the value in the text, which shows it to `places` decimals.
    """
    if not past or not (side := extrapolation_side(value, past)):
        return ()
    shown, low, high = (f"{each:,.{places}f}" for each in (value, *past))
    return (
        CautionText(
            "extrapolation",
            f"The {quantity}, {shown}, is far {side} those of past years ({low} to {high}), so the "
            "estimate is an extrapolation.",
        ),
    )
