"""From the parts of a sheet to its lines: each row of data as text, under the form's own names."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from fieldforms.columns import Date, Entry
from fieldforms.columns.base import quoted
from fieldforms.models import FISH, FORMS, SeasonForm, forms_under
from fieldforms.reading.asides import DITTO, TOTAL
from fieldforms.reading.column_values import ColumnValues
from fieldforms.reading.dates import from_parts, written_date
from fieldforms.reading.file_columns import FileColumn
from fieldforms.reading.filters import dates_not_kept, rows_not_kept
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, MOST_SLIPS, Findings, ImportQuestion
from fieldforms.reading.header_rows import TablePart, find_table_parts, has_figures, labelled
from fieldforms.reading.headings import guess, heading_key
from fieldforms.reading.mapping import as_in_the_other_event, list_columns, map_columns, recognise
from fieldforms.reading.sites import Sites
from fieldforms.reading.values import NOTHING, SYNONYMS, YES_OR_NO
from fieldforms.tables.grid import Grid

EVENTS = {"1": "captures", "2": "spawning_ground"}
REMARKS = "remarks"  # what the columns that the form lacks hold
# What a template has filled in before there is a fish.
PREFILLED = ("event", "date_year", "date_month", "tag_type", "area", REMARKS)

# Asked of every row, about texts that repeat.
_is_total = lru_cache(maxsize=4096)(TOTAL.fullmatch)
_is_ditto = lru_cache(maxsize=4096)(DITTO.fullmatch)


@dataclass(slots=True)
class SheetLine:
    number: int
    texts: dict[str, Any]  # blanks are absent


class Sheet:
    """A grid, read as one form; or as both events, where a sheet of fish holds both."""

    def __init__(self, grid: Grid, form: SeasonForm, sites: Sites, findings: Findings) -> None:
        self.grid, self.form, self.sites, self.findings = grid, form, sites, findings
        self.forms = forms_under(sites.protocol)
        self.lines: dict[str, list[SheetLine]] = {form.table: []}
        self.columns: dict[str, FileColumn] = {}
        self.years: set[int] = set()  # that the titles state
        self.date_order: str | None = None  # if its dates show one
        self._stated: dict[str, str] = {}
        self._above: dict[str, str] = {}
        self._date = ""
        self._heading = [name for name in ("site", "gear", "crew") if name in form.columns]
        self._sites_are_titles = False
        self._sites_met: dict[str | None, tuple[str | None, list[int]]] = {}
        titles, self.parts = find_table_parts(
            grid, lambda h: recognise(h, form, findings), findings
        )
        for number in titles:
            self._title(number)
        self._mappings: dict[tuple[str, ...], list[FileColumn]] = {}
        self._not_kept: dict[int, str] = {}
        for part in self.parts:
            self._read(part)
        self._keep_to_the_season()
        for column in self.columns.values():
            column.values = ColumnValues([], [], 0)  # a large file is not held twice
        self._mappings.clear()

    def targets(self, table: str) -> set[str]:
        return {column.target for column in self.columns.values() if column.form.table == table}

    def heading_of(self, table: str, target: str) -> str:
        columns = (c for c in self.columns.values() if (c.form.table, c.target) == (table, target))
        return next((column.heading for column in columns), "")

    def _mapping(self, part: TablePart, table: str) -> list[FileColumn]:
        """The pages that share a header are judged together, by the rows that are kept."""
        if (table, *part.headings) in self._mappings:
            return self._mappings[table, *part.headings]
        grid, form, findings = self.grid, self.forms[table], self.findings
        rows = [n for each in self.parts if each.headings == part.headings for n in each.rows]
        if table == self.form.table:
            # A title or a total has no value to be kept by.
            data = [n for n in rows if grid[n - 1].count("") < len(grid[n - 1]) - 1]
            columns = list_columns(grid, part, rows, form, findings)
            for place, column in enumerate(columns):
                column.values = ColumnValues(grid, data, place)
            self._not_kept |= rows_not_kept(columns, data, self.sites.protocol, findings)
        if self._not_kept or table != self.form.table:
            kept = [number for number in rows if number not in self._not_kept]
            columns = list_columns(grid, part, kept, form, findings)
        if table != self.form.table:
            as_in_the_other_event(columns, self._mapping(part, self.form.table))
        stated = "site" in self._stated
        map_columns(columns, part.header_row, self.sites, findings, site_is_stated=stated)
        for column in columns:
            if column.samples or part.header_row:
                self.columns.setdefault(column.key, column)
        self._mappings[table, *part.headings] = columns
        return columns

    def _read(self, part: TablePart) -> None:
        mappings: dict[str, list[FileColumn]] = {}
        above: dict[str, str] = {}

        def texts_as(table: str, row: list[str]) -> dict[str, Any]:
            if table not in mappings:
                mappings[table] = self._mapping(part, table)
            texts = _texts(row, mappings[table])
            if "date_day" in texts or "date_year" in texts or "date_month" in texts:
                _join_date(texts, above, mappings[table], self.sites.protocol.year)
            return texts

        texts_as(self.form.table, [])
        for number in part.rows:
            row = self.grid[number - 1]
            texts = texts_as(self.form.table, row)
            if "id" not in texts and self._set_aside(number, texts, part):
                continue
            if YES_OR_NO.get(voided := texts.pop("voided", "").lower()) == "Y" or voided[:1] == "y":
                self.findings.leave_out(number, "Marked as void", row)
                continue
            table = self.form.table
            if "id" not in texts:
                self._as_above(number, texts)
            if number in self._not_kept:
                self.findings.leave_out(number, self._not_kept[number], row)
                continue
            if "id" not in texts:
                if table in FISH and (table := self._event(number, texts)) != self.form.table:
                    if not table:
                        continue
                    carried = {name: texts[name] for name in ("date", "site") if name in texts}
                    texts = texts_as(table, row) | carried
                if self._stated:
                    columns = self.forms[table].columns
                    texts = {n: t for n, t in self._stated.items() if n in columns} | texts
            if table in FISH:
                texts.pop("event", None)
            if "recovery_date" not in texts and "recovery_site" not in texts:
                self.lines.setdefault(table, []).append(SheetLine(number, texts))
                continue
            for each, line in self._with_recovery(table, SheetLine(number, texts)):
                self.lines.setdefault(each, []).append(line)

    def _keep_to_the_season(self) -> None:
        rows = defaultdict(list)
        for line in (line for lines in self.lines.values() for line in lines):
            if "id" not in line.texts and "date" in line.texts:
                rows[line.texts["date"]].append(line.number)
        dates = dates_not_kept(rows, self.sites.protocol, self.findings)
        for lines in self.lines.values() if dates else ():
            lines[:] = [
                line for line in lines if "id" in line.texts or line.texts.get("date") not in dates
            ]
        for number in {number for date in dates for number in rows[date]}:
            self.findings.leave_out(number, "Dated in another year", self.grid[number - 1])

    def _set_aside(self, number: int, texts: dict[str, Any], part: TablePart) -> bool:
        """Whether this row is no data, having said so."""
        row, year = self.grid[number - 1], self.sites.protocol.year
        filled = list(filter(None, row))
        dated = "date" in texts and written_date(texts["date"], year) is not None
        if not dated and not has_figures(row):
            alone = len(filled) == 1 < len(part.headings) and not self._is_code(texts)
            if alone or (labelled(filled[:1]) and len(filled) < max(3, len(row) / 2)):
                self._title(number)
                return True
        labels = (text for name, text in texts.items() if name not in ("comment", REMARKS))
        site = texts.get("site", "")
        in_place_of_site = _is_total(site) and not self.sites.known(site)
        if in_place_of_site or (not dated and any(map(_is_total, (filled[0], *labels)))):
            reason = "Totals"
        elif dated and len(filled) == 1 < len(part.headings) and self.findings.attended:
            self._date, reason = texts["date"], "A date, which the rows below take"
        elif not dated and all(self._is_padding(name, text) for name, text in texts.items()):
            reason = "Padding, with nothing observed"
        else:
            if part.header_row and any(row[len(part.headings) :]) and not self.findings.attended:
                cause = "It has more cells than the header. Put quotes round a cell with a comma."
                self.findings.ask(ImportQuestion(key="overflow", text=cause), [number])
            return False
        self.findings.leave_out(number, reason, row)
        return True

    def _is_code(self, texts: dict[str, Any]) -> bool:
        return any(
            text.casefold() in getattr(self.form.columns.get(name), "codes", ())
            for name, text in texts.items()
        )

    def _is_padding(self, name: str, text: str) -> bool:
        """Forms are printed with their fish numbers, and formulas fill empty rows with zeros."""
        column = self.form.columns.get(name)
        if NOTHING.fullmatch(text) or (column and column.entry == Entry.COUNTED):
            return True
        if self.form.table not in FISH:
            return False
        heading = name != "date" and column and column.entry in (Entry.HEADER, Entry.CARRIED)
        return text == "0" or bool(self._date and (heading or name in PREFILLED))

    def _title(self, number: int) -> None:
        row = self.grid[number - 1]
        self.findings.leave_out(number, "A title or note", row)
        filled = [cell for cell in row if cell]
        stated = labelled(row)
        if len(filled) == 1 and self.sites.known(filled[0]):
            stated, self._sites_are_titles = {"site": filled[0]}, True
        elif (
            len(filled) == 1 and not stated and self._sites_are_titles and any(self.lines.values())
        ):
            self._stated.pop("site", None)  # this may name another, so it is asked and not assumed
        for label, value in stated.items():
            name = guess(label, self.form)
            column = self.form.columns.get(name or "")
            if name and column and (column.entry == Entry.HEADER or name in ("site", "gear")):
                self._stated[name] = value
                self._date = value if name == "date" else self._date
                said = (
                    f"{column.label} {quoted(value)} is taken from a title, for rows without one."
                )
                self.findings.note(said, number)
            elif heading_key(label) == "year" and value.isdecimal():
                self.years.add(int(value))
        if not self.years and len(filled) == 1:
            self.years |= set(map(int, re.findall(r"\b(?:19|20)\d\d\b", filled[0])))

    def _as_above(self, number: int, texts: dict[str, Any]) -> None:
        """A blank date is the date above, and such a row continues that row's heading too."""
        date = self.form.columns.get("date")
        heading = self._heading
        if isinstance(date, Date) and date.required and _is_ditto(texts.get("date", "same")):
            if self._date:
                texts["date"] = self._date
                self.findings.note("A blank date is read as the date above.", number)
            for name in heading:
                if name in self._above and self.form.columns[name].entry == Entry.HEADER:
                    texts.setdefault(name, self._above[name])
        for name in heading:
            if name in self._above and _is_ditto(texts.get(name, "")):
                texts[name] = self._above[name]
        self._date = texts.get("date", self._date)
        self._above = {name: texts[name] for name in heading if name in texts}

    def _event(self, number: int, texts: dict[str, Any]) -> str:
        """The table of a fish, by an event column or by its site. Blank if it is left out."""
        other = next(table for table in FISH if table != self.form.table)
        if written := texts.get("event", "").casefold():
            if table := EVENTS.get(SYNONYMS["event"].get(written, written.removesuffix(".0"))):
                return table
            key, doubt, rule = f"event:{written[:100]}", f"Which event is {quoted(written)}?", None
            likely = self._event_left_unnamed()
        else:
            site, events = self._site_and_events(texts.get("site"))
            if not events or self.form.stage in events:
                return self.form.table
            # With no file of the other event, this may well be a sheet of both.
            sites = (c.values for c in self.columns.values() if c.target == "site")
            many = any(values.counts[texts["site"]] > MOST_SLIPS for values in sites)
            rule = None if many and not self.findings.tags_of(other) else self.form.table
            key, likely = f"event at:{site}", other
            doubt = f"{site} is a site of event {events[0]}. Which form do its fish belong on?"
        options = {table: FORMS[table].title for table in FISH} | {LEAVE_OUT: "Leave them out"}
        question = ImportQuestion(
            key=key, text=doubt, options=options, rule=rule, suggestion=likely
        )
        answer = self.findings.ask(question, [number])
        if rule and answer == rule:
            self.findings.note(
                f"{site} is a site of the other event, but stays on this form.", number
            )
        if answer == LEAVE_OUT:
            self.findings.leave_out(number, "Left out as you asked", self.grid[number - 1])
        return answer if answer in FISH else ""

    def _event_left_unnamed(self) -> str:
        """Of two names, one that is not known is the event that the other is not."""
        events = (c for c in self.columns.values() if c.target == "event")
        names = {text.casefold() for column in events for text in column.values.counts}
        left = set(FISH) - {EVENTS.get(SYNONYMS["event"].get(name, name)) for name in names}
        return left.pop() if len(names) == 2 and len(left) == 1 else ""

    def _site_and_events(self, text: str | None) -> tuple[str | None, list[int]]:
        if text not in self._sites_met:
            site = None if text is None else self.sites.known(text)
            self._sites_met[text] = site, self.sites.events(site)
        return self._sites_met[text]

    def _with_recovery(self, table: str, line: SheetLine) -> Iterator[tuple[str, SheetLine]]:
        """A capture's row may go on to say when and where its tag was recovered."""
        recovery = {name: line.texts.pop(f"recovery_{name}", "") for name in ("date", "site")}
        yield table, line
        if recovery := {n: t for n, t in recovery.items() if t and not NOTHING.fullmatch(t)}:
            self.findings.note(
                "A recovery beside a capture becomes a spawning-ground row. The estimate also "
                "needs the unmarked fish that were inspected.",
                line.number,
            )
            tag = {"tag_number": line.texts["tag_number"]} if "tag_number" in line.texts else {}
            yield "spawning_ground", SheetLine(line.number, recovery | tag | {"marked": "Y"})


def _join_date(
    texts: dict[str, Any], above: dict[str, str], columns: list[FileColumn], season: int
) -> None:
    """Make one date of its parts. A blank year or month is the one above."""
    above |= {name: texts.pop(name) for name in ("date_year", "date_month") if name in texts}
    year, month = above.get("date_year", ""), above.get("date_month", "")
    if day := texts.pop("date_day", ""):
        no_month = "?" if any(column.target == "date_month" for column in columns) else ""
        texts["date"] = from_parts(year, month or no_month, day, season)
    elif year and (date := written_date(texts.get("date", ""), season)) and not date.year:
        texts["date"] += f" {year.removesuffix('.0')}"


def _texts(row: list[str], columns: list[FileColumn]) -> dict[str, Any]:
    texts: dict[str, Any] = {}
    for text, column in zip(row, columns, strict=False):
        if not text or (name := column.target) == LEAVE_OUT:
            continue
        if name == IN_COMMENT:
            name, text = REMARKS, f"{column.heading}: {text}"
        texts[name] = f"{texts[name]}; {text}" if name in texts else text
    return texts
