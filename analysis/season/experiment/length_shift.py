"""The difference between the two events' measurements of the same fish.

If event 2 measures long, its unmarked fish move up a class while its recaptures keep the class
of their release. The larger class then has too few marks, and too high an estimate.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.special import stdtr

from analysis import stats
from analysis.formatting import class_phrase, fish, listed
from analysis.season._arrays import Floats
from analysis.season.cautions import Caution, catalog
from analysis.season.counting.census import Census
from analysis.season.result import LengthShift
from fieldforms.protocol import Protocol

_MIN_PAIRS = 5
_MIN_SHIFT_MM = 3  # a smaller shift changes almost no fish's class, with lengths to 5 mm
_ALPHA = 0.01


def length_shift(
    census: Census, protocol: Protocol, recount: Callable[[dict[str, int]], Census]
) -> LengthShift | None:
    """Estimate the shift in lengths that remains after any correction by the leader.

    `recount` gives the census under another correction. Return None if too few fish were measured
    in both events.
    """
    rows = np.flatnonzero(census.traced)
    gaps = census.second.length[rows] - census.first.length[census.release[rows]]
    sites, gaps = census.second.site.codes[rows][~np.isnan(gaps)], gaps[~np.isnan(gaps)]
    if gaps.size < _MIN_PAIRS:
        return None
    mean, se, p = _trimmed_mean(gaps)
    names = census.second.site.labels
    overall = _significant_shift(gaps, _ALPHA)
    shifts = dict.fromkeys(names, overall)
    # Each tributary has its own crew, and one of them may differ from the rest.
    by_site = {names[code]: gaps[sites == code] for code in np.unique(sites).tolist()}
    if any(_significant_shift(own - overall, _ALPHA / len(by_site)) for own in by_site.values()):
        clear = {
            name: mm for name, own in by_site.items() if (mm := _significant_shift(own, _ALPHA))
        }
        rest = gaps[~np.isin(sites, [names.index(name) for name in clear])]
        shifts = dict.fromkeys(names, _significant_shift(rest, _ALPHA)) | clear
    shift: LengthShift = {
        "n": gaps.size,
        "mean_mm": round(mean, 2),
        "se_mm": round(se, 2),
        "p": p,
        "by_site": {name: mm for name, mm in shifts.items() if mm},
        "correction": None,
        "effect": None,
        "effects": {},
    }
    if shift["by_site"]:
        taken_off = protocol.decisions.length_shift
        correction = {name: taken_off(name) + shift["by_site"].get(name, 0) for name in names}
        alike = len(set(correction.values())) == 1
        shift["correction"] = correction[names[0]] if alike else correction
        before, after = (_estimates(each, protocol) for each in (census, recount(correction)))
        shift["effects"] = {name: before[name] - after[name] for name in before if name in after}
        shift["effect"] = shift["effects"].get(protocol.goal_class_name)
    return shift


def length_shift_caution(shift: LengthShift, size_class: str) -> Caution:
    """Return the caution that gives the shift, and its effect on one class's estimate."""

    def amount(mm: int) -> str:
        return f"{abs(mm)} mm {'longer' if mm > 0 else 'shorter'}"

    found = listed(f"{amount(mm)} at {site}" for site, mm in shift["by_site"].items())
    if isinstance(shift["correction"], int):
        found = f"{amount(next(iter(shift['by_site'].values())))} on the spawning grounds"
    effect = ""
    if excess := round(shift["effects"].get(size_class, 0)):
        effect = (
            ". That shift in length puts unmarked fish in the wrong size class, and makes the "
            f"estimate of {class_phrase([size_class])} about {fish(abs(excess))} too "
            f"{'high' if excess > 0 else 'low'}"
        )
    return catalog.LENGTH_SHIFT(shift=found, effect=effect)


def _significant_shift(gaps: Floats, alpha: float) -> int:
    """Return the mean difference in whole mm if it is significant and large enough, or else 0."""
    if gaps.size < _MIN_PAIRS:
        return 0
    mean, _, p = _trimmed_mean(gaps)
    return round(mean) if p < alpha and abs(mean) >= _MIN_SHIFT_MM else 0


def _trimmed_mean(gaps: Floats) -> tuple[float, float, float]:
    """Return the 20% trimmed mean, its SE, and the P-value of Tukey and McLaughlin's test.

    Trimming keeps a few recording errors from swaying the test.
    """
    ordered, cut = np.sort(gaps), gaps.size // 5
    kept = ordered[cut : gaps.size - cut]
    winsorised = ordered.clip(kept[0], kept[-1])
    mean, se = float(kept.mean()), float(winsorised.std(ddof=1)) * math.sqrt(gaps.size) / kept.size
    if not se:
        return mean, se, 0.0 if mean else 1.0
    return mean, se, float(2 * stdtr(kept.size - 1, -abs(mean) / se))


def _estimates(census: Census, protocol: Protocol) -> dict[str, float]:
    found = {}
    for position, name in enumerate(protocol.class_names):
        counts = census.headcount(census.size_class(position))
        with suppress(stats.NotEstimableError):
            found[name] = stats.chapman(**counts._asdict()).value
    return found
