"""What each distinct text of a column means. A column is read as a whole, since its other cells
show how it is written."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fieldforms.columns import Code, Integer, ScaleCard, SiteName, SizeClassName, Tag, YesNo
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.models import FISH, SeasonForm
from fieldforms.protocol import fold
from fieldforms.reading import dates, fish_values
from fieldforms.reading.age_notation import age_reader
from fieldforms.reading.column_values import ENOUGH
from fieldforms.reading.findings import Findings, ImportQuestion
from fieldforms.reading.fish_values import FLAGS, PLACEHOLDER
from fieldforms.reading.headings import PARTS
from fieldforms.reading.lines import REMARKS, Sheet
from fieldforms.reading.mapping import UUID
from fieldforms.reading.numbers import decimal_mark, plain_number
from fieldforms.reading.unreadable import ParsedCells, Rows, UnreadableCells
from fieldforms.reading.values import NOTHING, SYNONYMS, ParsedCell, plain

DATE_ORDER = "date order"
UNITS = {"length_cm": ("centimetres", 10), "length_in": ("inches", 25.4)}
COUNT = Integer("Count of fish", name="fish_count")


class ColumnParser:
    def __init__(self, form: SeasonForm, sheet: Sheet, texts: dict[str, Rows]) -> None:
        self.form, self.sheet, self.texts = form, sheet, texts
        self.findings: Findings = sheet.findings
        self.protocol = sheet.sites.protocol
        kinds = {name: getattr(form.columns.get(name), "kind", "") for name in texts}
        numeric = [
            name for name, kind in kinds.items() if kind in ("integer", "number", "age", "card")
        ]
        self.mark = decimal_mark(text for name in numeric for text in texts[name])

    def parsed_cells(self, target: str) -> ParsedCells:
        rows = self.texts[target]
        if isinstance(self.form.columns.get(target), SiteName):
            return self.sheet.sites.parsed_cells(target, rows, self.findings)
        read = self._dates(rows) if target == "date" else self._reader(target)
        if read is None:
            return dict.fromkeys(rows)
        parsed_cells: ParsedCells = {}
        causes = {}
        for text in rows:
            try:
                repeated = target == "tag_number" and len(rows[text]) > 1 and self._by_hand
                if repeated and PLACEHOLDER.fullmatch(text):
                    raise InputError(
                        f'"{text}" is the tag of several fish. Leave it blank if there is none.'
                    )
                parsed_cells[text] = read(text)
            except InputError as error:
                causes[text] = str(error)
        if causes:
            unreadable = UnreadableCells(target, causes, self.texts, self.form, self.sheet)
            parsed_cells |= unreadable.parsed_cells(read)
        return parsed_cells

    @property
    def _by_hand(self) -> bool:
        return "id" not in self.texts

    def _reader(self, target: str) -> Callable[[str], ParsedCell]:
        form, protocol, others = self.form, self.protocol, self.texts[target]
        match target:
            case "id":
                return _row_id
            case "age":
                european = partial(fish_values.age, form=form, protocol=protocol, column=others)
                if not self._by_hand:
                    return european
                heading = self.sheet.heading_of(form.table, target)
                return age_reader(others, heading, european, self.findings)
            case "age_or_error":
                return self._age_or_error
            case "freshwater_age" | "ocean_age":
                return lambda text: ParsedCell({target: fish_values.age_part(text)})
            case "age_error" if self._by_hand:
                return lambda text: fish_values.age_error(text, form, protocol)
            case "length_cm" | "length_in":
                return partial(self._in_another_unit, *UNITS[target])
            case "length_mm" if self._by_hand and (short := self._in_centimetres()):
                in_cm = partial(self._in_another_unit, *UNITS["length_cm"])
                return lambda text: in_cm(text) if text in short else self._cell(target, text)
            case "second_tag":
                return partial(fish_values.second_tag, form=form)
            case "fish_count":
                return self._count
            case _ if target in FLAGS:
                return partial(self._flag, target)
            case _ if target == REMARKS:
                return lambda text: ParsedCell(remark=text)
        return partial(self._cell, target)

    def _cell(self, name: str, text: str) -> ParsedCell:
        column, protocol = self.form.columns[name], self.protocol
        if not column.observed and (name == "comment" or not self._by_hand):
            return ParsedCell({name: column.parse(text, protocol)})
        if isinstance(column, Code) and text in column.labels:  # a project's may be "NA" or "nil"
            return ParsedCell({name: text})
        if text.isascii() and text.isdigit() and isinstance(column, Integer | ScaleCard | Tag):
            return ParsedCell({name: column.parse(text, protocol)})
        if not text.isdigit() and self.form.table in FISH:
            if name == "length_mm" and (parsed := fish_values.unmeasured(text, protocol)):
                return parsed
            if name == "tag_number" and re.fullmatch(r"\d[.,]\d+E\+\d+", text, re.IGNORECASE):
                raise InputError(
                    f"{quoted(text)} is a tag that a spreadsheet has rounded. Export the file "
                    "again, with that column as text."
                )
            if name == "tag_number" and (parsed := fish_values.tag_in_words(text, self.form)):
                return parsed
        if isinstance(column, SizeClassName):
            text = fish_values.class_named(text, protocol) or text
        elif isinstance(column, Tag) and fish_values.NO_TAG.fullmatch(fold(text)):
            text = "-"
        elif name == "sex" and re.fullmatch(r"[MF] ?\?", text, re.IGNORECASE):
            return ParsedCell(
                {name: "U"}, f"Sex {text}", f"The sex {quoted(text)} is read as unknown."
            )
        elif name == "time":
            text = dates.local_time(text, protocol)
        elif name == "length_mm" and re.fullmatch(r"\d{3,4}[.,]\d?[1-9]", text, re.ASCII):
            return self._in_another_unit("fractions of a millimetre", 1, text)
        elif name == "sex" and text == "1" and {"0", "1"} == self.texts[name].keys() & {*"012"}:
            raise InputError('"1" may be male or female, in a column of 0 and 1.')
        elif name == "sex" and text in ("1", "2"):
            return ParsedCell(
                {name: "MF"[int(text) - 1]}, note="Sex 1 is read as male, and 2 as female."
            )
        parsed = plain(text, column, protocol, self.mark)
        if column.required and not parsed.cells:
            column.parse(None, protocol)
        return parsed

    def _in_another_unit(self, unit: str, millimetres: float, text: str) -> ParsedCell:
        figure = re.sub(r'\s*(cm|in\.?|")$', "", text.replace(",", "."))
        if re.fullmatch(r"\d{1,4}(\.\d+)?", figure, re.ASCII):
            note = f"Lengths in {unit} are turned into whole millimetres."
            return ParsedCell({"length_mm": round(float(figure) * millimetres)}, note=note)
        return self._cell("length_mm", plain_number(text, self.form.columns["length_mm"], None))

    def _in_centimetres(self) -> set[str]:
        """Those of a column of millimetres that one crew seems to have measured in centimetres."""
        rows, (low, high) = self.texts["length_mm"], self.protocol.plausible.length_mm
        figures = (text for text in rows if re.fullmatch(r"\d{2,3}([.,]\d)?", text, re.ASCII))
        short = {t for t in figures if (cm := float(t.replace(",", "."))) < low <= cm * 10 <= high}
        numbers = [number for text in short for number in rows[text]]
        if (
            len(numbers) < ENOUGH
            or self.sheet.heading_of(self.form.table, "length_mm") == "length_mm"
        ):
            return set()
        question = ImportQuestion(
            key="short lengths",
            text=f"Lengths such as {min(short)} are too short for millimetres. What are they?",
            options={"cm": "Centimetres", "mm": "Millimetres, as written"},
            suggestion="cm",
            column="length_mm",
        )
        return set() if self.findings.ask(question, numbers) == "mm" else short

    def _count(self, text: str) -> ParsedCell:
        count = plain(text, COUNT, self.protocol, self.mark).cells.get(COUNT.name)
        return ParsedCell({COUNT.name: count} if isinstance(count, int) else {})

    def _flag(self, target: str, text: str) -> ParsedCell:
        if target == "adipose_present" and fold(text) in SYNONYMS["adipose_clip"]:
            return self._cell("adipose_clip", text)
        # "Recap" and "tagged" are a yes wherever the question is about marks.
        column = YesNo(
            PARTS[target], name="marked" if target in ("caught_before", "given_mark") else target
        )
        said = plain(text, column, self.protocol, None).cells.get(column.name)
        return ParsedCell(FLAGS[target].get(said or "", {}))

    def _age_or_error(self, text: str) -> ParsedCell:
        """An age has two parts, and an error code one."""
        if not re.fullmatch(r"\d", text):
            return fish_values.age(text, self.form, self.protocol, ())
        parsed = fish_values.age_error(text, self.form, self.protocol)
        note = parsed.note or "A single figure under AEC is read as an age error code."
        return ParsedCell(parsed.cells, parsed.remark, note)

    def _dates(self, rows: Rows) -> Callable[[str], ParsedCell] | None:
        column, season = self.form.columns["date"], self.protocol.year
        written = {text: date for text in rows if (date := dates.written_date(text, season))}
        year = self._year([t for t, date in written.items() if not date.year])
        if moved := self._typed_in_another_year(written):
            written = {text: replace(date, year=season) for text, date in written.items()}
        order = self._order(written, year or season, rows)
        if year is None or order is None or moved is None:
            return None
        # R and some databases write a plain date as midnight in Greenwich.
        stamps = {(date.time, date.zone) for date in written.values()}
        plain_dates = len(written) > 1 and stamps == {("00:00", dt.UTC)}

        def read(text: str) -> ParsedCell:
            if not column.required and (NOTHING.fullmatch(text) or text.upper() == "NE"):
                return plain(text, column, self.protocol, None)
            date = written.get(text) or dates.written_date(text, season)
            day, time, note = date and date.date(year, order), date.time if date else "", ""
            if date and day and date.zone and not plain_dates:
                day, time = date.on_the_river(day, self.protocol.timezone)
                note = f"Time stamps with a zone are turned into {self.protocol.timezone} time."
            cells = {"date": column.parse(day.isoformat() if day else text, self.protocol)}
            if (note or time.strip("0:")) and "time" in self.form.columns:
                cells["time"] = self.form.columns["time"].parse(time, self.protocol)
            return ParsedCell(cells, note=note)

        return read

    def _year(self, yearless: list[str]) -> int | None:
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
            suggestion=str(season),
            rule=str(season),
        )
        answer = self.findings.ask(question)
        if answer and not re.fullmatch(r"(19|20)\d\d", answer, re.ASCII):
            self.findings.refuse("year", f"{quoted(answer)} is not a year.")
            return None
        return int(answer) if answer else None

    def _typed_in_another_year(self, written: dict[str, dates.WrittenDate]) -> bool | None:
        """A spreadsheet gives "8-Jul" the year in which it was typed, often the next January's."""
        season, years = self.protocol.year, {date.year or 0 for date in written.values()}
        if not self._by_hand or len(years) != 1:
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

    def _order(self, written: dict[str, dates.WrittenDate], year: int, rows: Rows) -> str | None:
        doubtful = [t for t, date in written.items() if date.either_way and date.month != date.day]
        if not doubtful:
            return dates.MONTH_FIRST
        if order := dates.order_shown(map(written.__getitem__, doubtful), year, self.protocol):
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


def _row_id(text: str) -> ParsedCell:
    if not UUID.fullmatch(text):
        raise InputError(f"{quoted(text)} is not an id. Leave it blank for a new row.")
    return ParsedCell({"id": text.lower()})
