"""Parsing the cells of a table of years, in the number and date formats that the sheet uses."""

import datetime as dt
import re

from analysis.years.summaries import MAX_SD_DAYS
from fieldforms.columns import Integer, Number, YesNo
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.reading.cells.dates import DATE_ORDERS, only_valid_date_order, parse_written_date
from fieldforms.reading.cells.numbers import SPACED, decimal_marks_used, normalize_number
from fieldforms.reading.cells.values import BLANK_TEXT, normalize_code, says_not_examined
from fieldforms.reading.findings import Findings

COUNT, AMOUNT = Integer("Count", unit="fish"), Number("Amount", unit="fish")
NUMBERS = {
    **dict.fromkeys(("inriver", "se", "harvest", "escapement", "ages"), AMOUNT),
    "survey_days": Integer("Survey days", unit="days"),
    "marking_sd_days": Number("SD", unit="days", plausible=(0, MAX_SD_DAYS)),
}
NOT_NUMBERS = ("source", "set_aside", "mean_marking_date")
# No run is so small that 5.645 is likelier than 5645, whatever mark the other cells use.
RUNS, MIN_PLAUSIBLE_RUN = ("inriver", "escapement", "goal_low", "goal_high"), 100
YES_NO = YesNo("Set aside")
LEAP_YEAR = 2000  # for a date whose own year is not at hand


def is_blank(name: str, text: str) -> bool:
    """Return whether a cell in the named column holds no value."""
    if name == "source":  # any other word may be a remark
        return text.upper() in ("", "NA", "N/A", "-", "–")
    return not text or bool(BLANK_TEXT.fullmatch(text)) or says_not_examined(text)


class YearCellReader:
    """A cell parser that infers the decimal mark and date order from the whole sheet.

    `cells` are all of the sheet's cells, each with the name of its column. The methods raise an
    InputError for a cell that cannot be read.
    """

    def __init__(self, cells: list[tuple[str, str]], findings: Findings) -> None:
        self._findings = findings
        numbers = [(name, text) for name, text in cells if name not in NOT_NUMBERS]
        counts = (text for name, text in numbers if isinstance(NUMBERS.get(name, COUNT), Integer))
        self._marks = decimal_marks_used((text for _, text in numbers), counts)
        self._spaced = any(SPACED.fullmatch(text) for _, text in numbers)
        dates = (
            parse_written_date(t, LEAP_YEAR) for name, t in cells if name == "mean_marking_date"
        )
        self._order = only_valid_date_order(filter(None, dates), LEAP_YEAR)

    def value(self, name: str, text: str, year: int) -> str | bool | dt.date | float:
        if name == "source":
            return text
        if name == "mean_marking_date":
            return self._date(text, year)
        if name == "set_aside":
            if (answer := normalize_code(text, YES_NO)) not in YES_NO.labels:
                raise InputError(f"{quoted(text)} is not Y or N.")
            return answer == "Y"
        return self.number(name, text)

    def number(self, name: str, text: str) -> float:
        column = NUMBERS.get(name, COUNT)
        plain = normalize_number(text, column, self._mark(text), guess=False)
        if not re.fullmatch(r"\d{1,15}(\.\d*)?|\.\d+", plain):
            raise InputError(f"{quoted(text)} is not a plain number, such as 5645 or 7.5.")
        number = float(plain)
        if name in RUNS and number < MIN_PLAUSIBLE_RUN:
            normalize_number(text, column, None, guess=False)  # refuses what may be thousands
        if isinstance(column, Number):
            return number
        if not number.is_integer():
            raise InputError(f"{quoted(text)} is not a whole number.")
        return int(number)

    def _mark(self, text: str) -> str | None:
        """Return the decimal mark to read a number with, or None if it is ambiguous."""
        if self._marks:
            return min(self._marks) if len(self._marks) == 1 else None
        # Reports often print 5,645 with no decimal anywhere, so a comma is taken to group
        # thousands. 5.645 could be thousands or a standard error, so that form needs evidence.
        return "." if "," in text and not self._spaced else None

    def _date(self, text: str, year: int) -> dt.date:
        written = parse_written_date(text, year)
        dates = {o: date for o in DATE_ORDERS if written and (date := written.date(year, o))}
        if len(distinct := set(dates.values())) == 1:
            return distinct.pop()
        if dates and self._order:
            self._findings.note(f"Dates are read {self._order}, the only way that fits them all.")
            return dates[self._order]
        wanted = "a date that can be read only one way" if dates else "a date"
        raise InputError(f"{quoted(text)} is not {wanted}. Write it as {year}-07-31.")
