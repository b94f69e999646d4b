"""Turn the parts of a sheet into lines: each row of data as text, keyed by target."""

from collections import defaultdict
from dataclasses import dataclass

from fieldforms.models import FISH, SeasonForm, forms_under
from fieldforms.reading.cells.dates import parse_written_date
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import BLANK_TEXT, YES_OR_NO
from fieldforms.reading.columns.file_columns import FileColumn, Texts, texts_by_target
from fieldforms.reading.findings import LEAVE_OUT, Findings, ImportQuestion
from fieldforms.reading.sheet import non_data
from fieldforms.reading.sheet.events import EventSorter
from fieldforms.reading.sheet.fill_down import DateParts, FillDown
from fieldforms.reading.sheet.filters import filtered_out_dates
from fieldforms.reading.sheet.header_rows import TablePart, find_table_parts
from fieldforms.reading.sheet.mapping import recognise
from fieldforms.reading.sheet.sheet_columns import SheetColumns
from fieldforms.reading.sheet.titles import Titles
from fieldforms.tables.grid import Grid


@dataclass(slots=True)
class SheetLine:
    """A row of data whose texts are not yet parsed."""

    number: int
    texts: Texts


class Sheet:
    """A grid, read into the lines of one form, or of both events if a sheet of fish holds both."""

    def __init__(self, grid: Grid, form: SeasonForm, sites: Sites, findings: Findings) -> None:
        self.grid, self.form, self.sites, self.findings = grid, form, sites, findings
        self.forms = forms_under(sites.protocol)
        self.lines: dict[str, list[SheetLine]] = {form.table: []}
        self.date_order: str | None = None  # if its dates show one
        title_rows, self.parts = find_table_parts(
            grid, lambda heading: recognise(heading, form, findings), findings
        )
        self._columns = SheetColumns(grid, self.parts, form, sites, findings)
        self._events = EventSorter(form, self._columns, sites, findings)
        self._fill_down = FillDown(form, findings)
        self._titles = Titles(form, sites, self._fill_down, findings)
        self.columns, self.years = self._columns.by_key, self._titles.years
        for number in title_rows:
            self._titles.read(number, grid[number - 1], among_data=False)
        for part in self.parts:
            self._read(part)
        self._drop_other_years()
        self._columns.release_values()

    def targets(self, table: str) -> set[str]:
        """Return the targets that the sheet's columns are read as, for one table."""
        return {column.target for column in self.columns.values() if column.form.table == table}

    def heading_of(self, table: str, target: str) -> str:
        """Return the heading of the column that is read as a target, or "" if there is none."""
        columns = self._columns.columns_read_as(target)
        return next((column.heading for column in columns if column.form.table == table), "")

    def leave_out(self, number: int, reason: str) -> None:
        self.findings.leave_out(number, reason, self.grid[number - 1])

    def _read(self, part: TablePart) -> None:
        ours, date_parts = self.form.table, DateParts(self.sites.protocol.year)
        columns = {ours: self._columns_of(part, ours)}

        def texts_as(table: str, number: int) -> Texts:
            if table not in columns:
                columns[table] = self._columns_of(part, table)
            texts = texts_by_target(self.grid[number - 1], columns[table])
            date_parts.join(texts, columns[table])
            return texts

        for number in part.rows:
            texts = texts_as(ours, number)
            hand_made = "id" not in texts  # a row that Escapement wrote is complete
            if hand_made and self._skip_non_data(number, texts, part):
                continue
            if _says_yes(texts.pop("voided", "")):
                self.leave_out(number, "Marked as void")
                continue
            if hand_made:
                self._fill_down.fill_in(number, texts)
            if number in self._columns.filtered_out:
                self.leave_out(number, self._columns.filtered_out[number])
                continue
            table = self._events.table_of(number, texts) if hand_made and ours in FISH else ours
            if table == LEAVE_OUT:
                self.leave_out(number, "Left out as you asked")
            elif table:
                if table != ours:
                    carried = {name: texts[name] for name in ("date", "site") if name in texts}
                    texts = texts_as(table, number) | carried
                self._add(table, number, self._with_titles(table, texts) if hand_made else texts)

    def _columns_of(self, part: TablePart, table: str) -> list[FileColumn]:
        stated = "site" in self._titles.stated
        return self._columns.of(part, self.forms[table], site_is_stated=stated)

    def _skip_non_data(self, number: int, texts: Texts, part: TablePart) -> bool:
        """Leave out a title, total, lone date or padding row, and return whether it was one."""
        row, attended = self.grid[number - 1], self.findings.attended
        dated = "date" in texts and bool(
            parse_written_date(texts["date"], self.sites.protocol.year)
        )
        if not dated and non_data.is_title(row, texts, part.headings, self.form):
            self._titles.read(number, row, among_data=any(self.lines.values()))
        elif non_data.is_total(row, texts, self.sites, dated=dated):
            self.leave_out(number, "Totals")
        elif dated and attended and non_data.has_one_cell(row, part.headings):
            self._fill_down.date = texts["date"]
            self.leave_out(number, "A date, which the rows below take")
        elif not dated and non_data.is_padding(
            texts, self.form, after_a_date=bool(self._fill_down.date)
        ):
            self.leave_out(number, "Padding, with nothing observed")
        else:
            if part.header_row and any(row[len(part.headings) :]) and not attended:
                cause = "It has more cells than the header. Put quotes round a cell with a comma."
                self.findings.ask(ImportQuestion(key="overflow", text=cause), [number])
            return False
        return True

    def _with_titles(self, table: str, texts: Texts) -> Texts:
        if not (stated := self._titles.stated):
            return texts
        columns = self.forms[table].columns
        return {name: text for name, text in stated.items() if name in columns} | texts

    def _add(self, table: str, number: int, texts: Texts) -> None:
        texts.pop("voided", None)  # a fish of the other event has been read a second time
        if table in FISH:
            texts.pop("event", None)
        self.lines.setdefault(table, []).append(SheetLine(number, texts))
        if "recovery_date" in texts or "recovery_site" in texts:
            self._add_recovery(number, texts)

    def _add_recovery(self, number: int, capture: Texts) -> None:
        """Add a spawning-ground line for a capture that says when or where it was recovered."""
        written = {name: capture.pop(f"recovery_{name}", "") for name in ("date", "site")}
        if recovery := {
            n: text for n, text in written.items() if text and not BLANK_TEXT.fullmatch(text)
        }:
            self.findings.note(
                "A recovery beside a capture becomes a spawning-ground row. The estimate also "
                "needs the unmarked fish that were inspected.",
                number,
            )
            tag = {"tag_number": capture["tag_number"]} if "tag_number" in capture else {}
            self._add("spawning_ground", number, recovery | tag | {"marked": "Y"})

    def _drop_other_years(self) -> None:
        rows = defaultdict(list)
        for line in (line for lines in self.lines.values() for line in lines):
            if "id" not in line.texts and "date" in line.texts:
                rows[line.texts["date"]].append(line.number)
        if not (dates := filtered_out_dates(rows, self.sites.protocol, self.findings)):
            return
        for lines in self.lines.values():
            lines[:] = [
                line for line in lines if "id" in line.texts or line.texts.get("date") not in dates
            ]
        for number in {number for date in dates for number in rows[date]}:
            self.leave_out(number, "Dated in another year")


def _says_yes(text: str) -> bool:
    return YES_OR_NO.get(text.lower()) == "Y" or text.startswith(("y", "Y"))
