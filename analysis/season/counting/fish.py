"""One event's fish rows as arrays, in an order that does not depend on the order of entry."""

import numpy as np
import pandas as pd

from analysis.season._arrays import UNKNOWN, Floats, Ints, Labelled, Mask, encode_together
from analysis.season._errors import SeasonError
from analysis.season._table import FormRows, SeasonTables
from analysis.season.counting.ages import complete_ages, read_ages
from analysis.season.counting.size_classes import Unclassed, by_age, by_length
from fieldforms.protocol import Protocol

SEXES = ("F", "M")
FEMALE = 0
FATES = ("marked", "released unmarked", "sacrificed", "died", "recapture")
_YES_OR_NO = ("axillary_clip", "lower_punch", "lower_punch_present", "adipose_clip", "wand_head")


class Fish:
    """One event's fish, with an array for each column. A yes-or-no column is 1, 0 or UNKNOWN."""

    def __init__(
        self, tables: SeasonTables, table: FormRows, tags: Ints, protocol: Protocol
    ) -> None:
        self.table, in_event_1 = table, table.name == "captures"
        ages = read_ages(table, tables["scale_ages"], "gear" if in_event_1 else "site")
        day, minute = table.days(), table.minutes("time")
        if np.isnan(day).any():
            raise SeasonError(f"{table.locate(np.isnan(day), 'date')}: a fish needs a date.")
        site, gear, marked_at = map(table.labelled, ("site", "gear", "marked_at"))
        length, impossible = _plausible_lengths(
            table, tables["accepted_lengths"], protocol.plausible.length_mm
        )
        if not in_event_1:
            shifts = np.array([*map(protocol.decisions.length_shift, site.labels)], int)
            length -= shifts[site.codes]
        size_class = by_length(table, length, protocol)
        sex, fate = table.choice("sex", SEXES), table.choice("fate", FATES)
        answers = {column: table.answers(column) for column in _YES_OR_NO}
        mark = _mark(table, tags, answers["axillary_clip"])
        # Sorting by a hash of the content settles every tie alike, however the rows were entered.
        content: list[Floats | Ints] = [day, minute, length, size_class, ages, tags, sex, fate]
        content += [mark, *answers.values(), site.codes, gear.codes, marked_at.codes]
        #: The position in `table` of each fish. Every array below is in this order.
        self.order = order = _content_order(content)

        self.day: Ints = day[order].astype(np.int64)
        self.minute: Floats = minute[order]
        self.length: Floats = length[order]
        self.size_class: Ints = size_class[order]
        self.impossible_length: Mask = impossible[order]
        self.age_as_read: Ints = ages[order]
        self.age: Ints = complete_ages(ages)[order]
        self.tag: Ints = tags[order]
        written, numbers = table.serials("tag_number")
        #: A tag with a digit that could not be read: two such may well be different fish.
        self.tag_partly_read: Mask = (np.strings.find(numbers, "?") >= 0)[written[order]]
        self.sex: Ints = sex[order]
        self.fate: Ints = fate[order]
        self.site, self.gear, self.marked_at = (
            Labelled(column.codes[order], column.labels) for column in (site, gear, marked_at)
        )
        #: Whether the fish carries an event-1 mark, or UNKNOWN if nobody looked.
        self.mark: Ints = mark[order]
        #: Whether nothing at all is written of its marks, not even that nobody looked.
        self.mark_blank: Mask = ((mark == UNKNOWN) & ~table.not_examined("marked"))[order]
        #: Whether it has a mark that would outlast its tag.
        self.second_mark: Mask = (answers["axillary_clip"] == 1)[order]
        self.second_mark |= (table.answers("upper_punch") == 1)[order]
        self.axillary_clip: Ints = answers["axillary_clip"][order]
        self.lower_punch: Ints = answers["lower_punch"][order]
        self.lower_punch_present: Ints = answers["lower_punch_present"][order]
        self.adipose_clip: Ints = answers["adipose_clip"][order]
        self.wand_head: Ints = answers["wand_head"][order]

    def __len__(self) -> int:
        return len(self.order)

    @property
    def unsized(self) -> Mask:
        """Return a mask of the fish with neither a length nor a size class.

        A fish that is too short for any class is not unsized.
        """
        unsized: Mask = (self.size_class == UNKNOWN) & np.isnan(self.length)
        return unsized

    @property
    def dead(self) -> Mask:
        return np.isin(self.fate, [FATES.index("died"), FATES.index("sacrificed")])

    @property
    def tag_read(self) -> Mask:
        """Return a mask of the fish with a tag whose every digit was read."""
        read: Mask = (self.tag != UNKNOWN) & ~self.tag_partly_read
        return read

    def came_before(self, rows: Ints, others: Ints) -> Mask:
        """Return whether each of `rows` precedes its pair, by date, time and then fish number.

        A tie gives False.
        """
        gap = (self.day[rows] - self.day[others]).astype(float)
        gap = np.where(gap, gap, np.nan_to_num(self.minute[rows] - self.minute[others]))
        if not gap.all():  # ties are rare, and a large season's fish numbers are slow to parse
            numbers = self.table.numbers("fish_number")[self.order]
            gap = np.where(gap, gap, np.nan_to_num(numbers[rows] - numbers[others]))
        return gap < 0

    def by_time(self, rows: Ints) -> Ints:
        """Sort rows from earliest to latest. One with no time comes last in its day."""
        moment = self.day[rows] * 1441 + np.nan_to_num(self.minute[rows], nan=1440).astype(np.int64)
        # With its position to break ties, which is several times quicker than a stable sort.
        return rows[np.argsort(moment * rows.size + np.arange(rows.size))]


