"""The columns of a whole sheet, whose parts may each have their own header."""

from fieldforms.models import SeasonForm
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.columns.column_values import ColumnValues
from fieldforms.reading.columns.file_columns import FileColumn
from fieldforms.reading.findings import Findings
from fieldforms.reading.sheet.filters import filtered_out_rows
from fieldforms.reading.sheet.header_rows import TablePart
from fieldforms.reading.sheet.mapping import copy_mapping, list_columns, map_columns
from fieldforms.tables.grid import Grid


class SheetColumns:
    """Maps and caches the columns of each distinct header in a sheet.

    The parts that share a header are judged together, by the rows that the filters keep.
    """

    def __init__(
        self, grid: Grid, parts: list[TablePart], form: SeasonForm, sites: Sites, findings: Findings
    ) -> None:
        self.grid, self.parts, self.form = grid, parts, form
        self.sites, self.findings = sites, findings
        self.by_key: dict[str, FileColumn] = {}
        self.filtered_out: dict[int, str] = {}  # the rows that a filter drops, each with its reason
        self._mapped: dict[tuple[str, ...], list[FileColumn]] = {}

    def columns_read_as(self, target: str) -> list[FileColumn]:
        return [column for column in self.by_key.values() if column.target == target]

    def of(self, part: TablePart, form: SeasonForm, *, site_is_stated: bool) -> list[FileColumn]:
        """Return a part's columns, mapped for the sheet's own form or for the other event's."""
        key = form.table, *part.headings
        if key in self._mapped:
            return self._mapped[key]
        rows = [n for each in self.parts if each.headings == part.headings for n in each.rows]
        if form.table == self.form.table:
            columns = self._filtered(part, rows)
        else:
            columns = self._of_kept_rows(part, rows, form)
            copy_mapping(columns, self.of(part, self.form, site_is_stated=site_is_stated))
        map_columns(
            columns, part.header_row, self.sites, self.findings, site_is_stated=site_is_stated
        )
        for column in columns:
            if column.samples or part.header_row:
                self.by_key.setdefault(column.key, column)
        self._mapped[key] = columns
        return columns

    def release_values(self) -> None:
        """Drop the columns' cached values, so that a large file is not held in memory twice."""
        for column in self.by_key.values():
            column.values = ColumnValues([], [], 0)
        self._mapped.clear()

    def _filtered(self, part: TablePart, rows: list[int]) -> list[FileColumn]:
        grid = self.grid
        # A title or a total has no value to be kept by.
        data = [n for n in rows if len(grid[n - 1]) - grid[n - 1].count("") > 1]
        columns = list_columns(grid, part, rows, self.form, self.findings)
        for index, column in enumerate(columns):
            column.values = ColumnValues(grid, data, index)
        self.filtered_out |= filtered_out_rows(columns, data, self.sites.protocol, self.findings)
        return self._of_kept_rows(part, rows, self.form) if self.filtered_out else columns

    def _of_kept_rows(self, part: TablePart, rows: list[int], form: SeasonForm) -> list[FileColumn]:
        kept = [number for number in rows if number not in self.filtered_out]
        return list_columns(self.grid, part, kept, form, self.findings)
