"""Tests of what a column's values look like, whatever its heading says."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from fieldforms.columns import PIT_CODE, tag_key
from fieldforms.reading.cells.dates import parse_written_date
from fieldforms.reading.cells.values import (
    BLANK_TEXT,
    UNKNOWN,
    YES_OR_NO,
    fold_unicode,
    normalize_serial,
)
from fieldforms.reading.findings import KEEP
from fieldforms.tables.grid import Grid

BLANK = "(blank)"
MAX_FEW = 20  # distinct values that are still few enough to list
SAMPLE_SIZE = 300  # the commonest distinct values, by which a column is judged
MIN_EVIDENCE = 3  # fewer values than this cannot contradict a heading
MIN_SHARE = 0.8  # of a column's values, that must pass a test
MILLIMETRES = {"length_mm": 1, "length_cm": 10, "length_in": 25.4}  # in each target's unit
LENGTHS = tuple(MILLIMETRES)

PLAIN_SIGNS = str.maketrans(",−", ".-")
YES = {"y", "yes", *(word for word, code in YES_OR_NO.items() if code == "Y")}
NO = {"n", "no", *(word for word, code in YES_OR_NO.items() if code == "N")}
MARK_WORDS = re.compile(r"recap\w*|(un|not )?(mark|tagg)(ed|ing)?|new|no (mark|tag)")
PLACE = re.compile(
    r"\b(creek|cr|ck|river|lake|slough|fork|eddy|weir|bridge|bay|reach|pool|canyon|r?km)\b", re.I
)
TAG_SHAPE = re.compile(
    r"([a-z]{1,6}[ -]?)?\d{1,9}[a-z]?|\d{1,3}-\d{3,6}"
    r"|(?=.*[a-z])(?=.{7,24}$)[a-z\d]+([.-][a-z\d]+)?",  # a maker's own code
    re.IGNORECASE,
)


@dataclass
class Value:
    """One of a column's distinct values, whatever its case and spacing, and what it means."""

    text: str
    rows: int = 0
    spellings: list[str] = field(default_factory=list)
    # KEEP, LEAVE_OUT, or a cell to set, as "fate: died". It is "" while it is open to choose.
    meaning: str = KEEP
    answered: bool = False
    doubted: bool = False  # it needs an answer, and until then `meaning` is only a suggestion


def value_key(text: str) -> str:
    return BLANK if not text or BLANK_TEXT.fullmatch(text) else fold_unicode(text)[:100]


