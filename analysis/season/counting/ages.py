"""European ages (freshwater.ocean), and joining the ageing lab's readings to the fish."""

import re

import numpy as np

from analysis.season._arrays import UNKNOWN, Ints, coded_alike, look_up
from analysis.season._table import FormRows

# An age is coded as 100 × freshwater + ocean, with this for a part that could not be read.
_REGENERATED = 99
_AGE = re.compile(r"(\d|R)\.(\d|R)")


def read_ages(fish: FormRows, scale_ages: FormRows, cards_by: str) -> Ints:
    """Each fish's own age, else the lab's for its scale. Cards run by "gear" or by "site"."""
    own: Ints = fish.parse("age", _code, UNKNOWN)
    if not len(scale_ages) or not len(fish):
        return own
    read = scale_ages.parse("age", _code, UNKNOWN)
    if cards_by == "site":  # one site can serve both events, and a gear means event 1
        (gear,) = coded_alike(scale_ages.serials("gear"))
        read = np.where(gear == UNKNOWN, read, UNKNOWN)
    from_lab = look_up(*_scales(fish, scale_ages, cards_by), read)
    return np.where(own == UNKNOWN, from_lab, own)


def ocean_ages(ages: Ints) -> Ints:
    return np.where((ages == UNKNOWN) | (ages % 100 == _REGENERATED), UNKNOWN, ages % 100)


def complete_ages(ages: Ints) -> Ints:
    """Only the ages with both parts read, which are those that serve for composition."""
    return np.where((ocean_ages(ages) == UNKNOWN) | (ages // 100 == _REGENERATED), UNKNOWN, ages)


def brood_years(ages: Ints, year: int) -> Ints:
    """The brood year of each complete age."""
    return np.where(ages == UNKNOWN, UNKNOWN, year - (ages // 100 + ages % 100 + 1))


def age_label(age: int) -> str:
    return f"{age // 100}.{age % 100}"


def _code(text: str) -> int:
    match = _AGE.fullmatch(text.upper())
    if match is None:
        return UNKNOWN
    freshwater, ocean = (_REGENERATED if part == "R" else int(part) for part in match.groups())
    return 100 * freshwater + ocean


def _scales(fish: FormRows, scale_ages: FormRows, cards_by: str) -> tuple[Ints, Ints]:
    """One code for each owner, card and column, in both tables. UNKNOWN if one of them is blank."""
    owner, card, column = (
        np.concatenate(coded_alike(fish.serials(name), scale_ages.serials(name)))
        for name in (cards_by, "scale_card", "scale_column")
    )
    scales = (owner * (card.max() + 1) + card) * (column.max() + 1) + column
    scales[(owner == UNKNOWN) | (card == UNKNOWN) | (column == UNKNOWN)] = UNKNOWN
    return scales[: len(fish)], scales[len(fish) :]
