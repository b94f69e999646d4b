"""One event's fish rows as arrays, in an order that does not depend on the order of entry."""

import numpy as np
import pandas as pd

from analysis.season._ages import complete_ages, ocean_ages, read_ages
from analysis.season._protocol import StudyDesign
from analysis.season._table import (
    UNKNOWN,
    Flags,
    Floats,
    FormRows,
    Ints,
    Labelled,
    SeasonError,
    SeasonTables,
    coded_alike,
)

SEXES = ("F", "M")
FEMALE = 0
FATES = ("marked", "released unmarked", "sacrificed", "died", "recapture")
_YES_OR_NO = ("axillary_clip", "lower_punch", "lower_punch_present", "adipose_clip", "wand_head")


class Fish:
    """What was written for each fish. A yes-or-no column is 1, 0 or UNKNOWN."""

    def __init__(self, table: FormRows, ages: Ints, tags: Ints, protocol: StudyDesign) -> None:
        self.table = table
        day, minute = table.days(), table.minutes("time")
        if np.isnan(day).any():
            raise SeasonError(f"{table.locate(np.isnan(day), 'date')}: a fish needs a date.")
        length = np.rint(table.numbers("length_mm"))
        length[~((length > 0) & (length < 1e6))] = np.nan
        size_class = _size_classes(table, length, ages, protocol)
        site, gear, marked_at = map(table.labelled, ("site", "gear", "marked_at"))
        sex, fate = table.choice("sex", SEXES), table.choice("fate", FATES)
        answers = {column: table.answers(column) for column in _YES_OR_NO}
        mark = _mark(table, tags, answers["axillary_clip"])
        # Sorting by a hash of the content settles every tie alike, however the rows were entered.
        columns = [day, minute, length, size_class, ages, tags, sex, fate, mark, *answers.values()]
        self.order = order = _content_order([*columns, site.codes, gear.codes, marked_at.codes])

        self.day: Ints = day[order].astype(np.int64)
        self.minute: Floats = minute[order]
        self.length: Floats = length[order]
        self.size_class: Ints = size_class[order]
        self.age: Ints = complete_ages(ages)[order]
        self.tag: Ints = tags[order]
        written, numbers = table.serials("tag_number")
        #: A tag with a digit that could not be read: two such may well be different fish.
        self.tag_in_doubt: Flags = (np.strings.find(numbers, "?") >= 0)[written[order]]
        self.sex: Ints = sex[order]
        self.fate: Ints = fate[order]
        self.site, self.gear, self.marked_at = (
            Labelled(column.codes[order], column.labels) for column in (site, gear, marked_at)
        )
        #: Whether the fish carries an event-1 mark, or UNKNOWN if nobody looked.
        self.mark: Ints = mark[order]
        #: Whether it has a mark that would outlast its tag.
        self.second_mark: Flags = (answers["axillary_clip"] == 1)[order]
        self.second_mark |= (table.answers("upper_punch") == 1)[order]
        self.axillary_clip: Ints = answers["axillary_clip"][order]
        self.lower_punch: Ints = answers["lower_punch"][order]
        self.lower_punch_present: Ints = answers["lower_punch_present"][order]
        self.adipose_clip: Ints = answers["adipose_clip"][order]
        self.wand_head: Ints = answers["wand_head"][order]

    def __len__(self) -> int:
        return len(self.order)

    def came_before(self, rows: Ints, others: Ints) -> Flags:
        """For each pair of rows, by date, then time, then fish number. False if none tells."""
        gap = (self.day[rows] - self.day[others]).astype(float)
        gap = np.where(gap, gap, np.nan_to_num(self.minute[rows] - self.minute[others]))
        if not gap.all():  # seldom, and the numbers of a large season are slow to read
            numbers = self.table.numbers("fish_number")[self.order]
            gap = np.where(gap, gap, np.nan_to_num(numbers[rows] - numbers[others]))
        return gap < 0

    def by_time(self, rows: Ints) -> Ints:
        """The rows from earliest to latest. One with no time comes last in its day."""
        moment = self.day[rows] * 1441 + np.nan_to_num(self.minute[rows], nan=1440).astype(np.int64)
        # With its position to break ties, which is several times quicker than a stable sort.
        return rows[np.argsort(moment * rows.size + np.arange(rows.size))]


def read_fish(tables: SeasonTables, protocol: StudyDesign) -> tuple[Fish, Fish, Ints]:
    """Event 1, event 2 and the excluded tags. A tag has the same code in all three."""
    captures, grounds, ages = tables["captures"], tables["spawning_ground"], tables["scale_ages"]
    released, recovered, excluded = coded_alike(
        *(table.serials("tag_number") for table in (captures, grounds, tables["exclusions"]))
    )
    return (
        Fish(captures, read_ages(captures, ages, "gear"), released, protocol),
        Fish(grounds, read_ages(grounds, ages, "site"), recovered, protocol),
        excluded[excluded != UNKNOWN],
    )


def _mark(table: FormRows, tags: Ints, axillary_clip: Ints) -> Ints:
    """Any sign of a mark makes a fish marked, even against a written "no"."""
    answers = np.array([table.answers("marked"), table.answers("upper_punch"), axillary_clip])
    looked = (answers == 0).any(axis=0) & ~table.not_examined("marked")
    shown = (tags != UNKNOWN) | (answers == 1).any(axis=0)
    return np.select([shown, looked], [1, 0], UNKNOWN)


def _size_classes(table: FormRows, length: Floats, ages: Ints, protocol: StudyDesign) -> Ints:
    classes = protocol.size_classes
    written = table.choice("size_class", protocol.class_names)
    if len(classes) == 1 and classes[0].min_mm == 0:  # it holds every fish, measured or not
        written = np.zeros_like(written)
    by_length = np.searchsorted([each.min_mm for each in classes], length, "right") - 1
    found = np.where(np.isnan(length), written, by_length)
    if not protocol.size_by_age:
        return found
    ocean = ocean_ages(ages)
    by_age = np.searchsorted([each.min_ocean_age for each in classes], ocean, "right") - 1
    return np.where(ocean == UNKNOWN, found, by_age)


def _content_order(columns: list[Floats | Ints]) -> Ints:
    digest = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        whole = np.where(np.isnan(column), UNKNOWN, column).astype(np.int64)
        digest = pd.util.hash_array(digest + whole.view(np.uint64))
    return np.argsort(digest)