class ColumnValues:
    """The texts of one column of a grid.

    They are read lazily, so a column headed with the form's own name for it costs nothing.
    """

    def __init__(self, grid: Grid, rows: Sequence[int], index: int) -> None:
        self._grid, self.rows, self._index = grid, rows, index

    @cached_property
    def cells(self) -> list[str]:
        """Return the text of each row, including blanks."""
        index, rows = self._index, (self._grid[number - 1] for number in self.rows)
        return [row[index] if len(row) > index else "" for row in rows]

    @cached_property
    def counts(self) -> Counter[str]:
        """Return the number of rows that have each text, leaving out blanks and "N/A"."""
        counts = Counter(self.cells)
        for text in [text for text in counts if not text or BLANK_TEXT.fullmatch(text)]:
            del counts[text]
        return counts

    @cached_property
    def distinct(self) -> dict[str, Value]:
        """Return the column's values by their keys, commonest first."""
        found: dict[str, Value] = {}
        for text, rows in Counter(self.cells).most_common():
            key = value_key(text)
            shown = BLANK if key == BLANK else " ".join(text.split())[:100]
            value = found.setdefault(key, Value(shown))
            value.rows += rows
            value.spellings.append(text)
        return found

    @cached_property
    def filled(self) -> int:
        return self.counts.total()

    @cached_property
    def _sample(self) -> Counter[str]:
        common = self.counts.most_common(SAMPLE_SIZE)
        return Counter({text: n for text, n in common if text.casefold() not in UNKNOWN})

    def share(self, test: Callable[[str], object]) -> float:
        """Return the share of sampled cells that pass a test, ignoring blanks and unknowns."""
        passed = sum(n for text, n in self._sample.items() if test(text))
        return passed / (self._sample.total() or 1)

    def match(self, pattern: str, share: float = MIN_SHARE) -> bool:
        """Return whether at least this share of the values match a pattern in full."""
        return self.share(re.compile(pattern, re.IGNORECASE).fullmatch) >= share

    @cached_property
    def _numbers(self) -> Counter[float]:
        numbers = Counter[float]()
        for text, n in self._sample.items():
            with suppress(ValueError):
                numbers[
                    float(re.sub(r",(?=\d{3}$)| ?[cm]m$", "", text).translate(PLAIN_SIGNS))
                ] += n
        return numbers

    def between(self, low: float, high: float) -> bool:
        """Return whether most values are numbers in this range."""
        within = sum(n for number, n in self._numbers.items() if low <= number <= high)
        return within >= MIN_SHARE * self._sample.total() > 0

    @cached_property
    def median(self) -> float | None:
        """Return the median of the positive numbers, or None if most values are something else."""
        numbers = sorted(Counter({x: n for x, n in self._numbers.items() if x > 0}).elements())
        return numbers[len(numbers) // 2] if 0 < self._sample.total() <= len(numbers) * 2 else None

    @property
    def are_lengths(self) -> bool:
        """Return whether the values look like lengths in mm, even with no heading to say so.

        Serial numbers and times of day have that range too, and are ruled out.
        """
        numbers = self._numbers
        if len(numbers) < MIN_EVIDENCE or not self.between(300, 1200) or self.are_consecutive:
            return False
        return len(numbers) < 10 or any(number % 100 >= 60 for number in numbers)

    @cached_property
    def are_consecutive(self) -> bool:
        """Return whether at least half of the numbers are one more than the number above."""
        numbers = [
            int(cell) for cell in self.cells[:SAMPLE_SIZE] if cell.isdecimal() and len(cell) < 10
        ]
        return sum(b == a + 1 for a, b in pairwise(numbers)) * 2 >= max(len(numbers), 2)

    @property
    def are_row_numbers(self) -> bool:
        return (
            self.are_consecutive
            and self.filled >= MIN_SHARE * len(self.cells)
            and "1" in self.counts
        )

    def are_dates(self, year: int, *, plainly: bool = False) -> bool:
        """Return whether most values are dates.

        With `plainly`, Excel's serial numbers and "8.11" do not count: they may be tags or ages.
        """

        def is_date(text: str) -> bool:
            if plainly and re.fullmatch(r"\d+([.,-]\d+)?", text):
                return False
            return (date := parse_written_date(text, year)) is not None and 0 < date.month <= 31

        return self.share(is_date) >= MIN_SHARE

    @cached_property
    def tags(self) -> set[str]:
        """Return the values' tag keys, or an empty set if they cannot be tags.

        Tags are codes with digits in them, and are mostly distinct.
        """
        coded = {text: n for text, n in self._sample.items() if re.search("[1-9]", text)}
        shaped = [
            t
            for t in coded
            if TAG_SHAPE.fullmatch(normalize_serial(t)) or PIT_CODE.fullmatch(normalize_serial(t))
        ]
        if len(shaped) < MIN_SHARE * len(coded) or len(coded) * 3 < sum(coded.values()):
            return set()
        if self.are_yes_or_no:
            return set()
        return {
            tag_key(normalize_serial(text))
            for text in filter(re.compile("[1-9]").search, self.counts)
        }

    @cached_property
    def are_yes_or_no(self) -> bool:
        return self.share(lambda text: _word(text) in YES or _word(text) in NO) >= MIN_SHARE

    @cached_property
    def yes(self) -> list[bool]:
        """Return, for each row, whether it holds anything but a blank, a no or an unknown."""
        said = {t for t in self.counts if _word(t) not in NO and _word(t) not in UNKNOWN}
        return [cell in said for cell in self.cells]

    @property
    def are_mark_words(self) -> bool:
        return self.share(lambda text: MARK_WORDS.fullmatch(text.casefold())) >= MIN_SHARE

    @property
    def are_few(self) -> bool:
        """Return whether the values are few enough to list, and repeat as categories do."""
        return 0 < len(self.counts) <= min(MAX_FEW, max(4, self.filled * 3 / 4))

    @property
    def are_codes(self) -> bool:
        """Return whether there are few enough distinct values for them to be codes."""
        return 0 < len(self.counts) <= 12

    @property
    def are_adipose_codes(self) -> bool:
        """Return whether the values are AD and at most one other code.

        Hatchery sheets write AD for a clipped fish, and one other code for the rest.
        """
        return len(self.counts) <= 2 and "ad" in map(str.casefold, self.counts)

    @property
    def are_sexes(self) -> bool:
        initials = {text[0].upper() for text in self.counts}
        return initials >= {"M", "F"} and self.match("m|f|u|male|female")

    @property
    def are_ages(self) -> bool:
        return len(self.counts) > 1 and self.match(r"[0-2R]\.[0-5R]", 0.9)

    @property
    def are_names(self) -> bool:
        """Return whether the values are words that repeat, as names of sites or gears do."""
        few = len(self.counts) <= max(3, self.filled / 2)
        wordy = self.share(lambda text: re.search(r"[^\W\d_]", text)) >= MIN_SHARE
        return few and wordy and not self.are_true_or_false

    @property
    def are_true_or_false(self) -> bool:
        """Return whether the values can only be yes or no. A lone letter may be a site's code."""
        lone = len(self.counts) == 1 and self.match("[ntf]")
        return self.match("true|false|yes|no|oui|non|[yntf]") and not lone

    @property
    def are_places(self) -> bool:
        return self.are_names and self.share(PLACE.search) >= 0.5

    @property
    def are_counts(self) -> bool:
        """Return whether the values are whole numbers, neither consecutive nor all 1."""
        whole = self.match(r"-?\d{1,4}([.,]0+)?") and not self.are_consecutive
        return whole and any(number != 1 for number in self._numbers)

    @property
    def are_mostly_one(self) -> bool:
        """Return whether the values look like counts of fish, where a few rows are batches."""
        numbers = self._numbers
        if numbers.keys() == {1, -1} and numbers[1] > numbers[-1]:  # up a weir, and back down
            return True
        if not (self.are_counts and numbers[1] >= max(2, numbers.total() / 3) and max(numbers) > 2):
            return False
        # Fish that are numbered anew each day go 1, 2, 3, 1, 2.
        figures = [
            int(cell) for cell in self.cells[:SAMPLE_SIZE] if cell.isdecimal() and len(cell) < 5
        ]
        return any(b > 2 and b != a + 1 for a, b in pairwise([0, *figures]))

    def examples(self) -> str:
        return ", ".join(text[:24] for text, _ in self.counts.most_common(3))


def _word(text: str) -> str:
    return text.casefold().removesuffix(".0")
