"""European ages (freshwater.ocean), and joining the ageing lab's readings to the fish."""

import re

import numpy as np

from analysis.season._arrays import UNKNOWN, Ints, encode_together, look_up
from analysis.season._table import FormRows

# An age is coded as 100 × freshwater + ocean, with this for a part that could not be read.
_REGENERATED = 99
_AGE = re.compile(r"(\d|R)\.(\d|R)")


def read_ages(fish: FormRows, scale_ages: FormRows, cards_by: str) -> Ints:
    """Return each fish's own age, or else the lab's reading of its scale.

    `cards_by` is the column within which scale cards are numbered: "gear" or "site".
    """
    own: Ints = fish.parse("age", _parse_age, UNKNOWN)
    if not len(scale_ages) or not len(fish):
        return own
    read = scale_ages.parse("age", _parse_age, UNKNOWN)
    if cards_by == "site":  # one site can serve both events, and a gear means event 1
        (gear,) = encode_together(scale_ages.serials("gear"))
        read = np.where(gear == UNKNOWN, read, UNKNOWN)
    from_lab = look_up(*_scale_keys(fish, scale_ages, cards_by), read)
    return np.where(own == UNKNOWN, from_lab, own)


def ocean_ages(ages: Ints) -> Ints:
    return np.where((ages == UNKNOWN) | (ages % 100 == _REGENERATED), UNKNOWN, ages % 100)


def complete_ages(ages: Ints) -> Ints:
    """Return the ages with both parts read, as composition needs, and UNKNOWN for the rest."""
    return np.where((ocean_ages(ages) == UNKNOWN) | (ages // 100 == _REGENERATED), UNKNOWN, ages)


def brood_years(ages: Ints, year: int) -> Ints:
    """Return the brood year of each complete age, for fish that returned in `year`."""
    return np.where(ages == UNKNOWN, UNKNOWN, year - (ages // 100 + ages % 100 + 1))


def age_label(age: int) -> str:
    return f"{age // 100}.{age % 100}"


def _parse_age(text: str) -> int:
    match = _AGE.fullmatch(text.upper())
    if match is None:
        return UNKNOWN
    freshwater, ocean = (_REGENERATED if part == "R" else int(part) for part in match.groups())
    return 100 * freshwater + ocean


def _scale_keys(fish: FormRows, scale_ages: FormRows, cards_by: str) -> tuple[Ints, Ints]:
    """Return a join key for the rows of each table, from gear or site, card and column.

    The key is UNKNOWN if any of the three is blank.
    """
    owner, card, column = (
        np.concatenate(encode_together(fish.serials(name), scale_ages.serials(name)))
        for name in (cards_by, "scale_card", "scale_column")
    )
    scales = (owner * (card.max() + 1) + card) * (column.max() + 1) + column
    scales[(owner == UNKNOWN) | (card == UNKNOWN) | (column == UNKNOWN)] = UNKNOWN
    return scales[: len(fish)], scales[len(fish) :]
