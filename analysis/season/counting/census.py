"""The census: which rows count as M, C and R, which are left out, and why."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.season._arrays import UNKNOWN, Floats, Ints, Mask
from analysis.season._protocol import ProtocolLike, as_protocol
from analysis.season._table import SeasonTables
from analysis.season.counting.fish import FATES, Fish, read_fish
from analysis.season.counting.harvest import UpriverHarvest
from analysis.season.result import Source
from fieldforms.protocol import Protocol

Cell = TypeVar("Cell", bound=np.generic)

#: All that M, C and R depend on. The census is given no other table, so none can go unlisted.
COUNTED_TABLES = frozenset(
    ["captures", "spawning_ground", "exclusions", "harvest", "scale_ages", "accepted_lengths"]
)

LEFT_OUT_REASONS = {
    "not_marked": "caught in event 1, but not released alive with a mark",
    "caught_again": "caught again in event 1",
    "tag_used_twice": "marked with a tag that an earlier fish already carries",
    "died_after_marking": "marked, but killed or found dead when caught again in event 1",
    "excluded": "marked, but excluded by the leader",
    "no_class_event_1": "marked, but in no size class",
    "already_punched": "already inspected, as its lower punch shows",
    "tag_recovered_before": "carrying a tag that was already recovered",
    "not_examined": "not examined for marks",
    "excluded_recovered": "recovered with a tag that the leader excluded",
    "no_class_event_2": "inspected, but in no size class",
}


class Headcount(NamedTuple):
    """M, C and R: the fish marked in event 1, those inspected in event 2, and those in both."""

    marked: int
    inspected: int
    recaptured: int


@dataclass(frozen=True)
class Group:
    """A subset of the fish, such as a size class, as row positions in each event."""

    first: Ints
    second: Ints


@dataclass(frozen=True)
class Sample:
    """The fish that describe a group's composition, and their rows in each event."""

    rows: Group
    sex: Ints
    age: Ints
    length: Floats
    sex_with_age: Ints  # a fish may count by age and sex together, and yet not by sex alone


