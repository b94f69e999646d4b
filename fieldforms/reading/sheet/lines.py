"""Turn the parts of a sheet into lines: each row of data as text, keyed by target."""

from collections import Counter
from dataclasses import dataclass

from fieldforms.models import FISH, SeasonForm, forms_under
from fieldforms.reading.cells.dates import parse_written_date
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import BLANK_TEXT, YES_OR_NO
from fieldforms.reading.columns.column_values import ColumnValues
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns, Texts, texts_by_target
from fieldforms.reading.findings import IN_COMMENT, KEEP, LEAVE_OUT, Findings, ImportQuestion
from fieldforms.reading.headings import targets
from fieldforms.reading.sheet import mapping, non_data, value_questions
from fieldforms.reading.sheet.events import EventSorter
from fieldforms.reading.sheet.fill_down import DateParts, FillDown, Titles
from fieldforms.reading.sheet.header_rows import TablePart, find_table_parts
from fieldforms.reading.sheet.value_meanings import ValueMeanings
from fieldforms.tables.grid import Grid

AS_ASKED = "Left out as you asked"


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
        self.columns: dict[str, FileColumn] = {}  # by key
        self.date_order: str | None = None  # if its dates show one
        title_rows, self.parts = find_table_parts(
            grid, lambda heading: mapping.recognise(heading, form, findings), findings
        )
        self._mapped: dict[tuple[str, ...], list[FileColumn]] = {}  # by table and headings
        self._meanings = ValueMeanings(findings)
        self._events = EventSorter(form, self.columns, sites, findings)
        self._fill_down = FillDown(form, findings)
        self._titles = Titles(form, sites, self._fill_down, findings)
        self.years = self._titles.years
        for number in title_rows:
            self._titles.read(number, grid[number - 1], among_data=False)
        for part in self.parts:
            self._read(part)
        self._check_values()
        self._mapped.clear()
        for column in () if findings.attended else self.columns.values():
            # No page will show them, and a large file is not to be held twice.
            column.values = column.all_values = ColumnValues([], [], 0)

    def targets(self, table: str) -> set[str]:
        """Return the targets that the sheet's columns are read as, for one table."""
        return {column.target for column in self.columns.values() if column.form.table == table}

    def heading_of(self, table: str, target: str) -> str:
        """Return the heading of the column that is read as a target, or "" if there is none."""
        columns = (c for c in self.columns.values() if (c.form.table, c.target) == (table, target))
        return next((column.heading for column in columns), "")

    def leave_out(self, number: int, reason: str) -> None:
        self.findings.leave_out(number, reason, self.grid[number - 1])

    def _columns_of(self, part: TablePart, table: str) -> list[FileColumn]:
        """Return a part's columns, mapped for the sheet's own form or for the other event's.

        The parts that share a header are judged together, by the rows that are kept.
        """
        if (key := (table, *part.headings)) in self._mapped:
            return self._mapped[key]
        form, meanings = self.forms[table], self._meanings
        rows = [n for each in self.parts if each.headings == part.headings for n in each.rows]
        columns = mapping.list_columns(self.grid, part.headings, rows, form, self.findings)
        if table != self.form.table:
            mapping.copy_mapping(columns, self._columns_of(part, self.form.table))
        else:
            for column in columns:
                meanings.take_answers(column)
            self._narrow(columns)
            unread = [column for column in columns if column.is_unread and column.values.filled]
            value_questions.ask_which_rows(unread, self.sites.protocol, meanings)
            self._narrow(columns)
        mapped = TableColumns(columns, form, part.header_row or 1, self.sites, self.findings)
        mapping.map_columns(mapped, site_is_stated="site" in self._titles.stated)
        for column in (column for column in columns if column.samples or part.header_row):
            self.columns.setdefault(column.key, column)
        return self._mapped.setdefault(key, columns)

    def _narrow(self, columns: list[FileColumn]) -> None:
        """Have the columns judged only by the rows that are not left out."""
        if columns and not (left_out := self._meanings.left_out).keys().isdisjoint(
            columns[0].values.rows
        ):
            kept = [number for number in columns[0].values.rows if number not in left_out]
            for index, column in enumerate(columns):
                column.values = ColumnValues(self.grid, kept, index)

    def _check_values(self) -> None:
        """Ask about the values that may change a count, and list those that stay unread."""
        meanings, protocol = self._meanings, self.sites.protocol
        for (table, *_), columns in self._mapped.items():
            # A command trusts dates over a column of years, and other years' dates are asked about.
            dated = any(column.target in ("date", "date_year") for column in columns)
            dated = dated and (not self.findings.attended or self._has_other_years(columns))
            free = [c for c in columns if c.is_unread or c.target in ("comment", "colour")]
            free = [c for c in free if c.values.filled and c.key not in self.findings.questions]
            fish = {line.number: line.texts for line in self.lines.get(table, ()) if free}
            for column in free if table in FISH else ():
                value_questions.ask_about_signs(column, fish, meanings)
            if table != self.form.table:
                continue
            for column in (column for column in free if column.target != "colour"):
                if table in FISH and column.is_unread and not dated:
                    value_questions.ask_about_years(column, protocol, meanings)
                if column.values.are_few and (column.is_unread or "id" not in self.targets(table)):
                    self._list_unread(column)
            for column in (column for column in columns if column.name in self.findings.tracked):
                value_questions.ask_about_new_values(column, meanings)

    def _list_unread(self, column: FileColumn) -> None:
        """Record a column's values on the rows that are kept, with any cell that they set."""
        counts = Counter[str]()
        for key, value in column.values.distinct.items():
            meaning = column.all_values.distinct[key].meaning
            counts[value.text if meaning in ("", KEEP) else f"{value.text} → {meaning}"] = (
                value.rows
            )
        self.findings.unread[column.heading] = counts

    def _has_other_years(self, columns: list[FileColumn]) -> bool:
        year = self.sites.protocol.year
        texts = (text for c in columns if c.target == "date" for text in c.values.counts)
        dates = filter(None, (parse_written_date(text, year) for text in texts))
        return any(date.year not in (None, year) for date in dates)

    def _read(self, part: TablePart) -> None:
        ours, date_parts = self.form.table, DateParts(self.sites.protocol.year)
        columns = {ours: self._columns_of(part, ours)}
        meant, left_out = self._meanings.cells, self._meanings.left_out

        def texts_as(table: str, number: int) -> Texts:
            if table not in columns:
                columns[table] = self._columns_of(part, table)
            texts = texts_by_target(self.grid[number - 1], columns[table])
            if number in meant:
                possible = targets(self.forms[table])
                texts |= {name: text for name, text in meant[number].items() if name in possible}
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
            if number in left_out:
                self.leave_out(number, left_out[number])
                continue
            table = self._events.table_of(number, texts) if hand_made and ours in FISH else ours
            if table == LEAVE_OUT:
                self.leave_out(number, AS_ASKED)
            elif table:
                if table != ours:
                    carried = {name: texts[name] for name in ("date", "site") if name in texts}
                    texts = texts_as(table, number) | carried
                self._add(table, number, self._with_titles(table, texts) if hand_made else texts)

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
        elif part.header_row and any(row[len(part.headings) :]) and self._drops_extra(number):
            self.leave_out(number, AS_ASKED)
        else:
            return False
        return True

    def _drops_extra(self, number: int) -> bool:
        """Ask about a row with more cells than the header, and return whether to leave it out."""
        question = ImportQuestion(
            key="extra cells",
            text="Some rows have more cells than the header. A stray comma may have moved them.",
            cause="It has more cells than the header. Put quotes round a cell with a comma.",
            options={IN_COMMENT: "They are in place: read the rows", LEAVE_OUT: "Leave them out"},
        )
        return self.findings.ask(question, [number]) == LEAVE_OUT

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


def _says_yes(text: str) -> bool:
    return YES_OR_NO.get(text.lower()) == "Y" or text.startswith(("y", "Y"))
