"""Fill down what people write once, in a title or a first row: date, site, gear and crew."""

import re
from functools import lru_cache

from fieldforms.columns import Date, Entry
from fieldforms.columns.base import quoted
from fieldforms.models import SeasonForm
from fieldforms.reading.cells.annotations import DITTO
from fieldforms.reading.cells.dates import date_from_parts, parse_written_date
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.columns.file_columns import FileColumn, Texts
from fieldforms.reading.findings import Findings
from fieldforms.reading.headings import heading_key, match_heading
from fieldforms.reading.sheet.header_rows import labelled_values

_is_ditto = lru_cache(maxsize=4096)(DITTO.fullmatch)  # asked of every row, about texts that repeat


class FillDown:
    """Remembers the previous row, to fill the blanks and ditto marks of the next."""

    def __init__(self, form: SeasonForm, findings: Findings) -> None:
        self.form, self.findings = form, findings
        self.date = ""
        date = form.columns.get("date")
        self._needs_a_date = isinstance(date, Date) and date.required
        self._carried = [name for name in ("site", "gear", "crew") if name in form.columns]
        self._last: Texts = {}

    def fill_in(self, number: int, texts: Texts) -> None:
        """Fill a row's blank date and its ditto marks from the row above.

        A row with no date of its own also takes that row's header cells, such as the crew.
        """
        if self._needs_a_date and ("date" not in texts or _is_ditto(texts["date"])):
            if self.date:
                texts["date"] = self.date
                self.findings.note("A blank date is read as the date above.", number)
            for name, text in self._last.items():
                if self.form.columns[name].entry == Entry.HEADER:
                    texts.setdefault(name, text)
        for name, text in self._last.items():
            if _is_ditto(texts.get(name, "")):
                texts[name] = text
        self.date = texts.get("date", self.date)
        self._last = {name: texts[name] for name in self._carried if name in texts}


class DateParts:
    """Joins columns of year, month and day into one date."""

    def __init__(self, season: int) -> None:
        self.season = season
        self._year = self._month = ""

    def join(self, texts: Texts, columns: list[FileColumn]) -> None:
        """Replace a row's date parts with a date, filling down a blank year or month."""
        if "date_day" not in texts and "date_month" not in texts and "date_year" not in texts:
            return
        year = self._year = texts.pop("date_year", self._year)
        month = self._month = texts.pop("date_month", self._month)
        if day := texts.pop("date_day", ""):
            if not month and any(column.target == "date_month" for column in columns):
                month = "?"  # or the day would be taken for a day of the year
            texts["date"] = date_from_parts(year, month, day, self.season)
        elif (
            year
            and (date := parse_written_date(texts.get("date", ""), self.season))
            and not date.year
        ):
            texts["date"] += f" {year.removesuffix('.0')}"


class Titles:
    """The header cells and the years that the titles have stated so far."""

    def __init__(
        self, form: SeasonForm, sites: Sites, fill_down: FillDown, findings: Findings
    ) -> None:
        self.form, self.sites, self.fill_down, self.findings = form, sites, fill_down, findings
        self.stated: dict[str, str] = {}  # by column
        self.years: set[int] = set()
        self._titles_name_sites = False  # whether a site's bare name has been a title

    def read(self, number: int, row: list[str], *, among_data: bool) -> None:
        """Leave out a title row, and take from it any site, header cell or year."""
        self.findings.leave_out(number, "A title or note", row)
        filled = [cell for cell in row if cell]
        lone = filled[0] if len(filled) == 1 else ""
        stated = labelled_values(row)
        if lone and self.sites.find(lone):
            stated, self._titles_name_sites = {"site": lone}, True
        elif lone and not stated and self._titles_name_sites and among_data:
            self.stated.pop("site", None)  # this may name another, so it is asked and not assumed
        for label, value in stated.items():
            self._apply(number, label, value)
        if not self.years:
            self.years |= set(map(int, re.findall(r"\b(?:19|20)\d\d\b", lone)))

    def _apply(self, number: int, label: str, value: str) -> None:
        column = self.form.columns.get(match_heading(label, self.form) or "")
        if column and (column.entry == Entry.HEADER or column.name in ("site", "gear")):
            self.stated[column.name] = value
            if column.name == "date":
                self.fill_down.date = value
            said = f"{column.label} {quoted(value)} is taken from a title, for rows without one."
            self.findings.note(said, number)
        elif heading_key(label) == "year" and value.isdecimal():
            self.years.add(int(value))