class Census:
    """The fish of both events, with masks of those that are marked, inspected and recaptured.

    Every count in the result, and every list of the fish behind one, starts here. `first` is event
    1 (marking), and `second` is event 2 (the spawning grounds).
    """

    def __init__(self, tables: SeasonTables, protocol: Protocol) -> None:
        tables = tables.only(COUNTED_TABLES)
        self.first, self.second, excluded = read_fish(tables, protocol)
        self.harvest = UpriverHarvest(tables, protocol)
        excluded = excluded[(excluded != UNKNOWN) & ~self.harvest.still_counts]
        self.left_out: dict[str, tuple[Fish, Mask]] = {}
        self._count_event_1(excluded)
        self._count_event_2(excluded)

    def _count_event_1(self, excluded: Ints) -> None:
        fish = self.first
        stated = fish.fate == FATES.index("marked")
        injured = (fish.lower_punch == 1) & (fish.mark != 1)
        released = (stated & ~injured) | ((fish.fate == UNKNOWN) & (fish.tag != UNKNOWN))
        #: The row that released each row's tag.
        self.release_in_first = self._first_row(fish, released, fish.tag)
        repeat = (self.release_in_first != UNKNOWN) & (
            self.release_in_first != np.arange(len(fish))
        )
        released_first = released & ~repeat
        # A tag that was taken back from a dead or unmarked fish may be used again, later.
        taken_back = np.flatnonzero(repeat & ~released)
        repeat[taken_back] = ~fish.came_before(taken_back, self.release_in_first[taken_back])
        self._dead_fish_tags = fish.tag[
            fish.dead & (fish.tag != UNKNOWN) & (repeat | (self.release_in_first == UNKNOWN))
        ]
        died_since = np.isin(fish.tag, self._dead_fish_tags)
        self._released = released_first & ~died_since
        self.caught_again: Mask = (fish.fate == FATES.index("recapture")) | (repeat & ~stated)
        #: Each fish of event 1 once, marked or not.
        self.new_in_first: Mask = ~self.caught_again & ~repeat
        self.marked = self._filter_rows(
            fish,
            caught_again=self.caught_again,
            tag_used_twice=repeat,
            not_marked=~released,
            died_after_marking=died_since,
            excluded=np.isin(fish.tag, excluded),
            no_class_event_1=fish.size_class == UNKNOWN,
        )

    def _count_event_2(self, excluded: Ints) -> None:
        fish = self.second
        punched = fish.lower_punch_present == 1
        earliest = self._first_row(fish, ~punched, fish.tag)
        repeat = (earliest != UNKNOWN) & (earliest != np.arange(len(fish))) & ~fish.tag_partly_read
        #: The event-1 row that released each row's tag.
        self.release = self._first_row(self.first, self._released, fish.tag)
        # Whether a fish counts must not depend on its mark. So an unsized fish is left out even
        # if its release has a class. And a fish that is not in M, because it was unsized at
        # release, stays in C as any unmarked fish would.
        not_in_m = self.at_marking(self.first.unsized, np.zeros(len(fish), dtype=bool))
        self.release[not_in_m] = UNKNOWN
        self.has_mark: Mask = (fish.mark == 1) & ~not_in_m
        self.second_class: Ints = self.at_marking(self.first.size_class, fish.size_class)
        self.second_class[fish.unsized] = UNKNOWN
        #: Each fish of event 2 once, examined or not.
        self.new_in_second: Mask = ~punched & ~repeat
        self.inspected = self._filter_rows(
            fish,
            already_punched=punched,
            tag_recovered_before=repeat,
            not_examined=fish.mark == UNKNOWN,
            excluded_recovered=np.isin(fish.tag, excluded),
            no_class_event_2=self.second_class == UNKNOWN,
        )
        self.recaptured: Mask = self.inspected & self.has_mark
        #: Recaptures whose tag was on a fish that died in event 1. They count, as misread tags do.
        self.tag_of_dead_fish: Mask = self.recaptured & np.isin(fish.tag, self._dead_fish_tags)
        self.traced: Mask = self.recaptured & (self.release != UNKNOWN)

    def at_marking(self, first: NDArray[Cell], second: NDArray[Cell]) -> NDArray[Cell]:
        """Return each event-2 row's value at its release if it is traced, or else its own."""
        values, traced = second.copy(), self.release != UNKNOWN
        values[traced] = first[self.release[traced]]
        return values

    def size_class(self, position: int) -> Group:
        """Return the fish of the size class at this position in the protocol, each once."""
        return Group(
            np.flatnonzero(self.new_in_first & (self.first.size_class == position)),
            np.flatnonzero(self.new_in_second & (self.second_class == position)),
        )

    def histories(self, group: Group) -> tuple[Ints, Ints, Ints]:
        """Return a group's marked rows in event 1, and inspected and recaptured rows in event 2."""
        return (
            group.first[self.marked[group.first]],
            group.second[self.inspected[group.second]],
            group.second[self.recaptured[group.second]],
        )

    def headcount(self, group: Group) -> Headcount:
        return Headcount(*map(len, self.histories(group)))

    def sample(self, group: Group, source: Source) -> Sample:
        """Return a group's composition sample: its fish from the chosen events, each once."""
        first, second, none = group.first, group.second, group.first[:0]
        sex, age, length = self.first.sex, self.first.age, self.first.length
        doubtful = np.zeros(len(self.second), dtype=bool)
        if source == "event 1":
            second = none
        elif source == "event 2":
            first = none
        else:
            sex, age = self.merged_sex_and_age
            doubtful = self.has_mark.copy()
            if self.marked[first].any():  # a fish that was not examined may be one of them
                doubtful |= ~self.inspected
            second = second[self.release[second] == UNKNOWN]

        # A fish that may also be in event 1's sample adds only the traits that no release has.
        known = (self.first.sex != UNKNOWN), (self.first.age != UNKNOWN), ~np.isnan(length)
        repeats = [bool((each & self._released).any()) for each in (*known, known[0] & known[1])]
        if all(repeats) or not self._released.any():  # the marking rows may be yet to come
            second = second[~doubtful[second]]
        no_sex, no_age, no_length, no_pair = (doubtful[second] & each for each in repeats)
        later = self.second
        return Sample(
            Group(first, second),
            np.append(sex[first], np.where(no_sex, UNKNOWN, later.sex[second])),
            np.append(age[first], np.where(no_age, UNKNOWN, later.age[second])),
            np.append(length[first], np.where(no_length, np.nan, later.length[second])),
            np.append(sex[first], np.where(no_pair, UNKNOWN, later.sex[second])),
        )

    @cached_property
    def merged_sex_and_age(self) -> tuple[Ints, Ints]:
        """Return event 1's sexes and ages, updated with what was seen at recapture.

        The sex at recapture replaces the sex at marking. The age at recapture only fills a gap.
        """
        again = np.flatnonzero(self.new_in_second & (self.release != UNKNOWN))
        releases = self.release[again]
        sex, age = self.first.sex.copy(), self.first.age.copy()
        later_sex = self.second.sex[again]
        sex[releases] = np.where(later_sex == UNKNOWN, sex[releases], later_sex)
        age[releases] = np.where(age[releases] == UNKNOWN, self.second.age[again], age[releases])
        return sex, age

    def _filter_rows(self, fish: Fish, **reasons: Mask) -> Mask:
        """Return a mask of the rows to keep, and record each other under its first reason."""
        kept = np.ones(len(fish), dtype=bool)
        for reason, applies in reasons.items():
            self.left_out[reason] = fish, kept & applies
            kept = kept & ~applies
        return kept

    @staticmethod
    def _first_row(fish: Fish, among: Mask, tags: Ints) -> Ints:
        """Return, for each of `tags`, the earliest row of `fish` in `among` that carries it."""
        rows = fish.by_time(np.flatnonzero(among & (fish.tag != UNKNOWN)))
        carried, earliest = np.unique(fish.tag[rows], return_index=True)
        # UNKNOWN is -1, so it indexes the spare slot at the end.
        found = np.full(max(fish.tag.max(initial=0), tags.max(initial=0)) + 2, UNKNOWN)
        found[carried] = rows[earliest]
        return found[tags]


def headcount(tables: Mapping[str, pd.DataFrame], protocol: ProtocolLike) -> dict[str, Headcount]:
    """Count the fish marked, inspected and recaptured, by the name of their size class.

    It takes the `tables` and `protocol` that `analyse` does, and counts the same fish, but
    estimates nothing. Raises `SeasonError` for a cell that cannot be read.
    """
    protocol = as_protocol(protocol)
    census = Census(SeasonTables(tables, None), protocol)
    return {
        name: census.headcount(census.size_class(position))
        for position, name in enumerate(protocol.class_names)
    }
