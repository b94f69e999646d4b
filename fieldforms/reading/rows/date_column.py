"""Parse a column of dates, settling the year and the order of day and month once for them all."""

import datetime as dt
import re
from dataclasses import replace

from fieldforms.columns.base import quoted
from fieldforms.models import SeasonForm
from fieldforms.reading.cells import dates
from fieldforms.reading.cells.values import (
    BLANK_TEXT,
    CellParser,
    ParsedCell,
    RowsByText,
    parse_cell,
)
from fieldforms.reading.findings import KEEP, LEAVE_OUT, ImportQuestion
from fieldforms.reading.sheet.lines import Sheet

DATE_ORDER = "date order"


def drop_other_years(sheet: Sheet) -> None:
    """Ask about rows that are dated in other years, and leave them out unless they belong."""
    protocol = sheet.sites.protocol
    season = range(protocol.first_day.year, protocol.last_day.year + 1)
    lines = [line for lines in sheet.lines.values() for line in lines if "id" not in line.texts]
    written = {line.texts.get("date", "") for line in lines}
    years = {t: date.year for t in written if (date := dates.parse_written_date(t, protocol.year))}
    others = {text: year for text, year in years.items() if year and year not in season}
    found = sorted(set(others.values()))
    if not found or (set(years.values()) == {found[0]} and found[0] > season[-1]):
        return  # `DateColumn` asks about one later year, which a spreadsheet adds itself
    listed = ", ".join(map(str, found)) if len(found) < 5 else f"{found[0]} to {found[-1]}"
    question = ImportQuestion(
        key="other years",
        text=f"Some dates are in other years ({listed}), and the season is {protocol.year}. "
        "Do those rows belong to it?",
        options={LEAVE_OUT: "No: leave them out", KEEP: "Yes: keep them, with a flag"},
        column="date",
    )
    dropped = {id(line): line.number for line in lines if line.texts.get("date") in others}
    if sheet.findings.ask(question, list(dropped.values())) != KEEP:
        for each in sheet.lines.values():
            each[:] = [line for line in each if id(line) not in dropped]
        for number in set(dropped.values()):
            sheet.leave_out(number, "Dated in another year")


class DateColumn:
    def __init__(self, form: SeasonForm, sheet: Sheet, *, hand_made: bool) -> None:
        self.form, self.sheet, self.hand_made = form, sheet, hand_made
        self.findings, self.protocol = sheet.findings, sheet.sites.protocol

    def parser(self, rows: RowsByText) -> CellParser | None:
        """Return the column's parser, or None while a question about it waits for an answer."""
        column, season = self.form.columns["date"], self.protocol.year
        written = {text: date for text in rows if (date := dates.parse_written_date(text, season))}
        year = self._settle_year([t for t, date in written.items() if not date.year])
        if moved := self._typed_in_another_year(written):
            written = {text: replace(date, year=season) for text, date in written.items()}
        order = self._settle_order(written, year or season, rows)
        if year is None or order is None or moved is None:
            return None
        # R and some databases write a plain date as midnight in Greenwich.
        stamps = {(date.time, date.zone) for date in written.values()}
        plain_dates = len(written) > 1 and stamps == {("00:00", dt.UTC)}

        def read(text: str) -> ParsedCell:
            if not column.required and (BLANK_TEXT.fullmatch(text) or text.upper() == "NE"):
                return parse_cell(text, column, self.protocol, None)
            date = written.get(text) or dates.parse_written_date(text, season)
            day = date.date(year, order) if date else None
            time, note = date.time if date else "", ""
            if date and day and date.zone and not plain_dates:
                day, time = date.to_local(day, self.protocol.timezone)
                note = f"Time stamps with a zone are turned into {self.protocol.timezone} time."
            cells = {"date": column.parse(day.isoformat() if day else text, self.protocol)}
            if (note or time.strip("0:")) and "time" in self.form.columns:
                cells["time"] = self.form.columns["time"].parse(time, self.protocol)
            return ParsedCell(cells, note=note)

        return read

    def _settle_year(self, yearless: list[str]) -> int | None:
        """Return the year for dates that have none, or None while that is unanswered."""
        season, titled = self.protocol.year, self.sheet.years
        if not yearless or titled == {season}:
            return season
        clash = (
            f" A title says {min(titled - {season})}, but the season is {season}." if titled else ""
        )
        question = ImportQuestion(
            key="year",
            text=f"Dates such as {quoted(yearless[0])} have no year. Which is it?{clash}",
            write_in="Year",
            presumed=None if clash else str(season),
            unattended_answer=str(season),
            warning=f"Dates with no year are read as {season}.{clash}",
            column="date",
        )
        answer = self.findings.ask(question)
        if answer and not re.fullmatch(r"(19|20)\d\d", answer, re.ASCII):
            self.findings.refuse("year", f"{quoted(answer)} is not a year.")
            return None
        return int(answer) if answer else None

    def _typed_in_another_year(self, written: dict[str, dates.WrittenDate]) -> bool | None:
        """Return whether to move every date to the season's year, or None while unanswered.

        A spreadsheet gives "8-Jul" the year in which it was typed, often the next January's.
        """
        season, years = self.protocol.year, {date.year or 0 for date in written.values()}
        if not self.hand_made or len(years) != 1:
            return False
        if (typed := years.pop()) <= self.protocol.last_day.year:
            return False
        question = ImportQuestion(
            key="typed year",
            text=f"Every date is in {typed}, and the season is {season}. Which is right?",
            options={"move": f"{season}: the spreadsheet added the year", "keep": f"{typed}"},
            suggestion="move",
            column="date",
        )
        answer = self.findings.ask(question)
        return answer == "move" if answer else None

    def _settle_order(
        self, written: dict[str, dates.WrittenDate], year: int, rows: RowsByText
    ) -> str | None:
        """Return the order of day and month, or None while that is unanswered."""
        doubtful = [t for t, date in written.items() if date.ambiguous and date.month != date.day]
        if not doubtful:
            return dates.MONTH_FIRST
        if order := dates.infer_date_order(map(written.__getitem__, doubtful), year, self.protocol):
            self.findings.note(f"Dates are read {order}, the only way that fits them all.")
            self.sheet.date_order = order
            return order
        days = {
            order: written[doubtful[0]].date(year, order)
            for order in (dates.MONTH_FIRST, dates.DAY_FIRST)
        }
        options = {
            o: f"{o.capitalize()}: {d.day} {d:%B}" if d else o.capitalize() for o, d in days.items()
        }
        question = ImportQuestion(
            key=DATE_ORDER,
            text=f"Does {quoted(doubtful[0])} have its month or its day first?",
            options=options,
            column="date",
            cause=f"{quoted(doubtful[0])} may have its month or its day first. Write dates as "
            f"{year}-07-31, or give the season's `starts` and `ends` in season.toml.",
        )
        return self.findings.ask(question, rows[doubtful[0]][:1])
