"""Classification of the three selectivity tests' outcomes as case I to V."""

from typing import Literal

from analysis.stats._arguments import COUNT, PROBABILITY

Case = Literal["I", "II", "III", "IV", "V"]

ENOUGH_RECAPTURES = 30
"""With this many recaptures, the tests against them are strong enough to settle case V."""

_RELAXED_ALPHA = 0.30
_CASES: dict[tuple[bool, bool], Case] = {
    (False, False): "I",
    (True, False): "II",
    (False, True): "III",
    (True, True): "IV",
}


def selectivity_case(
    *,
    marked_vs_recaptured: float | None,
    inspected_vs_recaptured: float | None,
    marked_vs_inspected: float | None,
    recaptured: int | None = None,
    alpha: float = 0.1,
) -> Case:
    """Return the selectivity case, from the three tests' p-values (Weller and Evans 2009, A1).

    The case says which events were selective. I: neither. II: event 2. III: event 1. IV: both.
    V: only the marked and the inspected fish differ. A p of None is a test that could not be made,
    and counts as no difference.

    Give `recaptured` to settle case V. With 30 or more it is case I. With fewer the first two tests
    are weak, and are read again with p under 0.30 as a difference.

    >>> p = dict(marked_vs_recaptured=1.0, inspected_vs_recaptured=0.25, marked_vs_inspected=0.001)
    >>> selectivity_case(**p), selectivity_case(**p, recaptured=18)
    ('V', 'III')
    """
    p_values = {
        "marked_vs_recaptured": marked_vs_recaptured,
        "inspected_vs_recaptured": inspected_vs_recaptured,
        "marked_vs_inspected": marked_vs_inspected,
    }
    PROBABILITY.require(alpha=alpha, **{name: p for name, p in p_values.items() if p is not None})
    if recaptured is not None:
        COUNT.require(recaptured=recaptured)

    def differs(p: float | None, level: float) -> bool:
        return p is not None and p < level

    def case_at(level: float) -> Case:
        return _CASES[differs(marked_vs_recaptured, level), differs(inspected_vs_recaptured, level)]

    case = case_at(alpha)
    if case != "I" or not differs(marked_vs_inspected, alpha):
        return case
    if recaptured is None:
        return "V"
    return "I" if recaptured >= ENOUGH_RECAPTURES else case_at(_RELAXED_ALPHA)