def read_fish(tables: SeasonTables, protocol: Protocol) -> tuple[Fish, Fish, Ints]:
    """Return the fish of event 1, those of event 2, and the excluded tags.

    A tag has the same code in all three.
    """
    captures, grounds = tables["captures"], tables["spawning_ground"]
    released, recovered, excluded = encode_together(
        *(table.serials("tag_number") for table in (captures, grounds, tables["exclusions"]))
    )
    first = Fish(tables, captures, released, protocol)
    second = Fish(tables, grounds, recovered, protocol)
    if protocol.size_by == "age":
        classes = by_age(_both_events(first, second), protocol)
        first.size_class, second.size_class = np.split(classes, [len(first)])
    return first, second, excluded


def _both_events(first: Fish, second: Fish) -> Unclassed:
    again = (first.fate == FATES.index("recapture"), second.lower_punch_present == 1)
    recovered = np.isin(first.tag, second.tag) & (first.tag != UNKNOWN)
    history = (
        np.select([again[0], ~recovered, recovered], [0, 1, 2]),
        np.select([again[1], second.mark != 1, second.mark == 1], [3, 4, 5]),
    )
    return Unclassed(
        length=np.concatenate([first.length, second.length]),
        sex=np.concatenate([first.sex, second.sex]),
        age=np.concatenate([first.age_as_read, second.age_as_read]),
        history=np.concatenate(history),
        by_length=np.concatenate([first.size_class, second.size_class]),
        counts_once=~np.concatenate(again),
    )


def _plausible_lengths(
    fish: FormRows, accepted: FormRows, possible_mm: tuple[int, int]
) -> tuple[Floats, Mask]:
    """Return each fish's length or NaN, and a mask of the lengths set aside as impossible.

    A person can vouch for such a length, by accepting its flag.
    """
    length = np.rint(fish.numbers("length_mm"))
    impossible = (length < possible_mm[0]) | (length > possible_mm[1])
    if impossible.any() and len(accepted):
        rows = np.flatnonzero(impossible & (length > 0))
        ids = accepted.ids(np.arange(len(accepted)))
        vouched = set(zip(ids, accepted.numbers("length_mm").tolist(), strict=True))
        pairs = zip(fish.ids(rows), length[rows].tolist(), strict=True)
        impossible[rows] = [pair not in vouched for pair in pairs]
    return np.where(impossible, np.nan, length), impossible


def _mark(table: FormRows, tags: Ints, axillary_clip: Ints) -> Ints:
    """Return 1 for each marked fish, 0 for an unmarked one, and UNKNOWN if nobody looked.

    Any sign of a mark makes a fish marked, even against a written "no".
    """
    answers = np.array([table.answers("marked"), table.answers("upper_punch"), axillary_clip])
    looked = (answers == 0).any(axis=0) & ~table.not_examined("marked")
    shown = (tags != UNKNOWN) | (answers == 1).any(axis=0)
    return np.select([shown, looked], [1, 0], UNKNOWN)


def _content_order(columns: list[Floats | Ints]) -> Ints:
    """Return the order that sorts rows by a hash of their content."""
    digest = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        whole = np.where(np.isnan(column), UNKNOWN, column).astype(np.int64)
        digest = pd.util.hash_array(digest + whole.view(np.uint64))
    return np.argsort(digest)
